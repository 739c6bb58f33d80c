"""An array given as a list of nodes: wells, as a rule. An entry is a row, a column and a value."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import malformed
from pinder.cards.formats import Field
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.placement import ListBlock
from pinder.flow.reading.values import MOST_SHOWN, FieldReader
from pinder.messages import Message, msg

NO_NODE = -1
_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]+")
_STARTS_WITH_NUMBER = re.compile(r"[0-9.]| *[-+.]?[0-9]")
_MOST_CARDS_MISSING = 50  # so that a wild count cannot ask for a long search
_FIELD_NAMES = (
    msg("the row of {array} entry {number}"),
    msg("the column of {array} entry {number}"),
    msg("the value of {array} entry {number}"),
)


def listed_nodes(
    cards: Cards, block: ListBlock, grid: tuple[int, int], count: float | None, ends_unmarked: bool = False
) -> tuple[int, ...]:
    """Each entry's flat index, or NO_NODE. With `ends_unmarked`, the list stops at the first entry that names none."""
    room = max(len(cards) - block.start, 0) * len(block.form.entries)
    if count is not None:
        length = 0 if math.isnan(count) else int(min(count, room + _MOST_CARDS_MISSING))
        return tuple(_node(cards, block, position, grid) for position in range(length))
    nodes = []
    for position in range(room):
        node = _node(cards, block, position, grid)
        if _closes_list(cards, block, position) or (ends_unmarked and node == NO_NODE):
            break
        nodes.append(node)
    return tuple(nodes)


def read_list(reader: FieldReader, block: ListBlock, grid: tuple[int, int]) -> np.ndarray:
    """The whole array, with zero at the nodes that are not listed."""
    cards = reader.cards
    name = block.spec.name
    array = np.zeros(grid)
    reader.diagnostics += _unclosed(cards, block)
    reader.diagnostics += _punched_after_last_entry(cards, block)
    reader.diagnostics += _numbers_past_the_format(cards, block)
    entries = [block.entry(position) for position in range(len(block.nodes))]
    entries = [(card, fields) for card, fields in entries if card < len(cards)]
    if not entries:
        return array
    all_fields = [(card, field) for card, fields in entries for field in fields]
    numbers = reader.read_each(all_fields, partial(_field_name, name)).reshape(-1, 3).tolist()

    findings = []
    seen = set()
    for (card, fields), (row, column, value) in zip(entries, numbers, strict=True):
        if math.isnan(row + column + value):
            continue
        if not _is_on_grid(row, column, grid):
            message = msg(
                "the list of {array} has row {row:.0f}, column {column:.0f}, "
                "outside the grid of {rows} rows and {columns} columns",
                array=name,
                row=row,
                column=column,
                rows=grid[0],
                columns=grid[1],
            )
            findings.append(cards.diagnose("error", card, message, _node_columns(fields)))
            continue
        node = (round(row), round(column))
        if node in seen:
            message = msg(
                "row {row:.0f}, column {column:.0f} is in the list of {array} again; its values are added",
                array=name,
                row=row,
                column=column,
            )
            hint = msg("the original program may have kept the last")
            findings.append(cards.diagnose("warning", card, message, _node_columns(fields), hint))
        seen.add(node)
        array[int(row) - 1, int(column) - 1] += value
    reader.diagnostics += findings[:MOST_SHOWN]
    return array


def misfits(cards: Cards, block: ListBlock, grid: tuple[int, int], shift: int) -> np.ndarray:
    """Which of the list's cards are no entries, if they stand `shift` places later."""
    moved = ListBlock(block.spec, block.form, block.start + shift, block.nodes)
    image = cards.block(moved.start, moved.card_count)
    broken = np.zeros(moved.card_count, bool)
    for _, _, value_field in block.form.entries:
        broken |= malformed(image[:, value_field.start : value_field.columns[1]])
    for position in range(moved.entry_count):
        if position < len(moved.nodes):
            is_sound = _node(cards, moved, position, grid) != NO_NODE
        else:
            is_sound = _closes_list(cards, moved, position)
        if not is_sound:
            card, _ = moved.entry(position)
            broken[card - moved.start] = True
    return broken


def _field_name(array: str, index: int) -> Message:
    entry, field = divmod(index, len(_FIELD_NAMES))
    return _FIELD_NAMES[field].filled(array=array, number=entry + 1)


def _node_columns(fields: tuple[Field, Field, Field]) -> tuple[int, int]:
    """Those that an entry's row and column span, whichever comes first."""
    row_field, column_field, _ = fields
    ends = (*row_field.columns, *column_field.columns)
    return min(ends), max(ends)


def _is_on_grid(row: float, column: float, grid: tuple[int, int]) -> bool:
    return 0 < row <= grid[0] and 0 < column <= grid[1]


def _whole_number(cards: Cards, card: int, field: Field) -> int | None:
    text = cards.text(card, field.columns).replace(" ", "") or "0"
    return int(text) if _WHOLE_NUMBER.fullmatch(text) else None


def _node(cards: Cards, block: ListBlock, position: int, grid: tuple[int, int]) -> int:
    card, (row_field, column_field, _) = block.entry(position)
    row = _whole_number(cards, card, row_field) or 0
    column = _whole_number(cards, card, column_field) or 0
    if not _is_on_grid(row, column, grid):
        return NO_NODE
    return (row - 1) * grid[1] + column - 1


def _closes_list(cards: Cards, block: ListBlock, position: int) -> bool:
    """A row left blank beside a column and a rate is a slip, and must not end the list."""
    card, (row_field, column_field, _) = block.entry(position)
    if _whole_number(cards, card, row_field) != block.form.end:
        return False
    return bool(block.form.end) or _whole_number(cards, card, column_field) == 0


def _unclosed(cards: Cards, block: ListBlock) -> Iterator[Diagnostic]:
    position = len(block.nodes)
    card, (row_field, _, _) = block.entry(position)
    if block.form.count is None and card < len(cards) and not _closes_list(cards, block, position):
        message = msg("this card should close the list of {array}", array=block.spec.name)
        yield cards.diagnose("error", card, message, row_field.columns)


def _punched_after_last_entry(cards: Cards, block: ListBlock) -> Iterator[Diagnostic]:
    entries_on_last_card = block.entry_count % len(block.form.entries)
    if entries_on_last_card == 0:  # it is full
        return
    last_card = block.stop - 1
    spare_fields = [field for entry in block.form.entries[entries_on_last_card:] for field in entry]
    for field in spare_fields:
        if cards.text(last_card, field.columns).strip(" 0."):
            message = msg("more is punched after the list of {array}", array=block.spec.name)
            yield cards.diagnose("error", last_card, message, field.columns)
            return


def _numbers_past_the_format(cards: Cards, block: ListBlock) -> Iterator[Diagnostic]:
    extent = block.form.extent
    for card in range(block.start, min(block.stop, len(cards))):
        if _STARTS_WITH_NUMBER.match(cards.text(card, (extent + 1, LAST_DATA_COLUMN))):
            message = msg(
                "numbers past column {column}, where the format of {array} ends, are not read",
                column=extent,
                array=block.spec.name,
            )
            yield cards.diagnose("warning", card, message, (extent + 1, CARD_WIDTH))
            return
