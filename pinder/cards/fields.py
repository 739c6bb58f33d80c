"""Fortran's I, F and E input fields, converted a whole array at a time.

A state machine steps through the columns with every field advancing together. Its state says which part of a number,
such as `-12.5E+3`, a column belongs to. Below, `columns` is a byte matrix with one field in each of its columns.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from pinder.cards.cards import BLANK

_LARGEST_INTEGER = 2**31 - 1
_FEW = 100
_WORTH_SIFTING = 2000
_PLAIN_WHOLE = re.compile(rb" *-?\d{1,9}")
_PLAIN_REAL = re.compile(rb" *-?\d+\.\d*(E[-+]\d\d)?")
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
        """For descriptors in our own code. `formats.parse_format` takes a user's."""
        match = re.fullmatch(r"(?:(\d)P,?)?([IFE])(\d+)(?:\.(\d+))?", descriptor)
        if not match:
            raise ValueError(f"not an I, F or E edit descriptor: {descriptor}")
        scale, letter, width, decimals = match.groups(default="0")
        return cls(letter, int(width), int(decimals), int(scale))

    @property
    def is_integer(self) -> bool:
        return self.letter == "I"

    def __str__(self) -> str:
        if self.letter in "IAL":
            return f"{self.letter}{self.width}"
        scale = f"{self.scale}P" if self.scale else ""
        return f"{scale}{self.letter}{self.width}.{self.decimals}"


class Readings(NamedTuple):
    """Values with blanks ignored, and with blanks as zeros as FORTRAN IV had them. NaN marks an unreadable field."""

    ignore: np.ndarray
    zero: np.ndarray

    @property
    def are_shared(self) -> bool:
        """Where no field has a blank after its first character, one array serves as both readings."""
        return self.zero is self.ignore


(_START, _SIGN, _WHOLE, _BARE_POINT, _FRACTION, _LETTER, _EXPONENT_SIGN, _EXPONENT, _FAULT) = range(9)
_DIGITS = "0123456789"
_SIGNS = "+-&"  # an 026 keypunch's plus reads as an ampersand
_LETTERS = "EDQedq"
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
    if len(fields) <= _FEW and (readings := _read_few(fields, formats)):
        return readings
    if not isinstance(formats, Format):
        return _read_mixed(fields.tobytes(), tuple(formats))
    if fields.shape[1] == 4 and len(fields) > _WORTH_SIFTING:
        return _read_distinct(fields, formats)
    return _read_all(fields, formats)


def _read_few(fields: np.ndarray, formats: Format | list[Format]) -> Readings | None:
    """Starting the state machine costs more than Python takes for a few fields. None unless all are plain."""
    texts = np.ascontiguousarray(fields).view(f"V{fields.shape[1]}").ravel().tolist()
    if isinstance(formats, Format):
        by_text = {text: _plain_value(text, formats) for text in set(texts)}
        values = [by_text[text] for text in texts]
    else:
        values = list(map(_plain_value, texts, formats))
    if None in values:
        return None
    shared = np.array(values, float)
    return Readings(shared, shared)


def _plain_value(text: bytes, field_format: Format) -> float | None:
    """None unless the field is blank, or ends in a number that Fortran and Python read alike."""
    if _PLAIN_REAL.fullmatch(text):
        is_plain = not (field_format.is_integer or field_format.scale)
    elif _PLAIN_WHOLE.fullmatch(text):
        is_plain = not (field_format.decimals or field_format.scale)
    else:
        return None if text.strip(b" ") else 0.0
    return float(text) + 0.0 if is_plain else None  # adding zero clears the sign of -0.0


@lru_cache(maxsize=16)
def _read_mixed(fields: bytes, formats: tuple[Format, ...]) -> Readings:
    """Control cards, which are read once for each layout that is tried."""
    return _read_all(np.frombuffer(fields, np.uint8).reshape(len(formats), -1), list(formats))


def _read_distinct(fields: np.ndarray, field_format: Format) -> Readings:
    """Narrow fields are mostly blank or repeat their neighbour, so convert one of each run."""
    words = np.ascontiguousarray(fields).view(np.uint32).ravel()  # four characters compare as one number
    edges = np.flatnonzero(np.concatenate([[True], words[1:] != words[:-1], [True]]))
    distinct = words.take(edges[:-1]).view(np.uint8).reshape(-1, 4)
    readings = _read_all(distinct, field_format)
    lengths = edges[1:] - edges[:-1]
    ignore = readings.ignore.repeat(lengths)
    if readings.are_shared:
        return Readings(ignore, ignore)
    return Readings(ignore, readings.zero.repeat(lengths))


