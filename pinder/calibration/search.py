"""Bounded least squares on factors, where a trial may fail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import least_squares

NUDGE = 0.01  # on a factor's logarithm: far above the trials' own error, and still small
_MOST_STEPS = 100
_MOST_RESTARTS = 2
_MOST_DOUBLINGS = 8
_AT_BOUND = 1e-3

Residuals = Callable[[np.ndarray], np.ndarray | None]
"""Takes the factors, and gives weighted residuals; None if the trial fails."""


class Factor(Protocol):
    """What the search needs to know of an `Adjustment`."""

    @property
    def low(self) -> float: ...

    @property
    def high(self) -> float: ...

    @property
    def start(self) -> float: ...

    @property
    def wetter(self) -> int: ...


@dataclass(frozen=True, eq=False)
class Optimum:
    """`jacobian` is against the logarithm of each factor that `is_logarithmic`, and against the others themselves.

    `bound` is -1 or 1 for a factor on its lower or upper bound. `is_hemmed_in` says that trials right beside it fail.
    """

    factors: np.ndarray
    is_logarithmic: np.ndarray
    residuals: np.ndarray
    jacobian: np.ndarray
    bound: np.ndarray
    is_settled: bool
    is_hemmed_in: bool
    trials: int
    failed_trials: int


class _Descent(NamedTuple):
    cost: float
    point: np.ndarray
    is_settled: bool


def minimise(residuals: Residuals, factors: Sequence[Factor]) -> Optimum | None:
    """None if no trial that was tried could be run."""
    return _Search(residuals, factors).run()


class _Search:
    """A point has the logarithms of the factors that must stay positive, and the others as they are."""

    def __init__(self, residuals: Residuals, factors: Sequence[Factor]) -> None:
        self._residuals = residuals
        self._is_logarithmic = np.array([factor.low > 0 for factor in factors])
        self._low = self._point_of([factor.low for factor in factors])
        self._high = self._point_of([factor.high for factor in factors])
        self._start = self._point_of([factor.start for factor in factors])
        self._wetter = np.array([factor.wetter for factor in factors])
        self._latest_point = np.empty(0)
        self._latest_residuals = np.empty(0)
        self._trials = 0
        self._failures = 0

    def run(self) -> Optimum | None:
        start = self._first_that_runs(self._start, range(_MOST_DOUBLINGS + 1))
        if start is None:
            return None
        best = self._descend(start)
        optimum = self._examined(best)
        # The way down may have run into trials that fail. From the wet side it can go round them.
        for restart in range(1, _MOST_RESTARTS + 1):
            if not optimum.is_hemmed_in:
                break
            start = self._first_that_runs(best.point, [2 * restart])
            if start is None:
                break
            best = min(best, self._descend(start), key=lambda descent: descent.cost)
            optimum = self._examined(best)
        return optimum

    def _point_of(self, factors: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.log(factors, out=np.array(factors, float), where=self._is_logarithmic)

    def _factors_at(self, point: np.ndarray) -> np.ndarray:
        return np.exp(point, out=point.copy(), where=self._is_logarithmic)

    def _try(self, point: np.ndarray) -> np.ndarray | None:
        if np.array_equal(point, self._latest_point):
            return self._latest_residuals
        self._trials += 1
        residuals = self._residuals(self._factors_at(point))
        if residuals is None:
            self._failures += 1
        else:
            self._remember(point, residuals)
        return residuals

    def _remember(self, point: np.ndarray, residuals: np.ndarray) -> None:
        self._latest_point = point.copy()
        self._latest_residuals = residuals

    def _first_that_runs(self, point: np.ndarray, doublings: Sequence[int]) -> np.ndarray | None:
        for count in doublings:
            wetter = self._point_of(self._factors_at(point) * 2.0 ** (count * self._wetter))
            trial = np.clip(wetter, self._low, self._high)
            if self._try(trial) is not None:
                return trial
        return None

    def _descend(self, start: np.ndarray) -> _Descent:
        """SciPy moves from the origin by about one e-fold at first, and steps back from residuals that are not finite."""
        failed = np.full(len(self._latest_residuals), np.inf)

        def residuals(move: np.ndarray) -> np.ndarray:
            trial = self._try(start + move)
            return failed if trial is None else trial

        # A start on a bound would shrink the first trust region to nothing.
        margin = np.minimum(NUDGE, (self._high - self._low) / 4)
        inside = np.clip(start, self._low + margin, self._high - margin)
        if self._try(inside) is not None:
            start = inside
        fit = least_squares(
            residuals,
            np.zeros(len(start)),
            lambda move: self._jacobian(start + move, is_central=False),
            bounds=(self._low - start, self._high - start),
            ftol=1e-5,
            xtol=1e-4,
            gtol=1e-13,
            max_nfev=_MOST_STEPS,
        )
        return _Descent(fit.cost, start + fit.x, fit.status > 0)

    def _jacobian(self, point: np.ndarray, is_central: bool) -> np.ndarray:
        """By the side that runs, if one fails. Bounds are the user's wish, so a nudge may pass them."""
        centre = self._try(point)
        assert centre is not None
        columns = []
        for nudge in NUDGE * np.eye(len(point)):
            above = self._try(point + nudge)
            below = self._try(point - nudge) if is_central or above is None else None
            columns.append(_slope(below, centre, above))
        self._remember(point, centre)
        return np.column_stack(columns)

    def _examined(self, descent: _Descent) -> Optimum:
        point = descent.point
        failures_before = self._failures
        jacobian = self._jacobian(point, is_central=True)
        reach = _AT_BOUND * np.minimum(1, self._high - self._low)
        is_at_low = point - self._low < reach
        is_at_high = self._high - point < reach
        return Optimum(
            factors=self._factors_at(point),
            is_logarithmic=self._is_logarithmic,
            residuals=self._latest_residuals,
            jacobian=jacobian,
            bound=np.select([is_at_low, is_at_high], [-1, 1], default=0),
            is_settled=descent.is_settled,
            is_hemmed_in=self._failures > failures_before,
            trials=self._trials,
            failed_trials=self._failures,
        )


def _slope(below: np.ndarray | None, centre: np.ndarray, above: np.ndarray | None) -> np.ndarray:
    """From the residuals one nudge to either side, where those could be had."""
    if above is not None and below is not None:
        return (above - below) / (2 * NUDGE)
    if above is not None:
        return (above - centre) / NUDGE
    if below is not None:
        return (centre - below) / NUDGE
    return np.zeros(centre.shape)
