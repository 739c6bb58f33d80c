"""A keyword's table, from the cards below it or from a file."""

from dataclasses import replace
from itertools import zip_longest

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, refusal
from pinder.cards.keywords.grammar import Item, Unfit, UnitOf
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tokens import row_tokens, tokens
from pinder.cards.tables.body import Body
from pinder.cards.tables.choosing import Choice
from pinder.cards.tables.formats import read_text
from pinder.cards.tables.layout import find_body
from pinder.cards.tables.lines import table_lines
from pinder.cards.tables.naming import find_column
from pinder.cards.tables.quantities import Reading
from pinder.cards.tables.table import Table
from pinder.cards.tables.tidying import drop_remarks, drop_summaries, has_months_across, months_down
from pinder.cards.tables.times import date_part_columns, partner_columns
from pinder.cards.tables.words import plain
from pinder.cards.workbook import is_workbook, read_workbook

_FAULTS_SHOWN = 20


def deck_unit(script: Script, statement: Statement, item: Item) -> str:
    """The deck's unit for a column; empty if it has none."""
    if isinstance(item.unit, UnitOf):
        card = script[item.unit.keyword] if item.unit.keyword else statement
        return str(card.get(item.unit.option, ""))
    return item.unit if isinstance(item.unit, str) else item.unit(script, statement)


def inline_table(script: Script, statement: Statement, rows: list[int]) -> Table:
    """The table on the cards with these indices."""
    cards = script.cards
    items = statement.keyword.columns
    needed = sum(item.required for item in items)
    is_dated = any(item.dated for item in items)
    cells = [_row_cells(cards.lines[index], is_dated) for index in rows]
    shape = f"a row of {statement.keyword.name} has {' '.join(item.name for item in items)}"
    misshapen = {
        cards.number(index): cards.diagnose("error", index, f"{shape}, but this has {counted(len(row), 'value')}")
        for index, row in zip(rows, cells, strict=True)
        if not needed <= len(row) <= len(items)
    }
    columns = list(zip_longest(*(row[: len(items)] for row in cells), fillvalue=""))
    body = Body(cards.file, [cards.number(index) for index in rows], [*columns], " ")
    places = {item.name: place for place, item in enumerate(items[: max(len(columns), needed)])}

    def locate(row: int, item: Item, unfit: Unfit) -> Diagnostic:
        words = (row_tokens if is_dated else tokens)(cards.lines[rows[row]])
        span = words[places[item.name]].columns if places[item.name] < len(words) else None
        return cards.diagnose("error", rows[row], f"{item.name} {unfit.message}", span, unfit.hint)

    time_places = [places[item.name] for item in _timed(items) if item.name in places]
    reading = Reading(body, items, _units(script, statement), statement.given, places, time_places, locate, True)
    errors: tuple[Diagnostic, ...] = ()
    try:
        table = reading.table()
    except DeckError as error:
        errors = error.diagnostics
    if errors or misshapen:
        faulty_cards = {error.card for error in errors}
        errors += tuple(error for card, error in misshapen.items() if card not in faulty_cards)
        raise DeckError(sorted(errors, key=lambda error: error.card or 0)[: _FAULTS_SHOWN + 1])
    script.findings += body.findings
    return table


def _row_cells(line: str, is_dated: bool) -> list[str]:
    if "°" in line and '"' in line:  # the quotes are seconds of arc
        return line.partition("#")[0].split()
    if is_dated and (":" in line or line.lower() != line.upper()):
        return [token.text for token in row_tokens(line)]
    return [token.text for token in tokens(line)] if any(mark in line for mark in "\"'“#") else line.split()


def file_table(script: Script, statement: Statement) -> Table:
    """The table in the statement's FILE=."""
    items = statement.keyword.columns
    own = {item.name for item in (*statement.keyword.values, *statement.keyword.options)}
    named = {item.name: statement[item.name] for item in items if item.name in statement and item.name not in own}
    body = _open_body(script, statement, {plain(heading) for heading in named.values() if not heading.isdigit()})
    try:
        if _timed(items) and has_months_across(body):
            months_down(body)
            items = _with_one_quantity(items)
        choice = Choice(body, items, _units(script, statement))
        time_places = _choose(choice, named, statement.given.get("DATE", []))
        places = choice.places
        numeric = [places[item.name] for item in items if item.is_numeric and item.name in places]
        labels = [place for place in places.values() if place not in numeric]
        drop_summaries(body, numeric + time_places, labels)
        drop_remarks(body, numeric)
        if not body.lines:
            raise refusal("the table has no rows of numbers", body.file)

        def locate(row: int, item: Item, unfit: Unfit) -> Diagnostic:
            message = f"column {places[item.name] + 1}, {item.name}, {unfit.message}"
            return Diagnostic("error", message, body.file, body.lines[row], hint=unfit.hint)

        return Reading(body, items, choice.units, statement.given, places, time_places, locate).table()
    finally:
        script.findings += body.findings


def _with_one_quantity(items: tuple[Item, ...]) -> tuple[Item, ...]:
    """A table with the months across holds only the column after MONTH. The deck must look for the others."""
    if items[0].name != "MONTH":
        return items
    return (*items[:2], *(replace(item, required=False) for item in items[2:]))


def _units(script: Script, statement: Statement) -> dict[str, str]:
    return {item.name: deck_unit(script, statement, item) for item in statement.keyword.columns}


def _timed(items: tuple[Item, ...]) -> list[Item]:
    """The column that dates may stand in, if there is one."""
    return [item for item in items if item.dated or item.name == "MONTH"][:1]


def _open_body(script: Script, statement: Statement, wanted: set[str]) -> Body:
    data, file, _ = script.open(statement)
    if is_workbook(data):
        grid, notes = read_workbook(data, file, statement.get("SHEET"))
        script.findings += notes
        return find_body(grid, wanted)
    lines, notes = table_lines(data, file)
    script.findings += notes
    return read_text(lines, file, wanted)


def _choose(choice: Choice, named: dict[str, str], date_headings: list[str]) -> list[int]:
    """Settles every column's place. Returns the columns that together give the time."""
    body = choice.body
    choice.places |= {name: find_column(body, heading, name) for name, heading in named.items()}
    timed = _timed(tuple(choice.items))
    dates = [find_column(body, heading, "DATE") for heading in date_headings]
    if dates and not timed:
        raise refusal("DATE= names a column of dates, but this table has no times", body.file)
    if timed and not dates:
        parts = date_part_columns(body)
        is_wanted = choice.places.get(timed[0].name) in (None, *parts)
        dates = parts if is_wanted and timed[0].dated and (len(parts) > 2 or body.main or not named) else []
    if dates:
        choice.places.setdefault(timed[0].name, dates[0])
        if choice.places[timed[0].name] not in dates:
            dates.append(choice.places[timed[0].name])
        elif body.form(dates[-1] + 1) == "clock":
            dates.append(dates[-1] + 1)
        choice.reserved.update(dates)
    choice.take_by_heading()
    if timed and not dates and timed[0].name in choice.places:
        choice.reserved.update(partner_columns(body, choice.places[timed[0].name]))
    choice.reserved.update(date_part_columns(body) if timed else ())
    choice.take_in_order(any_named=bool(named))
    if dates or not timed or timed[0].name not in choice.places:
        return dates
    return partner_columns(body, choice.places[timed[0].name])
