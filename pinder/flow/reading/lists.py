"""An array given as a list of nodes: wells, as a rule."""

import math
import re
from collections.abc import Iterator

import numpy as np

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import malformed
from pinder.cards.formats import Field
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.placement import ListBlock
from pinder.flow.reading.values import MOST_SHOWN, FieldReader, Spot

_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]+")
_MOST_CARDS_MISSING = 50  # so that a wild count cannot ask for a long search


def _whole(cards: Cards, card: int, field: Field) -> int | None:
    text = cards.text(card, field.columns).replace(" ", "") or "0"
    return int(text) if _WHOLE_NUMBER.fullmatch(text) else None


def _node(cards: Cards, block: ListBlock, position: int, grid: tuple[int, int]) -> int:
    card, (row_field, column_field, _) = block.entry(position)
    row = _whole(cards, card, row_field) or 0
    column = _whole(cards, card, column_field) or 0
    return (row - 1) * grid[1] + column - 1 if 0 < row <= grid[0] and 0 < column <= grid[1] else -1


def _closes(cards: Cards, block: ListBlock, position: int) -> bool:
    """A row left blank beside a column and a rate is a slip, and must not end the list."""
    card, (row, column, _) = block.entry(position)
    return _whole(cards, card, row) == block.form.end and bool(block.form.end or _whole(cards, card, column) == 0)


def listed_nodes(
    cards: Cards, block: ListBlock, grid: tuple[int, int], count: float | None, ends_unmarked: bool = False
) -> tuple[int, ...]:
    """Each entry's flat index, or -1. With `ends_unmarked`, the list stops at the first entry that names no node."""
    room = max(len(cards) - block.start, 0) * len(block.form.entries)
    if count is not None:
        length = 0 if math.isnan(count) else int(min(count, room + _MOST_CARDS_MISSING))
        return tuple(_node(cards, block, position, grid) for position in range(length))
    nodes = []
    for position in range(room):
        node = _node(cards, block, position, grid)
        if _closes(cards, block, position) or (ends_unmarked and node < 0):
            break
        nodes.append(node)
    return tuple(nodes)


def read_list(reader: FieldReader, block: ListBlock, grid: tuple[int, int]) -> np.ndarray:
    cards, name, array = reader.cards, block.spec.name, np.zeros(grid)
    entries = [block.entry(position) for position in range(len(block.nodes))]
    entries = [(card, fields) for card, fields in entries if card < len(cards)]
    reader.diagnostics += _endings(cards, block)
    if not entries:
        return array
    spots = [
        Spot(card, field.columns, f"the {what} of {name} entry {number}", field.format)
        for number, (card, fields) in enumerate(entries, 1)
        for field, what in zip(fields, ("row", "column", "value"), strict=True)
    ]
    found, seen = [], set()
    for (card, fields), (row, column, value) in zip(
        entries, reader.read_spots(spots).reshape(-1, 3).tolist(), strict=True
    ):
        if math.isnan(row + column + value):
            continue
        columns = (min(fields[0].start, fields[1].start) + 1, max(fields[0].columns[1], fields[1].columns[1]))
        place = f"row {row:.0f}, column {column:.0f}"
        if not (0 < row <= grid[0] and 0 < column <= grid[1]):
            message = f"the list of {name} has {place}, outside the grid of {grid[0]} rows and {grid[1]} columns"
            found.append(cards.diagnose("error", card, message, columns))
            continue
        if place in seen:
            message = f"{place} is in the list of {name} again; its values are added"
            found.append(
                cards.diagnose("warning", card, message, columns, "the original program may have kept the last")
            )
        seen.add(place)
        array[int(row) - 1, int(column) - 1] += value
    reader.diagnostics += found[:MOST_SHOWN]
    return array


def _endings(cards: Cards, block: ListBlock) -> Iterator[Diagnostic]:
    name = block.spec.name
    card, (row, _, _) = block.entry(len(block.nodes))
    if block.form.count is None and card < len(cards) and not _closes(cards, block, len(block.nodes)):
        yield cards.diagnose("error", card, f"this card should close the list of {name}", row.columns)
    spare = block.form.entries[block.entry_count % len(block.form.entries) or len(block.form.entries) :]
    for field in (field for entry in spare for field in entry):
        if cards.text(block.stop - 1, field.columns).strip(" 0."):
            yield cards.diagnose("error", block.stop - 1, f"more is punched after the list of {name}", field.columns)
            break
    for card in range(block.start, min(block.stop, len(cards))):
        if re.match(r"[0-9.]| *[-+.]?[0-9]", cards.text(card, (block.form.extent + 1, LAST_DATA_COLUMN))):
            message = f"numbers past column {block.form.extent}, where the format of {name} ends, are not read"
            yield cards.diagnose("warning", card, message, (block.form.extent + 1, CARD_WIDTH))
            break


def misfits(cards: Cards, block: ListBlock, grid: tuple[int, int], shift: int) -> np.ndarray:
    """Which of the list's cards are no entries, if they stand `shift` places later."""
    moved = ListBlock(block.spec, block.form, block.start + shift, block.nodes)
    image = cards.block(moved.start, moved.card_count)
    broken = np.zeros(moved.card_count, bool)
    for _, _, value in block.form.entries:
        broken |= malformed(image[:, value.start : value.columns[1]])
    for position in range(moved.entry_count):
        is_sound = (
            _node(cards, moved, position, grid) >= 0 if position < len(moved.nodes) else _closes(cards, moved, position)
        )
        broken[moved.entry(position)[0] - moved.start] |= not is_sound
    return broken
