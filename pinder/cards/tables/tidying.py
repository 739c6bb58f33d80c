"""Rows that are no data, and tables with a year to a row."""

import math
import re
from collections.abc import Sequence

from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import Uncached, is_value
from pinder.cards.tables.headings import Heading
from pinder.cards.tables.packed import rows_without_leading_digit
from pinder.cards.tables.words import MONTH_NUMBERS, SUMMARY_WORDS, YEAR_WORDS, plain
from pinder.messages import msg, plural

_MOST_ROWS_REPORTED = 10
_ANY_YEAR = "2001"
_TOTALS = {"total", "totals", "totales", "subtotal", "sumatoria"}  # never the start of a name
_ALSO_NAMES = {"media", "medio", "max", "maximo", "maxima", "min", "mediana"}  # as a station or its owner may be called
_FILLERS = {"grand", "gran", "general", "de", "del", "la", "of", "the", "basin", "cuenca", "value", "valor", "area"}
_FILLERS |= {"weighted", "ponderado", "ponderada", "aritmetica", "mensual", "monthly", "rain", "lluvia"}


def drop_summaries(body: Body, numeric: Sequence[int], labels: Sequence[int]) -> None:
    """Leave out totals, means and extremes, and headings that are repeated on a new page.

    `numeric` and `labels` are the places of the columns that are read as numbers and as text.
    """
    suspects: set[int] = set()
    for place in {0, *labels}:
        suspects.update(rows_without_leading_digit(body.cells(place)))
    headings = [heading.text for heading in body.headings]
    dropped: list[int] = []
    for row in sorted(suspects, reverse=True):
        cells = body.row(row)
        is_last = row == len(body.lines) - 1 - len(dropped)
        summary_place = _summary_place(cells, numeric, labels, is_last)
        if summary_place is not None and len(dropped) < _MOST_ROWS_REPORTED:
            label = cells[summary_place]
            may_be_name = summary_place not in numeric and plain(label) in _ALSO_NAMES
            message = msg('the row "{label}" is taken for a summary, and left out', label=label[:40])
            body.report("warning" if may_be_name else "note", message, body.lines[row])
        if summary_place is not None or cells == headings:
            dropped.append(row)
    body.drop(dropped)
    if _ends_in_bare_total(body, numeric, labels):
        message = msg("the last row has no name and sums those above, so it is left out")
        body.report("warning", message, body.lines[-1])
        body.drop([len(body.lines) - 1])


def _summary_place(cells: list[str], numeric: Sequence[int], labels: Sequence[int], is_last: bool) -> int | None:
    """Where a row calls itself a summary: in its first cell that is not empty, or in a label."""
    first_filled = next(place for place, cell in enumerate(cells) if cell)
    for place in (first_filled, *labels):
        if place < len(cells) and _is_summary(cells[place], place in numeric, is_last):
            return place
    return None


def _is_summary(cell: str, is_among_numbers: bool, is_last: bool) -> bool:
    words = [plain(word) for word in re.findall(r"[^\W\d_]+", cell)]
    if SUMMARY_WORDS.isdisjoint(words) or cell[0].isdigit():
        return False
    if is_among_numbers or words[0] in _TOTALS:
        return True
    is_only_summary = set(words) <= SUMMARY_WORDS | _FILLERS and not re.search(r"\d", cell)
    return is_only_summary and (is_last or _ALSO_NAMES.isdisjoint(words))


def _ends_in_bare_total(body: Body, numeric: Sequence[int], labels: Sequence[int]) -> bool:
    if len(body.lines) < 3:
        return False
    is_unnamed = any(_lacks_only_last(body.cells(place)) for place in (0, *labels))
    return is_unnamed and any(_ends_in_sum(body.cells(place)) for place in numeric)


def _lacks_only_last(cells: Sequence[str]) -> bool:
    return not cells[-1] and all(cells[:-1])


def _ends_in_sum(cells: Sequence[str]) -> bool:
    spellings = [cell.replace(",", ".") for cell in cells]
    if not all(re.fullmatch(r"\d+\.?\d*", spelling) for spelling in spellings):
        return False
    *parts, total = map(float, spellings)
    return total > max(parts) and math.isclose(sum(parts), total, rel_tol=1e-3)


def drop_remarks(body: Body, numeric: Sequence[int]) -> None:
    """Lines under the table that hold no numbers are skipped; text among the rows is an error."""
    columns = [body.columns[place] for place in numeric if place < len(body.columns)]
    stop = len(body.lines)
    while stop and not _holds_data([column[stop - 1] for column in columns]):
        stop -= 1
    remarks = list(range(stop, len(body.lines)))
    if remarks:
        message = plural(
            "skipped {count:,} line with no numbers", "skipped {count:,} lines with no numbers", len(remarks)
        )
        body.report("note", message, body.lines[stop])
        body.drop(remarks)


def _holds_data(cells: list[str]) -> bool:
    is_mistyped = len(cells) > 1 and all(cell[:1].isdigit() for cell in cells)
    return is_mistyped or any(is_value(cell) or isinstance(cell, Uncached) for cell in cells)


def has_months_across(body: Body) -> bool:
    """Whether the table has a year to a row, and a column for each month."""
    return len(_month_places(body)) == 12


def _month_places(body: Body) -> dict[int, int]:
    """By month's number, for the headings that begin with a month's name."""
    places = {}
    for place, heading in enumerate(body.headings):
        if heading.words and heading.words[0] in MONTH_NUMBERS:
            places[MONTH_NUMBERS[heading.words[0]]] = place
    return places


def months_down(body: Body) -> None:
    """Turn a table with the months across into year, month and value."""
    month_places = _month_places(body)
    months_across = sorted(month_places, key=lambda month: month_places[month])
    first_place = month_places[months_across[0]]
    headed_year = [place for place, heading in enumerate(body.headings) if heading.names.intersection(YEAR_WORDS)]
    year_place = headed_year[0] if headed_year else first_place - 1
    drop_summaries(body, [year_place], [])
    drop_remarks(body, list(month_places.values()))

    lines = []
    years = []
    months = []
    values = []
    for row, line in enumerate(body.lines):
        year = body.cells(year_place)[row][:4] if year_place >= 0 else _ANY_YEAR
        for month in months_across:
            # A water year, as 1990-91, runs on into the next. Labelled by one number, it is taken to begin in that.
            is_next_year = year.isdecimal() and month < months_across[0]
            lines.append(line)
            years.append(str(int(year) + 1) if is_next_year else year)
            months.append(str(month))
            values.append(body.cells(month_places[month])[row])

    body.report("note", msg("the table has a year to a row, with the months across"))
    unit = body.headings[first_place].unit
    body.headings = [Heading("year"), Heading("month"), Heading(msg("months across"), unit)]
    body.lines = lines
    body.columns = [years, months, values]
    body.main = 2
