"""A CSV file of row, column, step (or hours) and value: a few numbers typed from a printout, or observed heads."""

import re
from dataclasses import replace

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.spreadsheet import Row, Sheet, looks_numeric
from pinder.messages import Message, cause_of, joined, msg
from pinder.validate.printout.numbers import read_cell
from pinder.validate.printout.tables import LEGIBLE, UNREADABLE, Table

_QUANTITIES = {"head": "head", "carga": "head", "drawdown": "drawdown", "abatimiento": "drawdown"}
_HEADINGS = {
    **dict.fromkeys(("row", "fila", "i"), "row"),
    **dict.fromkeys(("column", "col", "columna", "j"), "column"),
    **dict.fromkeys(("step", "intervalo", "paso"), "step"),
    **dict.fromkeys(("hours", "horas"), "hours"),
    **dict.fromkeys(("value", "valor", "observed", "observado"), "value"),
    **dict.fromkeys(("quantity", "magnitud"), "quantity"),
    **_QUANTITIES,
}
_VALUE_COLUMNS = {"value", "head", "drawdown"}
_NOT_A_COUNT = {
    "row": msg('the row is "{text}", but should be a whole number from {least} to {most:,}'),
    "column": msg('the column is "{text}", but should be a whole number from {least} to {most:,}'),
    "step": msg('the step is "{text}", but should be a whole number from {least} to {most:,}'),
}
_MOST_BYTES = 200_000_000  # for the values of all the tables
LAST_STEP = -1


def heading_of(sheet: Sheet) -> tuple[dict[str, int], list[Row]] | None:
    """Each column's place, and the rows of values; None if the sheet is no such table."""
    rows = [row for row in sheet.rows if any(row.cells)]
    for index, row in enumerate(rows[:10]):
        first_words = (re.sub(r"\W.*", "", cell.lower()) for cell in row.cells)
        places = {_HEADINGS.get(word, ""): place for place, word in enumerate(first_words)}
        if {"row", "column"} <= places.keys() and places.keys() & _VALUE_COLUMNS:
            return places, rows[index + 1 :]
    has_four_columns = all(len(row.cells) == 4 and row.cells[0].isdigit() for row in rows)
    if sheet.file.lower().endswith(".csv") and rows and has_four_columns:
        return {"row": 0, "column": 1, "step": 2, "value": 3}, rows
    return None


_Tables = dict[tuple[str, int, float | None], Table]
"""By quantity, step and hours."""


def typed_tables(sheet: Sheet, places: dict[str, int], rows: list[Row], shape: tuple[int, int]) -> list[Table]:
    """A blank step is the last one, and a blank or `?` value is illegible."""
    tables: _Tables = {}
    errors: list[Diagnostic] = []
    for row in rows:
        try:
            _read_row(sheet, places, row, shape, tables)
        except ValueError as fault:
            errors.append(sheet.diagnose("error", row, cause_of(fault)))
    if errors:
        raise DeckError(errors[:20])
    return list(tables.values())


def _read_row(sheet: Sheet, places: dict[str, int], row: Row, shape: tuple[int, int], tables: _Tables) -> None:
    given = {name: row.cells[place] if place < len(row.cells) else "" for name, place in places.items()}
    row_number = _count(sheet, given["row"], "row", 1, shape[0])
    column_number = _count(sheet, given["column"], "column", 1, shape[1])
    step = LAST_STEP
    hours = None
    if given.get("step"):
        step = _count(sheet, given["step"], "step", 0, 10**9)
    elif given.get("hours"):
        hours = _hours(sheet, given["hours"])
    if sheet.separator == "," and any(row.cells[max(places.values()) + 1 :]):
        raise ValueError(msg("the row has more cells than the heading; are commas also decimal marks?"))
    for column in sorted(given.keys() & _VALUE_COLUMNS):
        kind = _quantity(given.get("quantity", "")) if column == "value" else column
        key = (kind, step, hours)
        if key not in tables:
            if (len(tables) + 1) * shape[0] * shape[1] * 8 > _MOST_BYTES:
                raise ValueError(msg("the file names too many different steps for a grid of this size"))
            tables[key] = replace(Table.empty(kind, step, shape), is_typed=True, hours=hours)
        _enter(sheet, tables[key], (row_number - 1, column_number - 1), given[column], row.number)


def _quantity(text: str) -> str:
    kind = _QUANTITIES.get(text.lower() or "head")
    if kind is None:
        raise ValueError(msg("the quantity should be head or drawdown"))
    return kind


def _count(sheet: Sheet, text: str, name: str, least: int, most: int) -> int:
    number = sheet.number(text)
    if number is None or not number.is_integer() or not least <= number <= most:
        raise ValueError(_NOT_A_COUNT[name].filled(text=text[:20], least=least, most=most))
    return int(number)


def _hours(sheet: Sheet, text: str) -> float:
    hours = sheet.number(text)
    if hours is None:
        raise ValueError(msg('the hours are "{text}", which is not a number', text=text[:20]))
    return hours


def _enter(sheet: Sheet, table: Table, node: tuple[int, int], text: str, line: int) -> None:
    if table.line[node]:
        raise ValueError(msg("this node and step are also on line {line}", line=table.line[node]))
    table.line[node] = line
    table.position[node] = -1
    table.state[node] = UNREADABLE
    value = sheet.number(text)
    if value is not None:
        last_group = re.sub(r"^.*[., ](?=\d+[.,])", "", text)  # past any thousands separators
        table.value[node] = value
        table.half[node] = read_cell(last_group).half
        table.state[node] = LEGIBLE
    elif text.strip("?*-"):
        raise ValueError(_not_a_number(sheet, text))


def _not_a_number(sheet: Sheet, text: str) -> Message:
    fault = msg('the value "{text}" is not a number', text=text[:20])
    return joined(": ", [fault, sheet.why_not_a_number(text)]) if looks_numeric(text) else fault
