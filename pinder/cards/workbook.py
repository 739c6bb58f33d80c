"""One sheet of an Excel workbook, with its numbers, dates and durations kept as such."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from typing import Any

from pinder.cards import sources
from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.tables.grid import Duration, Exact, Grid, Uncached
from pinder.messages import msg, with_cause


def is_workbook(data: bytes) -> bool:
    """True of any zip archive: reading it will tell the rest."""
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, file: str, sheet: str | None) -> tuple[Grid, list[Diagnostic]]:
    """The rows that are not empty, and a note if the sheet was chosen among several."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > sources.MOST_BYTES:
                raise sources.expands_too_far(file)
        with warnings.catch_warnings(action="ignore"), closing(_open(data, values=True)) as book:
            names = [page.title for page in book.worksheets]
            shown = [page.title for page in book.worksheets if page.sheet_state == "visible"] or names
            chosen = shown[0] if sheet is None else _choose(names, sheet, file)
            rows = _rows(book[chosen], data)
    except DeckError:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        message = with_cause(msg("the file cannot be read as an Excel workbook"), error)
        raise refusal(message, file) from None
    grid = Grid(file, list(rows), list(rows.values()))
    if sheet is not None or len(names) == 1:
        return grid, []
    if chosen == names[0]:
        note = msg('the first of {count} sheets, "{sheet}", is read; SHEET= chooses another')
    else:
        note = msg('the first not hidden of {count} sheets, "{sheet}", is read; SHEET= chooses another')
    return grid, [Diagnostic("note", note.filled(count=len(names), sheet=chosen), file)]


def _open(data: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _rows(page: Any, data: bytes) -> dict[int, list[str]]:
    page.reset_dimensions()  # some programs write them wrongly
    rows = {}
    valueless = set()
    for number, cells in enumerate(page.iter_rows(), 1):
        if cells:
            rows[number] = [_text(cell.value) for cell in cells]
        valueless |= {(cell.row, cell.column) for cell in cells if _may_be_uncached(cell)}
    if valueless:
        for row, column, formula in _formulas(data, page.title):
            if (row, column) in valueless:
                rows[row][column - 1] = Uncached(formula)
    return {number: cells for number, cells in rows.items() if any(cells)}


def _formulas(data: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each formula. openpyxl gives either these or the values, so it reads again."""
    with closing(_open(data, values=False)) as book:
        book[sheet].reset_dimensions()
        for cells in book[sheet].iter_rows():
            for cell in cells:
                if cell.data_type == "f":
                    yield cell.row, cell.column, getattr(cell.value, "text", cell.value)


def _may_be_uncached(cell: Any) -> bool:
    """A formula whose value is empty text has another type, and a cell that is not in the file has no row."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "row")


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value))
    if isinstance(value, datetime) and value < datetime(1900, 3, 1):
        value -= datetime(1899, 12, 31)  # a time of over 24 hours, in a clock's format
    if isinstance(value, timedelta):
        minutes, milliseconds = divmod(round(value.total_seconds() * 1000), 60_000)
        return Duration(f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}")
    if isinstance(value, date | time):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else " ".join(str(value).split())


def _choose(names: list[str], wanted: str, file: str) -> str:
    """A sheet by its name in any case, or else by its number."""
    by_name = {str(number): name for number, name in enumerate(names, 1)}
    by_name |= {name.casefold(): name for name in names}
    if wanted.casefold() not in by_name:
        message = msg('the workbook has no sheet "{sheet}"', sheet=wanted)
        raise refusal(message, file, suggestion(wanted, names))
    return by_name[wanted.casefold()]
