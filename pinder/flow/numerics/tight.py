"""Converged heads at the least cost, for the many trials of a calibration."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pinder.flow.numerics import kernels
from pinder.flow.numerics.direct import Direct
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.iadi import Iadi
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.solver import Solution

TOLERANCE = 1e-6
_DAMPING_RATIO = 5.0
_MOST_SWEEPS = 600
_FAILURES_ALLOWED = 3


class Tight(Iadi):
    """IADI from a good guess, tested after its least damped sweep, whose move is about the size of the error left.

    `guide` has the heads of a like run, from its start on. A step that IADI cannot settle is solved directly.
    """

    def __init__(self, equations: Equations, problem: Problem, guide: Sequence[np.ndarray] = ()) -> None:
        first = replace(problem.periods[0], stopping=StoppingRule(TOLERANCE, _MOST_SWEEPS // 2, 2))
        super().__init__(equations, replace(problem, periods=(first,)))
        self._quickest_response = _quickest_response(equations)
        self._guide = guide
        self._steps_done = 0
        self._failures = 0
        self._drift = np.zeros(problem.model.shape)  # how fast the heads last moved away from the guide's

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        guided = self._guided_change()
        solution = None
        if self._failures < _FAILURES_ALLOWED:
            solution = self._sweep_from(previous, guided + self._drift * dt, dt)
        if solution is None:
            solution = Direct(self._equations, self._problem).solve(previous, dt, stopping)
        if self._steps_done:
            self._drift = (solution.head - previous - guided) / dt
        self._steps_done += 1
        return solution

    def _guided_change(self) -> np.ndarray | float:
        step = self._steps_done
        return self._guide[step + 1] - self._guide[step] if step + 1 < len(self._guide) else 0.0

    def _cycle(self, dt: float) -> np.ndarray:
        """From most damping to least. Storage damps too, so a short step needs fewer parameters."""
        least = float(self.parameters[0])
        useful = max(least, self._quickest_response / dt)
        count = max(0, round(-math.log(useful) / math.log(_DAMPING_RATIO)))
        return np.array([*(0.7 * _DAMPING_RATIO**-power for power in range(count)), least])

    def _sweep_from(self, previous: np.ndarray, expected_change: np.ndarray, dt: float) -> Solution | None:
        equations = self._equations
        start = equations.starting_head(previous)
        guess = start + expected_change * equations.free
        base = equations.model.base
        self._previous[:] = previous
        self._head[:] = guess if base is None else np.where(guess > base, guess, start)
        cycle = self._cycle(dt)
        outcome, done = kernels.iterate(self._grid, dt, cycle, TOLERANCE, (0, _MOST_SWEEPS, 2 * len(cycle), 0))
        if outcome == kernels.CONVERGED:
            return Solution(self._head.copy(), done // 2, True, self._change)
        if outcome == kernels.UNFINISHED:
            self._failures += 1
        return None


def _quickest_response(equations: Equations) -> float:
    """The least time, over the nodes, of storage over the conductance of all four faces."""
    model = equations.model
    across, down = equations.conductances(model.initial_head)
    conductance = across[1:-1, :-1] + across[1:-1, 1:] + down[:-1, 1:-1] + down[1:, 1:-1]
    storage = (model.storage_at(model.initial_head) * model.area)[1:-1, 1:-1]
    counted = equations.free[1:-1, 1:-1] & (conductance > 0)
    return float(np.min(storage[counted] / conductance[counted], initial=1e30))
