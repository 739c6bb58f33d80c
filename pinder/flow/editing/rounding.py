"""The nearest values that a field can hold."""

import numpy as np

from pinder.cards.fields import Format
from pinder.printing.numbers import nearest_punchable

_QUICKLY_ROUNDED = (Format("F", 4), Format("F", 10), Format("F", 10, 4))


def nearest_value(value: float, field_format: Format) -> float:
    """Zero for a value that is too large for the field."""
    try:
        return nearest_punchable(value, field_format)
    except ValueError:
        return 0.0


def nearest_values(values: np.ndarray, field_format: Format) -> np.ndarray:
    """For any format, one distinct value at a time."""
    distinct, which = np.unique(values, return_inverse=True)
    nearest = [nearest_value(float(f"{value:.13g}"), field_format) for value in distinct.tolist()]
    return np.array(nearest)[which].reshape(values.shape)


def round_to_field(values: np.ndarray, field_format: Format) -> np.ndarray:
    """Each value to as many significant digits as its sign and size leave room for."""
    if field_format not in _QUICKLY_ROUNDED:
        return nearest_values(values, field_format)
    size = np.abs(values)
    exponent = np.floor(np.log10(np.where(size > 0, size, 1))).astype(int)
    room = np.where(values < 0, field_format.width - 1, field_format.width)
    plain = _plain_digits(exponent, room, field_format)
    digits = np.maximum(plain, _digits_before_a_power(exponent, room, field_format))
    places = digits - exponent - 1
    scale = 10.0 ** np.abs(places)
    rounded = np.where(places >= 0, np.rint(values * scale) / scale, np.rint(values / scale) * scale)
    inexact = np.abs(places) > 22  # where a power of ten is no exact double
    rounded[inexact] = [float(f"{value:.12g}") for value in rounded[inexact]]
    return np.where(digits > 0, rounded, 0.0)


def _plain_digits(exponent: np.ndarray, room: np.ndarray, field_format: Format) -> np.ndarray:
    """The significant digits that fit in `room` columns with no power of ten, as in 12.5, .012 or 1250."""
    whole_digits = exponent + 1
    leading_zeros = np.maximum(-whole_digits, 0)
    digits = np.where(whole_digits < room, room - 1 - leading_zeros, 0)
    if field_format.decimals == 0:  # a whole number may fill the field, with no point
        return np.where(whole_digits == room, room, digits)
    return digits


def _digits_before_a_power(exponent: np.ndarray, room: np.ndarray, field_format: Format) -> np.ndarray:
    """Those that fit beside a signed power of one or two figures, as in 12-4. Wide fields keep their point."""
    if field_format.width > 4:
        digits = room - 3
        power = exponent + 1
    else:
        digits = room - 2
        power = exponent + 1 - digits
    return np.where(np.abs(power) > 9, digits - 1, digits)
