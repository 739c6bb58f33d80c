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
    room = field_format.width - (values < 0)
    exponent = np.floor(np.log10(np.where(size > 0, size, 1))).astype(int)
    whole_only = (exponent == room - 1) & (field_format.decimals == 0)
    plain = np.where(exponent >= room - 1, room * whole_only, room - 1 + np.minimum(exponent + 1, 0))
    # Without a point, as in 12-4: digits, then a power of one or two figures. Wide fields keep their point.
    powered = room - 2 - (field_format.width > 4)
    powered -= np.abs(exponent + 1 - powered * (field_format.width == 4)) > 9
    digits = np.maximum(plain, powered)
    places = digits - exponent - 1
    scale = 10.0 ** np.abs(places)
    rounded = np.where(places >= 0, np.rint(values * scale) / scale, np.rint(values / scale) * scale)
    inexact = np.abs(places) > 22  # where a power of ten is no exact double
    rounded[inexact] = [float(f"{value:.12g}") for value in rounded[inexact]]
    return np.where(digits > 0, rounded, 0.0)
