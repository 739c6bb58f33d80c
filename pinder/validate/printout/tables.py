"""Placing a block's numbers on the grid. A row whose values cannot all be placed is illegible, never guessed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from pinder.flow.layout import ARRAYS
from pinder.validate.printout.numbers import OUTSIDE, READ, WHOLE, Cell
from pinder.validate.printout.scanning import Block, Line

ABSENT, LEGIBLE, UNREADABLE, MARKED_OUTSIDE = range(4)
_MOST_ROWS_SKIPPED = 2  # a longer jump may be a missing page, and then another table
_UNIFORM_SHARE = 0.9


@dataclass(eq=False)
class Table:
    """Values on the grid, each with its `state`, its `line` and its `position` among that line's fields."""

    kind: str
    step: int | None
    value: np.ndarray
    half: np.ndarray
    state: np.ndarray
    line: np.ndarray
    position: np.ndarray
    as_punched: bool = False
    is_scanned: bool = False  # found by its heading, and not pointed at or typed
    fragments: list[int] = field(default_factory=list)  # the lengths of rows that could not be placed
    repairs: list[tuple[int, tuple[str, ...]]] = field(default_factory=list)

    @classmethod
    def empty(cls, kind: str, step: int | None, shape: tuple[int, ...]) -> Self:
        return cls(kind, step, np.full(shape, np.nan), np.zeros(shape), *np.zeros((3, *shape), np.int32))

    @property
    def span(self) -> tuple[int, int]:
        lines = self.line[self.line > 0]
        return (int(lines.min()), int(lines.max())) if lines.size else (0, 0)

    def keeping(self, where: np.ndarray) -> Self:
        return replace(self, value=np.where(where, self.value, np.nan), state=np.where(where, self.state, ABSENT))

    def put(self, where: tuple[int | slice, ...], fields: list["Field"], style: int | None) -> None:
        """A value in another style than the table's has lost or gained a character."""
        cells = [each.cell for each in fields]
        legible = [cell.state == READ and style in (None, cell.style) for cell in cells]
        self.value[where] = [cell.value if good else np.nan for cell, good in zip(cells, legible, strict=True)]
        self.half[where] = [cell.half for cell in cells]
        self.state[where] = [
            LEGIBLE if good else MARKED_OUTSIDE if cell.state == OUTSIDE else UNREADABLE
            for cell, good in zip(cells, legible, strict=True)
        ]
        self.line[where], self.position[where] = [each.line for each in fields], [each.position for each in fields]
        self.repairs += [(each.line, each.cell.repairs) for each in fields if each.cell.repairs]

    def spoil(self, where: tuple[int | slice, ...], fields: list["Field"], line: int) -> None:
        self.state[where], self.line[where], self.position[where] = UNREADABLE, line, -1
        if fields:
            self.line[where].flat[-1] = fields[-1].line
        self.fragments.append(len(fields))


class Field(NamedTuple):
    cell: Cell
    line: int
    position: int


class _Row(NamedTuple):
    number: int
    line: Line
    columns: range
    fields: list[Field]


def _fields(line: Line, skip: int = 0) -> list[Field]:
    return [Field(cell, line.number, position) for position, cell in enumerate(line.cells[skip:], skip)]


def _usual_style(cells: list[Cell]) -> int | None:
    styles = Counter(cell.style for cell in cells if cell.state == READ)
    style, count = styles.most_common(1)[0] if styles else (None, 0)
    return style if count >= _UNIFORM_SHARE * styles.total() and count > 8 else None


def _control_columns(lines: list[Line]) -> int:
    """1 if every line starts with a carriage-control digit that has come loose from column 1."""
    leads = {line.cells[0] for line in lines}
    is_decimal = any(cell.state == READ and cell.style != WHOLE for cell in lines[0].cells[1:])
    return int(is_decimal and len(lines) > 1 and all(cell.is_whole and cell.value == 0 for cell in leads))


def place_vector(block: Block, length: int | None) -> tuple[Table, list[Line]]:
    """The values in order, and the lines left over. With a `length`, a different count cannot be placed."""
    end = next((index for index, line in enumerate(block.lines) if index and line.after_break), len(block.lines))
    fields = [each for line in block.lines[:end] for each in _fields(line)]
    table = Table.empty(block.kind, None, (len(fields) if length is None else length,))
    if length in (None, len(fields)):
        table.put((slice(None),), fields, None)
    elif fields:
        table.spoil((slice(None),), fields, fields[0].line)
    return table, block.lines[end:]


