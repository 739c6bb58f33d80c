"""Converged heads at the least cost, for the many trials of a calibration."""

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
_PARAMETERS = 6
_MOST_CYCLES = 40
_FAILURES_ALLOWED = 3


class Tight(Iadi):
    """IADI from a good guess, tested after its least damped sweep, whose move is about the size of the error left.

    `guide` has the heads of a like run, from its start on. A step that IADI cannot settle is solved directly.
    """

    def __init__(self, equations: Equations, problem: Problem, guide: Sequence[np.ndarray] = ()) -> None:
        first = replace(problem.periods[0], stopping=StoppingRule(TOLERANCE, _MOST_CYCLES, _PARAMETERS))
        super().__init__(equations, replace(problem, periods=(first,)))
        self._cycle = self.parameters[::-1].copy()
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
        self._drift = (solution.head - previous - guided) / dt if self._steps_done else self._drift
        self._steps_done += 1
        return solution

    def _guided_change(self) -> np.ndarray | float:
        step = self._steps_done
        return self._guide[step + 1] - self._guide[step] if step + 1 < len(self._guide) else 0.0

    def _sweep_from(self, previous: np.ndarray, expected_change: np.ndarray, dt: float) -> Solution | None:
        equations = self._equations
        start = equations.starting_head(previous)
        guess = start + expected_change * equations.free
        base = equations.model.base
        self._previous[:] = previous
        self._head[:] = guess if base is None else np.where(guess > base, guess, start)
        sweeps_a_cycle = 2 * len(self._cycle)
        sweeps = (0, _MOST_CYCLES * sweeps_a_cycle, sweeps_a_cycle, 0)
        outcome, done = kernels.iterate(self._grid, dt, self._cycle, TOLERANCE, sweeps)
        self._failures += outcome == kernels.UNFINISHED
        return Solution(self._head.copy(), done // 2, True, self._change) if outcome == kernels.CONVERGED else None
