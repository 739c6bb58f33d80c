"""Running an aquifer through periods of different pumping and recharge."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.outcomes import COMPLETED, WELL_SHUT
from pinder.flow.numerics.problem import Period, Problem
from pinder.flow.numerics.records import State
from pinder.flow.numerics.timesteps import TimeStep

if TYPE_CHECKING:
    from pinder.flow.accuracy import Accuracy
    from pinder.flow.numerics.simulation import Simulation


@dataclass(frozen=True, eq=False)
class Stage:
    """A stretch of steady stresses within a period. `wells` overrides `share` of today's rate, by flat index."""

    seconds: float
    steps: int
    share: float
    wells: dict[int, float]
    recharge: float | np.ndarray

    def step_ends(self, growth: float) -> np.ndarray:
        """A geometric series that ends exactly on time."""
        longest = self.steps - 1 if growth > 1 else 0  # lengths are shares of this step's, so that none overflows
        lengths = np.exp(np.log(growth) * (np.arange(self.steps) - longest))
        ends = np.cumsum(lengths)
        return self.seconds * (ends / ends[-1])

    def steps_after(self, last: TimeStep, growth: float) -> tuple[TimeStep, ...]:
        """The stage's steps, numbered and timed on from `last`."""
        ends = self.step_ends(growth)
        times = (last.time + ends).tolist()
        lengths = np.diff(ends, prepend=0).tolist()
        numbered = enumerate(zip(times, lengths, strict=True), last.number + 1)
        return tuple(TimeStep(number, time, dt, dt) for number, (time, dt) in numbered)


class Season(NamedTuple):
    """What a PERIOD card gives."""

    name: str
    stages: tuple[Stage, ...]

    @property
    def seconds(self) -> float:
        return sum(stage.seconds for stage in self.stages)


@dataclass(frozen=True, eq=False)
class Policy:
    """`kept` marks the nodes whose PUMP is no well."""

    periods: Sequence[Season]
    years: int
    kept: np.ndarray
    start: float
    growth: float

    @property
    def stages(self) -> list[Stage]:
        """Those of one year, in order."""
        return [stage for season in self.periods for stage in season.stages]

    def pumping(self, today: np.ndarray, stage: Stage, multiple: float) -> np.ndarray:
        """Only extraction is scaled: a negative rate is an inflow."""
        rates = np.where((today > 0) & ~self.kept, today * stage.share, today)
        rates.flat[list(stage.wells)] = list(stage.wells.values())
        return np.where((rates > 0) & ~self.kept, rates * multiple, rates)

    def applied_to(self, today: Problem, multiple: float) -> Problem:
        """Today's aquifer with a period for each stage of each year. A period is printed if a season ends with it."""
        first = today.periods[0]
        one_year = []
        for season in self.periods:
            for number, stage in enumerate(season.stages, 1):
                ends_season = number == len(season.stages)
                one_year.append((stage, self.pumping(first.pumping, stage, multiple), ends_season))
        periods = []
        last_step = TimeStep(0, self.start, 0.0, 0.0)
        for stage, pumping, ends_season in one_year * self.years:
            steps = stage.steps_after(last_step, self.growth)
            last_step = steps[-1]
            printed = frozenset([last_step.number] if ends_season else [])
            periods.append(Period(steps, pumping, stage.recharge, first.stopping, printed))
        # When a well runs dry is a finding of the study, so the run goes on without it.
        return replace(today, periods=tuple(periods), shut_dry_wells=True)


class Moment(NamedTuple):
    """The state after a step: seconds since the start, the volume pumped so far, and drawdowns."""

    seconds: float
    pumped: float
    mean: float
    largest: float
    node: int


class PeriodEnd(NamedTuple):
    """`head` is NaN outside the aquifer and at drained nodes."""

    year: int
    period: str
    moment: Moment
    head: np.ndarray


class DryWell(NamedTuple):
    """The seconds since the start between which a well ran dry, and its row and column."""

    after: float
    by: float
    node: tuple[int, int]


@dataclass(eq=False)
class Alternative:
    """The course of the policy at one multiple of all pumping."""

    multiple: float
    status: str = COMPLETED
    moments: list[Moment] = field(default_factory=list)
    ends: list[PeriodEnd] = field(default_factory=list)
    first_dry: DryWell | None = None
    balance: Balance = field(default_factory=Balance)
    events: list[str] = field(default_factory=list)
    states: list[State] = field(default_factory=list)  # at the periods' ends
    accuracy: "Accuracy | None" = None


def follow(
    simulation: "Simulation", policy: Policy, multiple: float, give_up: Callable[[Alternative], bool] | None = None
) -> Alternative:
    """Watch a simulation of the policy's problem. It runs through every period, so heads and leakage carry across."""
    alternative = Alternative(multiple)
    seasons = ((year, season.name) for year in range(1, policy.years + 1) for season in policy.periods)
    for state in simulation.states():
        record = simulation.records[-1]
        pumped_before = alternative.moments[-1].pumped if alternative.moments else 0.0
        moment = _moment(simulation.problem, policy, state, record.step, pumped_before)
        alternative.moments.append(moment)
        alternative.balance = record.total
        for event in simulation.events[len(alternative.events) :]:
            alternative.events.append(event.kind)
            if event.kind == WELL_SHUT and alternative.first_dry is None:
                alternative.first_dry = DryWell(moment.seconds - record.step.dt, moment.seconds, event.nodes[0])
        if give_up and give_up(alternative):
            break
        if record.step.number in simulation.problem.printed:
            year, period = next(seasons)
            alternative.ends.append(PeriodEnd(year, period, moment, state.wet_head))
            alternative.states.append(state)
    alternative.status = simulation.status
    return alternative


def _moment(problem: Problem, policy: Policy, state: State, step: TimeStep, pumped_before: float) -> Moment:
    model = problem.model
    floor = state.head if model.base is None else np.minimum(model.base, model.initial_head)
    drawdown = model.initial_head - np.where(state.wet, state.head, floor)
    may_be_well = model.free & ~policy.kept
    rate = np.maximum(state.pumping[may_be_well & state.wet], 0).sum()
    ranked = np.where(may_be_well, drawdown, -np.inf)
    return Moment(
        seconds=step.time - policy.start,
        pumped=pumped_before + step.dt * float(rate),
        mean=float(np.average(drawdown[model.free], weights=model.area[model.free])),
        largest=float(ranked.max()),
        node=int(ranked.argmax()),
    )
