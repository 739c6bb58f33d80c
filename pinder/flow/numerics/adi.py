"""Peaceman and Rachford's alternating-direction method: two half steps, and no iteration."""

import numpy as np
from scipy.linalg import solve_banded

from pinder.flow.numerics import coefficients as coefficient
from pinder.flow.numerics.balance import in_and_out
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.solver import NoStorage, Solution


class Adi:
    """Transmissivity and storage are those at the step's start. Each direction carries half of the leakage."""

    def __init__(self, equations: Equations, problem: Problem) -> None:
        model = problem.model
        without_storage = model.free & (model.storage_at(model.initial_head) <= 0)
        if without_storage.any():
            raise NoStorage(without_storage)
        self._equations = equations
        self._has_warned = False
        self.parameters = np.empty(0)

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """The step is taken again without any node that it drains."""
        while True:
            solution = self._two_sweeps(self._equations.starting_head(previous), dt)
            if not self._equations.drop_drained(solution.head):
                return solution

    def _two_sweeps(self, start: np.ndarray, dt: float) -> Solution:
        equations = self._equations
        coefficients = equations.coefficients
        free = equations.free
        across, down = equations.conductances(start)
        capacity = equations.capacity(start)
        leakance = coefficients[coefficient.LEAKANCE]
        if (capacity[free] <= 0).any():  # a head has crossed the top, to a side with no storage
            return Solution(start, 1, False, (free & (capacity <= 0)).astype(float))
        holding = capacity / (dt / 2) + leakance / 2

        def net_inflow(head: np.ndarray) -> np.ndarray:
            sideways = _inflow_along_rows(across, head) + _inflow_along_rows(down.T, head.T).T
            return sideways + coefficients[coefficient.SUPPLY] - leakance * head

        halfway = start + _change_along_rows(across, holding, net_inflow(start), free)
        end = halfway + _change_along_rows(down.T, holding.T, net_inflow(halfway).T, free.T).T
        mean = (start + end) / 2
        leaked = (coefficients[coefficient.BED_SUPPLY] - leakance * (halfway + mean) / 2)[free]
        from_fixed = np.append(_from_fixed(across, halfway, free), _from_fixed(down.T, mean.T, free.T))
        exchanged = {"leakage": in_and_out(leaked * dt), "constant_head": in_and_out(from_fixed * dt)}
        smooth_dt = _longest_smooth_step(across, down, capacity, leakance, free)
        is_first_long_step = dt > smooth_dt and not self._has_warned
        self._has_warned |= is_first_long_step
        warned_dt = smooth_dt if is_first_long_step else 0.0
        is_finite = bool(np.isfinite(end).all())
        return Solution(end, 1, is_finite, end - halfway, exchanged=exchanged, smooth_dt=warned_dt)


def _both_faces(conductance: np.ndarray) -> np.ndarray:
    """Each node's two faces along its row, added."""
    padded = np.pad(conductance, ((0, 0), (1, 1)))
    return padded[:, :-1] + padded[:, 1:]


def _inflow_along_rows(conductance: np.ndarray, head: np.ndarray) -> np.ndarray:
    from_next = conductance * np.diff(head, axis=1)
    return np.diff(from_next, axis=1, prepend=0, append=0)


def _change_along_rows(
    conductance: np.ndarray, holding: np.ndarray, inflow: np.ndarray, free: np.ndarray
) -> np.ndarray:
    """The change of head that balances `inflow`, implicit along rows. Laid end to end, they are one tridiagonal system."""
    to_next = np.pad(conductance * (free[:, :-1] & free[:, 1:]), ((0, 0), (0, 1))).ravel()
    diagonal = np.where(free, holding + _both_faces(conductance), 1.0).ravel()
    bands = np.stack([-np.roll(to_next, 1), diagonal, -to_next])
    return solve_banded((1, 1), bands, np.where(free, inflow, 0.0).ravel(), check_finite=False).reshape(free.shape)


def _from_fixed(conductance: np.ndarray, head: np.ndarray, free: np.ndarray) -> np.ndarray:
    """The flow into the free side of each face along rows that has only one."""
    from_next = conductance * np.diff(head, axis=1)
    return np.append(from_next[free[:, :-1] & ~free[:, 1:]], -from_next[~free[:, :-1] & free[:, 1:]])


def _longest_smooth_step(
    across: np.ndarray, down: np.ndarray, capacity: np.ndarray, leakance: np.ndarray, free: np.ndarray
) -> float:
    """Up to this length, a half step gives every old head a positive weight in the new one, so none can overshoot."""
    outflow = np.maximum(_both_faces(across), _both_faces(down.T).T) + leakance / 2
    counted = free & (outflow > 0)
    return float(np.min(2 * capacity[counted] / outflow[counted], initial=1e300))
