"""Telling which fields of a block make up each row of a grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pinder.validate.printout.fields import LEGIBLE, MARKED_OUTSIDE, UNREADABLE, Fields, habit
from pinder.validate.printout.scan import Line


@dataclass(slots=True)
class Row:
    """`number` and `columns` count from 1. `fields` are indices into the block's fields, which begin on `line`."""

    number: int
    line: Line
    columns: range
    fields: range | list[int]

    def extend(self, more: range) -> None:
        """The fields stay a range while they can, which on a large grid is far quicker than a list."""
        if isinstance(self.fields, range) and self.fields.stop == more.start:
            self.fields = range(self.fields.start, more.stop)
        else:
            self.fields = [*self.fields, *more]

    @property
    def is_complete(self) -> bool:
        """Whether it has just one field for each of its columns."""
        return len(self.fields) == len(self.columns)


class _LineShape(NamedTuple):
    """What a line's fields look like. They run from `start` to `end`, and `lead` is the first past carriage control."""

    start: int
    lead: int
    end: int
    whole_count: int
    has_decimals: bool
    has_row_number: bool
    has_illegible_lead: bool


def _line_shapes(fields: Fields, is_decimal: np.ndarray) -> Iterator[_LineShape]:
    starts = np.array(fields.starts)
    start = starts[:-1]
    end = starts[1:]
    is_whole = fields.is_whole
    whole_count = np.diff(np.searchsorted(np.flatnonzero(is_whole), starts))
    has_decimals = np.diff(np.searchsorted(np.flatnonzero(is_decimal), starts)) > 0

    def at(values: np.ndarray, indices: np.ndarray) -> np.ndarray:
        return values.take(indices, mode="clip")  # the last line may have too few fields

    opens_with_wholes = (whole_count > 1) & at(is_whole, start) & at(is_whole, start + 1)
    has_carriage_control = opens_with_wholes & (at(fields.value, start) == 0)
    lead = np.where(has_carriage_control, start + 1, start)
    has_values = end - lead > 1
    has_row_number = has_values & at(is_whole, lead) & (at(fields.value, lead) >= 1)
    has_illegible_lead = has_values & (at(fields.state, lead) == UNREADABLE)
    columns = (start, lead, end, whole_count, has_decimals, has_row_number, has_illegible_lead)
    return map(_LineShape._make, zip(*(column.tolist() for column in columns), strict=True))


def numbered_rows(lines: list[Line], fields: Fields, width: int) -> tuple[list[Row], list[int]]:
    """Rows led by their number, perhaps wrapped or in strips, and the lines that number the columns.

    There are no rows if the lines are not of that shape.
    """
    is_decimal = fields.is_decimal | (fields.state == MARKED_OUTSIDE)
    all_columns = range(1, width + 1)
    if np.count_nonzero(is_decimal) <= np.count_nonzero(fields.is_whole) / 2:
        return _rows_of_whole_numbers(lines, fields, all_columns), []
    rows: list[Row] = []
    headings: list[int] = []
    columns = all_columns
    follows_heading = False
    for line, shape in zip(lines, _line_shapes(fields, is_decimal), strict=True):
        if line.strip and line.strip.start >= 1:
            columns = line.strip
        least_in_heading = 1 if line.strip or follows_heading else 2
        if not shape.has_decimals and shape.whole_count >= least_in_heading:
            if named := _columns_named(fields.value[shape.start : shape.end].tolist()):
                is_wrapped = follows_heading and named.start == columns.stop
                columns = range(columns.start, named.stop) if is_wrapped else named
            headings.append(line.number)
            follows_heading = True
            continue
        follows_heading = False
        if shape.has_row_number:
            number = int(fields.value[shape.lead])
            rows.append(Row(number, line, columns, range(shape.lead + 1, shape.end)))
        elif not rows:
            continue
        elif shape.has_illegible_lead and not _is_open(rows[-1], width):
            number = rows[-1].number + 1 if rows[-1].columns == columns else 1
            rows.append(Row(number, line, columns, range(shape.lead + 1, shape.end)))
        elif not line.after_break or _is_open(rows[-1], width):
            rows[-1].extend(range(shape.lead, shape.end))
    for row in rows:
        if len(row.fields) == width and len(row.columns) < width:  # a part of a wrapped heading was illegible
            row.columns = all_columns
    return rows, headings


