"""The *STUDY deck as a kind of job."""

from collections.abc import Callable

from pinder.cards.options import Options, Progress
from pinder.flow.numerics.outcomes import COMPLETED
from pinder.printing.result import Result
from pinder.study.deck import StudyDeck, build
from pinder.study.grammar import GRAMMAR
from pinder.study.policy import Alternative, follow, largest_multiple

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: StudyDeck, options: Options, progress: Progress | None = None) -> Result:
    from pinder.flow.accuracy import assess
    from pinder.flow.solve import start_simulation
    from pinder.study.result import StudyResult

    def alternative(multiple: float, give_up: Callable[[Alternative], bool] | None = None) -> Alternative:
        problem = deck.policy.applied_to(deck.problem, multiple)
        simulation = start_simulation(problem, options.solver)
        followed = follow(simulation, deck.policy, multiple, give_up)
        if give_up is None:  # the search's trials are many, so only its answer is assessed
            followed.accuracy = assess(problem, options.solver, simulation.records, followed.states)
        followed.states.clear()
        return followed

    alternatives, card = [], deck.script["LIMIT"]
    for multiple in deck.multiples:
        alternatives.append(alternative(multiple))
        if progress:
            progress(len(alternatives), len(deck.multiples) + ("DRAWDOWN" in card))
    if "DRAWDOWN" not in card:
        return StudyResult(deck, alternatives, None)
    reasons: dict[float | None, str] = {None: "unbounded"}

    def breach(trial: Alternative) -> str:
        drawdown = trial.moments[-1].mean if "MEAN" in card else trial.moments[-1].largest
        return "dry_well" if trial.first_dry else "drawdown" if drawdown > card["DRAWDOWN"] else ""

    def is_within(multiple: float) -> bool:
        trial = alternative(multiple, lambda so_far: bool(breach(so_far)))
        reasons[multiple] = breach(trial) if trial.status == COMPLETED else "not_converged"
        return not reasons[multiple]

    safe, unsafe = largest_multiple(is_within)
    limit = {"drawdown": card["DRAWDOWN"], "of_mean": "MEAN" in card, "multiple": safe, "bound_by": reasons[unsafe]}
    return StudyResult(deck, alternatives, limit, alternative(safe) if safe else None)
