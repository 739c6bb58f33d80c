"""One sheet of an Excel workbook, as rows of text."""

import io
import warnings
import zipfile

from pinder.cards import sources
from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.spreadsheet import Row, Sheet


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, file: str, sheet: str | None) -> Sheet:
    import pandas as pd

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > sources.MOST_BYTES:
                raise sources.too_large(file, "expands to something")
        with warnings.catch_warnings(action="ignore"), pd.ExcelFile(io.BytesIO(data), engine="openpyxl") as book:
            names = [str(name) for name in book.sheet_names]
            chosen = _choose(names, sheet, file)
            frame = book.parse(chosen, header=None, dtype=object, keep_default_na=False)
    except DeckError:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise refusal(f"the file cannot be read as an Excel workbook: {error}", file) from None
    rows = [Row(number, [str(cell).strip() for cell in cells]) for number, cells in enumerate(frame.to_numpy(), 1)]
    message = f'the first of {len(names)} sheets, "{chosen}", is read; SHEET= chooses another'
    return Sheet(file, rows, notes=[Diagnostic("note", message, file)] if sheet is None and len(names) > 1 else [])


def _choose(names: list[str], wanted: str | None, file: str) -> str:
    if wanted is None:
        return names[0]
    by_name = {str(number): name for number, name in enumerate(names, 1)} | {name.casefold(): name for name in names}
    if wanted.casefold() not in by_name:
        raise refusal(f'the workbook has no sheet "{wanted}"', file, suggestion(wanted, names))
    return by_name[wanted.casefold()]
