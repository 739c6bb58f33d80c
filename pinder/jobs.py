"""Recognising a deck's kind, and taking it from cards to a result."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Protocol

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.options import Options, Progress

if TYPE_CHECKING:
    from pinder.printing.result import Result

# Each kind's module has read(cards, options), revise(deck, options) and run(deck, options, progress).
KINDS = {
    "flow": "pinder.flow.job",
}


class Deck(Protocol):
    """A deck of any kind that has been read and checked."""

    @property
    def kind(self) -> str: ...

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...


def _job(kind: str) -> ModuleType:
    return import_module(KINDS[kind])


def read_deck(cards: Cards, options: Options) -> Deck:
    return _job("flow").read(cards, options)


def revise_deck(deck: Deck, options: Options) -> Deck:
    return _job(deck.kind).revise(deck, options)


def run_deck(deck: Deck, options: Options, progress: Progress | None = None) -> "Result":
    return _job(deck.kind).run(deck, options, progress)
