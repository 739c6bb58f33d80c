"""The flow deck as a kind of job."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pinder.cards.cards import Cards
from pinder.cards.options import Options, Progress
from pinder.flow.checks import checked
from pinder.flow.deck import FlowDeck
from pinder.flow.overrides import with_options
from pinder.flow.reading.annotate import annotated_cards
from pinder.flow.reading.reader import likeliest_placement
from pinder.flow.reading.reader import read_deck as read

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult

__all__ = ["annotate", "read", "revise", "run"]


def annotate(cards: Cards, options: Options) -> Iterator[str]:
    return annotated_cards(cards, likeliest_placement(cards, options))


def revise(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    return checked(with_options(deck, options))


def run(deck: FlowDeck, options: Options, progress: Progress | None = None) -> "FlowResult":
    from pinder.flow.solve import solve

    return solve(deck, options.solver, progress)
