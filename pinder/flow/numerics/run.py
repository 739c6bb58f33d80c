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
        heads = np.full((len(self.printed), *self.model.shape), np.nan)
        for head, state in zip(heads, self.printed, strict=True):
            np.copyto(head, state.head, where=state.wet)
        return heads

    @cached_property
    def drawdown(self) -> np.ndarray:
        return self.model.initial_head - self.head

    @property
    def own_balance(self) -> Balance:
        """Without the volumes carried in from an earlier run."""
        return self.records[-1].total if self.records else Balance()

    @property
    def balance(self) -> Balance:
        """With those volumes."""
        return self.problem.carried + self.own_balance

    @cached_property
    def largest_drawdown(self) -> Drawdown | None:
        """At the last step taken."""
        if not self.printed:
            return None
        last = np.fmax(self.drawdown[-1], -np.inf)  # puts NaN below everything
        row, column = divmod(int(last.argmax()), self.model.shape[1])
        if np.isnan(self.drawdown[-1, row, column]):
            return None
        return Drawdown(float(self.drawdown[-1, row, column]), row + 1, column + 1)
