"""A column of cells as numbers, and the codes that stand for no value."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError
from pinder.cards.keywords.grammar import LARGEST, NUMBER, Item, Unfit
from pinder.cards.spreadsheet import Row, Sheet
from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import Exact, Uncached
from pinder.cards.tables.moments import form_of
from pinder.cards.tables.packed import matrix_of, plain_numbers, shapes_of

_CELLS_SAMPLED = 200
_NINES = re.compile(r"-?9{2,}(\.9+|\.0)?")
_FLOAT_CODES = (1e30, 1e39)  # from Geo-EAS's 1E31 to Surfer's blank and the largest single-precision number
_MOST_FAULTS = 20
_DECLARE_MARK = "DECIMAL=POINT or DECIMAL=COMMA says which is the decimal mark"

Faults = dict[int, Unfit]


def notation(body: Body, places: Collection[int], declared: str) -> Sheet:
    """How numbers are written. Only text in the columns that are read decides the decimal mark."""
    mark = {"POINT": ".", "COMMA": ","}.get(declared, "")
    examples: list[str] = []
    for place in places if not mark else ():
        cells = body.cells(place) if body.separator else [c for c in body.cells(place) if not isinstance(c, Exact)]
        matrix = matrix_of(cells)
        if body.separator == ";" or (matrix == ord(",")).any():
            examples += [
                cells[0 if isinstance(rows, slice) else rows[0]] for _, rows in shapes_of(matrix, b"123456789")
            ]
        else:
            examples += cells[:_CELLS_SAMPLED]
    if body.never_groups and not mark:
        mark = "," if any("," in example for example in examples) else "."
    sheet = Sheet(body.file, [Row(0, examples)], body.separator, body.findings, mark)
    try:
        sheet.number("0.5")  # settles the mark
    except DeckError as error:
        raise DeckError([replace(error.diagnostics[0], hint=_DECLARE_MARK)]) from None
    return sheet


def read_numbers(cells: Sequence[str], sheet: Sheet, is_missing: Callable[[str], bool]) -> tuple[np.ndarray, Faults]:
    """NaN where a value is missing, with the first few cells that are no numbers."""

    def number(cell: str) -> float:
        value = float(cell) if isinstance(cell, Exact) else sheet.number(cell.replace("−", "-"))
        if value is None:
            raise _not_a_number(cell, sheet)
        return value

    values = plain_numbers(matrix_of(cells), sheet.decimal_mark)
    others = np.flatnonzero(np.isnan(values)).tolist()
    values[others], faults = read_each([cells[row] for row in others], number, is_missing)
    return values, {others[index]: unfit for index, unfit in faults.items()}


def read_each(
    cells: Sequence[str], number: Callable[[str], float], is_missing: Callable[[str], bool]
) -> tuple[np.ndarray, Faults]:
    """As `read_numbers`, by a function that raises Unfit."""
    values = np.full(len(cells), math.nan)
    faults: Faults = {}
    known: dict[tuple[type, str], float] = {}
    for row, cell in enumerate(cells):
        key = (type(cell), cell)
        try:
            if key not in known:
                known[key] = math.nan if is_missing(cell) else number(cell)
            values[row] = known[key]
        except Unfit as unfit:
            faults[row] = unfit
            if len(faults) > _MOST_FAULTS:
                break
    return values, faults


def _not_a_number(cell: str, sheet: Sheet) -> Unfit:
    if isinstance(cell, Uncached):
        return Unfit(f'holds the formula "{cell[:40]}" without its value', "open the workbook in Excel and save it")
    if re.fullmatch(r"#[¡¿]?[A-Z/0]+[!?]", cell):
        return Unfit(f"holds the spreadsheet's error {cell}", "mend the formula, or empty the cell")
    if form_of(cell):
        return Unfit(f'reads "{cell[:40]}", which is a date or a time and not a number')
    hint = f"if it stands for no value, add MISSING={cell}" if cell.isalpha() and len(cell) < 12 else ""
    if reason := sheet.why_not_a_number(cell):
        hint = f"{reason}. {_DECLARE_MARK}"
    return Unfit(f'reads "{cell[:40]}", which is not a number', hint)


def no_data_codes(values: np.ndarray, item: Item) -> np.ndarray:
    """Where a column holds 1E31 or the like, or a run of nines far outside its other values."""
    size = np.abs(values)
    is_code = (size >= _FLOAT_CODES[0]) & (size < _FLOAT_CODES[1])
    if item.kind != NUMBER:
        is_code &= values != LARGEST  # an amount without limit
    nines = np.floor(size[size >= 99]) + 1
    if not np.isin(nines, 10.0 ** np.arange(2, 12)).any():
        return is_code
    suspects = np.unique(values[np.isin(np.floor(size) + 1, 10.0 ** np.arange(2, 12))]).tolist()
    codes = [value for value in suspects if _NINES.fullmatch(repr(value))]
    others = values[~is_code & ~np.isnan(values) & ~np.isin(values, [code for code in codes if not 0 < code < 100])]
    for code in codes:
        is_impossible = code < 0 and item.kind != NUMBER
        if is_impossible or (len(others) > 1 and _is_far(code, others, bool(item.axis))):
            is_code |= values == code
    return is_code


def _is_far(code: float, others: np.ndarray, is_place: bool) -> bool:
    """A small or positive run of nines is likelier to be a true value, so it must lie farther out."""
    if 0 < code < 999 or (is_place and code > -999):
        return False
    spread = max(np.ptp(others), 0.1 * np.abs(others).max())
    distance = max(others.min() - code, code - others.max())
    if code <= -999 and others.min() >= 0 and not is_place:
        return True
    return bool(distance > spread * (3 if code <= -999 or code >= 9999 else 5))
