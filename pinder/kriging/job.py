"""The *KRIGE deck as a kind of job."""

from pinder.cards.options import Options, Progress
from pinder.kriging.deck import KrigeDeck, build
from pinder.kriging.grammar import GRAMMAR
from pinder.printing.result import Result

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: KrigeDeck, options: Options, progress: Progress | None = None) -> Result:
    """Raises DeckError if the variogram cannot be fitted, or no system solved."""
    from pinder.kriging.result import KrigeResult
    from pinder.kriging.workflow import Workflow

    return KrigeResult(Workflow(deck, progress))
