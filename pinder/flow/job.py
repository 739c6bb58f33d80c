"""Decks of Pinder's program, under any layout, as a family of dialects: see `pinder.dialects`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pinder.cards.cards import Cards
from pinder.cards.options import Options
from pinder.flow.checks import checked
from pinder.flow.deck import FlowDeck
from pinder.flow.overrides import with_options
from pinder.flow.physical import build_problem
from pinder.flow.reading.annotate import annotated_cards
from pinder.flow.reading.reader import likeliest_placement
from pinder.flow.reading.reader import read_deck as read

if TYPE_CHECKING:
    from pinder.flow.numerics.run import Run
    from pinder.flow.pinder_result import PinderResult

__all__ = ["annotate", "build_problem", "build_result", "read", "revise"]


def annotate(cards: Cards, options: Options) -> Iterator[str]:
    return annotated_cards(cards, *likeliest_placement(cards, options))


def revise(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    return checked(with_options(deck, options))


def build_result(deck: FlowDeck, run: "Run") -> "PinderResult":
    from pinder.flow.pinder_result import PinderResult

    return PinderResult(deck, run)
