"""Running a problem, and reading its heads where and when they were observed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.calibration.observations import Observations
from pinder.flow.numerics.outcomes import COMPLETED
from pinder.flow.numerics.records import State
from pinder.flow.numerics.simulation import Simulation

_MOST_GRID_HEADS = 20_000_000


@dataclass(frozen=True, eq=False)
class Sample:
    """`history` has the head at each observed place, at each of `times` from the start on. `grids` has every head then.

    `dry` marks the places that rest on a drained node, whose head is taken as its base. `printed` has the states that
    a plain run would print, except in a trial.
    """

    observations: Observations
    status: str
    events: frozenset[str]
    times: np.ndarray
    history: np.ndarray
    dry: np.ndarray
    grids: list[np.ndarray]
    is_steady: bool
    printed: list[State]

    @cached_property
    def simulated(self) -> np.ndarray:
        """Linear in time between steps, and NaN after the run has stopped. With no storage, heads do not lag."""
        observations = self.observations
        position = np.interp(observations.time, self.times, np.arange(len(self.times)), right=np.nan)
        is_reached = ~np.isnan(position)
        position = np.nan_to_num(position)
        after = np.ceil(position).astype(int)
        if self.is_steady:
            after = np.clip(after, 1, len(self.times) - 1)
            position = after
        later = self.history[after, observations.place]
        earlier = self.history[np.maximum(after - 1, 0), observations.place]
        head = np.where(is_reached, later + (after - position) * (earlier - later), np.nan)
        return np.where(observations.is_drawdown, self.history[0, observations.place] - head, head)

    @property
    def residuals(self) -> np.ndarray:
        """Of the observations that have a weight."""
        return (self.simulated - self.observations.value)[self.observations.used]

    @property
    def is_whole(self) -> bool:
        """Whether the run got as far as the last observation that counts."""
        has_run = len(self.times) > 1 or self.status == COMPLETED
        return has_run and bool(np.isfinite(self.residuals).all())


def sample(simulation: Simulation, observations: Observations, is_trial: bool = False) -> Sample:
    """A trial ends at the last observation, and keeps its grids to guide the next if they are not too many."""
    problem = simulation.problem
    model = problem.model
    last_time = observations.time.max() if is_trial else np.inf
    keeps_grids = is_trial and model.area.size * len(problem.steps) <= _MOST_GRID_HEADS
    nodes = observations.nodes
    state: State = simulation.state
    times = [problem.steps[0].time - problem.steps[0].dt]
    history = [(state.head.take(nodes) * observations.shares).sum(axis=1)]
    grids = [state.head] if keeps_grids else []
    printed = []
    for step, state in zip(problem.steps, simulation.states(), strict=False):
        heads = state.head.take(nodes)
        if simulation.events and model.base is not None:
            heads = np.where(state.wet.take(nodes), heads, model.base.take(nodes))
        times.append(step.time)
        history.append((heads * observations.shares).sum(axis=1))
        if keeps_grids:
            grids.append(state.head)
        if not is_trial and step.number in problem.printed:
            printed.append(state)
        if step.time >= last_time:
            break
    return Sample(
        observations=observations,
        status=simulation.status,
        events=frozenset(event.kind for event in simulation.events),
        times=np.array(times),
        history=np.array(history),
        dry=(~state.wet.take(nodes) & (observations.shares > 0)).any(axis=1),
        grids=grids,
        is_steady=not model.storage_at(model.initial_head)[model.free].any(),
        printed=printed,
    )
