"""Placing a block's numbers on the grid. A row whose values cannot all be placed is illegible, never guessed."""

from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Self

import numpy as np

from pinder.messages import Message
from pinder.validate.printout.fields import ABSENT, LEGIBLE, MARKED_OUTSIDE, UNREADABLE, Fields, read_fields
from pinder.validate.printout.rows import Row, numbered_rows, rows_that_run_on, unnumbered_rows
from pinder.validate.printout.scan import Block, Line

__all__ = ["ABSENT", "LEGIBLE", "MARKED_OUTSIDE", "UNREADABLE", "Table", "place_grid", "place_vector"]

_MOST_ROWS_SKIPPED = 2  # a longer jump may be a missing page, and then another table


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
    has_heading: bool = False  # and so was neither pointed at nor typed
    fragments: list[int] = field(default_factory=list)  # the lengths of rows that could not be placed
    repairs: list[tuple[int, tuple[Message, ...]]] = field(default_factory=list)
    column_headings: list[int] = field(default_factory=list)  # their lines
    period: int | None = None
    layer: int | None = None
    lacks_ring: bool = False
    is_typed: bool = False
    hours: float | None = None  # of observed values, which may fall within a step
    share_of_earlier: float = 0.0  # the weight then of the step before

    @classmethod
    def empty(cls, kind: str, step: int | None, shape: tuple[int, ...]) -> Self:
        """Every node is ABSENT."""
        state, line, position = np.zeros((3, *shape), np.int32)
        return cls(kind, step, np.full(shape, np.nan), np.zeros(shape), state, line, position)

    @classmethod
    def of(cls, block: Block, shape: tuple[int, ...]) -> Self:
        """Empty, and labelled as the block is."""
        return replace(
            cls.empty(block.kind, block.step, shape),
            has_heading=block.heading_line > 0,
            as_punched=block.as_punched,
            period=block.period,
            layer=block.layer,
        )

    @property
    def span(self) -> tuple[int, int]:
        """Its first and last lines, or zeros if it has none."""
        lines = self.line[self.line > 0]
        return (int(lines.min()), int(lines.max())) if lines.size else (0, 0)

    @property
    def placed(self) -> np.ndarray:
        """Nodes that were given a field of their own, legible or not."""
        return (self.state != ABSENT) & (self.position >= 0)

    def keeping(self, where: np.ndarray) -> Self:
        """A copy in which the other nodes are ABSENT."""
        return replace(self, value=np.where(where, self.value, np.nan), state=np.where(where, self.state, ABSENT))

    def inside_a_ring(self) -> Self:
        """On a grid with one more row and column on every side."""
        return replace(
            self,
            value=np.pad(self.value, 1, constant_values=np.nan),
            half=np.pad(self.half, 1),
            state=np.pad(self.state, 1),
            line=np.pad(self.line, 1),
            position=np.pad(self.position, 1),
            lacks_ring=True,
        )

    def put(self, nodes: np.ndarray, fields: Fields, chosen: np.ndarray, is_legible: np.ndarray) -> None:
        """The `chosen` fields go to the `nodes`, which are flat indices."""
        is_mark = fields.state[chosen] == MARKED_OUTSIDE
        self.value.put(nodes, np.where(is_legible, fields.value[chosen], np.nan))
        self.half.put(nodes, fields.half[chosen])
        self.state.put(nodes, np.select([is_legible, is_mark], [LEGIBLE, MARKED_OUTSIDE], UNREADABLE))
        self.line.put(nodes, fields.line[chosen])
        self.position.put(nodes, fields.position[chosen])
        own_lines = set(fields.line[chosen].tolist()) if fields.repairs else set()
        for index, repairs in fields.repairs.items():
            line = int(fields.line[index])
            if line in own_lines:
                self.repairs.append((line, repairs))

    def spoil(self, where: tuple[int | slice, ...], count: int, first_line: int, last_line: int) -> None:
        """These nodes were printed as `count` fields, which is too few or too many."""
        self.state[where] = UNREADABLE
        self.position[where] = -1
        self.line[where] = first_line
        self.line[where].flat[-1] = last_line
        self.fragments.append(count)


