"""Finding a table's heading, units and first row among titles and an instrument's header."""

import re
from collections import Counter
from collections.abc import Collection

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.tables.body import Body, body_of
from pinder.cards.tables.grid import Grid, Uncached, is_value
from pinder.cards.tables.headings import Heading, is_units_row, parted_by_blanks
from pinder.cards.tables.words import MONTH_NUMBERS, NO_VALUE

_ROWS_SEARCHED = 400
_STARTS_AS_NUMBER = re.compile(r"[-+<>~]?[.,]?\d")

_Rows = dict[int, list[str]]


def find_body(grid: Grid, wanted: Collection[str]) -> Body:
    """The table in a sheet. A row that holds the `wanted` headings, in their plain spellings, is its heading."""
    rows = {index: row for index in range(min(len(grid), _ROWS_SEARCHED)) if any(row := grid.row(index))}
    named = _row_naming(rows, wanted)
    start = _first_row({index: row for index, row in rows.items() if named is None or index > named})
    if start is None:
        raise refusal("the table has no rows of numbers", grid.file)
    body = body_of(grid, start)
    above = [index for index in rows if index < start]
    if above:
        _add_headings(body, grid, above, named, wanted)
    if body.headings and grid.separator in (",", " "):
        _check_widths(body)
    return body


def _is_datum(cell: str) -> bool:
    return is_value(cell) or isinstance(cell, Uncached)


def _row_naming(rows: _Rows, wanted: Collection[str]) -> int | None:
    """The row with most of the wanted headings; of several, the last before the values that follow it."""
    best, most = None, 0
    is_above_values = False
    for index, row in rows.items() if wanted else ():
        if sum(map(is_value, row)) * 2 >= sum(map(bool, row)) and not _opens_with(row, wanted):
            is_above_values = False
            continue
        count = len({name for cell in row for name in Heading(cell).names}.intersection(wanted))
        if count > most or (count == most and is_above_values and len(row) >= len(rows[best or index])):
            best, most, is_above_values = index, count, True
    return best if most == len(wanted) else None


def _opens_with(row: list[str], wanted: Collection[str]) -> bool:
    """Reading a heading is slow, and nearly every row opens with a number or a date."""
    return (not is_value(row[0]) or row[0] in wanted) and not Heading(row[0]).names.isdisjoint(wanted)


def _first_row(rows: _Rows) -> int | None:
    """The first that has values where most rows do, or a faulty row just above that."""
    live = {index: row for index, row in rows.items() if row[0][:2] not in ("#", "# ")}
    places = {index: {place for place, cell in enumerate(row) if _is_datum(cell)} for index, row in live.items()}
    valued = [index for index in live if places[index]]
    if not valued:
        return None
    later = valued[len(valued) // 3 :]
    counts = Counter(place for index in later for place in places[index])
    usual = {place for place, count in counts.items() if count * 2 > len(later)} or set(counts)

    def words(index: int) -> list[str]:
        cells = [cell for place, cell in enumerate(live[index]) if place in usual - places[index]]
        return [cell for cell in cells if cell.lower() not in NO_VALUE]

    whole = (index for index in valued if len(places[index] & usual) >= min(len(usual), 2) and not words(index))
    order = list(live)
    position = order.index(next(whole, valued[0]))
    while position and _is_faulty_row(live[order[position - 1]], usual, words(order[position - 1])):
        position -= 1
    has_heading_above = position > 1 and not places[order[position - 2]] and len(words(order[position - 2])) > 1
    if has_heading_above and places[order[position - 1]] & usual and _spans(live[order[position - 2]], usual):
        position -= 1
    return order[position]


def _spans(row: list[str], usual: set[int]) -> bool:
    return max(usual) < len(row) and all(row[place] for place in usual) and len(row) <= max(usual) + 2


def _is_faulty_row(row: list[str], usual: set[int], words: list[str]) -> bool:
    """A row with a gap, a code or a typing error is still a row, and not a heading."""
    cells = [cell for place, cell in enumerate(row) if place in usual and cell]
    if not cells or (len(row) <= sorted(usual)[:2][-1] and (words or len(usual) > 2 or not is_value(row[0]))):
        return False
    if _is_datum(cells[0]):
        return True
    if all(_STARTS_AS_NUMBER.match(word) for word in words):
        return len(cells) > 1 or not words
    is_mistyped = all(re.fullmatch(r"[-+\d.,OoIl]+", word) for word in words)
    return any(map(_is_datum, cells)) and (is_mistyped or words[0].lower() in MONTH_NUMBERS)


def _add_headings(body: Body, grid: Grid, above: list[int], named: int | None, wanted: Collection[str]) -> None:
    used = sum(map(any, body.columns))
    rows = {index: _heading_cells(body, grid, index) for index in {*above[-3:], above[-1] if named is None else named}}
    candidates = [index for index in above[-3:] if not re.fullmatch(r"[-=_+|#\s,;]*", grid.text(index))]
    if not candidates:
        return
    at = candidates[-1]
    units: list[str] = []
    if len(candidates) > 1 and is_units_row(rows[at]) and _filled(rows[candidates[-2]]) >= max(_filled(rows[at]), 2):
        units = rows[at]
        at = candidates[-2]
    if named is not None and rows[named] and _filled(rows[named]) >= min(used, 2):
        at = named
    if _filled(rows[at]) < min(used, 2):
        _mention_unread(body, grid, at)
        return
    cells = rows[at]
    if not units and is_units_row(cells) and all(len(cell) > 1 or cell == "m" for cell in cells):
        units = cells
    body.headings = [Heading(cell, "".join(units[place : place + 1])) for place, cell in enumerate(cells)]
    body.heading_line = grid.numbers[at]


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _heading_cells(body: Body, grid: Grid, index: int) -> list[str]:
    if grid.separator != " ":
        first, *rest = grid.row(index)
        if rest or grid.separator != "\t":
            return [first.removeprefix("#").strip() or first, *rest]
    width = max(1, sum(cell != "" for cell in body.row(0)))
    widths = set(range(width, len(body.columns) + 1))
    if cells := parted_by_blanks(grid.text(index), widths):
        return cells
    cells = parted_by_blanks(grid.text(index), {width - 1})
    if cells and (clock := body.clock_beside_date()):
        cells.insert(clock, "(clock)")
        return cells
    is_indexed = body.columns[0][:3] in (["0", "1", "2"], ["1", "2", "3"])  # as R and pandas print a table
    return ["", *cells] if len(cells) > 1 and is_indexed and grid.text(index)[0] in ' "' else []


def _mention_unread(body: Body, grid: Grid, index: int) -> None:
    """A line that is no heading may still give units, which would otherwise be lost in silence."""
    line = grid.text(index)
    parts = map(Heading, re.findall(r"[(\[][^()\[\]]*[)\]]|\w+_\w+", line))
    if is_units_row(grid.row(index)) or any(part.unit or part.likely_unit for part in parts):
        message = "this line names units, but its words cannot be matched to the columns, so none is converted"
        body.report("warning", message, grid.numbers[index], "part the headings as the cells are, or by two blanks")


def _check_widths(body: Body) -> None:
    """Between commas, a decimal comma would shift every later cell."""
    for column in filter(any, body.columns[len(body.headings) :]):
        for row in (row for row, cell in enumerate(column) if cell):
            if is_value(body.columns[0][row]) or sum(map(is_value, body.row(row))) > 1:
                hint = "are commas both separators and decimal marks?" if body.separator == "," else ""
                message = "the row has more cells than the heading"
                raise DeckError([Diagnostic("error", message, body.file, body.lines[row], hint=hint)])
