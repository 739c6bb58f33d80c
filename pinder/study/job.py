"""The *STUDY deck as a kind of job."""

from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.study.deck import StudyDeck, build
from pinder.study.grammar import GRAMMAR

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: StudyDeck, options: Options, progress: Progress | None = None) -> Result:
    """Follow each alternative, then search for the LIMIT if there is one."""
    from pinder.study.result import StudyResult
    from pinder.study.running import run_alternative, search_limit

    has_limit = "LIMIT" in deck.script
    task_count = len(deck.multiples) + (1 if has_limit else 0)
    alternatives = []
    for multiple in deck.multiples:
        alternatives.append(run_alternative(deck, options.solver, multiple))
        if progress:
            progress(len(alternatives), task_count)
    if not has_limit:
        return StudyResult(deck, alternatives, None)
    limit = search_limit(deck, options.solver)
    at_limit = run_alternative(deck, options.solver, limit["multiple"]) if limit["multiple"] else None
    return StudyResult(deck, alternatives, limit, at_limit)
