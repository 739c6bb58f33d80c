"""Rows that are no data, and tables with a year to a row."""

import math
import re
from collections.abc import Sequence

from pinder.cards.diagnostics import counted
from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import Uncached, is_value
from pinder.cards.tables.headings import Heading
from pinder.cards.tables.packed import rows_without_leading_digit
from pinder.cards.tables.words import DATE_PARTS, MONTH_NUMBERS, SUMMARY_WORDS, plain

_TOTALS = {"total", "totals", "totales", "subtotal", "sum", "suma", "sumatoria"}
_ALSO_NAMES = {"media", "medio", "max", "maximo", "maxima", "min", "mediana"}  # as a station or its owner may be called
_FILLERS = {"grand", "gran", "general", "de", "del", "la", "of", "the", "basin", "cuenca", "value", "valor", "area"}
_FILLERS |= {"weighted", "ponderado", "ponderada", "aritmetica", "mensual", "monthly", "rain", "lluvia"}


def drop_summaries(body: Body, numeric: Sequence[int], labels: Sequence[int]) -> None:
    """Leave out totals, means and extremes, and headings that are repeated on a new page."""
    rows = {row for place in {0, *labels} for row in rows_without_leading_digit(body.cells(place))}
    headings = [heading.text for heading in body.headings]
    dropped: list[int] = []
    last = len(body.lines) - 1
    for row in sorted(rows, reverse=True):
        cells = body.row(row)
        places = [next(place for place, cell in enumerate(cells) if cell), *labels]
        is_last = row == last - len(dropped)
        summaries = [at for at in places if at < len(cells) and _is_summary(cells[at], at in numeric, is_last)]
        if summaries:
            label = cells[summaries[0]]
            may_be_name = summaries[0] not in numeric and plain(label) in _ALSO_NAMES
            message = f'the row "{label[:40]}" is taken for a summary, and left out'
            if len(dropped) < 10:
                body.report("warning" if may_be_name else "note", message, body.lines[row])
        if summaries or cells == headings:
            dropped.append(row)
    body.drop(dropped)
    if _ends_in_bare_total(body, numeric, labels):
        body.report("warning", "the last row has no name and sums those above, so it is left out", body.lines[-1])
        body.drop([len(body.lines) - 1])


def _ends_in_bare_total(body: Body, numeric: Sequence[int], labels: Sequence[int]) -> bool:
    if len(body.lines) < 3 or not any(not body.cells(at)[-1] and all(body.cells(at)[:-1]) for at in (0, *labels)):
        return False
    for place in numeric:
        cells = [cell.replace(",", ".") for cell in body.cells(place)]
        if all(re.fullmatch(r"\d+\.?\d*", cell) for cell in cells):
            *parts, total = map(float, cells)
            if total > max(parts) and math.isclose(sum(parts), total, rel_tol=1e-3):
                return True
    return False


def _is_summary(cell: str, is_among_numbers: bool, is_last: bool) -> bool:
    words = [plain(word) for word in re.findall(r"[^\W\d_]+", cell)]
    if not SUMMARY_WORDS.intersection(words) or cell[0].isdigit():
        return False
    if is_among_numbers or words[0] in _TOTALS - {"sum", "suma"}:
        return True
    is_only_summary = set(words) <= SUMMARY_WORDS | _FILLERS and not re.search(r"\d", cell)
    return is_only_summary and (is_last or not _ALSO_NAMES.intersection(words))


def drop_remarks(body: Body, numeric: Sequence[int]) -> None:
    """Lines under the table that hold no numbers are skipped; text among the rows is an error."""
    stop = len(body.lines)
    while stop and not _holds_data([body.columns[place][stop - 1] for place in numeric if place < len(body.columns)]):
        stop -= 1
    if stop < len(body.lines):
        body.report("note", f"skipped {counted(len(body.lines) - stop, 'line')} with no numbers", body.lines[stop])
        body.drop(list(range(stop, len(body.lines))))


def _holds_data(cells: list[str]) -> bool:
    is_mistyped = len(cells) > 1 and all(cell[:1].isdigit() for cell in cells)
    return is_mistyped or any(is_value(cell) or isinstance(cell, Uncached) for cell in cells)


def has_months_across(body: Body) -> bool:
    """Whether the table has a year to a row, and a column for each month."""
    return len(_month_places(body)) == 12


def _month_places(body: Body) -> dict[int, int]:
    names = ["".join(heading.words[:1]) for heading in body.headings]
    return {MONTH_NUMBERS[name]: place for place, name in enumerate(names) if name in MONTH_NUMBERS}


def months_down(body: Body) -> None:
    """Turn a table with the months across into year, month and value."""
    months = _month_places(body)
    first = min(months.values())
    years = [place for place, heading in enumerate(body.headings) if heading.names.intersection(DATE_PARTS[0])]
    year = years[0] if years else first - 1
    drop_summaries(body, [year], [])
    drop_remarks(body, list(months.values()))
    in_order = sorted(months, key=months.__getitem__)
    lines: list[int] = []
    columns: list[list[str]] = [[], [], []]
    for row, line in enumerate(body.lines):
        label = body.cells(year)[row] if year >= 0 else "2001"
        for month in in_order:
            # A water year, as 1990-91, runs on into the next. Labelled by one number, it is taken to begin in that.
            is_next_year = label[:4].isdecimal() and month < in_order[0]
            columns[0].append(str(int(label[:4]) + 1) if is_next_year else label[:4])
            columns[1].append(str(month))
            columns[2].append(body.cells(months[month])[row])
            lines.append(line)
    body.report("note", "the table has a year to a row, with the months across")
    body.headings = [Heading("year"), Heading("month"), Heading("months across", body.headings[first].unit)]
    body.lines = lines
    body.columns = [*columns]
    body.main = 2
