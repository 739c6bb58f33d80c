"""Running an aquifer through periods of different pumping and recharge."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.outcomes import COMPLETED, WELL_SHUT
from pinder.flow.numerics.timesteps import TimeStep

if TYPE_CHECKING:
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
    recharge: float

    def step_ends(self, growth: float) -> np.ndarray:
        """A geometric series that ends exactly on time."""
        lengths = np.exp(np.log(growth) * (np.arange(self.steps) - (self.steps - 1) * (growth > 1)))
        ends = np.cumsum(lengths)
        return self.seconds * (ends / ends[-1])


class Period(NamedTuple):
    name: str
    stages: tuple[Stage, ...]


@dataclass(frozen=True, eq=False)
class Policy:
    """`kept` marks the nodes whose PUMP is no well."""

    periods: Sequence[Period]
    years: int
    kept: np.ndarray
    start: float
    growth: float

    def pumping(self, today: np.ndarray, stage: Stage, multiple: float) -> np.ndarray:
        """Only extraction is scaled: a negative rate is an inflow."""
        rates = np.where((today > 0) & ~self.kept, today * stage.share, today)
        rates.flat[list(stage.wells)] = list(stage.wells.values())
        return np.where((rates > 0) & ~self.kept, rates * multiple, rates)


class Moment(NamedTuple):
    """The state after a step: seconds since the start, m³ pumped so far, and drawdowns in metres."""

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


def follow(
    simulation: "Simulation", policy: Policy, multiple: float, give_up: Callable[[Alternative], bool] | None = None
) -> Alternative:
    """One simulation runs through every period, so heads and the leakage clock carry across."""
    found = Alternative(multiple)
    for year in range(1, policy.years + 1):
        for period in policy.periods:
            for stage in period.stages:
                if not _follow_stage(simulation, policy, stage, found, give_up):
                    return found
            found.ends.append((year, period.name, found.moments[-1], simulation.state.wet_head))
    return found


def _follow_stage(
    simulation: "Simulation",
    policy: Policy,
    stage: Stage,
    found: Alternative,
    give_up: Callable[[Alternative], bool] | None,
) -> bool:
    equations = simulation.equations
    model, wells = equations.model, ~policy.kept
    equations.set_stresses(policy.pumping(model.pumping, stage, found.multiple), stage.recharge)
    began, pumped = found.moments[-1][:2] if found.moments else (0.0, 0.0)
    ends, floor = stage.step_ends(policy.growth), model.initial_head if model.base is None else model.base
    for end, dt in zip((began + ends).tolist(), np.diff(ends, prepend=0).tolist(), strict=True):
        told = len(simulation.events)
        if not simulation.advance(TimeStep(len(found.moments) + 1, policy.start + end, dt, dt)):
            found.status = simulation.status
            return False
        for event in simulation.events[told:]:
            found.events.append(event.kind)
            if event.kind == WELL_SHUT and found.first_dry is None:
                found.first_dry = (end - dt, end, event.nodes[0])
        state = simulation.state
        drawdown = model.initial_head - np.where(state.wet, state.head, np.minimum(floor, model.initial_head))
        counted = np.where(model.free & wells, drawdown, -np.inf)
        pumped += dt * float(np.maximum(equations.node_pumping[wells], 0).sum())
        mean = float(np.average(drawdown[model.free], weights=model.area[model.free]))
        found.moments.append(Moment(end, pumped, mean, float(counted.max()), int(counted.argmax())))
        found.balance = simulation.records[-1].total
        if give_up and give_up(found):
            return False
    return True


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
