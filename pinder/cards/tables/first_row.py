"""Where a table's rows begin, below its titles and headings."""

import re
from collections import Counter
from dataclasses import dataclass

from pinder.cards.tables.body import is_comment
from pinder.cards.tables.grid import Uncached, is_value
from pinder.cards.tables.words import MONTH_NUMBERS, NO_VALUE

_STARTS_AS_NUMBER = re.compile(r"[-+<>~]?[.,]?\d")
_MISTYPED_NUMBER = re.compile(r"[-+\d.,OoIl]+")


@dataclass(frozen=True)
class _Row:
    """`value_places` are those of its cells that hold a number, a date or an angle."""

    index: int
    cells: list[str]
    value_places: set[int]

    def words_at(self, usual: set[int]) -> list[str]:
        """The text that it has where most rows have values."""
        places = usual - self.value_places
        cells = [cell for place, cell in enumerate(self.cells) if place in places]
        return [cell for cell in cells if cell.lower() not in NO_VALUE]


def first_row(cells_by_index: dict[int, list[str]]) -> int | None:
    """The index of the first row that has values where most rows do, or of a faulty row just above that."""
    rows = [
        _Row(index, cells, _value_places(cells)) for index, cells in cells_by_index.items() if not is_comment(cells[0])
    ]
    with_values = [row for row in rows if row.value_places]
    if not with_values:
        return None
    usual = _usual_places(with_values)
    first_whole = next((row for row in with_values if _is_whole(row, usual)), with_values[0])

    position = rows.index(first_whole)
    while position > 0 and _is_faulty_row(rows[position - 1], usual):
        position -= 1
    # Whatever else it holds, a row with a value is data if it lies between the heading and the other rows.
    if position > 1 and rows[position - 1].value_places & usual and _is_heading(rows[position - 2], usual):
        position -= 1
    return rows[position].index


def _is_datum(cell: str) -> bool:
    return is_value(cell) or isinstance(cell, Uncached)


def _value_places(cells: list[str]) -> set[int]:
    return {place for place, cell in enumerate(cells) if _is_datum(cell)}


def _usual_places(rows: list[_Row]) -> set[int]:
    """Where most rows have a value. The first third may be an instrument's header, so it has no say."""
    later = rows[len(rows) // 3 :]
    counts = Counter(place for row in later for place in row.value_places)
    usual = {place for place, count in counts.items() if count > len(later) / 2}
    return usual or set(counts)


def _is_whole(row: _Row, usual: set[int]) -> bool:
    has_enough_values = len(row.value_places & usual) >= min(len(usual), 2)
    return has_enough_values and not row.words_at(usual)


def _is_heading(row: _Row, usual: set[int]) -> bool:
    """Words over every column of values, and over at most one column more."""
    if row.value_places or len(row.words_at(usual)) < 2:
        return False
    width = max(usual) + 1
    return len(row.cells) in (width, width + 1) and all(row.cells[place] for place in usual)


def _is_faulty_row(row: _Row, usual: set[int]) -> bool:
    """A row with a gap, a code or a typing error is still a row, and not a heading."""
    cells = [cell for place, cell in enumerate(row.cells) if place in usual and cell]
    if not cells:
        return False
    words = row.words_at(usual)
    first_two_places = sorted(usual)[:2]
    is_cut_short = len(row.cells) <= max(first_two_places)
    is_half_of_pair = not words and len(usual) <= 2 and is_value(row.cells[0])
    if is_cut_short and not is_half_of_pair:
        return False
    if _is_datum(cells[0]):
        return True
    if all(_STARTS_AS_NUMBER.match(word) for word in words):
        return len(cells) > 1 or not words
    is_mistyped = all(_MISTYPED_NUMBER.fullmatch(word) for word in words)
    return any(map(_is_datum, cells)) and (is_mistyped or words[0].lower() in MONTH_NUMBERS)