def _is_open(row: Row, width: int) -> bool:
    return not row.is_complete and len(row.fields) < width


def _columns_named(numbers: list[float]) -> range | None:
    first = numbers[0]
    if first >= 1 and numbers == [first + offset for offset in range(len(numbers))]:
        return range(int(first), int(first) + len(numbers))
    return None


def _rows_of_whole_numbers(lines: list[Line], fields: Fields, columns: range) -> list[Row]:
    """A row number looks like a value here, so every line must be one row."""
    rows: list[Row] = []
    for line, (start, end) in zip(lines, pairwise(fields.starts), strict=True):
        number = len(rows) + 1
        if end - start != len(columns) + 1 or fields.value[start] != number:
            return []
        rows.append(Row(number, line, columns, range(start + 1, end)))
    return rows


def rows_that_run_on(rows: list[Row], fields: Fields, height: int, skip: int) -> int:
    """How many of the first rows make one table, if up to `skip` rows may be missing at a time."""
    if rows[0].number > 1 + skip:
        return 0
    styles = fields.style[fields.is_decimal]
    is_uniform = bool((styles == styles[:1]).all())
    for index, (before, row) in enumerate(pairwise(rows), 1):
        if row.columns == before.columns:
            missing = row.number - before.number - 1
            runs_on = 0 <= missing <= (0 if row.line.after_break else skip)
        else:
            missing = (height - before.number) + (row.number - 1)
            runs_on = row.columns.start == before.columns.stop and missing <= skip
        if not runs_on or (not is_uniform and _format_changes(before, row, fields)):
            return index
    return len(rows)


def _format_changes(before: Row, row: Row, fields: Fields) -> bool:
    if not before.fields or not row.fields:
        return False
    if _middle_style(before, fields) == _middle_style(row, fields):
        return False
    legible = [_legible_fields(before, fields), _legible_fields(row, fields)]
    styles = {habit(fields.style[chosen]) for chosen in legible}
    digits = {habit(fields.significant_digits(chosen)) for chosen in legible}
    is_g_format = 0 in digits or (len(digits) == 1 and None not in digits)
    return None not in styles and len(styles) == 2 and not is_g_format


def _middle_style(row: Row, fields: Fields) -> int:
    return int(fields.style[row.fields[len(row.fields) // 2]])


def _legible_fields(row: Row, fields: Fields) -> np.ndarray:
    chosen = np.array(row.fields)
    return chosen[fields.state[chosen] == LEGIBLE]


def unnumbered_rows(lines: list[Line], fields: Fields, shape: tuple[int, int]) -> list[Row]:
    """With no row numbers, only a whole table can be placed: each row must end at the end of a line."""
    height, width = shape
    leads = fields.starts[:-1]
    has_loose_control = len(lines) > 1 and (fields.is_whole & (fields.value == 0))[leads].all()
    skips = [0]
    if has_loose_control:  # among whole numbers, those zeros may also be the first column
        skips = [1] if fields.is_decimal.any() else [0, 1]
    for skip in skips:
        spans = [range(start + skip, end) for start, end in pairwise(fields.starts)]
        rows = _rows_by_count(lines, spans, shape) or _rows_by_lines(lines, spans, shape)
        if len(rows) == height and sum(len(row.fields) == width for row in rows) > height / 2:
            return rows
    return []


def _rows_by_count(lines: list[Line], spans: list[range], shape: tuple[int, int]) -> list[Row]:
    height, width = shape
    rows: list[Row] = []
    for line, span in zip(lines, spans, strict=True):
        if not rows or rows[-1].is_complete:
            rows.append(Row(len(rows) + 1, line, range(1, width + 1), []))
        rows[-1].extend(span)
        if len(rows[-1].fields) > width or (line.after_break and line.number > lines[0].number):
            break
        if len(rows) == height and rows[-1].is_complete:
            return rows
    return []


def _rows_by_lines(lines: list[Line], spans: list[range], shape: tuple[int, int]) -> list[Row]:
    """If the lines are just as many as the rows need, a damaged row spoils only itself."""
    height, width = shape
    lines_a_row, left_over = divmod(len(lines), height)
    if left_over or not lines_a_row:
        return []
    rows = []
    for number, first in enumerate(range(0, len(lines), lines_a_row), 1):
        row_fields = list(chain.from_iterable(spans[first : first + lines_a_row]))
        rows.append(Row(number, lines[first], range(1, width + 1), row_fields))
    return rows