def place_vector(block: Block, length: int | None) -> tuple[Table, list[Line]]:
    """The values in order, and the lines left over. With a `length`, a different count cannot be placed."""
    breaks = (index for index, line in enumerate(block.lines) if index and line.after_break)
    end = next(breaks, len(block.lines))
    fields = read_fields(block.lines[:end])
    count = fields.value.size
    table = Table.of(block, (count if length is None else length,))
    if length in (None, count):
        table.put(np.arange(count), fields, np.arange(count), fields.state == LEGIBLE)
    elif count:
        table.spoil((slice(None),), count, block.lines[0].number, block.lines[end - 1].number)
    return table, block.lines[end:]


def place_grid(
    block: Block, shape: tuple[int, int], fields: Fields | None = None, may_lack_ring: bool = True
) -> tuple[Table, list[Line]]:
    """The block's table, and the lines after it that may belong to another. The outer ring need not be printed."""
    fields = fields or read_fields(block.lines)
    table, rest = _place(block, fields, shape)
    if may_lack_ring and min(shape) > 2 and not table.placed[:, -2:].any():
        inner, inner_rest = _place(block, fields, (shape[0] - 2, shape[1] - 2))
        # Rows that end too soon, or go on too long, are a part of some larger table.
        fits = inner.placed[:, -1].any() and (table.has_heading or not inner_rest)
        is_cut_short = not inner.line[-1].any() and table.placed.any() and block.layer is None
        if fits and not is_cut_short and inner.placed.sum() >= table.placed.sum():
            return inner.inside_a_ring(), inner_rest
    return table, rest


def _place(block: Block, fields: Fields, shape: tuple[int, int]) -> tuple[Table, list[Line]]:
    table = Table.of(block, shape)
    if not block.lines:
        return table, []
    rows, headings = numbered_rows(block.lines, fields, shape[1])
    if rows:
        end = rows_that_run_on(rows, fields, shape[0], _rows_that_may_be_skipped(table))
        next_line = rows[end].line.number if end < len(rows) else block.lines[-1].number + 1
        rows = rows[:end]
        table.column_headings = [number for number in headings if number < next_line]
    else:
        rows = unnumbered_rows(block.lines, fields, shape)
        next_line = _last_line(rows[-1], fields) + 1 if rows else 0
    _fill(table, rows, fields)
    return table, [line for line in block.lines if line.number >= next_line]


def _rows_that_may_be_skipped(table: Table) -> int:
    if not table.has_heading:  # the user vouches for these lines
        return len(table.value)
    if table.kind.isupper():  # an echo is copied into a deck unchecked
        return 0
    return _MOST_ROWS_SKIPPED


def _last_line(row: Row, fields: Fields) -> int:
    return int(fields.line[row.fields[-1]]) if row.fields else row.line.number


def _fill(table: Table, rows: list[Row], fields: Fields) -> None:
    height, width = table.value.shape
    sound = []
    for index, row in enumerate(rows, 1):
        if row.number > height or row.columns.stop > width + 1:
            continue
        # Where a table breaks off, the end of a wrapped row may be from beyond a missing page.
        breaks_off = table.has_heading and index == len(rows) and row.number < height
        may_be_spliced = breaks_off and _last_line(row, fields) > row.line.number
        if row.fields and row.is_complete and not may_be_spliced:
            sound.append(row)
        else:
            where = (row.number - 1, slice(row.columns.start - 1, row.columns.stop - 1))
            table.spoil(where, len(row.fields), row.line.number, _last_line(row, fields))
    if sound:
        lengths = np.array([len(row.columns) for row in sound])
        if all(isinstance(row.fields, range) for row in sound):
            chosen = _runs([row.fields[0] for row in sound], lengths)
        else:
            chosen = np.fromiter(chain.from_iterable(row.fields for row in sound), int)
        first_nodes = [(row.number - 1) * width + row.columns.start - 1 for row in sound]
        nodes = _runs(first_nodes, lengths)
        table.put(nodes, fields, chosen, fields.in_usual_format(chosen))


def _runs(firsts: list[int], lengths: np.ndarray) -> np.ndarray:
    """Runs of consecutive numbers, end to end."""
    offsets = np.cumsum(lengths) - lengths
    return np.arange(lengths.sum()) + np.repeat(np.array(firsts) - offsets, lengths)
