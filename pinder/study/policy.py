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

_PRECISION = 1e-3
LARGEST_MULTIPLE = 4096.0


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
        lengths = np.exp(np.log(growth) * (np.arange(self.steps) - (self.steps - 1) * (growth > 1)))
        ends = np.cumsum(lengths)
        return self.seconds * (ends / ends[-1])

    def steps_after(self, last: TimeStep, growth: float) -> tuple[TimeStep, ...]:
        ends = self.step_ends(growth)
        timing = zip((last.time + ends).tolist(), np.diff(ends, prepend=0).tolist(), strict=True)
        return tuple(TimeStep(number, time, dt, dt) for number, (time, dt) in enumerate(timing, last.number + 1))


class Season(NamedTuple):
    """What a PERIOD card gives."""

    name: str
    stages: tuple[Stage, ...]


@dataclass(frozen=True, eq=False)
class Policy:
    """`kept` marks the nodes whose PUMP is no well."""

    periods: Sequence[Season]
    years: int
    kept: np.ndarray
    start: float
    growth: float

    def pumping(self, today: np.ndarray, stage: Stage, multiple: float) -> np.ndarray:
        """Only extraction is scaled: a negative rate is an inflow."""
        rates = np.where((today > 0) & ~self.kept, today * stage.share, today)
        rates.flat[list(stage.wells)] = list(stage.wells.values())
        return np.where((rates > 0) & ~self.kept, rates * multiple, rates)

    def applied_to(self, today: Problem, multiple: float) -> Problem:
        """Today's aquifer with a period for each stage of each year. A period is printed if a season ends with it."""
        first = today.periods[0]
        stages = [(stage, stage is season.stages[-1]) for season in self.periods for stage in season.stages]
        rates = [self.pumping(first.pumping, stage, multiple) for stage, _ in stages]
        periods = []
        steps: tuple[TimeStep, ...] = (TimeStep(0, self.start, 0.0, 0.0),)
        for (stage, ends_season), pumping in list(zip(stages, rates, strict=True)) * self.years:
            steps = stage.steps_after(steps[-1], self.growth)
            printed = frozenset([steps[-1].number] if ends_season else [])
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


@dataclass(eq=False)
class Alternative:
    """`ends` has the year, period, moment and heads at each period's end. `first_dry` has a step's two times and a node."""

    multiple: float
    status: str = COMPLETED
    moments: list[Moment] = field(default_factory=list)
    ends: list[tuple[int, str, Moment, np.ndarray]] = field(default_factory=list)
    first_dry: tuple[float, float, tuple[int, int]] | None = None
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
                alternative.first_dry = (moment.seconds - record.step.dt, moment.seconds, event.nodes[0])
        if give_up and give_up(alternative):
            break
        if record.step.number in simulation.problem.printed:
            alternative.ends.append((*next(seasons), moment, state.wet_head))
            alternative.states.append(state)
    alternative.status = simulation.status
    return alternative


def _moment(problem: Problem, policy: Policy, state: State, step: TimeStep, pumped_before: float) -> Moment:
    model = problem.model
    floor = state.head if model.base is None else np.minimum(model.base, model.initial_head)
    drawdown = model.initial_head - np.where(state.wet, state.head, floor)
    counted = model.free & ~policy.kept
    rate = np.maximum(state.pumping[counted & state.wet], 0).sum()
    mean = np.average(drawdown[model.free], weights=model.area[model.free])
    ranked = np.where(counted, drawdown, -np.inf)
    pumped = pumped_before + step.dt * float(rate)
    return Moment(step.time - policy.start, pumped, float(mean), float(ranked.max()), int(ranked.argmax()))


def largest_multiple(is_within: Callable[[float], bool]) -> tuple[float | None, float | None]:
    """A multiple that keeps within the limit and one just above it that does not; None where there is none."""
    if not is_within(0.0):
        return None, 0.0
    safe, unsafe = 0.0, 1.0
    while is_within(unsafe):
        if unsafe >= LARGEST_MULTIPLE:
            return unsafe, None
        safe, unsafe = unsafe, 2 * unsafe
    while unsafe - safe > _PRECISION * max(safe, _PRECISION):
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if is_within(middle) else (safe, middle)
    return safe, unsafe
