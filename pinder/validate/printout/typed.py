"""A CSV file of row, column, step (or hours) and value: a few numbers typed from a printout, or observed heads."""

import re
from dataclasses import replace

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.spreadsheet import Row, Sheet, looks_numeric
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
_MOST_VALUES = 200_000_000
LAST_STEP = -1


def heading_of(sheet: Sheet) -> tuple[dict[str, int], list[Row]] | None:
    """Each column's place, and the rows of values; None if the sheet is no such table."""
    rows = [row for row in sheet.rows if any(row.cells)]
    for index, row in enumerate(rows[:10]):
        places = {_HEADINGS.get(re.sub(r"\W.*", "", cell.lower()), ""): place for place, cell in enumerate(row.cells)}
        if {"row", "column"} <= places.keys() and places.keys() & {"value", "head", "drawdown"}:
            return places, rows[index + 1 :]
    if (
        sheet.file.lower().endswith(".csv")
        and rows
        and all(len(row.cells) == 4 and row.cells[0].isdigit() for row in rows)
    ):
        return {"row": 0, "column": 1, "step": 2, "value": 3}, rows
    return None


def typed_tables(sheet: Sheet, places: dict[str, int], rows: list[Row], shape: tuple[int, int]) -> list[Table]:
    """A blank step is the last one, and a blank or `?` value is illegible."""
    tables: dict[tuple[str, int, float | None], Table] = {}
    errors: list[Diagnostic] = []
    for row in rows:
        given = {name: row.cells[place] if place < len(row.cells) else "" for name, place in places.items()}
        try:
            node = tuple(
                _count(sheet, given[name], name, 1, size) - 1
                for name, size in zip(("row", "column"), shape, strict=True)
            )
            step = _count(sheet, given["step"], "step", 0, 10**9) if given.get("step") else LAST_STEP
            hours = _hours(sheet, given["hours"]) if given.get("hours") and not given.get("step") else None
            if sheet.separator == "," and any(row.cells[max(places.values()) + 1 :]):
                raise ValueError("the row has more cells than the heading; are commas also decimal marks?")
            for column in sorted(given.keys() & {"value", "head", "drawdown"}):
                kind = _QUANTITIES.get(given.get("quantity", "").lower() or "head") if column == "value" else column
                if kind is None:
                    raise ValueError("the quantity should be head or drawdown")
                key = (kind, step, hours)
                if key not in tables and (len(tables) + 1) * shape[0] * shape[1] * 8 > _MOST_VALUES:
                    raise ValueError("the file names too many different steps for a grid of this size")
                if key not in tables:
                    tables[key] = replace(Table.empty(kind, step, shape), is_typed=True, hours=hours)
                _enter(sheet, tables[key], node, given[column], row.number)
        except ValueError as fault:
            errors.append(sheet.diagnose("error", row, str(fault)))
    if errors:
        raise DeckError(errors[:20])
    return list(tables.values())


def _count(sheet: Sheet, text: str, name: str, least: int, most: int) -> int:
    number = sheet.number(text)
    if number is None or not number.is_integer() or not least <= number <= most:
        raise ValueError(f'the {name} is "{text[:20]}", but should be a whole number from {least} to {most:,}')
    return int(number)


def _hours(sheet: Sheet, text: str) -> float:
    if (hours := sheet.number(text)) is None:
        raise ValueError(f'the hours are "{text[:20]}", which is not a number')
    return hours


def _enter(sheet: Sheet, table: Table, node: tuple[int, ...], text: str, line: int) -> None:
    if table.line[node]:
        raise ValueError(f"this node and step are also on line {table.line[node]}")
    table.line[node], table.position[node], table.state[node] = line, -1, UNREADABLE
    if (value := sheet.number(text)) is not None:
        table.value[node], table.state[node] = value, LEGIBLE
        table.half[node] = read_cell(re.sub(r"^.*[., ](?=\d+[.,])", "", text)).half
    elif text.strip("?*-"):
        raise ValueError(
            f'the value "{text[:20]}" is not a number' + (f": {sheet.why_not_a_number(text)}" * looks_numeric(text))
        )
