"""Solving a problem."""

from collections.abc import Container, Sequence

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.cards.options import Progress
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.records import State
from pinder.flow.numerics.run import Run
from pinder.flow.numerics.simulation import Simulation
from pinder.flow.numerics.solver import NoStorage
from pinder.flow.solvers import solver_type
from pinder.messages import msg, plural


def solve(
    problem: Problem, solver: str = "iadi", progress: Progress | None = None, also_print: Container[int] = ()
) -> Run:
    """Take the problem's steps until one fails, keeping the heads at its printed steps and at those in `also_print`."""
    simulation = start_simulation(problem, solver)
    printed = []
    for number, state in enumerate(simulation.states(), 1):
        if number in problem.printed or number in also_print:
            printed.append(state)
        if progress:
            progress(number, len(problem.steps))
    return finished_run(simulation, solver, printed)


def finished_run(simulation: Simulation, solver: str, printed: Sequence[State]) -> Run:
    """What a simulation came to. Its last step is always among those printed."""
    printed = list(printed)
    last = simulation.state
    if last.record and not (printed and printed[-1].step_number == last.step_number):
        printed.append(last)
    return Run(
        problem=simulation.problem,
        solver=solver,
        iteration_parameters=simulation.solver.parameters,
        status=simulation.status,
        records=simulation.records,
        events=simulation.events,
        printed=printed,
        sound_state=simulation.sound_state,
    )


def start_simulation(problem: Problem, solver: str) -> Simulation:
    """For a caller that watches each step, and keeps no heads."""
    try:
        return Simulation(problem, solver_type(solver))
    except NoStorage as refused:
        row, column = np.argwhere(refused.nodes)[0] + 1
        message = plural(
            "--solver {solver} needs storage, and there is none at {count:,} node, first at row {row}, column {column}",
            "--solver {solver} needs storage, and there is none at {count:,} nodes, first at row {row}, column {column}",
            int(refused.nodes.sum()),
            solver=solver,
            row=row,
            column=column,
        )
        raise refusal(message, problem.source, msg("use --solver iadi or direct")) from None
