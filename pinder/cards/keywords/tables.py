"""A keyword's table, from the cards below it or from a spreadsheet."""

import math
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, refusal, suggestion
from pinder.cards.keywords.grammar import MISSING, Item, Unfit
from pinder.cards.keywords.script import Script, Statement, Table
from pinder.cards.keywords.tokens import tokens
from pinder.cards.spreadsheet import Row, Sheet, looks_numeric, read_csv
from pinder.cards.workbook import is_workbook, read_workbook

_MISSING_CELLS = {"", MISSING, "–", "—", "na", "n/a", "#n/a", "nan", "null", "s/d"}
_FAULTS_SHOWN = 20
_HEADER_SEARCH = 100


def inline_table(script: Script, statement: Statement, rows: list[int]) -> Table:
    cards, columns = script.cards, statement.keyword.columns
    needed = sum(column.required for column in columns)
    records, faults = [], []
    for index in rows:
        line = cards.lines[index]
        words = [token.text for token in tokens(line)] if any(mark in line for mark in "\"'“#") else line.split()
        record: list[Any] = [None] * len(columns)
        for position, (column, word) in enumerate(zip(columns, words, strict=False)):
            try:
                record[position] = None if word == MISSING else column.parse(word)
            except Unfit as unfit:
                place = next((token.columns for token in tokens(line) if word in token.text), None)
                faults.append(cards.diagnose("error", index, f"{column.name} {unfit.message}", place, unfit.hint))
        if not needed <= len(words) <= len(columns) and not (faults and faults[-1].card == cards.number(index)):
            message = f"a row of {statement.keyword.name} has {' '.join(column.name for column in columns)}"
            faults.append(cards.diagnose("error", index, f"{message}, but this has {counted(len(words), 'value')}"))
        if len(faults) > _FAULTS_SHOWN:
            break
        records.append((cards.number(index), record))
    if faults:
        raise DeckError(faults)
    return _table(script, columns, records, cards.file)


def file_table(script: Script, statement: Statement) -> Table:
    data, file, _ = script.open(statement)
    sheet = read_workbook(data, file, statement.get("SHEET")) if is_workbook(data) else read_csv(data, file)
    columns = statement.keyword.columns
    rows = [row for row in sheet.rows if any(row.cells) and not row.cells[0].startswith("# ")]
    named = {column.name: statement[column.name] for column in columns if column.name in statement}
    places, rows = _by_heading(sheet, rows, columns, named) if named else _by_order(sheet, rows, columns)
    numeric = [place for column, place in zip(columns, places, strict=True) if place is not None and column.is_numeric]
    rows = _without_text_lines(sheet, rows, lambda row: any(looks_numeric(_cell(row, place)) for place in numeric))
    records, faults = [], []
    for row in rows:
        record = []
        for column, place in zip(columns, places, strict=True):
            try:
                record.append(_value(sheet, column, _cell(row, place)))
            except Unfit as unfit:
                message = f"column {(place or 0) + 1}, {column.name}, {unfit.message}"
                faults.append(sheet.diagnose("error", row, message, unfit.hint))
        if len(faults) > _FAULTS_SHOWN:
            break
        records.append((row.number, record))
    script.found += sheet.notes
    if faults or not records:
        raise DeckError(faults) if faults else refusal("the table has no rows of numbers", file)
    return _table(script, columns, records, file)


def _cell(row: Row, place: int | None) -> str:
    return row.cells[place] if place is not None and place < len(row.cells) else ""


def _value(sheet: Sheet, column: Item, cell: str) -> Any:
    if cell in ("", MISSING) or (column.is_numeric and cell.lower() in _MISSING_CELLS):
        return None
    if not column.is_numeric:
        return column.parse(cell)
    if (number := sheet.number(cell)) is None:
        raise Unfit(f'reads "{cell[:40]}", which is not a number', sheet.why_not_a_number(cell))
    return column.admit(number)


def _plain(heading: str) -> str:
    """Without case, accents or spacing, which differ between a deck and a spreadsheet."""
    return "".join(mark for mark in unicodedata.normalize("NFKD", heading.casefold()) if mark.isalnum())


