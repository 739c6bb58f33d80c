"""Whole arrays as fixed-width text, with no Python loop over their values.

Fields are a byte matrix with a row for each value.
"""

import math
from functools import cache, lru_cache
from types import ModuleType
from typing import NamedTuple

import numpy as np

from pinder.printing.numbers import EXACT_LIMIT, exact_scientific, significant_digits
from pinder.printing.page import PAGE_WIDTH, row_margin

_MOST_DECIMALS = 9
_WIDEST_FIELD = 17


class Survey(NamedTuple):
    """The fewest `decimals` that write some values exactly, if any do, and their extremes with zero."""

    decimals: int | None
    lowest: float
    highest: float

    def width(self, decimals: int, least: int = 0) -> int:
        """A field width with a blank before the longest value."""
        longest = max(len(f"{self.lowest:.{decimals}f}"), len(f"{self.highest:.{decimals}f}"))
        return max(least, min(_WIDEST_FIELD, longest + 1))


@cache
def _kernels() -> ModuleType:
    """Numba is loaded only once something is printed."""
    from pinder.printing import kernels

    return kernels


def _flat(values: np.ndarray) -> np.ndarray:
    """Of the one type that the kernels are compiled for."""
    flat = np.asarray(values, float).ravel()
    return flat if flat.flags.writeable else flat.copy()


def _survey(values: np.ndarray, least_decimals: int = 0, most_decimals: int = -1) -> Survey:
    decimals, lowest, highest = _kernels().survey(_flat(values), least_decimals, most_decimals)
    return Survey(None if decimals < 0 else decimals, lowest, highest)


def exact_decimals(values: np.ndarray, least: int, most: int = _MOST_DECIMALS) -> int | None:
    """The fewest decimals, from `least` to `most`, that write every value exactly."""
    return _survey(values, least, most).decimals


def width_for(values: np.ndarray, decimals: int, least: int) -> int:
    """A field width with a blank before the longest value."""
    return _survey(values).width(decimals, least)


def fixed(values: np.ndarray, width: int, decimals: int) -> np.ndarray:
    """Fields in Fortran's Fw.d. NaN prints as a lone point, and overflow as stars."""
    if not 0 <= decimals < width:
        raise ValueError(f"F{width}.{decimals} leaves no room for the decimal point")
    return _kernels().fixed_fields(_flat(values), width, decimals)


def spelled(texts: list[str], which: np.ndarray, width: int) -> np.ndarray:
    """A field for each index in `which`, with that one of the `texts` right-justified."""
    justified = "".join([text.rjust(width) for text in texts])
    table = np.frombuffer(justified.encode(), np.uint8).reshape(-1, width)
    return table.take(which.ravel(), axis=0)


def exact_fields(values: np.ndarray, least_width: int, least_decimals: int | None) -> np.ndarray:
    """Fields that lose no digit: Fw.d widened as needed, or E format if that fails or `least_decimals` is None."""
    if least_decimals is not None:
        survey = _survey(values, least_decimals, _MOST_DECIMALS)
        decimals = survey.decimals
        largest = max(survey.highest, -survey.lowest)
        if decimals is not None and largest * 10.0**decimals < EXACT_LIMIT / 10:
            return fixed(values, survey.width(decimals, least_width), decimals)
    distinct, which = np.unique(values, return_inverse=True)
    digits = max(3, *map(significant_digits, distinct.tolist()))
    texts = [exact_scientific(value, digits) for value in distinct.tolist()]
    width = max(least_width, 1 + max(map(len, texts)))
    return spelled(texts, which, width)


def wrapped(values: np.ndarray, width: int, decimals: int | None = None) -> str:
    """An array with no digit lost. Each row of a grid takes as many lines as it needs, the first led by its number."""
    is_grid = values.ndim == 2
    fields = exact_fields(values, width, decimals)
    width = fields.shape[1]
    rows = fields.reshape(len(values) if is_grid else 1, -1)
    columns = rows.shape[1] // width
    per_line = (PAGE_WIDTH - row_margin(len(rows))) // width
    if columns > per_line >= 5:
        per_line -= per_line % 5  # easier to count along
    return _lines(rows, 0, columns * width, per_line * width, is_numbered=is_grid)


def strips(values: np.ndarray, width: int, decimals: int) -> list[dict[str, object]]:
    """A grid cut into page-wide strips, each with its `first` and `last` column, `heading` line and `rows` text."""
    width = width_for(values, decimals, width)
    rows = fixed(values, width, decimals).reshape(len(values), -1)
    cuts = _strip_headings(rows.shape[1] // width, width, row_margin(len(rows)))
    return [
        {
            "first": first,
            "last": last,
            "heading": heading,
            "rows": _lines(rows, (first - 1) * width, last * width, PAGE_WIDTH, is_numbered=True),
        }
        for first, last, heading in cuts
    ]


@lru_cache(maxsize=16)
def _strip_headings(columns: int, width: int, margin: int) -> list[tuple[int, int, str]]:
    """Each strip's first and last column, and its line of column numbers."""
    per_strip = (PAGE_WIDTH - margin) // width
    cuts = []
    for first in range(1, columns + 1, per_strip):
        last = min(first + per_strip - 1, columns)
        numbers = "".join(str(number).rjust(width) for number in range(first, last + 1))
        cuts.append((first, last, " " * margin + numbers))
    return cuts


def _lines(rows: np.ndarray, first: int, stop: int, per_line: int, is_numbered: bool) -> str:
    """The characters `first` to `stop` of each row as lines, with no newline after the last."""
    margin = row_margin(len(rows))
    lines_a_row = math.ceil((stop - first) / per_line)
    text = np.empty(len(rows) * (stop - first + lines_a_row * (margin + 1)), np.uint8)
    _kernels().lay_out(rows, first, stop, per_line, margin, is_numbered, text)
    return str(text.data[:-1], "ascii")
