"""Maillet's curve. Times are in days; volumes are in the flows' unit times a day."""

from typing import NamedTuple

import numpy as np

from pinder.budget import Budget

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
    """By least squares in ln q. Every flow must be positive."""
    logs = np.log(flows / flows[0])  # so that a steady flow has a slope of exactly 0
    offsets = days - days.mean()
    spread = offsets @ offsets
    slope = offsets @ (logs - logs.mean()) / spread
    residuals = logs - logs.mean() - slope * offsets
    freedom = len(days) - 2
    error = np.sqrt(residuals @ residuals / freedom / spread) if freedom > 0 else np.nan
    log_q0 = np.log(flows[0]) + logs.mean() - slope * days.mean()
    return Fit(alpha=float(-slope), log_q0=float(log_q0), alpha_error=float(error), gaugings=len(days))


def yearly_budget(curve: Curve, wet_days: float) -> Budget:
    """The formula's renewal against a quadrature of the year's base flow, and what is left to drain."""
    dry_days = YEAR - wet_days
    nodes, weights = np.polynomial.legendre.leggauss(32)
    fractions = (nodes + 1) / 2  # from 0 to 1, in place of -1 to 1
    weights = weights / 2
    span = min(dry_days, _SPENT / curve.alpha)
    terms = {
        "wet_outflow": float(wet_days * weights @ (curve.q0 * fractions)),
        "dry_outflow": float(span * weights @ curve.flow(span * fractions)),
        "undrained": float(curve.flow(np.array(dry_days))) / curve.alpha,
    }
    return Budget({"renewal": curve.renewal(wet_days)}, terms)
