"""Kriging many targets: estimates, validation, and the covariance of the errors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pinder.kriging.numerics.places import Targets
from pinder.kriging.numerics.search import MOST_NEIGHBOURS, Batch, Search, TooManyNeighbours, batches, search_tree
from pinder.kriging.numerics.system import Solved, System

_TARGETS_WORTH_COMPILING = 10_000


class Estimates(NamedTuple):
    """NaN where a target has too few neighbours, or where its system is `ill_conditioned`."""

    estimate: np.ndarray
    variance: np.ndarray
    points: np.ndarray
    ill_conditioned: np.ndarray
    smoothing: np.ndarray


class ErrorCovariance(NamedTuple):
    """A row and a column for each target; NaN for one without an estimate."""

    covariance: np.ndarray
    correlation: np.ndarray


def krige(
    system: System, search: Search, targets: Targets, progress: Callable[[int, int], None] | None = None
) -> Estimates:
    """An estimate at each target, except those that lack the variable of an external drift."""
    if targets.external is not None and np.isnan(targets.external).any():
        is_covered = ~np.isnan(targets.external)
        covered = krige(system, search, targets[is_covered], progress)
        estimates = _unestimated(len(is_covered))
        for column, covered_values in zip(estimates, covered, strict=True):
            column[is_covered] = covered_values
        return estimates
    estimates = _krige_in_batches(system, search, targets, progress=progress)
    if targets.sizes is None:
        _honour_exact_data(system, targets, estimates)
    return estimates


def validate(system: System, search: Search) -> Estimates:
    """Each datum from the others. The variance is that of the difference, so it includes the datum's own error."""
    count = len(system.data.values)
    if not search.takes_all(count - 1):
        estimates = _krige_in_batches(system, search, system.at_data, leave_out=True)
        return estimates._replace(variance=estimates.variance + system.data.error_variances)
    if count > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    estimates = _unestimated(count)
    estimates.points[:] = count - 1
    if count - 1 < _fewest_data(system, search):
        return estimates
    solved = system.leave_each_out()
    if solved is None:
        estimates.ill_conditioned[:] = True
    else:
        estimates.estimate[:], estimates.variance[:] = solved
    return estimates


def validation_statistics(errors: np.ndarray, variances: np.ndarray) -> dict[str, float]:
    """San Román's eqs. 2.48 to 2.50 on estimate less datum, with the root of 2.49 outside the sum as in his eq. 4.3."""
    is_estimated = ~np.isnan(errors)
    errors = errors[is_estimated]
    variances = np.maximum(variances[is_estimated], 1e-200)
    if errors.size < 2:
        return {"count": errors.size, "mean": np.nan, "deviation": np.nan, "reduced_error": np.nan}
    return {
        "count": errors.size,
        "mean": float(errors.mean()),
        "deviation": float(np.sqrt(errors @ errors / (errors.size - 1))),
        "reduced_error": float(np.sqrt(np.mean(errors**2 / variances))),
    }


def error_covariance(system: System, search: Search, targets: Targets) -> ErrorCovariance:
    """Between the kriging errors of every two targets (San Román's eqs. 2.36 and 2.37)."""
    count = len(targets.xy)
    used, weights, is_estimated = _all_weights(system, search, targets)
    as_one_system = targets[np.arange(count)[np.newaxis]]
    to_targets = weights @ system.to_targets(used[np.newaxis], as_one_system)[0]
    among_data = weights @ system.among_data(used[np.newaxis])[0] @ weights.T
    among_targets = np.empty((count, count))
    for node in range(count):
        among_targets[node] = system.between_targets(targets[np.full(count, node)], targets)
    covariance = to_targets + to_targets.T - among_data - among_targets
    are_both_estimated = np.outer(is_estimated, is_estimated)
    covariance = np.where(are_both_estimated, (covariance + covariance.T) / 2, np.nan)
    variance = np.diagonal(covariance)
    rounding = 1e-10 * np.abs(to_targets).max()
    deviation = np.sqrt(np.where(variance > rounding, variance, np.nan))
    correlation = np.clip(covariance / np.outer(deviation, deviation), -1, 1)
    return ErrorCovariance(covariance, correlation)


