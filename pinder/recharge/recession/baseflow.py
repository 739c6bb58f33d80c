"""Maillet's curve and Natermann's line. Times are in days; volumes are in the flows' unit times a day."""

from typing import NamedTuple

import numpy as np

YEAR = 365.25
_SPENT = 40  # after this many times 1/α, what still flows is below rounding


class Curve(NamedTuple):
    """q = q0 exp(−α t), with t counted from the start of free drainage."""

    alpha: float
    q0: float

    def flow(self, days: np.ndarray) -> np.ndarray:
        return self.q0 * np.exp(-self.alpha * days)

    def renewal(self, wet_days: float) -> float:
        """A straight rise from nothing through the rains, and all that drains afterwards."""
        return self.q0 * wet_days / 2 + self.q0 / self.alpha


class Fit(NamedTuple):
    """A line through ln q. Two gaugings leave no residual, and so no `alpha_error`."""

    alpha: float
    log_q0: float
    alpha_error: float
    gaugings: int

    @property
    def curve(self) -> Curve:
        return Curve(self.alpha, float(np.exp(self.log_q0)))


def fit_curve(days: np.ndarray, flows: np.ndarray) -> Fit:
    logs = np.log(flows / flows[0])  # so that a steady flow has a slope of exactly 0
    offsets = days - days.mean()
    spread = offsets @ offsets
    slope = offsets @ (logs - logs.mean()) / spread
    residuals = logs - logs.mean() - slope * offsets
    error = np.sqrt(residuals @ residuals / (len(days) - 2) / spread) if len(days) > 2 else np.nan
    return Fit(float(-slope), float(np.log(flows[0]) + logs.mean() - slope * days.mean()), float(error), len(days))


def yearly_balance(curve: Curve, wet_days: float) -> dict[str, float]:
    """The formula's renewal against a quadrature of the year's base flow, and what is left to drain."""
    dry_days = YEAR - wet_days
    nodes, weights = np.polynomial.legendre.leggauss(32)
    fractions, weights = (nodes + 1) / 2, weights / 2
    span = min(dry_days, _SPENT / curve.alpha)
    renewal = curve.renewal(wet_days)
    terms = {
        "wet_outflow": float(wet_days * weights @ (curve.q0 * fractions)),
        "dry_outflow": float(span * weights @ curve.flow(span * fractions)),
        "undrained": float(curve.flow(np.array(dry_days))) / curve.alpha,
    }
    return {"renewal": renewal, **terms, "residual": renewal - sum(terms.values())}


def natermann_line(days: np.ndarray, flows: np.ndarray, drained_days: float) -> np.ndarray:
    """Straight between the minima, and never above the flow. It follows a flow that has not risen in `drained_days`."""
    has_risen = np.r_[True, np.diff(flows) > 0]
    last_rise = np.maximum.accumulate(np.where(has_risen, days, -np.inf))
    on_line = _minima(flows) | (days - last_rise >= drained_days)
    return np.minimum(np.interp(days, days[on_line], flows[on_line]), flows)


def _minima(flows: np.ndarray) -> np.ndarray:
    """Equal readings in a row count as one, so that a flat crest or a step is no minimum."""
    is_new = np.r_[True, np.diff(flows) != 0]
    levels = np.r_[np.inf, flows[is_new], np.inf]
    is_low = (levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])
    return is_low[np.cumsum(is_new) - 1]


def record_balance(days: np.ndarray, flows: np.ndarray, base: np.ndarray) -> dict[str, float]:
    total, under, over = (float(np.diff(days) @ (each[1:] + each[:-1]) / 2) for each in (flows, base, flows - base))
    return {"streamflow": total, "base_flow": under, "direct_runoff": over, "residual": total - under - over}
