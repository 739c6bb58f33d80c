"""The vocabulary of MOC printouts: the program's own, and that of our MOC listing."""

import re
from collections.abc import Iterator
from functools import lru_cache

from pinder.cards.options import LANGUAGES
from pinder.printing.environment import Templates, fill
from pinder.validate.printout.labels import Vocabulary

MOC_ARRAYS = ("T", "THCK", "RECH", "PERM", "NODEID", "VPRM", "WT", "CONC")
_LINES_SEARCHED = 3000
_LEAST_SIGNS = 3


@lru_cache(maxsize=4)
def moc_vocabulary(templates: Templates) -> Vocabulary:
    """`heading` lines, and labels before an equals sign: `value`, `time`, `volumes` and `rates`.

    `sign` and `own_sign` hold the labels that mark a printout as the program's, or as ours.
    """
    return Vocabulary(_entries(templates), bracketed=("time",))


def _entries(templates: Templates) -> Iterator[tuple[str, str, str]]:
    for group, meanings in templates.settings("printout/moc.toml").items():
        for meaning, labels in meanings.items():
            yield from ((group, meaning, label) for label in labels)
    for lang in LANGUAGES:
        words = templates.words("flow", lang, "ft") | templates.words("moc", lang, "ft")
        own_headings = {
            "own_banner": words["banner"],
            "period": words["period"],
            "step_lengths": words["nominal_steps"],
            "volumes": words["balances"]["cumulative"],
            "rates": words["balances"]["rates"],
            "own_hydrograph": fill(words["hydrograph"], number=1, x=1, y=1),
        }
        yield from (("own_sign", name, label) for name, label in own_headings.items())
        headings = own_headings | {"control": words["input"], "stopped": words["unconverged"]}
        headings |= {name: words[name] for name in ("observations", "wells", "codes", "head", "drawdown", "step")}
        headings |= {name: words[name] for name in ("iteration_parameters", "method", "warnings", "incidents")}
        headings |= {"VPRM" if name == "leakance" else name: label for name, label in words["tables"].items()}
        yield from (("heading", name, label) for name, label in headings.items())
        yield from (("heading", "end", label) for label in words["status"].values())
        yield "value", "iterations", words["iterations"]
        yield "value", "cell_count", words["active_cells"]
        yield from (("time", name, words[name]) for name in ("time", "days", "years"))
        for group in ("volumes", "rates"):
            yield from ((group, name, label) for name, label in words["figures"].items())


def count_signs(lines: list[str], templates: Templates, group: str) -> int:
    """How many different labels of the group stand on the first lines."""
    vocabulary = moc_vocabulary(templates)
    worded = (line for line in lines[:_LINES_SEARCHED] if re.search(r"[A-Za-z]{4}", line))
    return len({vocabulary.exact(group, line.partition("=")[0]) for line in worded} - {None})


def is_moc_printout(lines: list[str], templates: Templates) -> bool:
    """By its banner or, if the first page is lost, by several labels that other programs do not use."""
    vocabulary = moc_vocabulary(templates)
    headings = (vocabulary.meaning("heading", line) for line in lines[:20] if line.strip())
    if any(heading and heading.name in ("banner", "own_banner") for heading in headings):
        return True
    return max(count_signs(lines, templates, group) for group in ("sign", "own_sign")) >= _LEAST_SIGNS
