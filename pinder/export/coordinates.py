"""Where the cells lie: x from the left edge of the first column, y up from the bottom edge of the last row."""

import numpy as np

from pinder.flow.numerics.model import Model


def x_bounds(model: Model) -> np.ndarray:
    """The left and right edge of each column."""
    edges = np.append(0, np.cumsum(model.column_widths))
    return np.column_stack([edges[:-1], edges[1:]])


def y_bounds(model: Model) -> np.ndarray:
    """The upper and lower edge of each row. Row 1 is at the top, so y falls."""
    from_the_bottom = np.append(0, np.cumsum(model.row_heights[::-1]))
    edges = from_the_bottom[::-1]
    return np.column_stack([edges[:-1], edges[1:]])


def centres(bounds: np.ndarray) -> np.ndarray:
    """Midway between each pair of edges."""
    return bounds.mean(axis=1)