def _by_heading(
    sheet: Sheet, rows: list[Row], columns: tuple[Item, ...], named: dict[str, str]
) -> tuple[list[int | None], list[Row]]:
    wanted = {column.name: named.get(column.name, column.name) for column in columns if column.required} | named
    plain = {name: _plain(heading) for name, heading in wanted.items()}
    top = [[_plain(cell) for cell in row.cells] for row in rows[:_HEADER_SEARCH]] or [[]]
    at = max(range(len(top)), key=lambda index: (sum(each in top[index] for each in plain.values()), len(top[index])))
    for name, heading in wanted.items():
        if (count := top[at].count(plain[name])) != 1:
            problem = f'{"no column is" if count == 0 else "several columns are"} headed "{heading}"'
            hint = suggestion(heading, filter(None, rows[at].cells)) if rows and count == 0 else ""
            raise refusal(f"{problem}; name the column for {name} with {name}=", sheet.file, hint)
    _check_widths(sheet, rows[at], rows[at + 1 :])
    return [top[at].index(plain[each.name]) if each.name in plain else None for each in columns], rows[at + 1 :]


def _by_order(sheet: Sheet, rows: list[Row], columns: tuple[Item, ...]) -> tuple[list[int | None], list[Row]]:
    needed = sum(column.required and column.is_numeric for column in columns)
    first = next((n for n, row in enumerate(rows) if sum(map(looks_numeric, row.cells)) >= max(needed, 1)), len(rows))
    while first and looks_numeric(next(filter(None, rows[first - 1].cells))) and len(rows[first - 1].cells) >= needed:
        first -= 1  # a row with a gap or a typing error is still a row
    heading, body = rows[first - 1] if first else Row(0, []), rows[first:]
    is_heading = sum(map(bool, heading.cells)) >= max(needed, 2)
    used = sorted({n for row in ([heading] if is_heading else []) + body for n, cell in enumerate(row.cells) if cell})
    options = " ".join(f"{column.name}=" for column in columns)
    if is_heading:
        _check_widths(sheet, heading, body)
        headings, names = [_plain(_cell(heading, place)) for place in used], [_plain(each.name) for each in columns]
        if headings[: len(names)] == names:  # a table that pinder wrote, perhaps with more columns after these
            return [*used[: len(names)]], body
        if any(name in headings and headings.index(name) != order for order, name in enumerate(names)):
            raise refusal(
                "the headings are not in the order of the deck's rows", sheet.file, f"name them with {options}"
            )
    if len(used) > len(columns):
        message = f"the table has {len(used)} columns, but the deck takes {len(columns)}"
        raise refusal(message, sheet.file, f"name those to read with {options}")
    if is_heading:
        taken = ", ".join(f'{each.name} from "{_cell(heading, n)}"' for each, n in zip(columns, used, strict=False))
        sheet.notes.append(sheet.diagnose("note", heading, f"columns are taken in order: {taken}"))
    return [*used, *[None] * len(columns)][: len(columns)], body


def _check_widths(sheet: Sheet, heading: Row, body: Iterable[Row]) -> None:
    """Between commas, a decimal comma would shift every later cell."""
    if sheet.separator in (",", " "):
        for row in body:
            if any(row.cells[len(heading.cells) :]) and any(map(looks_numeric, row.cells)):
                hint = "are commas both separators and decimal marks?" if sheet.separator == "," else ""
                raise DeckError([sheet.diagnose("error", row, "the row has more cells than the heading", hint)])


def _without_text_lines(sheet: Sheet, rows: list[Row], has_numbers: Callable[[Row], bool]) -> list[Row]:
    """Units under the heading and remarks under the table are skipped; text among the rows is an error."""
    start = next((index for index, row in enumerate(rows) if has_numbers(row)), 0)
    stop = next((index + 1 for index in range(len(rows) - 1, -1, -1) if has_numbers(rows[index])), 0)
    if skipped := rows[:start] + rows[stop:]:
        sheet.notes.append(
            sheet.diagnose("note", skipped[0], f"skipped {counted(len(skipped), 'line')} with no numbers")
        )
    return rows[start:stop]


def _table(script: Script, columns: tuple[Item, ...], records: list[tuple[int, list[Any]]], file: str) -> Table:
    required = [position for position, column in enumerate(columns) if column.required]
    whole = [(line, record) for line, record in records if all(record[position] is not None for position in required)]
    if len(whole) < len(records):
        line, record = next(each for each in records if any(each[1][position] is None for position in required))
        name = next(columns[position].name for position in required if record[position] is None)
        message = f"{counted(len(records) - len(whole), 'row')} left out for a missing value, the first for {name}"
        script.found.append(Diagnostic("warning", message, file, line))
    values = {
        column.name: np.array([math.nan if record[n] is None else record[n] for _, record in whole], float)
        if column.is_numeric
        else np.array([record[n] or "" for _, record in whole], object)
        for n, column in enumerate(columns)
    }
    return Table(values, file, [line for line, _ in whole])
