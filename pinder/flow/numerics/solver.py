"""What the simulation asks of a solver."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.problem import Problem, StoppingRule


class Solution(NamedTuple):
    """One step's heads. `last_change` is each head's move in the last sweep or iteration.

    `overshot` means that IADI fell through the base of a node that stays wet, and the heads are the direct solver's.
    `is_loose` means that the direct solver missed its own tolerance. Of a step that failed, `diverges` says that more
    iterations only make it worse, and `iterations_needed` how many would do, if that is known.
    """

    head: np.ndarray
    iterations: int
    converged: bool
    last_change: np.ndarray
    overshot: bool = False
    is_loose: bool = False
    diverges: bool = False
    iterations_needed: int = 0


class Solver(Protocol):
    parameters: np.ndarray
    """The iteration parameters of the first period, if the method has any."""

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """Advance from the heads `previous`. Drops nodes that drain, and raises WellDrained if one is pumped."""


SolverType = Callable[[Equations, Problem], Solver]
