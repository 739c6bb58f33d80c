"""What to plot, said once for the line printer and for the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np


@dataclass(frozen=True, eq=False)
class Series:
    """Series of one `group` share a colour. `faint` points were left out of a fit."""

    x: np.ndarray
    y: np.ndarray
    label: str = ""
    style: Literal["points", "faint", "crosses", "line", "dashed", "bars"] = "points"
    group: int | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    downward: bool = False

    def drawable(self, series: Series) -> tuple[np.ndarray, np.ndarray]:
        """A series' points that these axes can show."""
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        keep = np.isfinite(x) & np.isfinite(y) & ((x > 0) | (not self.log_x)) & ((y > 0) | (not self.log_y))
        return x[keep], y[keep]


@dataclass(frozen=True, eq=False)
class FieldMap:
    """Values over an area: on cells between the edges `x` and `y`, or at the points `x`, `y`, perhaps triangulated."""

    title: str
    x_label: str
    y_label: str
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    marks: Sequence[Series] = ()
    triangles: np.ndarray | None = None
    signed: bool = False
    downward: bool = False
    contoured: bool = True


Picture = Chart | FieldMap