def _read_all(fields: np.ndarray, formats: Format | list[Format]) -> Readings:
    if isinstance(formats, Format):
        traits = np.array([[formats.decimals], [formats.scale], [formats.is_integer]])
    else:
        traits = np.array([(form.decimals, form.scale, form.is_integer) for form in formats]).T
    columns = np.ascontiguousarray(fields.T)
    ignore = _convert(columns, *traits)
    blank = columns == BLANK
    has_gap = (blank[1:] > blank[:-1]).any(axis=0)  # a blank follows something punched
    gapped = np.flatnonzero(has_gap & ~np.isnan(ignore))
    if not gapped.size:
        return Readings(ignore, ignore)
    begun = np.logical_or.accumulate(~blank[:, gapped])
    filled = np.where(begun & blank[:, gapped], np.uint8(ord("0")), columns[:, gapped])
    if not isinstance(formats, Format):
        traits = traits[:, gapped]
    zero = ignore.copy()
    zero[gapped] = _convert(filled, *traits)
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
    """The state of each field after each of its characters."""
    states = np.empty(columns.shape, np.uint8)
    state = np.zeros(columns.shape[1], np.uint16)
    for position, characters in enumerate(columns):
        state = _NEXT.take(state + characters)
        states[position] = state >> 8
    return states


def _convert(columns: np.ndarray, decimals: np.ndarray, scale: np.ndarray, integer: np.ndarray) -> np.ndarray:
    """The value of each field, or NaN. `decimals`, `scale` and `integer` are given once, or for each field."""
    states = _states(columns)
    is_complete = _IS_COMPLETE.take(states[-1])
    digits = columns - np.uint8(ord("0"))
    is_digit = digits <= 9
    is_minus = columns == ord("-")
    in_mantissa = is_digit & (states <= _FRACTION)
    mantissa = _accumulate(digits, in_mantissa)

    # A punched point overrides the format's decimals, and a punched exponent its scale factor.
    has_point = (columns == ord(".")).any(axis=0)
    punched_decimals = (in_mantissa & (states == _FRACTION)).sum(axis=0, dtype=np.uint8)
    power = -np.where(has_point, punched_decimals, decimals)
    has_exponent = states[-1] == _EXPONENT
    if has_exponent.any():
        exponent = _accumulate(digits, is_digit & (states == _EXPONENT))
        exponent = np.minimum(exponent, 9999).astype(int)
        has_negative_exponent = (is_minus & (states == _EXPONENT_SIGN)).any(axis=0)
        power += np.where(has_negative_exponent, -exponent, exponent)
    if scale.any():
        power -= np.where(has_exponent, 0, scale)

    # One product or quotient of two exact doubles is correctly rounded; the rare rest go through text.
    factor = _EXACT_POWERS.take(np.abs(power), mode="clip")
    values = np.where(power < 0, mantissa / factor, mantissa * factor)
    is_inexact = (np.abs(power) >= len(_EXACT_POWERS)) | (mantissa >= 2**53)
    for index in np.flatnonzero(is_complete & is_inexact):
        spelled = columns[in_mantissa[:, index], index].tobytes().decode()
        values[index] = float(f"0{spelled}e{power[index]}")

    is_faulty = ~is_complete | np.isinf(values)
    if integer.any():
        is_no_integer = (states[-1] > _WHOLE) | (values > _LARGEST_INTEGER)
        is_faulty |= integer.astype(bool) & is_no_integer
    is_negative = (is_minus & (states == _SIGN)).any(axis=0)
    np.negative(values, out=values, where=is_negative & (values != 0))
    values[is_faulty] = np.nan
    return values


def _accumulate(digits: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """The whole number that each field's chosen digits spell."""
    number = np.zeros(digits.shape[1])
    shifts = chosen * np.uint8(9) + np.uint8(1)  # 10 where chosen, else 1; far quicker than np.where
    chosen_digits = digits * chosen
    for position in np.flatnonzero(chosen.any(axis=1)):
        number *= shifts[position]
        number += chosen_digits[position]
    return number
