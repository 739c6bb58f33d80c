"""The *MESH deck as a kind of job."""

from pinder.cards.options import Options, Progress
from pinder.mesh.deck import MeshDeck, build
from pinder.mesh.grammar import GRAMMAR
from pinder.printing.result import Result

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: MeshDeck, options: Options, progress: Progress | None = None) -> Result:
    from pinder.mesh.numerics.solver import Unsolvable, solve
    from pinder.mesh.result import MeshResult

    try:
        return MeshResult(deck, solve(deck.problem, progress))
    except Unsolvable:
        hint = "look for extreme values of transmissivity, storage or time"
        raise deck.script.refusal(deck.script["NODES"], "rounding makes the equations singular", hint=hint) from None
