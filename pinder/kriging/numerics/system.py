"""The one kriging system: ordinary, universal or with an external drift, for points or blocks.

    [Γ − diag(σ²)  F] [λ]   [γ₀]
    [Fᵀ            0] [μ] = [f₀]        variance = λ·γ₀ + μ·f₀ − γ(V, V)

This is San Román's eq. 2.38, with the sign of σ² that follows from his eq. 2.30.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.places import BLOCK_WEIGHTS, Data, Targets

LARGEST_CONDITION = 1e12


class Solved(NamedTuple):
    """For each system and target. `sound` is False for a system too ill-conditioned to trust.

    `smoothing` is λᵀ(Γ − diag σ²)λ, by which the estimator varies less than the field does.
    """

    weights: np.ndarray
    variance: np.ndarray
    smoothing: np.ndarray
    sound: np.ndarray


def _distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Distances from each of (..., m, 2) to each of (..., n, 2)."""
    east = first[..., :, np.newaxis, 0] - second[..., np.newaxis, :, 0]
    north = first[..., :, np.newaxis, 1] - second[..., np.newaxis, :, 1]
    return np.sqrt(east * east + north * north)


class System:
    """Data and their model. Its methods work on many neighbourhoods at once, each a row of data indices."""

    def __init__(self, data: Data, model: Variogram, linear_drift: bool = False) -> None:
        self.data = data
        self.model = model
        self.linear_drift = linear_drift
        self._origin = data.xy[0]  # map coordinates in the millions would otherwise cost digits
        self._places = self._stretched(data.xy)
        self.same_place = 16 * float(np.spacing(np.abs(data.xy).max()))  # a distance that is only rounding

    @property
    def drift_terms(self) -> int:
        """The columns of F, and so the fewest data that give an estimate."""
        count = 1
        if self.linear_drift:
            count += 2
        if self.data.external is not None:
            count += 1
        return count

    @property
    def at_data(self) -> Targets:
        """The data's own places, as targets."""
        return Targets(self.data.xy, external=self.data.external)

    def _stretched(self, xy: np.ndarray) -> np.ndarray:
        return self.model.stretched(xy - self._origin)

    def among_data(self, neighbours: np.ndarray) -> np.ndarray:
        """Γ − diag(σ²) for each row of data indices."""
        places = self._places.take(neighbours, axis=0)
        gamma = self.model(_distances(places, places))
        diagonal = np.arange(neighbours.shape[1])
        gamma[:, diagonal, diagonal] = -self.data.error_variances[neighbours]
        return gamma

    def to_targets(self, neighbours: np.ndarray, targets: Targets) -> np.ndarray:
        """γ₀, shaped (systems, data, targets). Over a block the nugget averages out."""
        places = self._places.take(neighbours, axis=0)
        centres = self._stretched(targets.xy)
        if targets.sizes is None:
            distance = _distances(places, centres)
            distance[distance <= self.same_place] = 0
            return self.model(distance)
        offsets = np.moveaxis(self.model.stretched(targets.offsets()), -2, 0)
        block_means = np.zeros((*neighbours.shape, centres.shape[-2]))
        for weight, offset in zip(BLOCK_WEIGHTS, offsets, strict=True):
            block_means += weight * self.model.structured(_distances(places, centres + offset))
        return self.model.nugget + block_means

    def between_targets(self, first: Targets, second: Targets) -> np.ndarray:
        """γ(V₁, V₂) for targets paired by broadcasting."""
        apart = self.model.stretched(first.xy - second.xy)
        if first.sizes is None:
            return self.model(np.hypot(apart[..., 0], apart[..., 1]))
        own = self.model.stretched(first.offsets())
        other = self.model.stretched(second.offsets())
        gamma = self.model.structured(_distances(apart[..., np.newaxis, :] + own, other))
        return self.model.nugget + gamma @ BLOCK_WEIGHTS @ BLOCK_WEIGHTS

    def solve(self, neighbours: np.ndarray, targets: Targets) -> Solved:
        """`neighbours` is (systems, data) and the targets are (systems, targets)."""
        count = neighbours.shape[1]
        matrix, scale, drift = self._matrix(neighbours, targets)
        to_targets = self.to_targets(neighbours, targets) / scale
        right = np.concatenate([to_targets, drift.transpose(0, 2, 1)], axis=1)
        solution, sound = _solve(matrix, right)
        products = solution * right
        of_data = products[:, :count].sum(axis=1) * scale[:, 0]
        of_drift = products[:, count:].sum(axis=1) * scale[:, 0]
        variance = of_data + of_drift - self.between_targets(targets, targets)
        return Solved(solution[:, :count], np.maximum(variance, 0), of_data - of_drift, sound)

    def solve_compiled(self, neighbours: np.ndarray, targets: Targets) -> Solved:
        """The same for one target a system, far quicker once Numba is loaded."""
        from pinder.kriging.numerics.kernels import solve_side_by_side

        systems, count = neighbours.shape
        table, rows, columns = self._gamma_table(neighbours)
        scale = np.abs(table[rows[:, :1], columns[:, -2:]]).max() or 1.0
        at_data, at_targets = self._drift(neighbours, targets)
        to_targets = self.to_targets(neighbours, targets)[..., 0] / scale
        right = np.concatenate([to_targets, at_targets[:, 0]], axis=1)
        order = right.shape[1]
        probe = _probe(order)[:, 0].copy()
        weights = np.empty(neighbours.shape)
        sums = np.empty((systems, 2))
        solve_side_by_side(table / scale, rows, columns, at_data, right, probe, weights, sums)
        products, probe_growth = sums.T
        sound = probe_growth < LARGEST_CONDITION / order / 4
        weights[~sound] = 0
        products[~sound] = 0
        variance = products[:, np.newaxis] * scale - self.between_targets(targets, targets)
        of_data = np.einsum("sd,sd->s", weights, right[:, :count])
        smoothing = (2 * of_data - products) * scale
        return Solved(weights[..., np.newaxis], np.maximum(variance, 0), smoothing[:, np.newaxis], sound)

    def _gamma_table(self, neighbours: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Γ for the compiled solver: a table, and each system's rows and columns in it."""
        systems, count = neighbours.shape
        is_used = np.zeros(len(self._places), bool)
        is_used[neighbours] = True
        used = np.flatnonzero(is_used)
        if len(used) ** 2 < systems * count**2:  # nearby targets share most of their data
            place_among_used = np.cumsum(is_used) - 1
            rows = place_among_used.take(neighbours)
            return self.among_data(used[np.newaxis])[0], rows, rows
        rows = np.arange(neighbours.size).reshape(-1, count)
        columns = np.tile(np.arange(count), (systems, 1))
        return self.among_data(neighbours).reshape(-1, count), rows, columns

    def leave_each_out(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Estimates and their errors' variances from one inverse (Dubrule 1983); None if it is ill-conditioned."""
        count = len(self._places)
        all_data = np.arange(count)[np.newaxis]
        any_target = self.at_data[np.zeros((1, 1), int)]
        matrix, scale, _ = self._matrix(all_data, any_target)
        inverse, sound = _solve(matrix, np.eye(matrix.shape[1], count)[np.newaxis])
        diagonal = np.diagonal(inverse[0])
        if not sound[0] or not (diagonal < -1e-9).all():
            return None
        errors = inverse[0, :count] @ self.data.values / diagonal
        return self.data.values - errors, -scale[0, 0, 0] / diagonal

    def _drift(self, neighbours: np.ndarray, targets: Targets) -> tuple[np.ndarray, np.ndarray]:
        """F and f₀: a constant, the coordinates for a linear drift, and the variable of an external one."""
        ones_at_data = np.ones((*neighbours.shape, 1))
        ones_at_targets = np.ones((*targets.xy.shape[:2], 1))
        terms = [(ones_at_data, ones_at_targets)]
        if self.linear_drift:
            terms.append(_standardised(self.data.xy[neighbours], targets.xy))
        if self.data.external is not None:
            assert targets.external is not None
            external = self.data.external[neighbours, np.newaxis]
            terms.append(_standardised(external, targets.external[..., np.newaxis]))
        at_data, at_targets = zip(*terms, strict=True)
        return np.concatenate(at_data, axis=2), np.concatenate(at_targets, axis=2)

    def _matrix(self, neighbours: np.ndarray, targets: Targets) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The left side with its entries scaled to about 1, that scale, and the drift terms at the targets."""
        systems, count = neighbours.shape
        gamma = self.among_data(neighbours)
        scale = np.abs(gamma[:, :1]).max(axis=2, keepdims=True)
        scale[scale == 0] = 1
        at_data, at_targets = self._drift(neighbours, targets)
        order = count + at_data.shape[2]
        matrix = np.zeros((systems, order, order))
        np.divide(gamma, scale, out=matrix[:, :count, :count])
        matrix[:, :count, count:] = at_data
        matrix[:, count:, :count] = at_data.transpose(0, 2, 1)
        return matrix, scale, at_targets


def _standardised(at_data: np.ndarray, at_targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Drift terms centred and scaled in each system. One that is the same at all its data stays so, and singular."""
    centre = at_data.mean(axis=1, keepdims=True)
    size = np.abs(at_data - centre).max(axis=(1, 2), keepdims=True)
    size[size == 0] = 1
    return (at_data - centre) / size, (at_targets - centre) / size


@cache
def _probe(order: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal((order, 2))


def _solve(matrix: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The solutions, and which are sound: how much a fixed random right side grows estimates the condition."""
    systems, order, _ = matrix.shape
    probe = np.broadcast_to(_probe(order), (systems, order, 2))
    try:
        solution = np.linalg.solve(matrix, np.concatenate([right, probe], axis=2))
    except np.linalg.LinAlgError:
        if systems == 1:
            return np.zeros(right.shape), np.zeros(1, bool)
        # One singular system fails them all, so halve them until it stands alone.
        half = systems // 2
        first_solutions, first_sound = _solve(matrix[:half], right[:half])
        last_solutions, last_sound = _solve(matrix[half:], right[half:])
        return np.concatenate([first_solutions, last_solutions]), np.concatenate([first_sound, last_sound])
    probe_growth = np.abs(solution[..., -2:]).max(axis=(1, 2))
    sound = probe_growth < LARGEST_CONDITION / order
    solution[~sound] = 0
    return solution[..., :-2], sound
