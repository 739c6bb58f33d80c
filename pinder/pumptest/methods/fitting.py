"""Least squares in the logarithms of the parameters, and straight lines."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Self

import numpy as np

from pinder.pumptest.methods.records import Analysis, NotApplicable

Predictor = Callable[[np.ndarray], np.ndarray]
_LOG_RANGE = 60.0
_NUDGE = 1e-6
_BEST_PRECISION = 1e-4  # of the largest drawdown: no reading is better, so nothing finer can determine a parameter
_POORLY_DETERMINED = 0.3  # relative errors
_UNDETERMINED = 1.0


@dataclass(frozen=True, eq=False)
class Fit:
    """`spread` is the covariance of the logarithms for unit noise. `extras` names the last parameters, the well's."""

    logs: np.ndarray
    residuals: np.ndarray
    spread: np.ndarray
    scale: float
    extras: tuple[str, ...] = ()

    @property
    def squares(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)

    @property
    def aic(self) -> float:
        """Akaike's criterion, with no credit for a fit closer than any reading can be."""
        count = len(self.residuals)
        variance = max(self.squares / count, (_BEST_PRECISION * self.scale) ** 2)
        return count * np.log(variance) + 2 * len(self.logs)

    @property
    def noise(self) -> float:
        """The readings' standard deviation about the curve; NaN if there are none to spare."""
        spare = len(self.residuals) - len(self.logs)
        return np.sqrt(self.squares / spare) if spare else np.nan

    def error_of(self, gradient: np.ndarray) -> float:
        """The standard error of a quantity with this gradient in the logarithms."""
        return float(self._leverage(gradient) * self.noise)

    def cautious_error_of(self, gradient: np.ndarray) -> float:
        """The same, allowing that no reading is perfect."""
        return float(self._leverage(gradient) * np.fmax(self.noise, _BEST_PRECISION * self.scale))

    def _leverage(self, gradient: np.ndarray) -> float:
        return np.sqrt(max(gradient @ self.spread @ gradient, 0))

    def report(self, analysis: Analysis, powers: Mapping[str, Sequence[float] | np.ndarray]) -> None:
        """Enter quantities that are products of powers of the parameters, with their errors and any doubts."""
        for name, given in powers.items():
            exponents = np.zeros(len(self.logs))
            exponents[: len(given)] = given
            value = float(np.exp(exponents @ self.logs))
            relative_error = self.cautious_error_of(exponents)
            if relative_error >= _UNDETERMINED:
                analysis.find("undetermined", quantity=name)
            elif relative_error >= _POORLY_DETERMINED:
                analysis.find("poorly_determined", quantity=name, percent=round(100 * relative_error))
            known = relative_error < _UNDETERMINED or name == "transmissivity"
            analysis.values[name] = value if known else np.nan
            analysis.standard_errors[name] = value * self.error_of(exponents) if known else np.nan


def best_starts(
    predict: Predictor, observed: np.ndarray, shapes: Iterable[np.ndarray], amplitude: np.ndarray
) -> list[np.ndarray]:
    """Trial logarithms, best first, each moved along `amplitude` (which only divides the drawdown) to its best fit."""
    scored = []
    for logs in shapes:
        trial = predict(logs)
        overlap = trial @ observed
        power = trial @ trial
        if overlap > 1e-100 and power > 1e-100:
            scored.append((-(overlap**2) / power, logs + amplitude * np.log(power / overlap)))
    if not scored:
        raise NotApplicable("no_drawdown")
    scored.sort(key=itemgetter(0))
    return [logs for _, logs in scored]


def least_squares(predict: Predictor, observed: np.ndarray, start: np.ndarray, tolerance: float = 1e-12) -> Fit:
    """The fit nearest to the logarithms `start`, by SciPy's trust region."""
    from scipy import optimize

    scale = float(np.abs(observed).max())

    @lru_cache(maxsize=1)  # the solver asks for the slopes where it has just asked for the misses
    def misses_at(*offset: float) -> np.ndarray:
        return (predict(np.clip(start + offset, -_LOG_RANGE, _LOG_RANGE)) - observed) / scale

    def misses(offset: np.ndarray) -> np.ndarray:
        return misses_at(*offset.tolist())

    def slopes(offset: np.ndarray) -> np.ndarray:
        here = misses(offset)
        return np.column_stack([misses(offset + nudge) - here for nudge in _NUDGE * np.eye(len(start))]) / _NUDGE

    # A trust region of one e-fold to begin with keeps a loose parameter from being thrown far away.
    solved = optimize.least_squares(
        misses, np.zeros(len(start)), slopes, ftol=tolerance, xtol=tolerance**0.6, gtol=1e-15, max_nfev=60
    )
    _, strengths, directions = np.linalg.svd(solved.jac * scale, full_matrices=False)
    spread = (directions.T / np.maximum(strengths, 1e-9 * scale) ** 2) @ directions
    logs = np.clip(start + solved.x, -_LOG_RANGE, _LOG_RANGE)
    return Fit(logs, solved.fun * scale, spread, scale)


def closest_rough_fit(predict: Predictor, observed: np.ndarray, starts: Iterable[np.ndarray]) -> Fit:
    """Of the fits from these starts, each good enough to tell its basin."""
    fits = [least_squares(predict, observed, start, tolerance=1e-4) for start in starts]
    return min(fits, key=lambda fit: fit.squares)


@dataclass(frozen=True, eq=False)
class Line:
    """y = intercept + slope × log₁₀ x, with the covariance of (intercept, slope)."""

    intercept: float
    slope: float
    covariance: np.ndarray

    @classmethod
    def through(cls, x: np.ndarray, y: np.ndarray) -> Self:
        """By least squares. With only two points, the covariance is NaN."""
        logs = np.log10(x)
        if len(logs) < 2 or np.ptp(logs) < 1e-9:
            raise NotApplicable("too_few", count=len(np.unique(x)), needed=2)
        centre = logs.mean()
        moment = ((logs - centre) ** 2).sum()
        slope = ((logs - centre) * y).sum() / moment
        intercept = y.mean() - slope * centre
        squares = ((y - intercept - slope * logs) ** 2).sum()
        variance = squares / (len(x) - 2) if len(x) > 2 else np.nan
        covariance = variance / moment * np.array([[moment / len(x) + centre**2, -centre], [-centre, 1]])
        return cls(float(intercept), float(slope), covariance)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.intercept + self.slope * np.log10(x)

    @property
    def zero(self) -> float:
        """Where the line crosses y = 0."""
        return 10 ** float(np.clip(-self.intercept / self.slope, -100, 100))

    def relative_error(self, of_slope: float, of_zero: float = 0) -> float:
        """Of slope^of_slope × zero^of_zero."""
        through_zero = of_zero * np.log(10) / self.slope
        gradient = np.array([-through_zero, (of_slope + through_zero * self.intercept) / self.slope])
        return float(np.sqrt(np.maximum(gradient @ self.covariance @ gradient, 0)))


def invert(function: Callable[[float], float], value: float, low: float, high: float) -> float:
    """The x between `low` and `high` at which a falling function takes `value`."""
    from scipy.optimize import brentq

    if not function(high) < value < function(low):
        raise NotApplicable("off_the_curve")
    log_x = brentq(lambda log: function(np.exp(log)) - value, np.log(low), np.log(high), xtol=1e-13)
    return float(np.exp(log_x))
