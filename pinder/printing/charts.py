"""What to plot, said once for the line printer and for the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

EPOCH = np.datetime64("1970-01-01", "s")


@dataclass(frozen=True, eq=False)
class Series:
    """Series of one `group` share a colour. `faint` points were left out of a fit. `tags` stand beside the points."""

    x: np.ndarray
    y: np.ndarray
    label: str = ""
    style: Literal["points", "faint", "crosses", "line", "dashed", "bars"] = "points"
    group: int | None = None
    tags: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """Series whose `x` is `datetime64` get an axis of dates. `zero_line` rules y = 0, as residuals need."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    downward: bool = False
    zero_line: bool = False

    @property
    def is_dated(self) -> bool:
        """Whether the x axis shows dates."""
        return any(np.asarray(series.x).dtype.kind == "M" for series in self.series)

    def drawable(self, series: Series) -> tuple[np.ndarray, np.ndarray]:
        """A series' points that these axes can show, with dates as days since 1970."""
        x = np.asarray(series.x)
        x = (x - EPOCH) / np.timedelta64(1, "D") if x.dtype.kind == "M" else x.astype(float)
        y = np.asarray(series.y, float)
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
    log_colours: bool = False


Picture = Chart | FieldMap
