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
from pinder.messages import EMPTY, joined, msg

_CELLS_SAMPLED = 200
_NINES = re.compile(r"-?9{2,}(\.9+|\.0)?")
_FLOAT_CODES = (1e30, 1e39)  # from Geo-EAS's 1E31 to Surfer's blank and the largest single-precision number
_MOST_FAULTS = 20
_POWERS_OF_TEN = 10.0 ** np.arange(2, 12)
_MARKS = {"POINT": ".", "COMMA": ","}
_DECLARE_MARK = msg("DECIMAL=POINT or DECIMAL=COMMA says which is the decimal mark")

Faults = dict[int, Unfit]
"""What is wrong with a column's cells, by row."""


def notation(body: Body, places: Collection[int], declared: str) -> Sheet:
    """How numbers are written. Only text in the columns that are read decides the decimal mark."""
    mark = _MARKS.get(declared, "")
    examples: list[str] = []
    if not mark:
        for place in places:
            examples += _examples(body, place)
    if not mark and body.never_groups:
        mark = "," if any("," in example for example in examples) else "."
    sheet = Sheet(body.file, [Row(0, examples)], body.separator, body.findings, mark)
    try:
        sheet.number("0.5")  # settles the mark
    except DeckError as error:
        raise DeckError([replace(error.diagnostics[0], hint=_DECLARE_MARK)]) from None
    return sheet


def _examples(body: Body, place: int) -> Sequence[str]:
    """Enough of a column to show its decimal mark: where that is in doubt, one cell of each shape."""
    cells = body.cells(place)
    is_workbook = not body.separator
    if is_workbook:
        cells = [cell for cell in cells if not isinstance(cell, Exact)]
    matrix = matrix_of(cells)
    if body.separator != ";" and not (matrix == ord(",")).any():
        return cells[:_CELLS_SAMPLED]
    examples = []
    for _, rows in shapes_of(matrix, b"123456789"):
        first_row = 0 if isinstance(rows, slice) else rows[0]
        examples.append(cells[first_row])
    return examples


def read_numbers(cells: Sequence[str], sheet: Sheet, is_missing: Callable[[str], bool]) -> tuple[np.ndarray, Faults]:
    """NaN where a value is missing, with the first few cells that are no numbers."""

    def number(cell: str) -> float:
        value = float(cell) if isinstance(cell, Exact) else sheet.number(cell.replace("−", "-"))
        if value is None:
            raise _not_a_number(cell, sheet)
        return value

    values = plain_numbers(matrix_of(cells), sheet.decimal_mark)
    other_rows = np.flatnonzero(np.isnan(values)).tolist()
    other_values, faults = read_each([cells[row] for row in other_rows], number, is_missing)
    values[other_rows] = other_values
    return values, {other_rows[index]: unfit for index, unfit in faults.items()}


def read_each(
    cells: Sequence[str], number: Callable[[str], float], is_missing: Callable[[str], bool]
) -> tuple[np.ndarray, Faults]:
    """As `read_numbers`, by a function that raises Unfit."""
    values = np.full(len(cells), math.nan)
    faults: Faults = {}
    known: dict[tuple[type, str], float] = {}
    for row, cell in enumerate(cells):
        key = (type(cell), cell)  # a workbook's number and its text may differ in meaning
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
        message = msg('holds the formula "{formula}" without its value', formula=cell[:40])
        return Unfit(message, msg("open the workbook in Excel and save it"))
    if re.fullmatch(r"#[¡¿]?[A-Z/0]+[!?]", cell):
        message = msg("holds the spreadsheet's error {error}", error=cell)
        return Unfit(message, msg("mend the formula, or empty the cell"))
    if form_of(cell):
        return Unfit(msg('reads "{text}", which is a date or a time and not a number', text=cell[:40]))
    hint = EMPTY
    if reason := sheet.why_not_a_number(cell):
        hint = joined(". ", [reason, _DECLARE_MARK])
    elif cell.isalpha() and len(cell) < 12:
        hint = msg("if it stands for no value, add MISSING={code}", code=cell)
    return Unfit(msg('reads "{text}", which is not a number', text=cell[:40]), hint)


def no_data_codes(values: np.ndarray, item: Item) -> np.ndarray:
    """Where a column holds 1E31 or the like, or a run of nines far outside its other values."""
    size = np.abs(values)
    is_code = (size >= _FLOAT_CODES[0]) & (size < _FLOAT_CODES[1])
    may_be_negative = item.kind == NUMBER
    if not may_be_negative:
        is_code &= values != LARGEST  # an amount without limit
    nines = _runs_of_nines(values[size >= 99])
    if not nines:
        return is_code
    likely_codes = [code for code in nines if not 0 < code < 100]
    others = values[~is_code & ~np.isnan(values) & ~np.isin(values, likely_codes)]
    for code in nines:
        is_impossible = code < 0 and not may_be_negative
        if is_impossible or (len(others) > 1 and _is_far(code, others, bool(item.axis))):
            is_code |= values == code
    return is_code


def _runs_of_nines(values: np.ndarray) -> list[float]:
    """The distinct values such as 99, -999 and 9999.9."""
    is_just_under_power = np.isin(np.floor(np.abs(values)) + 1, _POWERS_OF_TEN)
    suspects = np.unique(values[is_just_under_power]).tolist()
    return [value for value in suspects if _NINES.fullmatch(repr(value))]


def _is_far(code: float, others: np.ndarray, is_coordinate: bool) -> bool:
    """A small or positive run of nines is likelier to be a true value, so it must lie farther out."""
    if 0 < code < 999 or (is_coordinate and code > -999):
        return False
    if code <= -999 and others.min() >= 0 and not is_coordinate:
        return True
    spread = max(np.ptp(others), 0.1 * np.abs(others).max())
    distance = max(others.min() - code, code - others.max())
    spreads_needed = 3 if code <= -999 or code >= 9999 else 5
    return bool(distance > spread * spreads_needed)
