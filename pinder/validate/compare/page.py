"""The comparison's report: plots, and the two listings side by side."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.flow import pictures as flow_pictures
from pinder.flow.result import FlowResult
from pinder.printing.charts import Picture
from pinder.printing.environment import Templates
from pinder.validate.compare.verdicts import DIFFERENT, ILLEGIBLE, NAMES, WITHIN, Judged
from pinder.validate.printout.numbers import field_spans
from pinder.validate.printout.reader import Printout, read_printout

Marks = dict[int, dict[int | None, str]]
"""By line, then by field; None marks the whole line."""
_MOST_LINES = 20_000


def pictures(
    rerun: FlowResult, tables: list[Judged], flow_words: Mapping[str, Any], words: Mapping[str, Any]
) -> list[Picture]:
    made: list[Picture] = []
    for table in tables:
        gap = table.printed - table.rerun
        title = f"{words['printed_less_rerun']}, {flow_words['plots']['step']} {table.step}"
        made.append(flow_pictures.grid_map(rerun.problem, title, gap, flow_words, signed=True))
        if table is tables[-1] and not np.isnan(gap).all():
            observed = np.where(np.isnan(gap), np.nan, table.printed)
            row, column = divmod(
                int(np.nanargmax(np.abs(gap) if table.count(DIFFERENT) else ~np.isnan(gap) * _crossing(gap))),
                gap.shape[1],
            )
            made += flow_pictures.profiles(rerun.model, table.rerun, (row, column), table.part, flow_words, observed)
    return made + flow_pictures.run_pictures(rerun.run, flow_words, with_profiles=not tables)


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
    left_marks, right_marks = _marks(judged, ours)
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


def _marks(judged: list[Judged], ours: Printout) -> tuple[Marks, Marks]:
    left: Marks = defaultdict(dict)
    right: Marks = defaultdict(dict)
    tables = {(table.kind, table.step): table for table in ours.tables}
    values = defaultdict(list)
    for value in ours.scan.values:
        values[value.name.replace("FACSC", "FACS"), value.step].append(value)
    for each in judged:
        twin = tables.get((each.name, each.step))
        for index in np.flatnonzero(np.isin(each.verdict, (WITHIN, DIFFERENT, ILLEGIBLE))).tolist():
            kind, position = NAMES[each.verdict.flat[index]], int(each.position.flat[index])
            marks = left[int(each.line.flat[index])]
            field = None if position == -1 and each.verdict.ndim else position
            marks[field] = kind if marks.get(field) != "different" else "different"
            if kind != "illegible" and twin and twin.line.shape == each.verdict.shape:
                right[int(twin.line.flat[index])][int(twin.position.flat[index])] = kind
            for value in values[each.name.replace("FACSC", "FACS"), each.step] if kind != "illegible" else ():
                right[value.line][value.field] = kind
    return left, right


def _sections(printout: Printout, marks: Marks) -> dict[tuple[str, int | None], list[list[tuple[str, str]]]]:
    sections: dict[tuple[str, int | None], list[list[tuple[str, str]]]] = defaultdict(list)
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
