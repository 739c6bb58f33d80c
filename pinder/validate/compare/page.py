"""The comparison's report: plots, and the two listings side by side."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.flow import pictures as flow_pictures
from pinder.flow.result import FlowResult
from pinder.printing.charts import FieldMap, Picture
from pinder.printing.environment import Templates
from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NAMES, NOT_COMPARED, WITHIN, Judged, judge
from pinder.validate.printout.numbers import field_spans
from pinder.validate.printout.reader import Printout, read_printout
from pinder.validate.printout.scan import Section

Marks = dict[int, dict[int | None, str]]
"""By line, then by field; None marks the whole line."""
_MOST_LINES = 20_000


def pictures(
    rerun: FlowResult, tables: list[Judged], flow_words: Mapping[str, Any], words: Mapping[str, Any]
) -> list[Picture]:
    """Maps of the differences, and profiles through the largest of the first table that has any."""
    made: list[Picture] = []
    for table in (table for table in tables if table.count(WITHIN) + table.count(DIFFERENT)):
        title = f"{words['printed_less_rerun']}, {flow_words['plots']['step']} {table.step}"
        made.append(_difference_picture(rerun, table, title, flow_words))
    for table in tables[:1]:
        gap = np.where(table.verdict == NOT_COMPARED, np.nan, table.printed - table.rerun)
        is_known = ~np.isnan(gap)
        if is_known.any():
            interest = np.abs(gap) if table.count(DIFFERENT) else is_known * _crossing(gap)
            node = divmod(int(np.nanargmax(interest)), gap.shape[1])
            simulated = np.where(rerun.model.aquifer, table.rerun, np.nan)
            observed = np.where(is_known, table.printed, np.nan)
            made += flow_pictures.profiles(rerun.model, simulated, node, table.part, flow_words, observed)
    return made + flow_pictures.run_pictures(rerun.run, flow_words, with_profiles=not tables)


def _difference_picture(rerun: FlowResult, table: Judged, title: str, flow_words: Mapping[str, Any]) -> FieldMap:
    """A value that is equal to the digits printed has no colour, and no mark is drawn over one that is not."""
    is_unequal = np.isin(table.verdict, (WITHIN, DIFFERENT))
    gap = np.select([is_unequal, table.verdict == EQUAL], [table.printed - table.rerun, 0], np.nan)
    picture = flow_pictures.grid_map(rerun.problem, title, gap, flow_words, signed=True)
    marks = []
    for mark in picture.marks:
        is_clear = ~is_unequal[np.searchsorted(picture.y, mark.y) - 1, np.searchsorted(picture.x, mark.x) - 1]
        marks.append(replace(mark, x=mark.x[is_clear], y=mark.y[is_clear]))
    return replace(picture, marks=marks, contoured=False)


def _crossing(gap: np.ndarray) -> np.ndarray:
    """How many printed values lie in each node's row and column."""
    known = ~np.isnan(gap)
    return known.sum(axis=0) + known.sum(axis=1)[:, np.newaxis]


def side_by_side(
    printout: Printout, rerun: FlowResult, judged: list[Judged], lang: str, templates: Templates
) -> list[dict[str, Any]]:
    """Each section of the printout with the same section of the rerun's listing."""
    ours = read_printout(rerun.listing(lang, templates).encode(), "", templates)
    ours.place(rerun.deck.shape)
    left_marks, right_marks = _marks(judged, Case(ours, rerun))
    left, right = _sections(printout, left_marks), _sections(ours, right_marks)
    keys = [*left, *(key for key in right if key not in left)]
    return [
        {
            "name": name,
            "step": step,
            "differs": any(
                kind == "different" for side in (left, right) for line in side.get((name, step), ()) for _, kind in line
            ),
            "left": left.get((name, step), []),
            "right": right.get((name, step), []),
        }
        for name, step in keys
    ]


def _marks(judged: list[Judged], ours: Case) -> tuple[Marks, Marks]:
    left: Marks = defaultdict(dict)
    right: Marks = defaultdict(dict)
    tables = {(table.kind, table.step): table for table in ours.tables}
    values = defaultdict(list)
    for value in ours.values:
        values[value.name.replace("FACSC", "FACS"), value.step].append(value)
    for each in (one for one in judged if not one.is_only_rounding):
        twin = tables.get((each.name, each.step))
        for index in np.flatnonzero(np.isin(each.verdict, (WITHIN, DIFFERENT, EQUAL, ILLEGIBLE))).tolist():
            kind, position = NAMES[each.verdict.flat[index]], int(each.position.flat[index])
            marks = left[int(each.line.flat[index])]
            field = None if position == -1 and each.verdict.ndim else position
            marks[field] = kind if marks.get(field) != "different" else "different"
            if kind != "illegible" and twin and twin.line.shape == each.verdict.shape:
                right[int(twin.line.flat[index])][int(twin.position.flat[index])] = kind
            for value in values[each.name.replace("FACSC", "FACS"), each.step] if kind != "illegible" else ():
                if judge(value.cell.value, value.cell.half, each.rerun.flat[index]) == EQUAL:  # not another period's
                    right[value.line][value.field] = kind
    return left, right


def _sections(printout: Printout, marks: Marks) -> dict[Section, list[list[tuple[str, str]]]]:
    sections: dict[Section, list[list[tuple[str, str]]]] = defaultdict(list)
    numbered = zip(printout.scan.sections, range(1, _MOST_LINES + 1), printout.scan.lines, strict=False)
    for key, lines in groupby(numbered, key=lambda entry: entry[0]):
        sections[key] += [_pieces(number, line, marks.get(number, {})) for _, number, line in lines]
    return sections


def _pieces(number: int, line: str, marks: dict[int | None, str]) -> list[tuple[str, str]]:
    """The line as runs of text, each with its mark."""
    pieces, done = [(f"{number:5} ", "number")], 0
    spans = field_spans(line) if marks else []
    for index, (start, end) in enumerate(spans):
        if kind := marks.get(index) or marks.get(index - len(spans)) or marks.get(None):
            pieces += [(line[done:start], ""), (line[start:end], kind)]
            done = end
    return [(printable(text.replace("\t", "  ")), kind) for text, kind in (*pieces, (line[done:], ""))]
