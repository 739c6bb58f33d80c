"""Lines that hold nothing but plain numbers. They are most of a large printout, and are read as whole arrays."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pinder.validate.printout.numbers import SCIENTIFIC, WHOLE

_NUMBER_OR_POINT = rb"(?:-?\d{1,20}+(?:\.\d{0,20}+(?:E[-+]\d\d)?+)?+|\.)"
_CLEAN_LINE = re.compile(rb"(?: *+" + _NUMBER_OR_POINT + rb"(?![^ ]))++ *+")
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"000000000")
_EXPONENT_WIDTH = len("E+00")

# A float holds these exactly, so one product or quotient of the two is rounded just as float() rounds the text.
_EXACT_MANTISSA = 2.0**53
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


class CleanNumbers(NamedTuple):
    """One entry a field, as in `Cell`. A lone point has the value NaN.

    The fields of the n-th line run from `starts[n]` to `starts[n + 1]`.
    """

    value: np.ndarray
    half: np.ndarray
    style: np.ndarray
    starts: np.ndarray


def is_clean(line: str) -> bool:
    """Plain numbers or points between blanks, with nothing to repair or to part."""
    return _is_clean_outline(line.encode("ascii", "replace").translate(_DIGITS_AS_ZERO))


@lru_cache(maxsize=2000)
def _is_clean_outline(outline: bytes) -> bool:
    """Most lines of a table differ only in their digits, and so share one test."""
    return _CLEAN_LINE.fullmatch(outline) is not None


def read_clean_lines(lines: Sequence[str]) -> CleanNumbers:
    """Every line must pass `is_clean`, or be empty."""
    text = "\n".join(["", *lines, ""]).encode("ascii")
    characters = np.frombuffer(text, np.uint8)
    is_printed = characters > ord(" ")
    edges = np.flatnonzero(is_printed[1:] != is_printed[:-1]) + 1
    first = edges[0::2].copy()
    stop = edges[1::2].copy()

    exponent_start = np.maximum(stop - _EXPONENT_WIDTH, first)
    has_exponent = characters[exponent_start] == ord("E")
    mantissa_stop = np.where(has_exponent, exponent_start, stop)
    mantissa, decimals, has_point = _read_mantissas(characters, first, mantissa_stop)
    power = -decimals  # of the last digit
    power[has_exponent] += _read_exponents(characters, exponent_start[has_exponent])

    size = np.abs(power)
    scale = _EXACT_POWERS.take(size, mode="clip")
    value = np.where(power < 0, mantissa / scale, mantissa * scale)
    np.negative(value, out=value, where=characters[first] == ord("-"))
    is_inexact = (mantissa >= _EXACT_MANTISSA) | (size >= _EXACT_POWERS.size)
    for index in np.flatnonzero(is_inexact).tolist():
        value[index] = float(text[first[index] : stop[index]])
    value[characters[first] == ord(".")] = np.nan

    half = 0.5 * 10.0**power
    half[has_exponent & (mantissa == 0)] = 0.0
    style = np.where(has_point, decimals, WHOLE)
    style[has_exponent] += SCIENTIFIC
    line_ends = np.flatnonzero(characters == ord("\n"))
    return CleanNumbers(value, half, style, np.searchsorted(first, line_ends))


def _read_mantissas(
    characters: np.ndarray, first: np.ndarray, stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each field's digits as one whole number, how many of them follow its point, and whether it has a point."""
    mantissa = np.zeros(first.size)
    decimals = np.zeros(first.size, np.uint8)
    has_point = np.zeros(first.size, bool)
    for offset in range((stop - first).max(initial=0)):
        character = characters[np.minimum(first + offset, stop)]
        is_digit = (character >= ord("0")) & (character <= ord("9"))
        mantissa = np.where(is_digit, 10 * mantissa + (character - ord("0")), mantissa)
        decimals += is_digit & has_point
        has_point |= character == ord(".")
    return mantissa, decimals.astype(int), has_point


def _read_exponents(characters: np.ndarray, letter: np.ndarray) -> np.ndarray:
    """`letter` is where each E stands, before a sign and two digits."""
    tens = characters[letter + 2].astype(int) - ord("0")
    units = characters[letter + 3].astype(int) - ord("0")
    sign = np.where(characters[letter + 1] == ord("-"), -1, 1)
    return sign * (10 * tens + units)
