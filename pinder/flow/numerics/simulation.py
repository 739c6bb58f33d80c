"""Stepping a model through time, with the rules for dry nodes and for steps that fail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.equations import Equations, WellDrained
from pinder.flow.numerics.kernels import head_dependent_volumes
from pinder.flow.numerics.outcomes import COMPLETED, DIVERGED, NODE_DRY, NOT_CONVERGED, OVERSHOT, WELL_DRY, WELL_SHUT
from pinder.flow.numerics.solver import Solution, Solver
from pinder.flow.numerics.timesteps import TimeStep

_FROM_KERNEL_ORDER = np.array([0, 3, 1, 2, 4])
_LARGEST_HEAD = 1e14


@dataclass(frozen=True)
class Event:
    """Something to tell the user. Nodes are (row, column) from 1.

    `amount` is the last head change in a step that did not converge, or the water that drained nodes still held.
    """

    kind: str
    step: int
    time: float
    nodes: tuple[tuple[int, int], ...] = ()
    amount: float = 0.0


@dataclass(frozen=True, eq=False)
class StepRecord:
    """A step taken. `balance` is its own and `total` the sum since the simulation began."""

    step: TimeStep
    iterations: int
    converged: bool
    balance: Balance
    total: Balance
    well_heads: np.ndarray  # at the model's largest wells


@dataclass(frozen=True, eq=False)
class State:
    """The aquifer after a step; `record` is None before the first."""

    head: np.ndarray
    wet: np.ndarray
    pumping: np.ndarray
    record: StepRecord | None = None

    @property
    def wet_head(self) -> np.ndarray:
        return np.where(self.wet, self.head, np.nan)


@dataclass(eq=False)
class Simulation:
    """`state` is the latest step, which may not have converged; `sound_state` is the latest that did."""

    equations: Equations
    solver: Solver
    shut_dry_wells: bool = False
    status: str = COMPLETED
    records: list[StepRecord] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    def __post_init__(self) -> None:
        equations = self.equations
        self.state = self.sound_state = State(equations.model.initial_head, equations.wet, equations.pumping)

    def run(
        self,
        steps: Sequence[TimeStep],
        is_printed: Callable[[int], bool],
        progress: Callable[[int, int], None] | None = None,
    ) -> list[State]:
        """Take the steps until one fails. Returns the states at the printed steps and at the last taken."""
        printed = []
        for step in steps:
            if not self.advance(step):
                break
            if is_printed(step.number):
                printed.append(self.state)
            if progress:
                progress(step.number, len(steps))
        if self.state.record and self.state not in printed[-1:]:
            printed.append(self.state)
        return printed

    def advance(self, step: TimeStep) -> bool:
        """Take one step. False means that the simulation has stopped, and `status` says why."""
        equations, before = self.equations, self.state
        equations.begin_step(before.head, step.time)
        solution = self._solve(step)
        if solution is None:
            self.status = WELL_DRY
            return False
        if solution.overshot:
            self._tell(OVERSHOT, step)
        if not solution.converged:
            self.status = NOT_CONVERGED
            if not np.abs(solution.head[equations.wet]).max(initial=0) < _LARGEST_HEAD:
                self._tell(DIVERGED, step)
                return False
        if equations.wet is not before.wet and (drained := before.wet & ~equations.wet).any():
            self._tell(NODE_DRY, step, drained, equations.model.stored_water(before.head)[drained].sum())
        balance = self._step_balance(before.head, solution.head, step.dt)
        total = before.record.total + balance if before.record else balance
        well_heads = solution.head.take(equations.model.largest_wells)
        self.records.append(StepRecord(step, solution.iterations, solution.converged, balance, total, well_heads))
        self.state = State(solution.head, equations.wet, equations.pumping, self.records[-1])
        if solution.converged:
            self.sound_state = self.state
        else:
            change = np.nan_to_num(np.abs(solution.last_change))
            worst = np.zeros(change.shape, bool)
            worst.flat[change.argmax()] = True
            self._tell(NOT_CONVERGED, step, worst, change.max())
        return solution.converged

    def _step_balance(self, previous: np.ndarray, head: np.ndarray, dt: float) -> Balance:
        equations, volumes = self.equations, np.zeros((len(TERMS), 2))
        head_dependent_volumes(
            equations.flat_layers, previous.ravel(), head.ravel(), equations.fixed_faces, dt, volumes
        )
        volumes[3:] = equations.stress_rates * dt
        return Balance(volumes.take(_FROM_KERNEL_ORDER, axis=0))

    def _solve(self, step: TimeStep) -> Solution | None:
        """None if a dry well stops the run. A well that is shut is off for the whole of the step."""
        equations, before = self.equations, self.state
        while True:
            try:
                if before.record is None:
                    equations.drop_drained(before.head)
                return self.solver.solve(before.head, step.dt)
            except WellDrained as drained:
                equations.set_wet(before.wet)
                self._tell(WELL_SHUT if self.shut_dry_wells else WELL_DRY, step, drained.nodes)
                if not self.shut_dry_wells:
                    return None
                equations.set_stresses(np.where(drained.nodes, 0.0, equations.pumping), equations.recharge)

    def _tell(self, kind: str, step: TimeStep, nodes: np.ndarray | None = None, amount: float = 0.0) -> None:
        places = () if nodes is None else tuple((row + 1, column + 1) for row, column in np.argwhere(nodes).tolist())
        self.events.append(Event(kind, step.number, step.time, places, float(amount)))
