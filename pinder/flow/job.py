"""Decks of Pinder's program, under any layout, as a family of dialects: see `pinder.dialects`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import refusal
from pinder.cards.options import Options
from pinder.flow.checks import checked
from pinder.flow.deck import FlowDeck
from pinder.flow.editing import snapshots
from pinder.flow.overrides import parse_overrides, with_options
from pinder.flow.physical import build_problem
from pinder.flow.reading.annotate import annotated_cards
from pinder.flow.reading.reader import likeliest_placement
from pinder.flow.reading.reader import read_deck as read
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.flow.numerics.run import Run
    from pinder.flow.pinder_result import PinderResult

__all__ = ["annotate", "build_problem", "build_result", "parse_overrides", "read", "revise"]


def annotate(cards: Cards, options: Options) -> Iterator[str]:
    """The cards under a ruler, with their fields named."""
    return annotated_cards(cards, *likeliest_placement(cards, options))


def editable(deck: FlowDeck) -> FlowDeck:
    """A copy for a caller to edit."""
    return snapshots.editable(deck, parse_overrides)


def snapshot(deck: FlowDeck) -> FlowDeck:
    """A copy of a caller's deck. Raises DeckError for an edit that could not take effect."""
    taken = snapshots.snapshot(deck, parse_overrides)
    for name, source in deck.layout.fixed_arrays.items():
        is_edited_copy = isinstance(source, str) and name in taken.history.edited - deck.history.edited
        if is_edited_copy and not np.array_equal(taken.arrays[name], taken.supplied_array(name)):
            wording = msg("in a {dialect} deck {name} is a copy of {source}")
            message = wording.filled(dialect=deck.dialect, name=name, source=source)
            raise refusal(message, deck.file, msg("edit {name}", name=source))
    return taken


def revise(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    return checked(with_options(snapshot(deck), options))


def build_result(deck: FlowDeck, run: "Run") -> "PinderResult":
    from pinder.flow.pinder_result import PinderResult

    return PinderResult(deck, run)
