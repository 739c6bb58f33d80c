"""Recognising a deck's kind, and taking it from cards to a result."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Protocol

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.intake import take_in
from pinder.cards.options import Options, Progress
from pinder.flow.layout import HEADER_CARDS
from pinder.flow.reading.boundaries import deck_starts

if TYPE_CHECKING:
    from pinder.printing.result import Result

# Each kind's module has read(cards, options), annotate(cards, options), revise(deck, options) and run(deck, options, progress).
KINDS = {
    "flow": "pinder.flow.job",
}


class Deck(Protocol):
    """A deck of any kind that has been read and checked."""

    @property
    def kind(self) -> str: ...

    @property
    def description(self) -> str: ...

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...


def _job(kind: str) -> ModuleType:
    return import_module(KINDS[kind])


def decks_in(data: bytes, file: str, path: Path | None = None) -> list[Cards]:
    """The cards of each deck in a file. Several are named NAME-1, NAME-2 and so on."""
    decks = [deck for cards in take_in(data, file, path) for deck in _split(cards)]
    if len(decks) == 1:
        return decks
    note = Diagnostic("note", f"the file holds {len(decks)} decks, each with outputs of its own", file)
    return [replace(deck, name=f"{deck.name}-{n}", notes=(*deck.notes, note)) for n, deck in enumerate(decks, 1)]


def _split(cards: Cards) -> list[Cards]:
    starts = [0]
    for start in deck_starts(cards):
        if start > starts[-1] + HEADER_CARDS:  # anything nearer is a fault of the header before it
            starts.append(start)
    return [cards.part(start, stop) for start, stop in pairwise([*starts, len(cards)])]


def kind_of(cards: Cards) -> str:
    return "flow"


def read_deck(cards: Cards, options: Options) -> Deck:
    return _job(kind_of(cards)).read(cards, options)


def annotated_cards(cards: Cards, options: Options) -> Iterator[str]:
    return _job(kind_of(cards)).annotate(cards, options)


def revise_deck(deck: Deck, options: Options) -> Deck:
    return _job(deck.kind).revise(deck, options)


def run_deck(deck: Deck, options: Options, progress: Progress | None = None) -> "Result":
    return _job(deck.kind).run(deck, options, progress)
