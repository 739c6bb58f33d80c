"""Whole arrays as fixed-width text, with no Python loop over their values."""

import numpy as np

from pinder.cards.cards import BLANK
from pinder.printing.numbers import exact_scientific, significant_digits

PAGE_WIDTH = 132
_NEWLINE, _STAR, _POINT, _MINUS, _ZERO = b"\n*.-0"
_MOST_DECIMALS = 9
_EXACT_LIMIT = 1e15


def fixed(values: np.ndarray, width: int, decimals: int) -> np.ndarray:
    """Fortran's Fw.d as a byte matrix with a row for each value. NaN prints as a lone point, overflow as stars."""
    values = values.ravel()
    with np.errstate(over="ignore", invalid="ignore"):
        size = np.abs(values) * 10.0**decimals
        scaled = np.rint(size)
        ties = np.flatnonzero(np.abs(size - scaled) == 0.5)
    for index in ties:  # the product may have rounded onto the tie
        scaled[index] = float(f"{abs(values[index]):.{decimals}f}".replace(".", ""))
    negative = (values < 0) & (scaled > 0)
    room = min(10.0 ** (width - 1), _EXACT_LIMIT)
    unfit = ~(scaled < np.where(negative, room / 10, room)) | (negative & (decimals == width - 1))
    scaled[unfit] = 0
    largest = int(scaled.max(initial=0))
    rest = scaled.astype(np.uint32 if largest < 2**32 else np.uint64)

    text = np.full((width, values.size), BLANK, np.uint8)
    units = width - decimals - 2
    text[units + 1] = _POINT
    sign_due = negative.view(np.uint8) * np.uint8(_MINUS - BLANK)
    first = max(0, min(units, width - 1 - len(str(largest))) - 1)
    for column in (*range(width - 1, units + 1, -1), *range(units, first - 1, -1)):
        shown = rest > 0
        quotient = rest // 10
        digit = (rest - quotient * 10).astype(np.uint8) + np.uint8(_ZERO)
        rest = quotient
        if column > units or (column == units and column > 0):
            text[column] = digit
            continue
        if column == units:
            shown |= ~negative  # the zero before the point gives way to a sign
        text[column] = np.where(shown, digit, sign_due + np.uint8(BLANK))
        sign_due = sign_due * shown
    if unfit.any():
        missing = np.isnan(values)
        text[:, unfit] = np.where(missing[unfit], np.uint8(BLANK), np.uint8(_STAR))
        text[units + 1, missing] = _POINT
    return text.T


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


def _row_numbers(rows: int) -> np.ndarray:
    text = (f"%{_margin(rows) - 2}d  " * rows) % (*range(1, rows + 1),)
    return np.frombuffer(text.encode(), np.uint8).reshape(rows, -1)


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
