"""What is to be solved, whichever cards it came from: a model, and periods of pumping and recharge."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.timesteps import Schedule, TimeStep

_WELLS_FOLLOWED = 6


@dataclass(frozen=True)
class StoppingRule:
    """When IADI takes a step as converged, and the damping parameters that it cycles through on the way.

    Unless `parameters` are given, `parameter_count` of them are computed from the model.
    """

    tolerance: float
    most_iterations: int
    parameter_count: int
    parameters: tuple[float, ...] | None = None
    tests_whole_cycles: bool = False


@dataclass(frozen=True, eq=False)
class Period:
    """Time steps under unchanging stresses. Steps are numbered through the whole problem, from 1.

    `pumping` is a volume a second, positive out. `recharge` is a length a second, positive in: one value or an array.
    With `solved_steps`, only so many of the first steps are solved, and the others keep those heads.
    """

    steps: tuple[TimeStep, ...]
    pumping: np.ndarray
    recharge: float | np.ndarray
    stopping: StoppingRule
    printed: frozenset[int] = frozenset()
    solved_steps: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that decides the heads. Times are in seconds, and lengths in `length_unit`: `m` or `ft`.

    `schedule` is the series that the first steps follow, and ends where the run is meant to; a study takes its pace from
    it. `carried` holds the volumes of an earlier run that this one continues. `observed` has the flat indices of nodes
    whose heads are wanted at every step. `source` is what messages call the problem.
    """

    model: Model
    periods: tuple[Period, ...]
    schedule: Schedule
    length_unit: str = "m"
    split_storage: bool = True
    shut_dry_wells: bool = False
    carried: Balance = field(default_factory=Balance)
    observed: tuple[int, ...] = ()
    source: str = ""

    @cached_property
    def steps(self) -> tuple[TimeStep, ...]:
        return tuple(step for period in self.periods for step in period.steps)

    @cached_property
    def printed(self) -> frozenset[int]:
        """The numbers of the steps whose heads are kept. The last always is."""
        last = [step.number for step in self.steps[-1:]]
        return frozenset(last).union(*(period.printed for period in self.periods))

    @cached_property
    def peak_pumping(self) -> np.ndarray:
        """The size of each node's largest rate in any period."""
        peak = np.zeros(self.model.shape)
        for pumping in {id(period.pumping): period.pumping for period in self.periods}.values():  # years share arrays
            peak = np.maximum(peak, np.abs(pumping))
        return peak * self.model.free

    @cached_property
    def followed(self) -> np.ndarray:
        """Flat indices of the nodes whose heads are kept at every step: the observed ones, or else the largest wells."""
        if self.observed:
            return np.array(self.observed)
        wells = np.flatnonzero(self.peak_pumping)
        by_size = np.argsort(-self.peak_pumping.take(wells), kind="stable")
        return wells[by_size[:_WELLS_FOLLOWED]]

    def with_steps_divided(self, parts: int) -> Self:
        """Every step cut into equal parts, so that step n ends where step n × parts now does."""
        periods = [
            replace(
                period,
                steps=tuple(part for step in period.steps for part in step.divided(parts)),
                printed=frozenset(number * parts for number in period.printed),
            )
            for period in self.periods
        ]
        return replace(self, periods=tuple(periods))
