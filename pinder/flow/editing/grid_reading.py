"""An array from a sheet that has a cell for each node."""

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.spreadsheet import Row, Sheet, looks_numeric
from pinder.flow.editing.folder_writing import UNKNOWN
from pinder.messages import EMPTY, Message, msg, plural

_CELLS_SHOWN = 10


def array_in(sheet: Sheet, shape: tuple[int, ...]) -> np.ndarray:
    """Empty cells are zeros. Adds to the sheet's notes, and raises DeckError."""
    rows = _value_rows(sheet)
    if len(shape) == 2 and len(rows) < shape[0]:
        rows = _with_empty_rows(sheet, rows, shape)
    height, width = _size_on_sheet(rows, shape)
    if len(rows) != height:
        raise refusal(_wrong_height(len(rows), shape), sheet.file)
    spellings = {cell for row in rows for cell in row.cells}
    numbers = {cell: sheet.number(cell) if cell else 0.0 for cell in spellings}
    errors = []
    for row in rows:
        if len(row.cells) < width or any(row.cells[width:]):
            errors.append(_wrong_width(sheet, row, width))
        errors += [_bad_cell(sheet, row, column) for column, cell in enumerate(row.cells) if numbers[cell] is None]
        if len(errors) > _CELLS_SHOWN:
            raise DeckError([*errors[:_CELLS_SHOWN], Diagnostic("error", msg("more faults follow"), sheet.file)])
    if errors:
        raise DeckError(errors)
    if empty := sum(row.cells[:width].count("") for row in rows):
        message = plural("{count:,} empty cell taken as zero", "{count:,} empty cells taken as zero", empty)
        sheet.notes.append(Diagnostic("warning", message, sheet.file))
    values = [numbers[cell] for row in rows for cell in row.cells[:width]]
    return np.array(values, float).reshape(shape)


def _value_rows(sheet: Sheet) -> list[Row]:
    """Without empty rows, and without lines of words above and below the values."""
    rows = [row for row in sheet.rows if any(row.cells)]
    numeric = [index for index, row in enumerate(rows) if _has_value(row)]
    kept = rows[numeric[0] : numeric[-1] + 1] if numeric else []
    if skipped := len(rows) - len(kept):
        message = plural("skipped {count:,} line of text", "skipped {count:,} lines of text", skipped)
        sheet.notes.append(Diagnostic("note", message, sheet.file))
    return kept


def _has_value(row: Row) -> bool:
    return any(cell == UNKNOWN or looks_numeric(cell) for cell in row.cells)


def _with_empty_rows(sheet: Sheet, values: list[Row], shape: tuple[int, ...]) -> list[Row]:
    """Empty rows count too, if just that gives the grid its height. Bare line ends around them may be left out."""
    height, width = shape
    value_lines = {row.number for row in values}
    rows = [row for row in sheet.rows if row.number in value_lines or not any(row.cells)]
    with_separators = [row for row in rows if len(row.cells) > 1]
    for choice in (with_separators, rows):
        if len(choice) == height and value_lines <= {row.number for row in choice}:
            return [row if row.number in value_lines else Row(row.number, [""] * width) for row in choice]
    return values


def _size_on_sheet(rows: list[Row], shape: tuple[int, ...]) -> tuple[int, ...]:
    """How many rows and columns of cells to expect. Spacings may be typed along a row or down a column."""
    if len(shape) == 2:
        return shape
    count = shape[0]
    is_one_column = not any(any(row.cells[1:]) for row in rows)
    if is_one_column and len(rows) == count:
        return count, 1
    return 1, count


def _wrong_height(count: int, shape: tuple[int, ...]) -> Message:
    rows = plural("{count:,} row", "{count:,} rows", count)
    if len(shape) == 2:
        return msg("the file has {rows} of values, but DIML is {height}", rows=rows, height=shape[0])
    return msg("the file has {rows} of values, but it should have one row of {width} values", rows=rows, width=shape[0])


def _wrong_width(sheet: Sheet, row: Row, width: int) -> Diagnostic:
    count = len(row.cells)
    hint = EMPTY
    if count > width:
        count = max(column for column, cell in enumerate(row.cells, 1) if cell)
        if sheet.separator == ",":
            hint = msg("are commas both separators and decimal marks?")
    message = plural(
        "the row has {count:,} value, not {width}", "the row has {count:,} values, not {width}", count, width=width
    )
    return sheet.diagnose("error", row, message, hint)


def _bad_cell(sheet: Sheet, row: Row, column: int) -> Diagnostic:
    cell = row.cells[column]
    if cell == UNKNOWN:
        message = msg("column {column} must still be typed", column=column + 1)
    else:
        message = msg('column {column} reads "{text}", which is not a number', column=column + 1, text=cell[:40])
    return sheet.diagnose("error", row, message, sheet.why_not_a_number(cell))