def _all_weights(system: System, search: Search, targets: Targets) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The data that any target uses, each target's weights on them, and which targets have an estimate."""
    fewest = _fewest_data(system, search)
    solvable = [batch for batch in batches(system, search, targets) if batch.data_count >= fewest]
    is_used = np.zeros(len(system.data.values), bool)
    is_used[0] = True  # so that no matrix is empty
    for batch in solvable:
        is_used[batch.neighbours] = True
    used = np.flatnonzero(is_used)
    if len(used) > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    weights = np.zeros((len(targets.xy), len(used)))
    is_estimated = np.zeros(len(targets.xy), bool)
    for nodes, neighbours in solvable:
        solved = system.solve(neighbours, targets[nodes])
        columns = np.searchsorted(used, neighbours)
        weights[nodes[:, np.newaxis, :], columns[:, :, np.newaxis]] = np.nan_to_num(solved.weights)
        is_estimated[nodes[solved.sound]] = True
    if targets.external is not None:
        is_estimated &= ~np.isnan(targets.external)
    return used, weights, is_estimated


def _fewest_data(system: System, search: Search) -> int:
    return max(search.least, system.drift_terms)


def _unestimated(count: int) -> Estimates:
    return Estimates(
        estimate=np.full(count, np.nan),
        variance=np.full(count, np.nan),
        points=np.zeros(count, int),
        ill_conditioned=np.zeros(count, bool),
        smoothing=np.full(count, np.nan),
    )


def _krige_in_batches(
    system: System,
    search: Search,
    targets: Targets,
    leave_out: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Estimates:
    estimates = _unestimated(len(targets.xy))
    done = 0
    for batch in batches(system, search, targets, leave_out):
        estimates.points[batch.nodes] = batch.data_count
        if batch.data_count >= _fewest_data(system, search):
            solved = _solve(system, batch, targets)
            values = system.data.values.take(batch.neighbours)
            weighted_sums = np.einsum("sd,sdt->st", values, solved.weights)
            sound_nodes = batch.nodes[solved.sound]
            estimates.estimate[sound_nodes] = weighted_sums[solved.sound]
            estimates.variance[sound_nodes] = solved.variance[solved.sound]
            estimates.smoothing[sound_nodes] = solved.smoothing[solved.sound]
            estimates.ill_conditioned[batch.nodes[~solved.sound]] = True
        done += batch.nodes.size
        if progress:
            progress(done, len(targets.xy))
    return estimates


def _solve(system: System, batch: Batch, targets: Targets) -> Solved:
    suits_kernel = batch.nodes.shape[1] == 1 and batch.data_count > 1
    if suits_kernel and len(targets.xy) >= _TARGETS_WORTH_COMPILING:
        return system.solve_compiled(batch.neighbours, targets[batch.nodes])
    return system.solve(batch.neighbours, targets[batch.nodes])


def _honour_exact_data(system: System, targets: Targets, estimates: Estimates) -> None:
    """A target on a datum that has no error gets its value, free of rounding."""
    data = system.data
    radius = 2 * system.same_place + 1e-150
    distance, nearest = search_tree(data.xy).query(targets.xy, distance_upper_bound=radius)
    on_datum = np.flatnonzero(np.isfinite(distance))
    exact = on_datum[data.error_variances[nearest[on_datum]] == 0]
    if data.external is not None and targets.external is not None:
        exact = exact[data.external[nearest[exact]] == targets.external[exact]]
    estimates.estimate[exact] = data.values[nearest[exact]]
    estimates.variance[exact] = 0
    estimates.smoothing[exact] = 0
