"""Solving a problem."""

from collections.abc import Container

import numpy as np

from pinder.cards.diagnostics import counted, refusal
from pinder.cards.options import Progress
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.run import Run
from pinder.flow.numerics.simulation import Simulation
from pinder.flow.numerics.solver import NoStorage
from pinder.flow.solvers import solver_type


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
    if simulation.state.record and simulation.state not in printed[-1:]:
        printed.append(simulation.state)
    return Run(
        problem=problem,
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
        count = counted(int(refused.nodes.sum()), "node")
        message = f"--solver {solver} needs storage, and there is none at {count}, first at row {row}, column {column}"
        raise refusal(message, problem.source, "use --solver iadi or direct") from None
