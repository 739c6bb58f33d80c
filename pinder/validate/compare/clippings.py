"""The picture of each differing value, cut from the scan, so that a misreading can be told from a true difference."""

import base64
from collections.abc import Sequence

import numpy as np

from pinder.validate.compare.verdicts import Difference, Judged
from pinder.validate.printout.numbers import field_spans
from pinder.validate.printout.reader import Printout

_COLUMNS_AROUND = 1


def clippings(differences: Sequence[Difference], judged: list[Judged], printout: Printout) -> list[str]:
    """A `data:` address for each difference; empty where the paper has no picture."""
    pictures = [b""] * len(differences)
    # In the order of the lines, so that each page is drawn once.
    for index in sorted(range(len(differences)), key=lambda index: differences[index].line):
        difference = differences[index]
        if printout.paper and difference.line in printout.paper.places:
            start, end = _span(difference, judged, printout.scan.lines[difference.line - 1])
            first = max(start + 1 - _COLUMNS_AROUND, 1)
            pictures[index] = printout.paper.picture_of(difference.line, first, end + _COLUMNS_AROUND)
    return [f"data:image/png;base64,{base64.b64encode(png).decode()}" if png else "" for png in pictures]


def _span(difference: Difference, judged: list[Judged], line: str) -> tuple[int, int]:
    """The value's own columns; or the whole line, for a map symbol or a statement."""
    spans = field_spans(line)
    node = tuple(place - 1 for place in (difference.row, difference.column) if place)
    for group in judged:
        is_its_own = (group.part, group.name, group.step) == (difference.part, difference.name, difference.step)
        has_node = group.line.ndim == len(node) and (np.array(node) < group.line.shape).all()
        if is_its_own and has_node and group.part != "map":
            position = int(group.position[node])
            if group.line[node] == difference.line and -len(spans) <= position < len(spans):
                return spans[position]
    return len(line) - len(line.lstrip()), len(line)
