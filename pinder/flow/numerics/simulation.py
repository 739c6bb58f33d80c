"""Stepping a problem through time, with the rules for dry nodes and for steps that fail."""

from collections.abc import Iterator

import numpy as np

from pinder.flow.numerics import outcomes
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.equations import Equations, WellDrained
from pinder.flow.numerics.kernels import head_dependent_volumes
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.records import Event, State, StepRecord
from pinder.flow.numerics.solver import Solution, SolverType
from pinder.flow.numerics.timesteps import TimeStep

_LARGEST_HEAD = 1e14
_NOTABLE_CHANGE = 1e-6


class Simulation:
    """`state` is the latest step, which may not have converged; `sound_state` is the latest that did."""

    def __init__(self, problem: Problem, solver_type: SolverType) -> None:
        self.problem = problem
        self.status = outcomes.COMPLETED
        self.records: list[StepRecord] = []
        self.events: list[Event] = []
        self._equations = Equations(problem.model, problem.split_storage)
        self.solver = solver_type(self._equations, problem)
        self._head = problem.model.initial_head  # as the solver has it, with zero at emptied nodes
        self.state = State(self._head, self._equations.watered, problem.periods[0].pumping)
        self.sound_state = self.state

    def states(self) -> Iterator[State]:
        """Take the steps, and give the state after each that converges. If they end early, `status` says why."""
        for number, period in enumerate(self.problem.periods, 1):
            self._equations.set_stresses(period.pumping, period.recharge)
            for index, step in enumerate(period.steps):
                is_solved = period.solved_steps is None or index < period.solved_steps
                self._advance(step, number, period.stopping if is_solved else None)
                if self.status != outcomes.COMPLETED:
                    return
                yield self.state

    def _advance(self, step: TimeStep, period: int, stopping: StoppingRule | None) -> None:
        """With no `stopping` rule the heads stay as they are, and only the volumes grow."""
        equations = self._equations
        wet_before = equations.wet_count
        equations.begin_step(self._head, step.time)
        solution = self._solve(step, stopping) if stopping else Solution(self._head, 0, True, np.zeros(0))
        if solution is None:
            self.status = outcomes.WELL_DRY
            return
        self._note_how_solved(step, solution)
        if not solution.converged:
            self.status = outcomes.NOT_CONVERGED
            if not np.abs(solution.head[equations.wet]).max(initial=0) < _LARGEST_HEAD:
                self._note(outcomes.DIVERGED, step)
                return
        if equations.wet_count < wet_before:
            self._note_drained_nodes(step)
        self.records.append(self._record(step, period, solution))
        head = solution.head
        if self.problem.model.pore_depth is not None:
            head = np.where(equations.emptied, self.state.head, head)
            if solution.converged:
                self._empty_spent_nodes(step, head)
        self._head = solution.head
        self.state = State(head, equations.watered, equations.pumping, self.records[-1])
        if solution.converged:
            self.sound_state = self.state
        else:
            self._note_failure(step, solution)

    def _solve(self, step: TimeStep, stopping: StoppingRule) -> Solution | None:
        """None if a dry well stops the run. A well that is shut is off for the whole of the step."""
        equations = self._equations
        wet_before = equations.wet
        while True:
            try:
                if not self.records:
                    equations.drop_drained(self._head)
                return self.solver.solve(self._head, step.dt, stopping)
            except WellDrained as drained:
                equations.set_wet(wet_before)
                if not self.problem.shut_dry_wells:
                    self._note(outcomes.WELL_DRY, step, drained.nodes)
                    return None
                self._note(outcomes.WELL_SHUT, step, drained.nodes)
                equations.set_stresses(np.where(drained.nodes, 0.0, equations.pumping), equations.recharge)

    def _record(self, step: TimeStep, period: int, solution: Solution) -> StepRecord:
        equations = self._equations
        volumes = equations.stress_rates * step.dt
        before = self._head.ravel()
        after = solution.head.ravel()
        head_dependent_volumes(
            equations.flat_coefficients,
            equations.flat_free,
            before,
            after,
            equations.leaky_nodes,
            equations.fixed_faces,
            step.dt,
            volumes,
        )
        for term, in_and_out in solution.exchanged.items():
            volumes[TERMS.index(term)] = in_and_out
        balance = Balance(volumes)
        total = self.records[-1].total + balance if self.records else balance
        followed = self.problem.followed
        heads = after[followed]
        if self.problem.model.pore_depth is not None:
            heads = np.where(equations.emptied.take(followed), self.state.head.take(followed), heads)
        return StepRecord(step, solution.iterations, solution.converged, balance, total, heads, period)

    def _note_how_solved(self, step: TimeStep, solution: Solution) -> None:
        if solution.overshot:
            self._note(outcomes.OVERSHOT, step)
        if solution.is_loose and solution.converged:
            last_move = np.abs(solution.last_change).max()
            if last_move > _NOTABLE_CHANGE:
                self._note(outcomes.LOOSE, step, amount=last_move)
        if solution.smooth_dt:
            self._note(outcomes.LONG_STEP, step, amount=solution.smooth_dt)

    def _note_drained_nodes(self, step: TimeStep) -> None:
        drained = self.state.wet & ~self._equations.wet
        water_left = self.problem.model.stored_water(self._head)[drained].sum()
        self._note(outcomes.NODE_DRY, step, drained, water_left)

    def _empty_spent_nodes(self, step: TimeStep, head: np.ndarray) -> None:
        spent = self._equations.free & self.problem.model.out_of_pores(head)
        if spent.any():
            self._equations.empty(spent)
            self._note(outcomes.NODE_EMPTIED, step, spent)

    def _note_failure(self, step: TimeStep, solution: Solution) -> None:
        change = np.nan_to_num(np.abs(solution.last_change))
        row, column = divmod(int(change.argmax()), change.shape[1])
        kind = outcomes.DIVERGED if solution.diverges else outcomes.NOT_CONVERGED
        worst = ((row + 1, column + 1),)
        self.events.append(Event(kind, step.number, step.time, worst, float(change.max()), solution.iterations_needed))

    def _note(self, kind: str, step: TimeStep, nodes: np.ndarray | None = None, amount: float = 0.0) -> None:
        places = () if nodes is None else tuple((row + 1, column + 1) for row, column in np.argwhere(nodes).tolist())
        self.events.append(Event(kind, step.number, step.time, places, float(amount)))
