"""What a simulation notes down as it goes."""

from dataclasses import dataclass

import numpy as np

from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.timesteps import TimeStep


@dataclass(frozen=True)
class Event:
    """Something to tell the user. Nodes are (row, column) from 1.

    `amount` is the last head change in a step that did not converge, or the water that drained nodes still held.
    `iterations_needed` is how many would have made a failed step converge, or 0 if that is not known.
    """

    kind: str
    step: int
    time: float
    nodes: tuple[tuple[int, int], ...] = ()
    amount: float = 0.0
    iterations_needed: int = 0


@dataclass(frozen=True, eq=False)
class StepRecord:
    """A step taken, in a period counted from 1. `balance` is its own and `total` the sum since the simulation began."""

    step: TimeStep
    iterations: int
    converged: bool
    balance: Balance
    total: Balance
    well_heads: np.ndarray  # at the problem's followed nodes
    period: int = 1


@dataclass(frozen=True, eq=False)
class State:
    """The aquifer after a step; `record` is None before the first. A node that is not `wet` keeps its last head."""

    head: np.ndarray
    wet: np.ndarray
    pumping: np.ndarray
    record: StepRecord | None = None

    @property
    def step_number(self) -> int:
        """0 before the first step."""
        return self.record.step.number if self.record else 0

    @property
    def wet_head(self) -> np.ndarray:
        """The heads, with NaN where there is no water."""
        return np.where(self.wet, self.head, np.nan)
