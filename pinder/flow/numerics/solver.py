"""What the simulation asks of a solver."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

import numpy as np

from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.problem import Problem, StoppingRule


def rounding_noise(head: np.ndarray) -> float:
    """The size below which a move of these heads grows and shrinks by chance."""
    return 1e-13 * np.abs(head).max(initial=0)


class Solution(NamedTuple):
    """One step's heads. `last_change` is each head's move in the last sweep or iteration.

    `overshot` means that IADI fell through the base of a node that stays wet, and the heads are the direct solver's.
    `is_loose` means that the direct solver missed its own tolerance. Of a step that failed, `diverges` says that more
    iterations only make it worse, and `iterations_needed` how many would do, if that is known.

    `exchanged` has the volumes in and out of those terms of the balance that the method does not take at the final heads.
    `smooth_dt`, if not zero, is the longest step that cannot oscillate, which this one is the first to pass.
    """

    head: np.ndarray
    iterations: int
    converged: bool
    last_change: np.ndarray
    overshot: bool = False
    is_loose: bool = False
    diverges: bool = False
    iterations_needed: int = 0
    exchanged: Mapping[str, tuple[float, float]] = {}
    smooth_dt: float = 0.0


class NoStorage(Exception):
    """The method cannot solve for these nodes, which store no water."""

    def __init__(self, nodes: np.ndarray) -> None:
        self.nodes = nodes


class Solver(Protocol):
    parameters: np.ndarray
    """The iteration parameters of the first period, if the method has any."""

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """Advance from the heads `previous`. Drops nodes that drain, and raises WellDrained if one is pumped."""


SolverType = Callable[[Equations, Problem], Solver]
