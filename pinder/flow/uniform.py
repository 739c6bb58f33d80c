"""Arrays that one number stands for."""

import numpy as np

from pinder.flow.layout import Layout
from pinder.flow.layout.names import array_shape


def filled(layout: Layout, name: str, value: float, grid: tuple[int, int]) -> np.ndarray:
    """One conductivity for the whole grid leaves the outer ring outside the aquifer, as the method needs."""
    array = np.full(array_shape(name, *grid), float(value))
    return without_outer_ring(array) if name == layout.outline else array


def without_outer_ring(array: np.ndarray) -> np.ndarray:
    """A copy with zeros in its outermost rows and columns."""
    return np.pad(array[1:-1, 1:-1], 1)


def inner_value(values: np.ndarray) -> float:
    """The first that is not on the outer ring."""
    return float(values[1, 1] if values.ndim == 2 else values[1])


def one_number(layout: Layout, name: str, values: np.ndarray, grid: tuple[int, int]) -> float | None:
    """The number that `filled` would turn into these values, if there is one."""
    value = inner_value(values)
    return value if np.array_equal(values, filled(layout, name, value, grid)) else None
