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


def _between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Distances from each of (..., m, 2) to each of (..., n, 2)."""
    east = first[..., :, np.newaxis, 0] - second[..., np.newaxis, :, 0]
    north = first[..., :, np.newaxis, 1] - second[..., np.newaxis, :, 1]
    return np.sqrt(east * east + north * north)


class System:
    def __init__(self, data: Data, model: Variogram, linear_drift: bool = False) -> None:
        self.data, self.model, self.linear_drift = data, model, linear_drift
        self._origin = data.xy[0]  # map coordinates in the millions would otherwise cost digits
        self._places = self._placed(data.xy)
        self.same_place = 16 * float(np.spacing(np.abs(data.xy).max()))

    @property
    def drift_terms(self) -> int:
        """The columns of F, and so the fewest data that give an estimate."""
        return 1 + 2 * self.linear_drift + (self.data.external is not None)

    @property
    def at_data(self) -> Targets:
        """The data's own places, as targets."""
        return Targets(self.data.xy, external=self.data.external)

    def _placed(self, xy: np.ndarray) -> np.ndarray:
        return self.model.stretched(xy - self._origin)

    def among_data(self, neighbours: np.ndarray) -> np.ndarray:
        """Γ − diag(σ²) for each row of data indices."""
        places = self._places.take(neighbours, axis=0)
        gamma, diagonal = self.model(_between(places, places)), np.arange(neighbours.shape[1])
        gamma[:, diagonal, diagonal] = -self.data.error_variances[neighbours]
        return gamma

    def to_targets(self, neighbours: np.ndarray, targets: Targets) -> np.ndarray:
        """γ₀, shaped (systems, data, targets). Over a block the nugget averages out."""
        places, centres = self._places.take(neighbours, axis=0), self._placed(targets.xy)
        if targets.sizes is None:
            distance = _between(places, centres)
            return self.model(distance * (distance > self.same_place))
        offsets = np.moveaxis(self.model.stretched(targets.offsets()), -2, 0)
        parts = zip(BLOCK_WEIGHTS, offsets, strict=True)
        means = sum(w * self.model.structured(_between(places, centres + offset)) for w, offset in parts)
        return self.model.nugget + np.asarray(means)

    def between_targets(self, first: Targets, second: Targets) -> np.ndarray:
        """γ(V₁, V₂) for targets paired by broadcasting."""
        apart = self.model.stretched(first.xy - second.xy)
        if first.sizes is None:
            return self.model(np.hypot(apart[..., 0], apart[..., 1]))
        own, other = self.model.stretched(first.offsets()), self.model.stretched(second.offsets())
        gamma = self.model.structured(_between(apart[..., np.newaxis, :] + own, other))
        return self.model.nugget + gamma @ BLOCK_WEIGHTS @ BLOCK_WEIGHTS

    def solve(self, neighbours: np.ndarray, targets: Targets) -> Solved:
        """`neighbours` is (systems, data) and the targets are (systems, targets)."""
        count = neighbours.shape[1]
        matrix, scale, drift = self._matrix(neighbours, targets)
        right = np.concatenate([self.to_targets(neighbours, targets) / scale, drift.transpose(0, 2, 1)], axis=1)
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
        present = np.zeros(len(self._places), bool)
        present[neighbours] = True
        used = np.flatnonzero(present)
        if len(used) ** 2 < systems * count**2:  # nearby targets share most of their data
            table = self.among_data(used[np.newaxis])[0]
            rows = columns = (np.cumsum(present) - 1).take(neighbours)
        else:
            table = self.among_data(neighbours).reshape(-1, count)
            rows, columns = np.arange(neighbours.size).reshape(-1, count), np.tile(np.arange(count), (systems, 1))
        scale = np.abs(table[rows[:, :1], columns[:, -2:]]).max() or 1.0
        at_data, at_targets = self._drift(neighbours, targets)
        right = np.concatenate([self.to_targets(neighbours, targets)[..., 0] / scale, at_targets[:, 0]], axis=1)
        weights, sums, order = np.empty(neighbours.shape), np.empty((systems, 2)), right.shape[1]
        solve_side_by_side(table / scale, rows, columns, at_data, right, _probe(order)[:, 0].copy(), weights, sums)
        sound = sums[:, 1] < LARGEST_CONDITION / order / 4
        weights[~sound] = sums[~sound] = 0
        variance = sums[:, :1] * scale - self.between_targets(targets, targets)
        smoothing = (2 * np.einsum("sd,sd->s", weights, right[:, :count]) - sums[:, 0]) * scale
        return Solved(weights[..., np.newaxis], np.maximum(variance, 0), smoothing[:, np.newaxis], sound)

    def leave_each_out(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Estimates and their errors' variances from one inverse (Dubrule 1983); None if it is ill-conditioned."""
        count = len(self._places)
        matrix, scale, _ = self._matrix(np.arange(count)[np.newaxis], self.at_data[np.zeros((1, 1), int)])
        inverse, sound = _solve(matrix, np.eye(matrix.shape[1], count)[np.newaxis])
        inverse, diagonal = inverse[0, :count], np.diagonal(inverse[0])
        if not sound[0] or not (diagonal < -1e-9).all():
            return None
        return self.data.values - inverse @ self.data.values / diagonal, -scale[0, 0, 0] / diagonal

    def _drift(self, neighbours: np.ndarray, targets: Targets) -> tuple[np.ndarray, np.ndarray]:
        """F and f₀: a constant, the coordinates for a linear drift, and the variable of an external one."""
        terms = [(np.ones((*neighbours.shape, 1)), np.ones((*targets.xy.shape[:2], 1)))]
        if self.linear_drift:
            terms.append(_standardised(self.data.xy[neighbours], targets.xy))
        if self.data.external is not None:
            assert targets.external is not None
            terms.append(_standardised(self.data.external[neighbours, np.newaxis], targets.external[..., np.newaxis]))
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
        matrix[:, :count, count:], matrix[:, count:, :count] = at_data, at_data.transpose(0, 2, 1)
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
        halves = [_solve(matrix[half], right[half]) for half in (slice(systems // 2), slice(systems // 2, None))]
        return np.concatenate([each[0] for each in halves]), np.concatenate([each[1] for each in halves])
    sound = np.abs(solution[..., -2:]).max(axis=(1, 2)) < LARGEST_CONDITION / order
    solution[~sound] = 0
    return solution[..., :-2], sound
