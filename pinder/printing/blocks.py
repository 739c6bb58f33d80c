"""Whole arrays as fixed-width text, with no Python loop over their values."""

from functools import lru_cache

import numpy as np

from pinder.cards.cards import BLANK
from pinder.printing.numbers import exact_scientific, significant_digits

PAGE_WIDTH = 132
_NEWLINE = ord("\n")
_MOST_DECIMALS = 9
_EXACT_LIMIT = 1e15


def fixed(values: np.ndarray, width: int, decimals: int) -> np.ndarray:
    """Fortran's Fw.d as a byte matrix with a row for each value. NaN prints as a lone point, overflow as stars."""
    from pinder.printing.kernels import write_fixed

    text = np.full((values.size, width), BLANK, np.uint8)
    write_fixed(np.require(values, float, ["C", "W"]).ravel(), decimals, 10.0**decimals, text)
    return text


def spelled(values: np.ndarray, texts: list[str], distinct: np.ndarray, width: int) -> np.ndarray:
    """A byte matrix that has `texts[k]`, right-justified, wherever `values` holds the sorted `distinct[k]`."""
    table = np.frombuffer("".join(text.rjust(width) for text in texts).encode(), np.uint8).reshape(-1, width)
    return table[np.searchsorted(distinct, values.ravel())]


def exact_decimals(values: np.ndarray, least: int, most: int = _MOST_DECIMALS) -> int | None:
    """The fewest decimals, from `least` to `most`, that write every value exactly."""
    largest = np.abs(values).max(initial=0)
    for decimals in range(least, most + 1):
        if largest * 10.0**decimals >= _EXACT_LIMIT:
            break
        if (np.rint(values * 10.0**decimals) / 10.0**decimals == values).all():
            return decimals
    return None


def width_for(values: np.ndarray, decimals: int, least: int) -> int:
    """A field width with a blank before the longest value."""
    extremes = (np.fmin.reduce(values, axis=None, initial=0), np.fmax.reduce(values, axis=None, initial=0))
    return max(least, min(17, 1 + max(len(f"{value:.{decimals}f}") for value in extremes)))


def exact_fields(values: np.ndarray, least_width: int, least_decimals: int | None) -> np.ndarray:
    """Fields that lose no digit: Fw.d widened as needed, or E format if that fails or `least_decimals` is None."""
    decimals = None if least_decimals is None else exact_decimals(values, least_decimals)
    if decimals is not None and np.abs(values).max() * 10.0**decimals < _EXACT_LIMIT / 10:
        return fixed(values, width_for(values, decimals, least_width), decimals)
    distinct = np.unique(values)
    digits = max(3, *map(significant_digits, distinct.tolist()))
    texts = [exact_scientific(value, digits) for value in distinct.tolist()]
    return spelled(values, texts, distinct, max(least_width, 1 + max(map(len, texts))))


def wrapped(fields: np.ndarray, rows: int, numbered: bool = True) -> str:
    """Each row on as many lines as it needs, the first led by the row's number."""
    columns, width = len(fields) // rows, fields.shape[1]
    margin = _margin(rows)
    per_line = (PAGE_WIDTH - margin) // width
    if columns > per_line >= 5:
        per_line -= per_line % 5  # easier to count along
    by_row = fields.reshape(rows, columns * width)
    pieces = []
    for start in range(0, columns, per_line):
        lead = _row_numbers(rows) if numbered and not start else np.full((rows, margin), BLANK, np.uint8)
        pieces += [lead, by_row[:, start * width : (start + per_line) * width], np.full((rows, 1), _NEWLINE, np.uint8)]
    return _decoded(pieces)


def strips(fields: np.ndarray, rows: int) -> list[dict[str, object]]:
    """A table cut into page-wide strips, each with its `first` and `last` column, `heading` line and `rows` text."""
    columns, width = len(fields) // rows, fields.shape[1]
    margin = _margin(rows)
    per_strip = (PAGE_WIDTH - margin) // width
    by_row, lead = fields.reshape(rows, columns * width), _row_numbers(rows)
    newline = np.full((rows, 1), _NEWLINE, np.uint8)
    cut = []
    for start in range(0, columns, per_strip):
        numbers = range(start + 1, min(start + per_strip, columns) + 1)
        heading = _ruler(numbers, margin) if width == 1 else " " * margin + (f"%{width}d" * len(numbers)) % (*numbers,)
        body = _decoded([lead, by_row[:, start * width : numbers[-1] * width], newline])
        cut.append({"first": numbers[0], "last": numbers[-1], "heading": heading, "rows": body})
    return cut


def _margin(rows: int) -> int:
    return max(4, len(str(rows))) + 2


@lru_cache(maxsize=8)
def _row_numbers(rows: int) -> np.ndarray:
    text = (f"%{_margin(rows) - 2}d  " * rows) % (*range(1, rows + 1),)
    return np.frombuffer(text.encode(), np.uint8).reshape(rows, -1)


@lru_cache(maxsize=64)
def _ruler(numbers: range, margin: int) -> str:
    """Column numbers over a map: each multiple of ten ends above its column."""
    marks = "".join("+" if number % 5 == 0 else "-" for number in numbers)
    labels = ""
    for position, number in enumerate(numbers, margin + 1):
        if number % 10 == 0 or (position == margin + 1 and number % 10 < 4):
            labels += str(number).rjust(position - len(labels))
    return f"{labels}\n{' ' * margin}{marks}"


def _decoded(pieces: list[np.ndarray]) -> str:
    return str(np.concatenate(pieces, axis=1).reshape(-1)[:-1].data, "ascii")
