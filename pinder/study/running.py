"""Running a study's alternatives, and searching for the largest multiple within its LIMIT."""

from collections.abc import Callable
from typing import Any

from pinder.flow.accuracy import assess
from pinder.flow.numerics.outcomes import COMPLETED
from pinder.flow.solve import start_simulation
from pinder.study.deck import StudyDeck
from pinder.study.policy import Alternative, follow

LARGEST_MULTIPLE = 4096.0
_PRECISION = 1e-3


def run_alternative(deck: StudyDeck, solver: str, multiple: float) -> Alternative:
    """To the end of the policy, with its accuracy assessed."""
    problem = deck.policy.applied_to(deck.problem, multiple)
    simulation = start_simulation(problem, solver)
    alternative = follow(simulation, deck.policy, multiple)
    alternative.accuracy = assess(problem, solver, simulation.records, alternative.states)
    alternative.states.clear()
    return alternative


def search_limit(deck: StudyDeck, solver: str) -> dict[str, Any]:
    """The JSON's `limit`. The trials are many, so each stops at its first breach, and none is assessed."""
    card = deck.script["LIMIT"]
    greatest_drawdown = card["DRAWDOWN"]
    is_of_mean = "MEAN" in card
    breaches = {}

    def breach(trial: Alternative) -> str:
        if trial.first_dry:
            return "dry_well"
        latest = trial.moments[-1]
        drawdown = latest.mean if is_of_mean else latest.largest
        return "drawdown" if drawdown > greatest_drawdown else ""

    def is_within(multiple: float) -> bool:
        simulation = start_simulation(deck.policy.applied_to(deck.problem, multiple), solver)
        trial = follow(simulation, deck.policy, multiple, give_up=lambda so_far: bool(breach(so_far)))
        breaches[multiple] = breach(trial) if trial.status == COMPLETED else "not_converged"
        return not breaches[multiple]

    safe, unsafe = largest_multiple(is_within)
    bound_by = "unbounded" if unsafe is None else breaches[unsafe]
    return {"drawdown": greatest_drawdown, "of_mean": is_of_mean, "multiple": safe, "bound_by": bound_by}


def largest_multiple(is_within: Callable[[float], bool]) -> tuple[float | None, float | None]:
    """A multiple that keeps within the limit and one just above it that does not; None where there is none."""
    if not is_within(0.0):
        return None, 0.0
    safe = 0.0
    unsafe = 1.0
    while is_within(unsafe):
        if unsafe >= LARGEST_MULTIPLE:
            return unsafe, None
        safe = unsafe
        unsafe *= 2
    while unsafe - safe > _PRECISION * max(safe, _PRECISION):
        middle = (safe + unsafe) / 2
        if is_within(middle):
            safe = middle
        else:
            unsafe = middle
    return safe, unsafe
