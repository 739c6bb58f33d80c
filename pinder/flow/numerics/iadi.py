"""The iterative alternating-direction implicit method."""

from dataclasses import dataclass

import numpy as np

from pinder.flow.numerics import kernels
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.solver import Solution

_BAND_NODES, _LEAST_BAND_ROWS = 2048, 12
_NODE_SWEEPS_PER_CALL = 50_000_000  # compiled code does not see Ctrl-C, so return to Python now and then


@dataclass(frozen=True)
class Closure:
    """When a step has converged: tested every `test_every` iterations, and at the last."""

    tolerance: float
    most_iterations: int
    test_every: int


def iteration_parameters(equations: Equations, count: int) -> np.ndarray:
    """A geometric series up to 1, from the smallest eigenvalue estimate at the initial heads."""
    rows, columns = equations.wet.shape
    to_next_column, to_next_row = equations.conductances(equations.model.initial_head)
    across, down = to_next_column[:-1], to_next_row[:, :-1]
    both_open = (across > 0) & (down > 0)
    across, down = (across[both_open], down[both_open]) if both_open.any() else (np.ones(1), np.ones(1))
    total = across + down
    least = np.pi**2 / 2 * min((down / total).min() / columns**2, (across / total).min() / rows**2)
    return least ** np.linspace(1, 0, count) if count > 1 else np.ones(1)


class Iadi:
    def __init__(self, equations: Equations, parameters: np.ndarray, closure: Closure) -> None:
        self._equations, self._parameters, self._closure = equations, parameters, closure
        rows, width = equations.wet.shape
        self._previous, self._head, _, self._change = work = np.zeros((4, rows, width))
        band_rows = min(rows - 2, max(_LEAST_BAND_ROWS, _BAND_NODES // width // 4 * 4))
        band = np.zeros((kernels.BAND_ARRAYS, (band_rows + 2) * width))
        self._grid = (equations.flat_layers, *work.reshape(4, -1), band, width)

    def solve(self, previous: np.ndarray, dt: float) -> Solution:
        """A sweep can overshoot far below the answer, so only the converged equations may declare a node dry."""
        solution, drained = self._iterate(previous, dt)
        if not drained:
            return solution
        from pinder.flow.numerics.direct import Direct

        wet = self._equations.wet
        converged = Direct(self._equations).solve(previous, dt)
        if converged.converged and self._equations.wet is not wet:
            solution, drained = self._iterate(previous, dt)
        if not drained:
            return solution
        if not converged.converged:
            return converged
        return converged._replace(iterations=solution.iterations, overshot=True)

    def _iterate(self, previous: np.ndarray, dt: float) -> tuple[Solution, bool]:
        """Sweep until the step converges or fails, and say whether a head reached the base."""
        head, change = self._head, self._change
        self._previous[:] = head[:] = previous
        closure = self._closure
        done, last = 0, 2 * closure.most_iterations
        while True:
            sweeps = (done, min(last, done + 1 + _NODE_SWEEPS_PER_CALL // head.size), 2 * closure.test_every, last)
            outcome, done = kernels.iterate(self._grid, dt, self._parameters, closure.tolerance, sweeps)
            if outcome != kernels.UNFINISHED or done == last or not np.isfinite(head).all():
                break
        drained = outcome == kernels.DRAINED and self._equations.model.base is not None
        return Solution(head.copy(), (done + 1) // 2, outcome == kernels.CONVERGED, change), drained
