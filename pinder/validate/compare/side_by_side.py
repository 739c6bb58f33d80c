"""The printout beside the rerun's listing, section by section, with each judged field marked."""

from collections import defaultdict
from typing import Any

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.result import FlowResult
from pinder.printing.environment import Templates
from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import EQUAL, ILLEGIBLE, NAMES, NOT_COMPARED, Judged, judge
from pinder.validate.printout.numbers import field_spans
from pinder.validate.printout.reader import Printout, read_printout
from pinder.validate.printout.scan import Section

Marks = dict[int, dict[int | None, str]]
"""A verdict's name by line, then by field; None marks the whole line."""
MarkedLine = list[tuple[str, str]]
"""Runs of text, each with its mark."""
_MOST_LINES = 20_000


def side_by_side(
    printout: Printout, deck: AnyFlowDeck, rerun: FlowResult, judged: list[Judged], lang: str, templates: Templates
) -> list[dict[str, Any]]:
    """Each section of the printout with the same section of the rerun's listing."""
    listing = read_printout(rerun.listing(lang, templates).encode(), "", templates)
    listing.place(deck.shape)
    marked = [group for group in judged if not group.is_only_rounding]
    left = _sections(printout, _printout_marks(marked))
    right = _sections(listing, _listing_marks(marked, Case(listing, deck, rerun)))
    sections = []
    for name, step in left | right:
        left_lines = left.get((name, step), [])
        right_lines = right.get((name, step), [])
        differs = any(mark == "different" for line in left_lines + right_lines for _, mark in line)
        sections.append({"name": name, "step": step, "differs": differs, "left": left_lines, "right": right_lines})
    return sections


def _printout_marks(judged: list[Judged]) -> Marks:
    marks: Marks = defaultdict(dict)
    for group in judged:
        for index in np.flatnonzero(group.verdict != NOT_COMPARED).tolist():
            on_line = marks[int(group.line.flat[index])]
            position = int(group.position.flat[index])
            has_no_field = position == -1 and group.verdict.ndim > 0  # for a lone value, -1 is the last field
            field = None if has_no_field else position
            if on_line.get(field) != "different":
                on_line[field] = NAMES[group.verdict.flat[index]]
    return marks


def _listing_marks(judged: list[Judged], listing: Case) -> Marks:
    """The same verdicts, on the fields where the rerun's listing prints those values."""
    marks: Marks = defaultdict(dict)
    tables = {(table.kind, table.step): table for table in listing.tables}
    values = defaultdict(list)
    for value in listing.values:
        values[_in_any_dialect(value.name), value.step].append(value)
    for group in judged:
        table = tables.get((group.name, group.step))
        same_values = values[_in_any_dialect(group.name), group.step]
        is_legible = ~np.isin(group.verdict, (NOT_COMPARED, ILLEGIBLE))
        for index in np.flatnonzero(is_legible).tolist():
            mark = NAMES[group.verdict.flat[index]]
            if table and table.line.shape == group.verdict.shape:
                marks[int(table.line.flat[index])][int(table.position.flat[index])] = mark
            for value in same_values:
                if judge(value.cell.value, value.cell.half, group.rerun.flat[index]) == EQUAL:  # not another period's
                    marks[value.line][value.field] = mark
    return marks


def _in_any_dialect(name: str) -> str:
    return name.replace("FACSC", "FACS")


def _sections(printout: Printout, marks: Marks) -> dict[Section, list[MarkedLine]]:
    sections: dict[Section, list[MarkedLine]] = defaultdict(list)
    shown = zip(printout.scan.sections, printout.scan.lines[:_MOST_LINES], strict=False)
    for number, (section, line) in enumerate(shown, 1):
        sections[section].append(_marked_line(number, line, marks.get(number, {})))
    return sections


def _marked_line(number: int, line: str, marks: dict[int | None, str]) -> MarkedLine:
    runs = [(f"{number:5} ", "number")]
    done = 0
    spans = field_spans(line) if marks else []
    for index, (start, end) in enumerate(spans):
        from_end = index - len(spans)
        if mark := marks.get(index) or marks.get(from_end) or marks.get(None):
            runs += [(line[done:start], ""), (line[start:end], mark)]
            done = end
    runs.append((line[done:], ""))
    return [(printable(text.replace("\t", "  ")), mark) for text, mark in runs]