def place_grid(block: Block, shape: tuple[int, int]) -> tuple[Table, list[Line]]:
    """The block's table, and the lines after it that may belong to another."""
    table = Table.empty(block.kind, block.step, shape)
    table.as_punched, table.is_scanned = block.as_punched, block.heading_line > 0
    rows = list(numbered_rows(block.lines, shape[1])) if block.lines else []
    if not rows:
        return table, _place_unnumbered(table, block.lines)
    # An echo is copied into a deck unchecked, so it may skip no row; lines that the user points at may skip any.
    skip = shape[0] if not block.heading_line else 0 if block.kind in ARRAYS else _MOST_ROWS_SKIPPED
    breaks = (index for index, pair in enumerate(pairwise(rows), 1) if not _continues(*pair, shape[0], skip))
    end = next(breaks, len(rows)) if rows[0].number <= 1 + skip else 0
    style = _usual_style([each.cell for row in rows[:end] for each in row.fields])
    for row in rows[:end]:
        if row.number <= shape[0] and row.columns.stop <= shape[1] + 1:
            where = (row.number - 1, slice(row.columns.start - 1, row.columns.stop - 1))
            # Where a table breaks off, the end of a wrapped row may be from beyond a missing page.
            is_torn = (
                row is rows[end - 1]
                and row.number < shape[0]
                and row.fields[-1:]
                and row.fields[-1].line > row.line.number
            )
            if len(row.fields) == len(row.columns) and not (is_torn and table.is_scanned):
                table.put(where, row.fields, style)
                table.repairs.append((row.line.number, row.line.cells[0].repairs))
            else:
                table.spoil(where, row.fields, row.line.number)
    return table, [line for line in block.lines if end < len(rows) and line.number >= rows[end].line.number]


def _is_column_heading(line: Line) -> bool:
    cells = line.cells
    return all(cell.is_whole for cell in cells) and all(b.value == a.value + 1 for a, b in pairwise(cells))


def numbered_rows(lines: list[Line], width: int) -> Iterator[_Row]:
    """Rows led by their number, perhaps wrapped or in strips; none if the lines are not of that shape."""
    is_decimal = (
        sum(cell.style != WHOLE for line in lines[:50] for cell in line.cells)
        > sum(len(line.cells) for line in lines[:50]) / 3
    )
    if not is_decimal and not all(
        line.cells[0].value == n and len(line.cells) == width + 1 for n, line in enumerate(lines, 1)
    ):
        return
    columns, row = range(1, width + 1), None
    for line in lines:
        lead = line.cells[0]
        if line.strip and line.strip.start >= 1:
            columns = line.strip
        if is_decimal and _is_column_heading(line) and (line.strip or len(line.cells) > 1):
            columns = range(max(int(lead.value), 1), int(line.cells[-1].value) + 1)
            continue
        if lead.is_whole and lead.value >= 1 and (len(line.cells) > 1 or not is_decimal):
            if row:
                yield row
            row = _Row(int(lead.value), line, columns, _fields(line, 1))
        elif row and (len(row.fields) < len(row.columns) or not line.after_break):
            row.fields.extend(_fields(line))
    if row:
        yield row


def _continues(before: _Row, row: _Row, height: int, skip: int) -> bool:
    styles = [_usual_style([each.cell for each in one.fields]) for one in (before, row)]
    if None not in styles and styles[0] != styles[1]:
        return False
    allowed = 0 if row.line.after_break else skip
    if row.columns == before.columns:
        return 0 <= row.number - before.number - 1 <= allowed
    return row.columns.start == before.columns.stop and height - before.number + row.number - 1 <= skip


def _place_unnumbered(table: Table, lines: list[Line]) -> list[Line]:
    """With no row numbers, only a whole table can be placed: each row must end at the end of a line."""
    height, width = table.value.shape
    skip, rows, row = _control_columns(lines) if lines else 0, list[list[Field]](), list[Field]()
    for index, line in enumerate(lines):
        row += _fields(line, skip)
        if len(row) > width or (index and line.after_break):
            break
        if len(row) == width:
            rows, row = [*rows, row], []
        if len(rows) == height:
            style = _usual_style([each.cell for fields in rows for each in fields])
            for number, fields in enumerate(rows):
                table.put((number, slice(None)), fields, style)
            return lines[index + 1 :]
    if len(lines) == height and sum(len(line.cells) - skip == width for line in lines) > height / 2:
        for number, fields in enumerate(_fields(line, skip) for line in lines):
            if len(fields) == width:
                table.put((number, slice(None)), fields, None)
            else:
                table.spoil((number, slice(None)), fields, lines[number].number)
        return []
    return lines
