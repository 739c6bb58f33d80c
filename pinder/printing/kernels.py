"""Numbers to characters, and characters to lines, compiled by Numba. Text is an array of ASCII codes."""

import numpy as np

from pinder.compiling import inner, kernel
from pinder.printing.numbers import EXACT_LIMIT

Array = np.ndarray

_BLANK, _STAR, _POINT, _MINUS, _ZERO, _NEWLINE = b" *.-0\n"
_NEEDS_SIGN, _OVERFLOWS = range(2)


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
def _take_last_digits(rests: Array, needs_sign: Array, shows_zero: bool, is_first: bool, characters: Array) -> None:
    """One character for each field. A number with no digit left gives its sign, and after that blanks."""
    for n in range(len(rests)):
        rest = rests[n]
        higher = np.floor((rest + 0.5) * 0.1)  # exact below EXACT_LIMIT, and quicker than a division
        zero_gives_way = is_first & needs_sign[n]
        is_digit = (rest > 0) | (shows_zero & ~zero_gives_way)
        filler = _MINUS if needs_sign[n] else _BLANK
        characters[n] = _ZERO + np.int32(rest - 10 * higher) if is_digit else filler
        needs_sign[n] &= is_digit
        rests[n] = higher


@inner
def _spell(values: Array, decimals: int, places: Array, rests: Array, flags: Array) -> None:
    """Fill every place but the point's, from the last to the first, and flag the values that do not fit."""
    scale = _power_of_ten(decimals)
    needs_sign = flags[_NEEDS_SIGN]
    overflows = flags[_OVERFLOWS]
    for n in range(len(values)):
        scaled = _rounded_product(abs(values[n]), scale)
        rests[n] = scaled if scaled < EXACT_LIMIT else 0.0
        needs_sign[n] = (values[n] < 0) & (scaled > 0)
        overflows[n] = scaled >= EXACT_LIMIT
    point = len(places) - decimals - 1
    for place in range(len(places) - 1, -1, -1):
        if place != point:
            _take_last_digits(rests, needs_sign, place >= point - 1, place == 0, places[place])
    for n in range(len(values)):
        overflows[n] |= (rests[n] > 0) | needs_sign[n]


@kernel
def _write_fixed(values: Array, decimals: int, fields: Array, places: Array, rests: Array, flags: Array) -> None:
    _spell(values, decimals, places, rests, flags)
    overflows = flags[_OVERFLOWS]
    point = len(places) - decimals - 1
    for place in range(len(places)):
        characters = places[place]
        for n in range(len(values)):
            character = _BLANK if np.isnan(values[n]) else characters[n]
            character = _POINT if place == point else character
            characters[n] = _STAR if overflows[n] else character
        for n in range(len(values)):
            fields[n, place] = characters[n]


def fixed_fields(values: Array, width: int, decimals: int) -> Array:
    """Fortran's Fw.d, with a row for each value. NaN is a lone point, and what does not fit is stars.

    All the fields advance together, a place at a time, so that the loops vectorise.
    """
    count = len(values)
    fields = np.empty((count, width), np.uint8)
    # A kernel that made its own arrays would load much of Numba's compiler.
    places = np.empty((width, count), np.uint8)
    rests = np.empty(count)
    flags = np.empty((2, count), bool)
    _write_fixed(values, decimals, fields, places, rests, flags)
    return fields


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


@kernel
def lay_out(rows: Array, first: int, stop: int, per_line: int, margin: int, is_numbered: bool, text: Array) -> None:
    """Copy the characters `first` to `stop` of each row to lines of at most `per_line` after a margin.

    A row's number ends two columns before the margin does.
    """
    position = 0
    for row in range(len(rows)):
        number = row + 1 if is_numbered else 0
        for start in range(first, stop, per_line):
            count = min(per_line, stop - start)
            line = text[position : position + margin + count + 1]
            position += len(line)
            line[:margin] = _BLANK
            place = margin - 3
            while number > 0:
                line[place] = _ZERO + number % 10
                number //= 10
                place -= 1
            characters = rows[row, start:]
            after_margin = line[margin:]
            for offset in range(count):
                after_margin[offset] = characters[offset]
            line[-1] = _NEWLINE
