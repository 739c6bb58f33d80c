"""Numbers to characters, compiled by Numba."""

import numpy as np

from pinder.compiling import inner, kernel

_BLANK, _STAR, _POINT, _MINUS, _ZERO = b" *.-0"
_EXACT_LIMIT = 1e15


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
    if abs(product - whole) == 0.5:
        (a, b), (c, d) = _halves(size), _halves(scale)
        lost = ((a * c - product) + a * d + b * c) + b * d
        if lost != 0:
            return product + (0.5 if lost > 0 else -0.5)
    return whole


@inner
def _write_field(value: float, scale: float, point: int, text: np.ndarray, row: int) -> bool:
    """False if the value does not fit."""
    scaled = _rounded_product(abs(value), scale)
    if not scaled < _EXACT_LIMIT:
        return False
    rest, ten, is_negative = np.uint64(scaled), np.uint64(10), value < 0 and scaled > 0
    for column in range(text.shape[1] - 1, point, -1):
        text[row, column], rest = _ZERO + rest % ten, rest // ten
    column = point - 1
    # The zero before the point gives way to a sign.
    while column >= 0 and (rest > 0 or (column == point - 1 and (column > 0 or not is_negative))):
        text[row, column], rest, column = _ZERO + rest % ten, rest // ten, column - 1
    if is_negative and column >= 0:
        text[row, column] = _MINUS
    return rest == 0 and (column >= 0 or not is_negative)


@kernel
def write_fixed(values: np.ndarray, decimals: int, scale: float, text: np.ndarray) -> None:
    """Fw.d into the rows of `text`, which start blank. `scale` is 10 to the power `decimals`."""
    width = text.shape[1]
    point = width - decimals - 1
    for row in range(len(values)):
        text[row, point] = _POINT
        if values[row] == values[row] and not _write_field(values[row], scale, point, text, row):
            for column in range(width):
                text[row, column] = _STAR
