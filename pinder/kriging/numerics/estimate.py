"""Kriging many targets: the search for neighbours, validation, and the covariance of the errors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pinder.kriging.numerics.places import Targets
from pinder.kriging.numerics.system import System

if TYPE_CHECKING:
    from scipy.spatial import KDTree

MOST_NEIGHBOURS = 5000
_ENTRIES_AT_ONCE = 2_000_000
_TARGETS_WORTH_COMPILING = 10_000
_NODES_SEARCHED_AT_ONCE = 25_000


@dataclass(frozen=True)
class Search:
    radius: float = np.inf
    most: int | None = None
    least: int = 1

    def takes_all(self, count: int) -> bool:
        return self.radius == np.inf and (self.most is None or self.most >= count)


class TooManyNeighbours(Exception):
    pass


class Estimates(NamedTuple):
    """NaN where a target has too few neighbours, or where its system is `ill_conditioned`."""

    estimate: np.ndarray
    variance: np.ndarray
    points: np.ndarray
    ill_conditioned: np.ndarray
    smoothing: np.ndarray


def krige(
    system: System, search: Search, targets: Targets, progress: Callable[[int, int], None] | None = None
) -> Estimates:
    """An estimate at each target, except those that lack the variable of an external drift."""
    if targets.external is not None and (lacking := np.isnan(targets.external)).any():
        found = _unestimated(len(lacking))
        for whole, part in zip(found, krige(system, search, targets[~lacking], progress), strict=True):
            whole[~lacking] = part
        return found
    found = _krige(system, search, targets, False, progress)
    if targets.sizes is None:
        distance, nearest = _tree(system.data.xy).query(targets.xy, distance_upper_bound=2 * system.same_place + 1e-150)
        on_datum = np.flatnonzero(np.isfinite(distance))
        exact = on_datum[system.data.error_variances[nearest[on_datum]] == 0]
        if system.data.external is not None and targets.external is not None:
            exact = exact[system.data.external[nearest[exact]] == targets.external[exact]]
        found.estimate[exact] = system.data.values[nearest[exact]]
        found.variance[exact] = found.smoothing[exact] = 0
    return found


def validate(system: System, search: Search) -> Estimates:
    """Each datum from the others. The variance is that of the difference, so it includes the datum's own error."""
    data = system.data
    count = len(data.values)
    if not search.takes_all(count - 1):
        found = _krige(system, search, system.at_data, True, None)
        return found._replace(variance=found.variance + data.error_variances)
    if count > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    enough = count > _least(system, search)
    solved = system.leave_each_out() if enough else None
    estimate, variance = solved or np.full((2, count), np.nan)
    ill_conditioned = np.full(count, enough and solved is None)
    return Estimates(estimate, variance, np.full(count, count - 1), ill_conditioned, np.full(count, np.nan))


def validation_statistics(errors: np.ndarray, variances: np.ndarray) -> dict[str, float]:
    """San Román's eqs. 2.48 to 2.50 on estimate less datum, with the root of 2.49 outside the sum as in his eq. 4.3."""
    errors, variances = errors[~np.isnan(errors)], variances[~np.isnan(errors)]
    if errors.size < 2:
        return {"count": errors.size, "mean": np.nan, "deviation": np.nan, "reduced_error": np.nan}
    return {
        "count": errors.size,
        "mean": float(errors.mean()),
        "deviation": float(np.sqrt(errors @ errors / (errors.size - 1))),
        "reduced_error": float(np.sqrt(np.mean(errors**2 / np.maximum(variances, 1e-200)))),
    }


def error_covariance(system: System, search: Search, targets: Targets) -> tuple[np.ndarray, np.ndarray]:
    """The covariance and correlation of the kriging errors (eqs. 2.36, 2.37); NaN for a target without an estimate."""
    count = len(targets.xy)
    batches = [
        batch for batch in _batches(system, search, targets, False) if batch[1].shape[1] >= _least(system, search)
    ]
    used = np.unique(np.concatenate([np.zeros(1, int), *(neighbours.ravel() for _, neighbours in batches)]))
    if len(used) > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    weights = np.zeros((count, len(used)))
    known = np.zeros(count, bool)
    for nodes, neighbours in batches:
        solved = system.solve(neighbours, targets[nodes])
        weights[nodes[:, np.newaxis, :], np.searchsorted(used, neighbours)[:, :, np.newaxis]] = np.nan_to_num(
            solved.weights
        )
        known[nodes[solved.sound]] = True
    if targets.external is not None:
        known &= ~np.isnan(targets.external)
    mixed = weights @ system.to_targets(used[np.newaxis], targets[np.arange(count)[np.newaxis]])[0]
    between = np.array([system.between_targets(targets[np.full(count, node)], targets) for node in range(count)])
    covariance = mixed + mixed.T - weights @ system.among_data(used[np.newaxis])[0] @ weights.T - between
    covariance = np.where(np.outer(known, known), (covariance + covariance.T) / 2, np.nan)
    variance = np.diagonal(covariance)
    deviation = np.sqrt(np.where(variance > 1e-10 * np.abs(mixed).max(), variance, np.nan))
    return covariance, np.clip(covariance / np.outer(deviation, deviation), -1, 1)


