"""The *PUMPTEST deck as a kind of job."""

from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.pumptest.deck import PumpTestDeck, build
from pinder.pumptest.grammar import GRAMMAR

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: PumpTestDeck, options: Options, progress: Progress | None = None) -> Result:
    """Raises DeckError if no method can be applied."""
    from pinder.pumptest.methods.catalogue import analyse
    from pinder.pumptest.result import PumpTestResult

    analyses = []
    for task in deck.tasks:
        analyses.append(analyse(task.test, task.request))
        if progress:
            progress(len(analyses), len(deck.tasks))
    return PumpTestResult(deck, analyses)
