"""Single numbers in Fortran's output formats."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

from pinder.cards.fields import Format

_EXPONENT = re.compile(r"[\d.][-+E]")
_PLAIN_DESCRIPTOR = re.compile(r"([EF])(\d+)\.([1-9])")
_MOST_EXACT_COLUMNS = 16


@lru_cache(maxsize=64)
def _writer(descriptor: str) -> Any:
    from fortranformat import FortranRecordWriter

    return FortranRecordWriter(f"({descriptor})")


@lru_cache(maxsize=4096)
def fortran(value: float, descriptor: str) -> str:
    """`value` under an edit descriptor such as `E10.3`; stars if it does not fit."""
    if descriptor.startswith("F") and math.isfinite(value):
        # fortranformat rounds ties away from zero, and gfortran to even.
        value = round(float(value), int(descriptor.partition(".")[2]))
    return _with_room_to_spare(value, descriptor) or str(_writer(descriptor).write([value]))


def _with_room_to_spare(value: float, descriptor: str) -> str:
    """The usual cases of Ew.d and Fw.d, which saves a twentieth of a small deck's time; empty for any other."""
    plain = _PLAIN_DESCRIPTOR.fullmatch(descriptor)
    if not (plain and isinstance(value, float) and 1e-90 < abs(value) < 1e15):
        return ""
    width = int(plain[2])
    decimals = int(plain[3])
    if plain[1] == "F":
        text = f"{value:.{decimals}f}"
    else:
        further_digits = f"{abs(value):.{decimals + 2}e}"[decimals + 1 : decimals + 4]
        if further_digits == "500":  # a tie, perhaps
            return ""
        text = _scientific(value, decimals)
    return text.rjust(width) if len(text) <= min(width, _MOST_EXACT_COLUMNS) else ""


def significant_digits(value: float) -> int:
    """How many digits it takes to write `value` exactly."""
    mantissa = repr(float(abs(value))).partition("e")[0]
    return max(len(mantissa.replace(".", "").strip("0")), 1)


def exact_scientific(value: float, least_digits: int = 3) -> str:
    """`0.800E+02`, with more digits if the value has them."""
    return _scientific(value, max(least_digits, significant_digits(value)))


def _scientific(value: float, digits: int) -> str:
    if value == 0:
        return f"0.{'0' * digits}E+00"
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    return f"{'-' if value < 0 else ''}0.{mantissa.replace('.', '')}E{int(exponent) + 1:+03d}"


@lru_cache(maxsize=65536)
def punch_field(value: float, field_format: Format) -> str | None:
    """A right-justified field that reads back as exactly `value`, or None if there is none."""
    if field_format.is_integer:
        spellings = [str(int(value))] if value == int(value) else []
    else:
        spellings = _spellings(value, field_format.decimals)
    if field_format.scale and value:  # a scale factor acts only on a field with no exponent
        scaled = _spellings(float(Decimal(repr(float(value))).scaleb(field_format.scale)), field_format.decimals)
        spellings = [text for text in scaled if not _EXPONENT.search(text)] + [*filter(_EXPONENT.search, spellings)]
    return next((text.rjust(field_format.width) for text in spellings if len(text) <= field_format.width), None)


def nearest_punchable(value: float, field_format: Format) -> float:
    """The closest value that a field can hold. Raises ValueError if it is too large."""
    value = float(round(value)) if field_format.is_integer else value
    for digits in range(min(field_format.width, 17), 0, -1):
        rounded = float(f"{value:.{digits - 1}e}")
        if punch_field(rounded, field_format) is not None:
            return rounded
    if abs(value) < 1:
        return 0.0
    raise ValueError(f"{value} does not fit {field_format}")


def _spellings(value: float, implied: int) -> list[str]:
    """Ways to write a value, the most readable first."""
    if value == 0:
        return ["0.", "0"]
    mantissa, exponent_text = f"{abs(value):.{significant_digits(value) - 1}e}".split("e")
    digits, exponent = mantissa.replace(".", ""), int(exponent_text)
    point = exponent + 1
    plain = f"{digits[:point].ljust(point, '0')}.{digits[point:]}" if point > 0 else f".{'0' * -point}{digits}"
    scientific = f"{digits[0]}.{digits[1:].ljust(3, '0')}E{exponent:+03d}"
    spellings = [scientific] if exponent < -3 else []
    spellings += [plain if point > 0 else "0" + plain, plain]
    shift = point - len(digits) + implied  # the power of ten left when no point is punched
    if shift >= 0 and implied == 0:
        spellings.append(digits + "0" * shift)
    spellings += [scientific, f"{digits[0]}.{digits[1:]}E{exponent}"]
    spellings += [f"{digits[:whole]}.{digits[whole:]}{point - whole:+d}" for whole in range(len(digits) + 1)]
    spellings += [f"{digits}E{shift}", digits + "0" * shift if shift >= 0 else f"{digits}{shift}"]
    spellings += [f"{digits}{'0' * zeros}{shift - zeros:+d}" for zeros in range(3)]
    return [("-" if value < 0 else "") + text for text in spellings]
