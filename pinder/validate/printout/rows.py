"""Telling which fields of a block make up each row of a grid."""

from dataclasses import dataclass
from itertools import pairwise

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
        return len(self.fields) == len(self.columns)


def _per_line(fields: Fields, chosen: np.ndarray) -> list[int]:
    return np.diff(np.append(0, np.cumsum(chosen))[fields.starts]).tolist()


def numbered_rows(lines: list[Line], fields: Fields, width: int) -> tuple[list[Row], list[int]]:
    """Rows led by their number, perhaps wrapped or in strips, and the lines that number the columns.

    There are no rows if the lines are not of that shape.
    """
    is_whole = fields.is_whole
    is_decimal = ((fields.state == LEGIBLE) & ~is_whole) | (fields.state == MARKED_OUTSIDE)
    all_columns = range(1, width + 1)
    if is_decimal.sum() <= is_whole.sum() / 2:
        return _rows_of_whole_numbers(lines, fields, all_columns)
    rows: list[Row] = []
    headings: list[int] = []
    columns = all_columns
    follows_heading = False
    counts = zip(_per_line(fields, is_whole), _per_line(fields, is_decimal), strict=True)
    for line, start, end, (wholes, decimals) in zip(lines, fields.starts, fields.starts[1:], counts, strict=False):
        if line.strip and line.strip.start >= 1:
            columns = line.strip
        if not decimals and (wholes > 1 or (wholes and (line.strip or follows_heading))):
            if named := _columns_named(fields.value[start:end].tolist()):
                is_wrapped = follows_heading and named.start == columns.stop
                columns = range(columns.start, named.stop) if is_wrapped else named
            headings.append(line.number)
            follows_heading = True
            continue
        follows_heading = False
        if wholes > 1 and fields.value[start] == 0 and is_whole[start] and is_whole[start + 1]:
            start += 1  # carriage control
        is_open = bool(rows) and not rows[-1].is_complete and len(rows[-1].fields) < width
        if end - start > 1 and is_whole[start] and fields.value[start] >= 1:
            rows.append(Row(int(fields.value[start]), line, columns, range(start + 1, end)))
        elif end - start > 1 and fields.state[start] == UNREADABLE and rows and not is_open:
            number = rows[-1].number + 1 if rows[-1].columns == columns else 1
            rows.append(Row(number, line, columns, range(start + 1, end)))
        elif rows and (is_open or not line.after_break):
            rows[-1].extend(range(start, end))
    for row in rows:
        if len(row.fields) == width and len(row.columns) < width:  # a part of a wrapped heading was illegible
            row.columns = all_columns
    return rows, headings


def _columns_named(numbers: list[float]) -> range | None:
    first = numbers[0]
    if first >= 1 and numbers == [first + offset for offset in range(len(numbers))]:
        return range(int(first), int(first) + len(numbers))
    return None


def _rows_of_whole_numbers(lines: list[Line], fields: Fields, columns: range) -> tuple[list[Row], list[int]]:
    """A row number looks like a value here, so every line must be one row."""
    rows = []
    for number, (line, start, end) in enumerate(zip(lines, fields.starts, fields.starts[1:], strict=False), 1):
        if end - start != len(columns) + 1 or fields.value[start] != number:
            return [], []
        rows.append(Row(number, line, columns, range(start + 1, end)))
    return rows, []


def rows_that_run_on(rows: list[Row], fields: Fields, height: int, skip: int) -> int:
    """How many of the first rows make one table, if up to `skip` rows may be missing at a time."""
    if rows[0].number > 1 + skip:
        return 0
    is_uniform = np.unique(fields.style[(fields.state == LEGIBLE) & ~fields.is_whole]).size <= 1
    for index, (before, row) in enumerate(pairwise(rows), 1):
        if row.columns == before.columns:
            runs_on = 0 <= row.number - before.number - 1 <= (0 if row.line.after_break else skip)
        else:
            runs_on = row.columns.start == before.columns.stop and height - before.number + row.number - 1 <= skip
        if not runs_on or (not is_uniform and _format_changes(before, row, fields)):
            return index
    return len(rows)


def _format_changes(before: Row, row: Row, fields: Fields) -> bool:
    if not before.fields or not row.fields:
        return False
    if fields.style[before.fields[len(before.fields) // 2]] == fields.style[row.fields[len(row.fields) // 2]]:
        return False
    chosen = [np.array(one.fields)[fields.state[list(one.fields)] == LEGIBLE] for one in (before, row)]
    styles = {habit(fields.style[one]) for one in chosen}
    digits = {habit(fields.significant_digits(one)) for one in chosen}
    is_g_format = 0 in digits or (len(digits) == 1 and None not in digits)
    return None not in styles and len(styles) == 2 and not is_g_format


def unnumbered_rows(lines: list[Line], fields: Fields, shape: tuple[int, int]) -> list[Row]:
    """With no row numbers, only a whole table can be placed: each row must end at the end of a line."""
    height, width = shape
    leads = fields.starts[:-1]
    has_loose_control = len(lines) > 1 and (fields.is_whole & (fields.value == 0))[leads].all()
    skips = [0]
    if has_loose_control:  # among whole numbers, those zeros may also be the first column
        skips = [1] if ((fields.state == LEGIBLE) & ~fields.is_whole).any() else [0, 1]
    for skip in skips:
        spans = [range(start + skip, end) for start, end in zip(leads, fields.starts[1:], strict=True)]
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
    return [
        Row(
            number,
            lines[first],
            range(1, width + 1),
            [index for span in spans[first : first + lines_a_row] for index in span],
        )
        for number, first in enumerate(range(0, len(lines), lines_a_row), 1)
    ]
