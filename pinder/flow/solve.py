"""Running a checked flow deck."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import refusal, suggestion
from pinder.cards.options import SOLVERS, Progress
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import JEGAT
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.iadi import Closure, Iadi, iteration_parameters
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.simulation import Simulation
from pinder.flow.numerics.solver import Solver
from pinder.flow.physical import build_model, build_schedule
from pinder.flow.result import FlowResult


def solve(
    deck: FlowDeck, solver: str = "iadi", progress: Progress | None = None, also_print: Container[int] = ()
) -> FlowResult:
    deck = replace(deck, conventions=replace(deck.conventions, convergence=_convergence(deck)))
    simulation, parameters = start_simulation(deck, build_model(deck), solver)
    every = int(deck.control["KTH"])
    printed = simulation.run(list(build_schedule(deck)), lambda step: step % every == 0 or step in also_print, progress)
    return FlowResult(deck, solver, parameters, simulation, printed)


def start_simulation(deck: FlowDeck, model: Model, solver: str) -> tuple[Simulation, np.ndarray]:
    """A simulation of `model` under the deck's conventions and tolerances, and its iteration parameters."""
    if solver not in SOLVERS:
        raise refusal(f"no such solver: {solver}", hint=suggestion(solver, SOLVERS))
    control, conventions = deck.control, deck.conventions
    equations = Equations(model, split_storage=conventions.storage_switch == "split")
    method: Solver
    if solver == "direct":
        from pinder.flow.numerics.direct import Direct

        method, parameters = Direct(equations), np.empty(0)
    else:
        given = conventions.iteration_parameters
        parameters = np.array(given) if given else iteration_parameters(equations, int(control["LENGTH"]))
        test_every = len(parameters) if _convergence(deck) == "cycle" else 1
        method = Iadi(equations, parameters, Closure(float(control["ERR"]), int(control["ITMAX"]), test_every))
    return Simulation(equations, method, shut_dry_wells=conventions.dry_well == "shut"), parameters


def warm_up() -> None:
    """Load or compile the kernels now, by solving the smallest aquifer."""
    from pinder.flow.editing.building import build

    solve(
        build(
            "", JEGAT, {"DELX": 1, "DELY": 1, "STRT": 1, "PERM": np.pad([[1.0]], 1), "SL": 1, "TMAX": 1, "DELT": 3600}
        )
    )


def _convergence(deck: FlowDeck) -> str:
    asked = deck.conventions.convergence
    return asked if asked != "auto" else deck.layout.usual_convergence
