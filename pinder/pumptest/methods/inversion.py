"""From a Laplace transform at real arguments to drawdown under stepped rates (Schapery 1962, by least squares).

The response to a unit rate is written as Σ a (1 − exp(−λt)), whose transform times p is Σ a λ / (p + λ). The a are linear in
the transform's values, so one matrix inverts and superposes, and a fit needs the transform at only some 70 values of p.
"""

from functools import lru_cache

import numpy as np

_SPACING = 0.35  # in ln p
_MARGIN = 18  # spacings beyond the reciprocals of the times
_DECAY_MARGIN = 12  # spacings by which λ passes p
_WEAKEST_KEPT = 1e-12  # singular value; the error is about its square root
_WIDEST_SPAN = 1e10
_ROWS_AT_ONCE = 4096


class Inversion:
    """Serves times from `shortest` to `longest` after a change of rate. The transform is needed at `p`."""

    def __init__(self, shortest: float, longest: float) -> None:
        span = np.log(min(longest / shortest, _WIDEST_SPAN))
        p, decays, self._to_modes, self._from_modes = _collocation(int(np.ceil(span / _SPACING)))
        self.p = p / longest
        self._decays = decays / longest

    def matrix(self, time: np.ndarray, starts: np.ndarray, rates: np.ndarray) -> np.ndarray:
        """Takes p times the transform of the response to a unit rate, and gives the drawdown at each time."""
        reached = np.zeros((len(starts), self._decays.size))
        for step, duration in enumerate(np.diff(starts)):
            reached[step + 1] = reached[step] - (rates[step] - reached[step]) * np.expm1(-self._decays * duration)
        matrix = np.empty((time.size, self.p.size))
        for first in range(0, time.size, _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            period = period_of(time[rows], starts)
            elapsed = np.maximum(time[rows] - starts[period], 0)
            growth = -np.expm1(-np.outer(elapsed, self._decays))
            terms = reached[period] + (rates[period, np.newaxis] - reached[period]) * growth
            matrix[rows] = terms @ self._to_modes @ self._from_modes
        return matrix


def period_of(time: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Which rate each time falls under. A reading at a change belongs to the rate before it."""
    return np.maximum(np.searchsorted(starts * (1 + 1e-9), time) - 1, 0)


@lru_cache(maxsize=16)
def _collocation(spacings: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """p and λ for a longest time of 1, and the pseudo-inverse as two factors, which rounding would spoil if joined."""
    p = np.exp(_SPACING * np.arange(-_MARGIN, spacings + _MARGIN + 1))
    reach = _MARGIN + _DECAY_MARGIN
    decays = np.exp(_SPACING * np.arange(-reach, spacings + reach + 1, 0.5))
    left, strengths, right = np.linalg.svd(decays / (p[:, np.newaxis] + decays), full_matrices=False)
    kept = strengths > _WEAKEST_KEPT
    return p, decays, right[kept].T / strengths[kept], left[:, kept].T
