"""Single numbers in Fortran's output formats."""

import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain, filterfalse
from typing import Any

from pinder.cards.fields import Format
from pinder.messages import msg

EXACT_LIMIT = 1e15  # a double holds every whole number below this
_EXPONENT = re.compile(r"[\d.][-+E]")
_PLAIN_DESCRIPTOR = re.compile(r"([EF])(\d+)\.([1-9])")
_MOST_EXACT_COLUMNS = 16
_NEAR_TIE = 0.499


@lru_cache(maxsize=64)
def _writer(descriptor: str) -> Any:
    from fortranformat import FortranRecordWriter

    return FortranRecordWriter(f"({descriptor})")


@lru_cache(maxsize=4096)
def _by_library(value: float, descriptor: str, _sign: float) -> str:
    """The sign is in the cache's key because 0.0 equals -0.0."""
    return str(_writer(descriptor).write([value]))


@lru_cache(maxsize=64)
def _plain_descriptor(descriptor: str) -> Format | None:
    return Format.parse(descriptor) if _PLAIN_DESCRIPTOR.fullmatch(descriptor) else None


def fortran(value: float, descriptor: str) -> str:
    """`value` under an edit descriptor such as `E10.3`; stars if it does not fit."""
    if descriptor.startswith("F") and math.isfinite(value):
        # fortranformat rounds ties away from zero, and gfortran to even.
        value = round(float(value), int(descriptor.partition(".")[2]))
    if not isinstance(value, float):
        return _by_library(value, descriptor, 0)
    plain = _plain_descriptor(descriptor)
    if plain and 1e-90 < abs(value) < EXACT_LIMIT:
        text = _by_python(value, plain)
        if text and len(text) <= plain.width and len(text) <= _MOST_EXACT_COLUMNS:
            return text.rjust(plain.width)
    return _by_library(value, descriptor, math.copysign(1, value))


def _by_python(value: float, plain: Format) -> str:
    """The usual cases of Ew.d and Fw.d, twenty times quicker than the library; empty if the rounding is in doubt."""
    decimals = plain.decimals
    if plain.letter == "F":
        return f"{value:.{decimals}f}"
    size = abs(value)
    exponent = math.floor(math.log10(size)) + 1
    scaled = size * 10.0 ** (decimals - exponent)
    rounded = round(scaled)
    digits = str(rounded)
    if abs(scaled - rounded) > _NEAR_TIE or len(digits) != decimals:
        return ""
    sign = "-" if value < 0 else ""
    return f"{sign}0.{digits}E{exponent:+03d}"


def significant_digits(value: float) -> int:
    """How many digits it takes to write `value` exactly."""
    mantissa = repr(float(abs(value))).partition("e")[0]
    return max(len(mantissa.replace(".", "").strip("0")), 1)


@lru_cache(maxsize=1024)
def exact_scientific(value: float, least_digits: int = 3) -> str:
    """`0.800E+02`, with more digits if the value has them."""
    return _scientific(value, max(least_digits, significant_digits(value)))


def _scientific(value: float, digits: int) -> str:
    if value == 0:
        return f"0.{'0' * digits}E+00"
    sign = "-" if value < 0 else ""
    mantissa, _, exponent = f"{abs(value):.{digits - 1}e}".partition("e")
    return f"{sign}0.{mantissa[0]}{mantissa[2:]}E{int(exponent) + 1:+03d}"  # Fortran has no digit before the point


@lru_cache(maxsize=65536)
def punch_field(value: float, field_format: Format) -> str | None:
    """A right-justified field that reads back as exactly `value`, or None if there is none."""
    for text in _spellings_for(value, field_format):
        if len(text) <= field_format.width:
            return text.rjust(field_format.width)
    return None


def nearest_punchable(value: float, field_format: Format) -> float:
    """The closest value that a field can hold. Raises ValueError if it is too large."""
    value = float(round(value)) if field_format.is_integer else value
    for digits in range(min(field_format.width, 17), 0, -1):
        rounded = float(f"{value:.{digits - 1}e}")
        if punch_field(rounded, field_format) is not None:
            return rounded
    if abs(value) < 1:
        return 0.0
    raise ValueError(msg("{value} does not fit {format}", value=value, format=field_format))


def _spellings_for(value: float, field_format: Format) -> Iterable[str]:
    spellings: Iterable[str]
    if field_format.is_integer:
        spellings = [str(int(value))] if value == int(value) else []
    else:
        spellings = _spellings(value, field_format.decimals)
    if not (field_format.scale and value):
        return spellings
    # A scale factor acts only on a field with no exponent.
    scaled = float(Decimal(repr(float(value))).scaleb(field_format.scale))
    without_exponent = filterfalse(_EXPONENT.search, _spellings(scaled, field_format.decimals))
    return chain(without_exponent, filter(_EXPONENT.search, spellings))


def _spellings(value: float, implied: int) -> Iterable[str]:
    """Ways to write a value in a field with so many implied decimals, the most readable first."""
    if value == 0:
        return ["0.", "0"]
    mantissa, exponent = f"{abs(value):.{significant_digits(value) - 1}e}".split("e")
    unsigned = _unsigned_spellings(mantissa.replace(".", ""), int(exponent), implied)
    return ("-" + text for text in unsigned) if value < 0 else unsigned


def _unsigned_spellings(digits: str, exponent: int, implied: int) -> Iterator[str]:
    """`exponent` is the power of ten of the first digit."""
    point = exponent + 1
    scientific = f"{digits[0]}.{digits[1:].ljust(3, '0')}E{exponent:+03d}"
    if exponent < -3:
        yield scientific
    if point > 0:
        yield f"{digits[:point].ljust(point, '0')}.{digits[point:]}"
    else:
        yield f"0.{'0' * -point}{digits}"
        yield f".{'0' * -point}{digits}"
    shift = point - len(digits) + implied  # the power of ten left when no point is punched
    if shift >= 0 and implied == 0:
        yield digits + "0" * shift
    yield scientific
    yield f"{digits[0]}.{digits[1:]}E{exponent}"
    for whole in range(len(digits) + 1):
        yield f"{digits[:whole]}.{digits[whole:]}{point - whole:+d}"
    yield f"{digits}E{shift}"
    yield digits + "0" * shift if shift >= 0 else f"{digits}{shift}"
    for zeros in range(3):
        yield f"{digits}{'0' * zeros}{shift - zeros:+d}"