def lognormal(estimate: np.ndarray, variance: np.ndarray, base: float) -> dict[str, np.ndarray]:
    """Median, mean and standard deviation in the data's units (eqs. 2.51 to 2.54)."""
    natural = variance * np.log(base) ** 2
    with np.errstate(over="ignore", invalid="ignore"):
        median = base**estimate
        mean = median * np.exp(natural / 2)
        return {"median": median, "mean": mean, "std": mean * coefficient_of_variation(variance, base)}


def coefficient_of_variation(variance: np.ndarray, base: float) -> np.ndarray:
    """The standard deviation over the mean, in the data's units (eq. 2.53)."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.sqrt(np.expm1(variance * np.log(base) ** 2))


def unbiased_mean(estimates: Estimates, base: float) -> np.ndarray:
    """exp(Y* + σ²/2 − μ·f₀), whose expectation is the field's although the mean of the logarithms is estimated.

    Journel (1980), The lognormal approach to predicting local distributions of selective mining unit grades.
    """
    with np.errstate(over="ignore"):
        return base ** (estimates.estimate + np.log(base) * estimates.smoothing / 2)


def _least(system: System, search: Search) -> int:
    return max(search.least, system.drift_terms)


def _unestimated(count: int) -> Estimates:
    estimate, variance, smoothing = np.full((3, count), np.nan)
    return Estimates(estimate, variance, np.zeros(count, int), np.zeros(count, bool), smoothing)


def _krige(
    system: System, search: Search, targets: Targets, leave_out: bool, progress: Callable[[int, int], None] | None
) -> Estimates:
    count, done = len(targets.xy), 0
    found = _unestimated(count)
    for nodes, neighbours in _batches(system, search, targets, leave_out):
        found.points[nodes] = neighbours.shape[1]
        if neighbours.shape[1] >= _least(system, search):
            worth_compiling = count >= _TARGETS_WORTH_COMPILING and nodes.shape[1] == 1 and neighbours.shape[1] > 1
            solve = system.solve_compiled if worth_compiling else system.solve
            weights, variance, smoothing, sound = solve(neighbours, targets[nodes])
            estimate = np.einsum("sd,sdt->st", system.data.values.take(neighbours), weights)
            solved = nodes[sound]
            found.estimate[solved] = estimate[sound]
            found.variance[solved] = variance[sound]
            found.smoothing[solved] = smoothing[sound]
            found.ill_conditioned[nodes[~sound]] = True
        if progress:
            progress(done := done + nodes.size, count)
    return found


def _tree(xy: np.ndarray) -> "KDTree":
    from scipy.spatial import KDTree

    return KDTree(xy, balanced_tree=False)


def _batches(
    system: System, search: Search, targets: Targets, leave_out: bool
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Target indices (systems, targets) with their data indices (systems, data), in pieces of bounded size."""
    count, nodes = len(system.data.values), np.arange(len(targets.xy))
    per_target = 1 if targets.sizes is None else 256
    if search.takes_all(count) and not leave_out:
        if count > MOST_NEIGHBOURS:
            raise TooManyNeighbours
        size = max(count, _ENTRIES_AT_ONCE // (count + per_target))  # enough to repay each factorisation
        for start in range(0, len(nodes), size):
            yield nodes[np.newaxis, start : start + size], np.arange(count)[np.newaxis]
        return
    tree, radius = _tree(system.data.xy), search.radius * (1 + 1e-12) + system.same_place
    most = min((search.most or count) + leave_out, count)
    if search.most is None:
        most = max(int(tree.query_ball_point(targets.xy, radius, return_length=True).max()), 1)
    if most > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    nodes = _tree(targets.xy).indices  # nearby targets together
    for chunk in np.array_split(nodes, -(-len(nodes) * max(most // 50, 1) // _NODES_SEARCHED_AT_ONCE)):
        nearest = tree.query(targets.xy[chunk], np.arange(1, most + 1), distance_upper_bound=radius, workers=-1)[1][
            :, int(leave_out) :
        ]
        counts = (nearest < count).sum(axis=1)
        for found in np.unique(counts).tolist():
            alike, size = np.flatnonzero(counts == found), max(_ENTRIES_AT_ONCE // (found**2 + per_target), 1)
            for start in range(0, len(alike), size):
                yield chunk[alike[start : start + size], np.newaxis], nearest[alike[start : start + size], :found]
