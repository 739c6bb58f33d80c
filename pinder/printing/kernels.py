"""Numbers to characters, and characters to lines, compiled by Numba. Text is a flat array of ASCII codes."""

import numpy as np

from pinder.compiling import inner, kernel
from pinder.printing.numbers import EXACT_LIMIT

Array = np.ndarray

_BLANK, _STAR, _POINT, _MINUS, _ZERO, _NEWLINE = b" *.-0\n"
_TEN = np.uint64(10)


@inner
def _power_of_ten(exponent: int) -> float:
    power = 1.0
    for _ in range(exponent):
        power *= 10
    return power


@inner
def _halves(value: float) -> tuple[float, float]:
    """Two short numbers that add up to `value`, and whose products are exact (Veltkamp)."""
    spread = 134217729.0 * value
    high = spread - (spread - value)
    return high, value - high


@inner
def _rounded_product(size: float, scale: float) -> float:
    """The whole number nearest the exact product, which may only have been rounded onto a tie."""
    product = size * scale
    whole = np.rint(product)
    if abs(product - whole) != 0.5:
        return whole
    size_high, size_low = _halves(size)
    scale_high, scale_low = _halves(scale)
    lost = (size_high * scale_high - product) + size_high * scale_low + size_low * scale_high
    lost += size_low * scale_low
    return whole if lost == 0 else product + np.copysign(0.5, lost)


@inner
def _put(text: Array, position: int, code: int) -> None:
    text[np.uint64(position)] = code  # an unsigned index spares the test for a negative one


@inner
def _put_last_digit(text: Array, position: int, number: np.uint64) -> np.uint64:
    """Returns the number without that digit."""
    rest = number // _TEN
    _put(text, position, _ZERO + number - rest * _TEN)
    return rest


@inner
def _write_field(value: float, decimals: int, scale: float, text: Array, start: int, point: int) -> bool:
    """Write round the decimal point of a field that begins at `start`. False if the value does not fit."""
    scaled = _rounded_product(abs(value), scale)
    if not scaled < EXACT_LIMIT:
        return False
    needs_sign = value < 0 and scaled > 0
    rest = np.uint64(scaled)
    for place in range(decimals):
        rest = _put_last_digit(text, point + decimals - place, rest)
    position = point - 1
    room = start + 1 if needs_sign else start
    if position >= room:  # the zero before the point gives way to a sign
        rest = _put_last_digit(text, position, rest)
        position -= 1
    while rest > 0 and position >= room:
        rest = _put_last_digit(text, position, rest)
        position -= 1
    if rest > 0 or (needs_sign and position < start):
        return False
    if needs_sign:
        _put(text, position, _MINUS)
    return True


@kernel
def write_fixed(values: Array, width: int, decimals: int, text: Array) -> None:
    """Fortran's Fw.d, one field after another. NaN is a lone point, and a value that does not fit is stars."""
    scale = _power_of_ten(decimals)
    for position in range(len(text)):
        text[position] = _BLANK
    for index in range(len(values)):
        value = values[index]
        start = index * width
        if index > 0 and value == values[index - 1]:  # common in a deck's arrays
            for position in range(start, start + width):
                _put(text, position, text[np.uint64(position - width)])
            continue
        point = start + width - decimals - 1
        _put(text, point, _POINT)
        if not np.isnan(value) and not _write_field(value, decimals, scale, text, start, point):
            for position in range(start, start + width):
                _put(text, position, _STAR)


@kernel
def survey(values: Array, least: int, most: int) -> tuple[int, float, float]:
    """The fewest decimals from `least` to `most` that write every value exactly, or -1; and the values' extremes.

    The extremes take in zero, and pass over NaN.
    """
    lowest = 0.0
    highest = 0.0
    for index in range(len(values)):
        value = values[index]
        lowest = value if value < lowest else lowest
        highest = value if value > highest else highest
    for decimals in range(least, most + 1):
        scale = _power_of_ten(decimals)
        if max(highest, -lowest) * scale >= EXACT_LIMIT:
            break
        inexact = 0
        for index in range(len(values)):
            inexact += np.rint(values[index] * scale) / scale != values[index]
        if inexact == 0:
            return decimals, lowest, highest
    return -1, lowest, highest


@inner
def _write_margin(text: Array, start: int, margin: int, row_number: int) -> None:
    """Blanks, with the row's number two columns from their end unless it is 0."""
    for position in range(start, start + margin):
        _put(text, position, _BLANK)
    position = start + margin - 3
    rest = np.uint64(row_number)
    while rest > 0:
        rest = _put_last_digit(text, position, rest)
        position -= 1


@kernel
def lay_out(rows: Array, first: int, stop: int, per_line: int, margin: int, is_numbered: bool, text: Array) -> None:
    """Copy the characters `first` to `stop` of each row to lines of at most `per_line` after a margin."""
    position = 0
    for row in range(len(rows)):
        for start in range(first, stop, per_line):
            shows_number = is_numbered and start == first
            _write_margin(text, position, margin, row + 1 if shows_number else 0)
            position += margin
            count = min(per_line, stop - start)
            for offset in range(count):
                _put(text, position + offset, rows[row, np.uint64(start + offset)])
            position += count
            _put(text, position, _NEWLINE)
            position += 1
