"""Fortran's I, F and E input fields, converted a whole array at a time.

A state machine steps through the columns with every field advancing together.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from pinder.cards.cards import BLANK

_LARGEST_INTEGER = 2**31 - 1
_WORTH_SIFTING = 2000
_EXACT_POWERS = 10.0 ** np.arange(23)


@dataclass(frozen=True)
class Format:
    """An edit descriptor such as `I10`, `F10.4` or `1PE10.2`."""

    letter: str
    width: int
    decimals: int = 0
    scale: int = 0

    @classmethod
    def parse(cls, descriptor: str) -> Self:
        match = re.fullmatch(r"(?:(\d)P,?)?([IFE])(\d+)(?:\.(\d+))?", descriptor)
        if not match:
            raise ValueError(f"not an I, F or E edit descriptor: {descriptor}")
        return cls(match[2], int(match[3]), int(match[4] or 0), int(match[1] or 0))

    @property
    def is_integer(self) -> bool:
        return self.letter == "I"

    def __str__(self) -> str:
        if self.letter in "IAL":
            return f"{self.letter}{self.width}"
        return f"{f'{self.scale}P' if self.scale else ''}{self.letter}{self.width}.{self.decimals}"


class Readings(NamedTuple):
    """Values with blanks ignored, and with blanks as zeros as FORTRAN IV had them. NaN marks an unreadable field."""

    ignore: np.ndarray
    zero: np.ndarray


(_START, _SIGN, _WHOLE, _BARE_POINT, _FRACTION, _LETTER, _EXPONENT_SIGN, _EXPONENT, _FAULT) = range(9)
_DIGITS, _SIGNS, _LETTERS = "0123456789", "+-&", "EDQedq"  # an 026 keypunch's plus reads as an ampersand
_MOVES = {
    _START: {_SIGNS: _SIGN, _DIGITS: _WHOLE, ".": _BARE_POINT},
    _SIGN: {_DIGITS: _WHOLE, ".": _BARE_POINT},
    _WHOLE: {_DIGITS: _WHOLE, ".": _FRACTION, _LETTERS: _LETTER, _SIGNS: _EXPONENT_SIGN},
    _BARE_POINT: {_DIGITS: _FRACTION},
    _FRACTION: {_DIGITS: _FRACTION, _LETTERS: _LETTER, _SIGNS: _EXPONENT_SIGN},
    _LETTER: {_SIGNS: _EXPONENT_SIGN, _DIGITS: _EXPONENT},
    _EXPONENT_SIGN: {_DIGITS: _EXPONENT},
    _EXPONENT: {_DIGITS: _EXPONENT},
}


def _transitions() -> np.ndarray:
    """The next state times 256, indexed by the state times 256 plus the character."""
    table = np.full((_FAULT + 1, 256), _FAULT, np.uint16)
    for state, moves in _MOVES.items():
        table[state, BLANK] = state
        for characters, target in moves.items():
            table[state, list(characters.encode())] = target
    return table.ravel() << 8


_NEXT = _transitions()
_IS_COMPLETE = np.isin(np.arange(_FAULT + 1), (_START, _WHOLE, _FRACTION, _EXPONENT))


def read_fields(fields: np.ndarray, formats: Format | list[Format]) -> Readings:
    """Convert a byte matrix with one field a row, under one format or one for each field."""
    if not isinstance(formats, Format):
        return _read_mixed(fields.tobytes(), tuple(formats))
    is_worth_sifting = fields.shape[1] == 4 and len(fields) > _WORTH_SIFTING
    return _read_distinct(fields, formats) if is_worth_sifting else _read_all(fields, formats)


@lru_cache(maxsize=16)
def _read_mixed(fields: bytes, formats: tuple[Format, ...]) -> Readings:
    """Control cards, which are read once for each layout that is tried."""
    return _read_all(np.frombuffer(fields, np.uint8).reshape(len(formats), -1), list(formats))


def _read_distinct(fields: np.ndarray, field_format: Format) -> Readings:
    """Narrow fields are mostly blank or repeat their neighbour, so convert one of each run."""
    words = np.ascontiguousarray(fields).view(np.uint32).ravel()
    starts = np.flatnonzero(np.concatenate([[True], words[1:] != words[:-1]]))
    ignore, zero = _read_all(words.take(starts).view(np.uint8).reshape(-1, 4), field_format)
    lengths = np.diff(starts, append=len(words))
    values = ignore.repeat(lengths)
    return Readings(values, values if zero is ignore else zero.repeat(lengths))


def _read_all(fields: np.ndarray, formats: Format | list[Format]) -> Readings:
    if isinstance(formats, Format):
        traits = np.array([[formats.decimals], [formats.scale], [formats.is_integer]])
    else:
        traits = np.array([(each.decimals, each.scale, each.is_integer) for each in formats]).T
    columns = np.ascontiguousarray(fields.T)
    ignore = _convert(columns, *traits)
    blank = columns == BLANK
    gapped = np.flatnonzero((blank[1:] > blank[:-1]).any(axis=0) & ~np.isnan(ignore))
    if not gapped.size:
        return Readings(ignore, ignore)
    begun = np.logical_or.accumulate(~blank[:, gapped])
    filled = np.where(begun & blank[:, gapped], np.uint8(ord("0")), columns[:, gapped])
    zero = ignore.copy()
    zero[gapped] = _convert(filled, *(traits if isinstance(formats, Format) else traits[:, gapped]))
    return Readings(ignore, zero)


@lru_cache(maxsize=1024)
def read_field(text: str, field_format: Format) -> tuple[float, float]:
    """Both readings of one field, padded with blanks to its width."""
    field = np.frombuffer(text.ljust(field_format.width).encode("ascii", "replace"), np.uint8)
    ignore, zero = read_fields(field[np.newaxis], field_format)
    return float(ignore[0]), float(zero[0])


def malformed(fields: np.ndarray) -> np.ndarray:
    """Which fields do not spell a real number. Quicker than converting them."""
    return ~_IS_COMPLETE.take(_states(fields.T)[-1])


def _states(columns: np.ndarray) -> np.ndarray:
    states = np.empty(columns.shape, np.uint8)
    state = np.zeros(columns.shape[1], np.uint16)
    for position, characters in enumerate(columns):
        state = _NEXT.take(state + characters)
        states[position] = state >> 8
    return states


def _convert(columns: np.ndarray, decimals: np.ndarray, scale: np.ndarray, integer: np.ndarray) -> np.ndarray:
    states = _states(columns)
    complete = _IS_COMPLETE.take(states[-1])
    digits = columns - np.uint8(ord("0"))
    is_digit, is_minus = digits <= 9, columns == ord("-")
    in_mantissa = is_digit & (states <= _FRACTION)
    mantissa = _accumulate(digits, in_mantissa)
    places = (in_mantissa & (states == _FRACTION)).sum(axis=0, dtype=np.uint8)
    power = -np.where((columns == ord(".")).any(axis=0), places, decimals)
    has_exponent = states[-1] == _EXPONENT
    if has_exponent.any():
        exponent = np.minimum(_accumulate(digits, is_digit & (states == _EXPONENT)), 9999).astype(int)
        power += np.where((is_minus & (states == _EXPONENT_SIGN)).any(axis=0), -exponent, exponent)
    if scale.any():
        power -= scale * ~has_exponent

    # One product or quotient of two exact doubles is correctly rounded; the rare rest go through text.
    factor = _EXACT_POWERS.take(np.abs(power), mode="clip")
    values = np.where(power < 0, mantissa / factor, mantissa * factor)
    for index in np.flatnonzero(complete & ((np.abs(power) >= len(_EXACT_POWERS)) | (mantissa >= 2**53))):
        values[index] = float(f"0{columns[in_mantissa[:, index], index].tobytes().decode()}e{power[index]}")

    faulty = ~complete | np.isinf(values)
    if integer.any():
        faulty |= integer.astype(bool) & ((states[-1] > _WHOLE) | (values > _LARGEST_INTEGER))
    np.negative(values, out=values, where=(is_minus & (states == _SIGN)).any(axis=0) & (values != 0))
    values[faulty] = np.nan
    return values


def _accumulate(digits: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """The whole number that each field's chosen digits spell."""
    number = np.zeros(digits.shape[1])
    shifts, digits = chosen * np.uint8(9) + np.uint8(1), digits * chosen
    for position in np.flatnonzero(chosen.any(axis=1)):
        number *= shifts[position]
        number += digits[position]
    return number
