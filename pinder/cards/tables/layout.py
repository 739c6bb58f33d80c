"""Finding a table's heading and units among titles and an instrument's header."""

import re
from collections.abc import Collection

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.tables.body import Body, body_of
from pinder.cards.tables.first_row import first_row
from pinder.cards.tables.grid import Grid, is_value
from pinder.cards.tables.headings import Heading, is_units_row, parted_by_blanks
from pinder.messages import EMPTY, msg

_ROWS_SEARCHED = 400
_RULED_LINE = re.compile(r"[-=_+|#\s,;]*")


def find_body(grid: Grid, wanted: Collection[str]) -> Body:
    """The table in a sheet. A row that holds the `wanted` headings, in their plain spellings, is its heading."""
    top = [grid.row(index) for index in range(min(len(grid), _ROWS_SEARCHED))]
    rows = {index: cells for index, cells in enumerate(top) if any(cells)}
    named = _row_naming(rows, wanted) if wanted else None
    below_named = {index: cells for index, cells in rows.items() if named is None or index > named}
    start = first_row(below_named)
    if start is None:
        raise refusal(msg("the table has no rows of numbers"), grid.file)
    body = body_of(grid, start)
    above = [index for index in rows if index < start]
    _add_headings(body, grid, above, named)
    if body.headings and grid.separator in (",", " "):
        _check_widths(body)
    return body


def _row_naming(rows: dict[int, list[str]], wanted: Collection[str]) -> int | None:
    """The row with all the wanted headings; of several, the last before the values that follow it."""
    best = None
    most_matches = 0
    is_above_values = False  # no row of values has come since the best
    for index, cells in rows.items():
        is_mostly_values = sum(map(is_value, cells)) >= _filled(cells) / 2
        if is_mostly_values and not _opens_with(cells, wanted):
            is_above_values = False
            continue
        names = {name for cell in cells for name in Heading(cell).names}
        matches = len(names.intersection(wanted))
        is_as_good = is_above_values and matches == most_matches and len(cells) >= len(rows[best or index])
        if matches > most_matches or is_as_good:
            best = index
            most_matches = matches
            is_above_values = True
    return best if most_matches == len(wanted) else None


def _opens_with(cells: list[str], wanted: Collection[str]) -> bool:
    """Reading a heading is slow, and nearly every row opens with a number or a date."""
    if is_value(cells[0]) and cells[0] not in wanted:
        return False
    return not Heading(cells[0]).names.isdisjoint(wanted)


def _add_headings(body: Body, grid: Grid, above: list[int], named: int | None) -> None:
    """The heading is the `named` row, or else the last above the table that is neither a rule nor a row of units."""
    candidates = [index for index in above[-3:] if not _RULED_LINE.fullmatch(grid.text(index))]
    if not candidates:
        return
    columns_used = sum(any(column) for column in body.columns)
    fewest_headings = min(columns_used, 2)

    index = candidates[-1]
    texts = _heading_cells(body, grid, index)
    units: list[str] = []
    if len(candidates) > 1 and is_units_row(texts):
        over_units = _heading_cells(body, grid, candidates[-2])
        if _filled(over_units) >= max(_filled(texts), 2):
            units = texts
            texts = over_units
            index = candidates[-2]
    if named is not None:
        named_texts = _heading_cells(body, grid, named)
        if named_texts and _filled(named_texts) >= fewest_headings:
            texts = named_texts
            index = named

    if _filled(texts) < fewest_headings:
        _mention_unread(body, grid, index)
        return
    if not units and _are_units_alone(texts):
        units = texts
    unit_at = dict(enumerate(units))
    body.headings = [Heading(text, unit_at.get(place, "")) for place, text in enumerate(texts)]
    body.heading_line = grid.numbers[index]


def _filled(cells: list[str]) -> int:
    return sum(cell != "" for cell in cells)


def _are_units_alone(texts: list[str]) -> bool:
    """A single letter but `m` is likelier to be a symbol, as `s` is for drawdown."""
    return is_units_row(texts) and all(len(text) > 1 or text == "m" for text in texts)


def _heading_cells(body: Body, grid: Grid, index: int) -> list[str]:
    """A row cut as a heading; empty if it cannot be matched to the columns."""
    if grid.separator != " ":
        first, *rest = grid.row(index)
        if rest or grid.separator != "\t":
            return [first.removeprefix("#").strip() or first, *rest]
    line = grid.text(index)
    width = max(1, _filled(body.row(0)))
    if cells := parted_by_blanks(line, set(range(width, len(body.columns) + 1))):
        return cells

    # One heading short: a date and its clock time may share one, or a column of row numbers have none.
    cells = parted_by_blanks(line, {width - 1})
    clock = body.clock_beside_date() if cells else None
    if clock:
        cells.insert(clock, msg("(clock)"))
        return cells
    is_indexed = body.columns[0][:3] in (["0", "1", "2"], ["1", "2", "3"])  # as R and pandas print a table
    if is_indexed and len(cells) > 1 and line[0] in ' "':
        return ["", *cells]
    return []


def _mention_unread(body: Body, grid: Grid, index: int) -> None:
    """A line that is no heading may still give units, which would otherwise be lost in silence."""
    bracketed_or_joined = re.findall(r"[(\[][^()\[\]]*[)\]]|\w+_\w+", grid.text(index))
    parts = map(Heading, bracketed_or_joined)
    if is_units_row(grid.row(index)) or any(part.unit or part.likely_unit for part in parts):
        message = msg("this line names units, but its words cannot be matched to the columns, so none is converted")
        hint = msg("part the headings as the cells are, or by two blanks")
        body.report("warning", message, grid.numbers[index], hint)


def _check_widths(body: Body) -> None:
    """Between commas, a decimal comma would shift every later cell."""
    beyond_headings = [column for column in body.columns[len(body.headings) :] if any(column)]
    for column in beyond_headings:
        for row, cell in enumerate(column):
            if cell and _is_row_of_values(body.row(row)):
                message = msg("the row has more cells than the heading")
                hint = msg("are commas both separators and decimal marks?") if body.separator == "," else EMPTY
                raise DeckError([Diagnostic("error", message, body.file, body.lines[row], hint=hint)])


def _is_row_of_values(cells: list[str]) -> bool:
    return is_value(cells[0]) or sum(map(is_value, cells)) > 1
