"""A keyword's table, from the cards below it or from a file. `pinder.cards.tables` reads the cells."""

from dataclasses import replace
from itertools import zip_longest

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.keywords.grammar import Item, Unfit, UnitOf
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tokens import row_tokens, tokens
from pinder.cards.tables.body import Body
from pinder.cards.tables.choosing import choose_columns
from pinder.cards.tables.formats import read_text
from pinder.cards.tables.layout import find_body
from pinder.cards.tables.lines import table_lines
from pinder.cards.tables.naming import time_item
from pinder.cards.tables.quantities import Reading
from pinder.cards.tables.table import Table
from pinder.cards.tables.tidying import drop_remarks, drop_summaries, has_months_across, months_down
from pinder.cards.tables.words import plain
from pinder.cards.workbook import is_workbook, read_workbook
from pinder.messages import msg, plural

_FAULTS_SHOWN = 20
_ALSO_FOR_INLINE_ROWS = {"FILE", "MISSING", "DATES", "DEGREES", "CRS"}


def attach_table(script: Script, statement: Statement, rows: list[int]) -> None:
    """Sets `statement.table`, or adds to the script's findings. `rows` are the indices of the cards below it."""
    keyword = statement.keyword
    has_file = "FILE" in statement
    file_options = _file_options(statement)
    if rows and (has_file or not keyword.columns):
        _reject_row(script, statement, rows[0])
    elif file_options and not has_file:
        message = msg("{option}= names part of a file, but there is no FILE=", option=file_options[0])
        script.error(statement, message, file_options[0])
    elif keyword.columns:
        try:
            statement.table = _file_table(script, statement) if has_file else _inline_table(script, statement, rows)
        except DeckError as error:
            script.findings += error.diagnostics


def deck_unit(script: Script, statement: Statement, item: Item) -> str:
    """The deck's unit for a column; empty if it has none."""
    if isinstance(item.unit, str):
        return item.unit
    if isinstance(item.unit, UnitOf):
        card = script[item.unit.keyword] if item.unit.keyword else statement
        return str(card.get(item.unit.option, ""))
    return item.unit(script, statement)


def _deck_units(script: Script, statement: Statement) -> dict[str, str]:
    return {item.name: deck_unit(script, statement, item) for item in statement.keyword.columns}


def _file_options(statement: Statement) -> list[str]:
    """Those on the card that make sense only with FILE=, such as SHEET= or a column's heading."""
    others = {item.name for item in statement.keyword.own_items} | _ALSO_FOR_INLINE_ROWS
    return [name for name in statement.given if name not in others]


def _reject_row(script: Script, statement: Statement, index: int) -> None:
    keyword = statement.keyword
    if keyword.columns:
        message = msg("this row has no place: {keyword} reads its table from FILE=", keyword=keyword.name)
    else:
        message = msg("this row has no place: {keyword} opens no table", keyword=keyword.name)
    script.findings.append(script.cards.diagnose("error", index, message))


def _inline_table(script: Script, statement: Statement, rows: list[int]) -> Table:
    """The table on the cards with these indices. Its values come in the grammar's order."""
    cards = script.cards
    items = statement.keyword.columns
    fewest_values = sum(item.required for item in items)
    is_dated = any(item.dated for item in items)
    cells = [_row_cells(cards.lines[index], is_dated) for index in rows]
    errors_by_card = {
        cards.number(index): _wrong_length(script, statement, index, len(row))
        for index, row in zip(rows, cells, strict=True)
        if not fewest_values <= len(row) <= len(items)
    }
    columns = list(zip_longest(*(row[: len(items)] for row in cells), fillvalue=""))
    body = Body(cards.file, [cards.number(index) for index in rows], [*columns], " ")
    items_present = items[: max(len(columns), fewest_values)]
    places = {item.name: place for place, item in enumerate(items_present)}
    timed = time_item(items_present)

    def error_at(row: int, item: Item, unfit: Unfit) -> Diagnostic:
        line = cards.lines[rows[row]]
        words = row_tokens(line) if is_dated else tokens(line)
        place = places[item.name]
        span = words[place].columns if place < len(words) else None
        return cards.diagnose("error", rows[row], unfit.about(item.name), span, unfit.hint)

    time_places = [places[timed.name]] if timed else []
    units = _deck_units(script, statement)
    reading = Reading(body, items, units, statement.given, places, time_places, error_at, is_inline=True)
    try:
        table = reading.table()
    except DeckError as error:
        raise _first_errors(error.diagnostics, errors_by_card) from None
    if errors_by_card:
        raise _first_errors((), errors_by_card)
    script.findings += body.findings
    return table


