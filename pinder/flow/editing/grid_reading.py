"""An array from a sheet that has a cell for each node."""

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, refusal
from pinder.cards.spreadsheet import Row, Sheet, looks_numeric
from pinder.flow.editing.folder_writing import UNKNOWN

_CELLS_SHOWN = 10


def array_in(sheet: Sheet, shape: tuple[int, ...]) -> np.ndarray:
    rows = _value_rows(sheet)
    if len(shape) == 2 and len(rows) < shape[0]:
        rows = _with_empty_rows(sheet, rows, shape)
    if len(shape) == 1 and len(rows) == shape[0] and not any(any(row.cells[1:]) for row in rows):
        height, width = shape[0], 1  # typed down a column
    else:
        height, width = (1, *shape)[-2:]
    if len(rows) != height:
        rule = f"DIML is {height}" if len(shape) == 2 else f"it should have one row of {width} values"
        raise refusal(f"the file has {counted(len(rows), 'row')} of values, but {rule}", sheet.file)
    numbers = {cell: sheet.number(cell) if cell else 0.0 for cell in {cell for row in rows for cell in row.cells}}
    errors, empty = [], 0
    for row in rows:
        if len(row.cells) < width or any(row.cells[width:]):
            count = len(row.cells) if len(row.cells) < width else max(n for n, cell in enumerate(row.cells, 1) if cell)
            hint = "are commas both separators and decimal marks?" if count > width and sheet.separator == "," else ""
            errors.append(sheet.diagnose("error", row, f"the row has {counted(count, 'value')}, not {width}", hint))
        empty += row.cells[:width].count("")
        errors += [_bad_cell(sheet, row, column) for column, cell in enumerate(row.cells) if numbers[cell] is None]
        if len(errors) > _CELLS_SHOWN:
            raise DeckError([*errors[:_CELLS_SHOWN], Diagnostic("error", "more faults follow", sheet.file)])
    if errors:
        raise DeckError(errors)
    if empty:
        sheet.notes.append(Diagnostic("warning", f"{counted(empty, 'empty cell')} taken as zero", sheet.file))
    return np.array([[numbers[cell] for cell in row.cells[:width]] for row in rows], float).reshape(shape)


def _value_rows(sheet: Sheet) -> list[Row]:
    """Without empty rows, and without lines of words above and below the values."""
    rows = [row for row in sheet.rows if any(row.cells)]
    numeric = [
        index for index, row in enumerate(rows) if any(cell == UNKNOWN or looks_numeric(cell) for cell in row.cells)
    ]
    kept = rows[numeric[0] : numeric[-1] + 1] if numeric else []
    if len(kept) < len(rows):
        sheet.notes.append(Diagnostic("note", f"skipped {counted(len(rows) - len(kept), 'line')} of text", sheet.file))
    return kept


def _with_empty_rows(sheet: Sheet, values: list[Row], shape: tuple[int, ...]) -> list[Row]:
    """Empty rows count too, if just that gives the grid its height. Bare line ends around them may be left out."""
    numbers = {row.number for row in values}
    rows = [row for row in sheet.rows if row.number in numbers or not any(row.cells)]
    with_cells = [row for row in rows if len(row.cells) > 1]
    for choice in (with_cells, rows):
        if len(choice) == shape[0] and numbers <= {row.number for row in choice}:
            return [row if row.number in numbers else Row(row.number, [""] * shape[1]) for row in choice]
    return values


def _bad_cell(sheet: Sheet, row: Row, column: int) -> Diagnostic:
    cell = row.cells[column]
    problem = "must still be typed" if cell == UNKNOWN else f'reads "{cell[:40]}", which is not a number'
    return sheet.diagnose("error", row, f"column {column + 1} {problem}", sheet.why_not_a_number(cell))
