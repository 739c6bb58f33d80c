"""What solving a problem gave, as plain numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.records import Event, State, StepRecord


class Drawdown(NamedTuple):
    """A drawdown and its node, counted from 1."""

    value: float
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Run:
    """`records` has every step taken, and `printed` the states at the printed steps and the last.

    `sound_state` is the latest state that converged. `step`, `time`, `head` and `drawdown` are of the printed states;
    heads are NaN outside the aquifer.
    """

    problem: Problem
    solver: str
    iteration_parameters: np.ndarray
    status: str
    records: list[StepRecord]
    events: list[Event]
    printed: list[State]
    sound_state: State

    @property
    def model(self) -> Model:
        return self.problem.model

    @cached_property
    def printed_records(self) -> list[StepRecord]:
        return [state.record for state in self.printed if state.record]

    @cached_property
    def step(self) -> np.ndarray:
        return np.array([record.step.number for record in self.printed_records], np.int64)

    @cached_property
    def time(self) -> np.ndarray:
        return np.array([record.step.time for record in self.printed_records], float)

    @cached_property
    def head(self) -> np.ndarray:
        return np.array([state.wet_head for state in self.printed]).reshape(-1, *self.model.shape)

    @cached_property
    def drawdown(self) -> np.ndarray:
        return self.model.initial_head - self.head

    @property
    def own_balance(self) -> Balance:
        """Without the volumes carried in from an earlier run."""
        return self.records[-1].total if self.records else Balance()

    @property
    def balance(self) -> Balance:
        return self.problem.carried + self.own_balance

    @property
    def largest_drawdown(self) -> Drawdown | None:
        """At the last step taken."""
        if not len(self.drawdown) or np.isnan(self.drawdown[-1]).all():
            return None
        row, column = divmod(int(np.nanargmax(self.drawdown[-1])), self.model.shape[1])
        return Drawdown(float(self.drawdown[-1, row, column]), row + 1, column + 1)