def _row_cells(line: str, is_dated: bool) -> list[str]:
    """Most rows are bare numbers, for which `split` is much the quickest."""
    if "°" in line and '"' in line:  # the quotes are seconds of arc
        return line.partition("#")[0].split()
    if is_dated and (":" in line or _has_letters(line)):
        return [token.text for token in row_tokens(line)]
    if any(mark in line for mark in "\"'“#"):
        return [token.text for token in tokens(line)]
    return line.split()


def _has_letters(line: str) -> bool:
    return line.lower() != line.upper()


def _wrong_length(script: Script, statement: Statement, index: int, count: int) -> Diagnostic:
    message = plural(
        "a row of {keyword} has {columns}, but this has {count:,} value",
        "a row of {keyword} has {columns}, but this has {count:,} values",
        count,
        keyword=statement.keyword.name,
        columns=" ".join(item.name for item in statement.keyword.columns),
    )
    return script.cards.diagnose("error", index, message)


def _first_errors(of_cells: tuple[Diagnostic, ...], of_length: dict[int, Diagnostic]) -> DeckError:
    """In the cards' order. A faulty cell may well explain its row's length, so that is then not reported."""
    explained = {error.card for error in of_cells}
    errors = [*of_cells, *(error for card, error in of_length.items() if card not in explained)]
    errors.sort(key=lambda error: error.card or 0)
    return DeckError(errors[: _FAULTS_SHOWN + 1])


def _file_table(script: Script, statement: Statement) -> Table:
    """The table in the statement's FILE=."""
    headings = _headings_given(statement)
    wanted = {plain(heading) for heading in headings.values() if not heading.isdigit()}
    body = _open_body(script, statement, wanted)
    try:
        return _read_body(body, statement, headings, _deck_units(script, statement))
    finally:
        script.findings += body.findings  # notes may explain an error


def _headings_given(statement: Statement) -> dict[str, str]:
    """The file's heading or number for each column that the card names, as in `RAIN=Lluvia`."""
    own_names = {item.name for item in statement.keyword.own_items}
    names = [item.name for item in statement.keyword.columns if item.name not in own_names]
    return {name: statement[name] for name in names if name in statement}


def _open_body(script: Script, statement: Statement, wanted: set[str]) -> Body:
    data, file, _ = script.open(statement)
    if is_workbook(data):
        grid, notes = read_workbook(data, file, statement.get("SHEET"))
        script.findings += notes
        return find_body(grid, wanted)
    lines, notes = table_lines(data, file)
    script.findings += notes
    return read_text(lines, file, wanted)


def _read_body(body: Body, statement: Statement, headings: dict[str, str], units: dict[str, str]) -> Table:
    items = statement.keyword.columns
    if time_item(items) and has_months_across(body):
        months_down(body)
        items = _with_one_quantity(items)
    places, time_places = choose_columns(body, items, units, headings, statement.given.get("DATE", []))

    numeric = [places[item.name] for item in items if item.is_numeric and item.name in places]
    labels = [place for place in places.values() if place not in numeric]
    drop_summaries(body, numeric + time_places, labels)
    drop_remarks(body, numeric)
    if not body.lines:
        raise refusal(msg("the table has no rows of numbers"), body.file)

    def error_at(row: int, item: Item, unfit: Unfit) -> Diagnostic:
        column = msg("column {number}, {name},", number=places[item.name] + 1, name=item.name)
        return Diagnostic("error", unfit.about(column), body.file, body.lines[row], hint=unfit.hint)

    return Reading(body, items, units, statement.given, places, time_places, error_at).table()


def _with_one_quantity(items: tuple[Item, ...]) -> tuple[Item, ...]:
    """A table with the months across holds only the column after MONTH. The deck must look for the others."""
    if items[0].name != "MONTH":
        return items
    others = [replace(item, required=False) for item in items[2:]]
    return (*items[:2], *others)
