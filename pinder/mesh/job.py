"""The *MESH deck as a kind of job."""

from pinder.cards.options import Options, Progress
from pinder.mesh.deck import MeshDeck, build
from pinder.mesh.grammar import GRAMMAR
from pinder.messages import msg
from pinder.printing.result import Result

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: MeshDeck, options: Options, progress: Progress | None = None) -> Result:
    """Raises DeckError if the equations are singular."""
    from pinder.mesh.numerics.solver import Unsolvable, solve
    from pinder.mesh.result import MeshResult

    try:
        return MeshResult(deck, solve(deck.problem, progress))
    except Unsolvable:
        message = msg("rounding makes the equations singular")
        hint = msg("look for extreme values of transmissivity, storage or time")
        raise deck.script.refusal(deck.nodes.card, message, hint=hint) from None
