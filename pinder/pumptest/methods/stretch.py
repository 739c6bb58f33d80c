"""Which readings lie on Jacob's straight line."""

import numpy as np

from pinder.pumptest.methods.fitting import Line

LARGEST_U = 0.01
JACOB_FACTOR = 2.25  # 4 exp(−γ), rounded as in every published analysis
LEAST_READINGS = 4
_LEAST_CYCLES = 0.5
_STRIDE = 1.25  # the ratio by which the end of a stretch is moved
_LATE_SPAN = 5.0  # a late line covers at least this ratio of times
_SURE_SLOPE = 0.05  # relative error; a curve that is levelling off has no late slope as sure as this


def straight_stretch(x: np.ndarray, y: np.ndarray, is_near_pump: bool) -> np.ndarray:
    """The first line on which u is small; but near the pump a later, flatter one, since casing storage is steep."""
    first = _first_stretch(x, y)
    if not is_near_pump or np.unique(x).size <= LEAST_READINGS:
        return first
    late = _late_stretch(x, y, x[first].min())
    if late is None:
        return first
    late_line = Line.through(x[late], y[late])
    is_flatter = 0 < late_line.slope < Line.through(x[first], y[first]).slope
    return late if is_flatter and late_line.relative_error(1) < _SURE_SLOPE else first


def _late_stretch(x: np.ndarray, y: np.ndarray, earliest: float) -> np.ndarray | None:
    """The longest straight run that ends at the last reading, if there is one."""
    latest = min(x.max() / _LATE_SPAN, np.unique(x)[-LEAST_READINGS - 1])
    start = earliest
    while start <= latest:
        if not _bends(x[x >= start], y[x >= start]):
            # Storage fades as 1/t, so some is left where the bend is first too slight to see.
            if start > earliest:
                start = min(2 * start, latest)
            return x >= start
        start *= _STRIDE
    return None


def _first_stretch(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Readings from where their own line has u < 0.01, less a tail that bends away from it."""
    if len(np.unique(x)) <= LEAST_READINGS:
        return np.ones(x.shape, bool)
    start = _first_with_small_u(x, y)
    end = x.max()
    while True:
        kept = (x >= start) & (x <= end)
        end /= _STRIDE
        shorter = (x >= start) & (x <= end)
        is_too_short = end < 10 * start or len(np.unique(x[shorter])) <= LEAST_READINGS
        if is_too_short or not _bends(x[kept], y[kept]):
            return kept


def _first_with_small_u(x: np.ndarray, y: np.ndarray) -> float:
    """Each line tells where u becomes small, and the next is drawn from there, while enough readings remain."""
    distinct = np.unique(x)
    latest = min(distinct[-LEAST_READINGS], distinct[-1] / 10**_LEAST_CYCLES)
    start = distinct[0]
    for _ in range(50):
        line = Line.through(x[x >= start], y[x >= start])
        if line.slope <= 0:
            break
        later = min(line.zero * JACOB_FACTOR / (4 * LARGEST_U), latest)
        if later <= start:
            break
        start = later
    return x[x >= start].min()


def _bends(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether the slope changes by a tenth along the readings, and by more than their scatter explains."""
    logs = np.log10(x) - np.log10(x).mean()
    (curvature, slope, _), covariance = np.polyfit(logs, y, 2, cov=True)
    return bool(abs(curvature) > max(3 * np.sqrt(covariance[0, 0]), 0.05 * abs(slope) / np.ptp(logs)))
