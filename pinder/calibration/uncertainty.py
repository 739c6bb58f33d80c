"""What the observations can and cannot determine, from the residuals' slopes at the optimum."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtrit

from pinder.calibration.search import Optimum

# With each slope scaled to length 1, a combination of factors that moves the heads less than this is lost in the
# error of the slopes themselves.
_LEAST_SINGULAR_VALUE = 1e-3
_LEAST_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Values that cannot be had are NaN. `interval` has the two ends of each factor's 95% interval.

    `idle` marks factors that move no observation. Each of `confounded` lists factors that make up for each other wholly.
    """

    standard_error: np.ndarray
    interval: np.ndarray
    correlation: np.ndarray
    idle: np.ndarray
    confounded: list[list[int]]

    @property
    def is_determined(self) -> np.ndarray:
        """For each factor: neither idle nor confounded."""
        return ~_undetermined(self.idle, self.confounded)


def _undetermined(idle: np.ndarray, confounded: list[list[int]]) -> np.ndarray:
    undetermined = idle.copy()
    for group in confounded:
        undetermined[group] = True
    return undetermined


def assess(optimum: Optimum, noise: float) -> Uncertainty:
    """`noise` is the length of a slope that the trials' own error could give."""
    factors = optimum.factors
    lengths = np.linalg.norm(optimum.jacobian, axis=0)
    idle = lengths <= noise
    scales = np.where(idle, np.inf, lengths)
    _, singular_values, directions = np.linalg.svd(optimum.jacobian / scales, full_matrices=False)
    noise_by_direction = np.abs(directions) @ (noise / scales)
    is_seen = singular_values > np.maximum(_LEAST_SINGULAR_VALUE, noise_by_direction / 10)
    confounded = _groups(directions[~is_seen] * ~idle)

    spread = directions[is_seen] / singular_values[is_seen, np.newaxis] / scales
    unit_covariance = spread.T @ spread
    unit_errors = np.where(_undetermined(idle, confounded), np.nan, np.sqrt(np.diag(unit_covariance)))
    freedom = len(optimum.residuals) - int(is_seen.sum())
    scatter = np.sqrt(optimum.residuals @ optimum.residuals / freedom) if freedom else np.nan
    errors = unit_errors * scatter
    reach = np.outer(errors * stdtrit(max(freedom, 1), 0.975), [-1, 1])
    by_logarithm = factors[:, np.newaxis] * np.exp(np.clip(reach, -60, 60))
    by_value = factors[:, np.newaxis] + reach
    return Uncertainty(
        standard_error=np.where(optimum.is_logarithmic, factors * errors, errors),
        interval=np.where(optimum.is_logarithmic[:, np.newaxis], by_logarithm, by_value),
        correlation=unit_covariance / np.outer(unit_errors, unit_errors),
        idle=idle,
        confounded=confounded,
    )


def _groups(unseen_directions: np.ndarray) -> list[list[int]]:
    """The factors that have a part in the unseen directions, joined where they share one."""
    is_joined = np.abs(unseen_directions.T @ unseen_directions) > _LEAST_SHARE**2
    _, labels = connected_components(is_joined)
    members = np.flatnonzero(np.diag(is_joined))
    return [members[labels[members] == label].tolist() for label in np.unique(labels[members])]
