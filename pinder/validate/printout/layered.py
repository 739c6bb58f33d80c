"""Headings that number a layer, a step and a period, as MODFLOW's do."""

import re
from typing import NamedTuple

from pinder.printing.environment import Templates
from pinder.validate.printout.numbers import read_cell

UNKNOWN_LAYER = -1


class LayeredHeading(NamedTuple):
    """`labels` are the readings to look up: the whole line, and its words as far as the first number."""

    labels: tuple[str, str]
    layer: int
    step: int | None
    period: int | None


class LayeredHeadings:
    """The words before each number are those of printout/labels.toml."""

    def __init__(self, templates: Templates) -> None:
        numbered = templates.settings("printout/labels.toml")["numbered"]
        self._patterns = {name: _number_after(wordings) for name, wordings in numbered.items() if wordings}

    def read(self, line: str) -> LayeredHeading | None:
        """None unless the line numbers a layer, or both a step and a period."""
        matches: dict[str, re.Match[str]] = {}
        for name, pattern in self._patterns.items():
            for match in filter(_is_mostly_legible, pattern.finditer(line)):
                matches.setdefault(name, match)
        if "layer" not in matches and not {"step", "period"} <= matches.keys():
            return None
        cells = {name: read_cell(match[1]) for name, match in matches.items()}
        numbers = {name: int(cell.value) for name, cell in cells.items() if cell.is_whole}
        opening = line[: min(match.start(1) for match in matches.values())]
        layer = (numbers.get("layer") or UNKNOWN_LAYER) if "layer" in matches else 1
        is_period_illegible = "period" in matches and "period" not in numbers
        step = None if is_period_illegible else numbers.get("step")
        return LayeredHeading((line, opening), layer, step, numbers.get("period"))


def _number_after(wordings: list[str]) -> re.Pattern[str]:
    any_wording = "|".join(map(_loosely, wordings))
    return re.compile(rf"\b(?:{any_wording})[\s.,]*([\dOl?]{{1,6}})(?![\w.])", re.IGNORECASE)


def _is_mostly_legible(match: re.Match[str]) -> bool:
    """Handwriting is a run of doubts, which would fit any words."""
    words = match.string[match.start() : match.start(1)]
    return words.count("?") < sum(map(str.isalnum, words))


def _loosely(words: str) -> str:
    """A pattern for the words, with any blanks between them, and with doubts or look-alikes for their letters."""
    alike = {"O": "0", "I": "1l", "S": "5"}
    letters = (r"\s*" if mark == " " else f"[{re.escape(mark)}{alike.get(mark, '')}?]" for mark in words.upper())
    return "".join(letters)
