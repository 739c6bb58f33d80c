"""Recognising a listing's labels, in either language and misspelt."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from pinder.cards.options import LANGUAGES
from pinder.flow.numerics.balance import TERMS
from pinder.printing.environment import Templates

STEP_VALUES = ("step", "dt", "time", "minutes", "hours", "days", "iterations")
BALANCE_TERMS = (*TERMS, "residual", "percent_error")
SAME_LABEL = {"FACSC": "FACS", "SC": "S"}  # as read, and what a pinder-1970 deck calls it
_LEAST_LIKENESS = 0.8
_LEAST_LEAD = 0.02  # over the next likeliest meaning
_WORTH_MEASURING = 0.7
_MOST_DOUBTS = 10
_DOUBT_IN_KEY = "QJQ"  # letters, so that folding keeps it
_FOLDED = str.maketrans("015L8", "OISIB")
_ASIDE = re.compile(r"\([^()]*\)?")
_LONE_NUMBER = re.compile(r"(?<!\S)[\d?]+,?(?!\S)")


class Meaning(NamedTuple):
    """What a label stands for."""

    name: str
    is_misspelt: bool = False


def _folded(text: str) -> str:
    """Capitals with no accents or punctuation, and with look-alikes made the same."""
    capitals = unicodedata.normalize("NFKD", text[:150]).upper().translate(_FOLDED)
    spaced = re.sub(r"[\s(/.-]", " ", capitals)
    return " ".join(re.sub(r"[^A-Z ]+", "", spaced).split())


class Vocabulary:
    """Labels by group, each with its meaning. Brackets count only in the groups named in `bracketed`."""

    def __init__(self, entries: Iterable[tuple[str, str, str]], bracketed: Collection[str] = ()) -> None:
        self._bracketed = bracketed
        self._groups: dict[str, dict[str, str]] = defaultdict(dict)
        for group, meaning, wording in entries:
            self._groups[group].setdefault(self._key(group, wording), meaning)
        self.exact = lru_cache(maxsize=20_000)(self._exact)
        self.meaning = lru_cache(maxsize=20_000)(self._meaning)

    def _key(self, group: str, text: str) -> str:
        if group in self._bracketed:
            return _folded(text)
        return _folded(_LONE_NUMBER.sub("", _ASIDE.sub("", text)))

    def _exact(self, group: str, text: str) -> str | None:
        """What a label means, if it is spelt as in the vocabulary."""
        return self._groups[group].get(self._key(group, text))

    def _meaning(self, group: str, text: str) -> Meaning | None:
        """None if no meaning is both near and clearly nearest."""
        if name := self._exact(group, text):
            return Meaning(name)
        if fitting := self._fitting_doubts(group, text):
            return Meaning(fitting.pop(), is_misspelt=True) if len(fitting) == 1 else None
        likeness = self._likeness(group, text)
        best, second, *_ = (*sorted(likeness.values(), reverse=True), 0, 0)
        if best < _LEAST_LIKENESS or best - second < _LEAST_LEAD:
            return None
        return Meaning(max(likeness, key=likeness.__getitem__), is_misspelt=True)

    def _likeness(self, group: str, text: str) -> dict[str, float]:
        """From 0 to 1, for each meaning that has a label anywhere near the text."""
        matcher = SequenceMatcher(b=self._key(group, text), autojunk=False)
        likeness: dict[str, float] = {}
        for wording, meaning in self._groups[group].items():
            matcher.set_seq1(wording)
            if matcher.real_quick_ratio() >= _WORTH_MEASURING and matcher.quick_ratio() >= _WORTH_MEASURING:
                likeness[meaning] = max(likeness.get(meaning, 0), matcher.ratio())
        return likeness

    def _fitting_doubts(self, group: str, text: str) -> set[str]:
        """The meanings of the labels that the text could be, with anything or nothing for each `?`."""
        letter_count = sum(map(str.isalpha, text))
        if not 0 < text.count("?") <= min(_MOST_DOUBTS, letter_count / 2):
            return set()
        label = self._key(group, text.replace("?", _DOUBT_IN_KEY)).replace(" ", "")
        pattern = re.compile(label.replace(_DOUBT_IN_KEY, ".?"))
        known = self._groups[group]
        return {meaning for wording, meaning in known.items() if pattern.fullmatch(wording.replace(" ", ""))}


@lru_cache(maxsize=4)
def flow_vocabulary(templates: Templates) -> Vocabulary:
    """`value` and `balance` lines, `control` lines in any units, and `heading` lines, which hold no value."""
    return Vocabulary(_entries(templates), bracketed=("value", "balance"))


def _entries(templates: Templates) -> Iterator[tuple[str, str, str]]:
    for words in (templates.words("flow", lang, unit) for unit in ("m", "ft") for lang in LANGUAGES):
        yield from (("control", name, label) for name, label in words["control"].items())
        # The first of two alike wins, so FACS and S are read as FACSC and SC until the dialect is known.
        yield from (("value", name, label) for name, label in words["control"].items())
        yield from (("value", name, words[name]) for name in (*STEP_VALUES, "dialect"))
        yield from (("balance", name, words["balance"][name]) for name in BALANCE_TERMS)
        yield from (("heading", name, label) for name, label in (words["arrays"] | words["options"]).items())
        for name in ("input", "method", "iteration_parameters", "head", "drawdown", "history", "warnings", "incidents"):
            yield "heading", name, words[name]
        yield "heading", "map", words["map"]["heading"]
        yield "heading", "legend", words["map"]["legend"]
        yield "heading", "balance", words["balance"]["heading"]
        yield "heading", "aside", " ".join(words["history_columns"])
        yield "heading", "aside", f"{words['balance']['total']} {words['balance']['own']}"
        yield from (("heading", "end", label) for label in words["status"].values())
    for group, aliases in templates.settings("printout/labels.toml").items():
        group = "heading" if group == "layered" else group
        for meaning, labels in aliases.items():
            yield from ((group, meaning, label) for label in labels)
