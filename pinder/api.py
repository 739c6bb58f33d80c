"""The functions that `import pinder` offers."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pinder import jobs
from pinder.cards.diagnostics import refusal
from pinder.cards.options import Options, Progress
from pinder.cards.sources import read_bytes
from pinder.flow.deck import FlowDeck
from pinder.flow.editing import building
from pinder.flow.editing.convert import write_cards
from pinder.flow.layout import JEGAT

Settings = Mapping[str, object] | None
DialectName = str | os.PathLike[str]
"""A name that `pinder layout` lists, or the path of a layout file."""


class RoundingWarning(UserWarning):
    """The cards do not hold exactly what was given."""


def read(
    path: str | os.PathLike[str],
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
) -> Any:
    """Read and check a deck of any kind. Raises DeckError with everything that is wrong with it.

    `conventions` and `cards` are `--set` and `--card`: `{"step-growth": 1.5}`, `{"TMAX": 4000}`.
    """
    first, *others = read_all(path, dialect=dialect, conventions=conventions, cards=cards)
    if others:
        raise refusal(f"the file holds {len(others) + 1} decks", str(path), "use pinder.read_all")
    return first


def read_all(
    path: str | os.PathLike[str],
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
) -> list[Any]:
    """Every deck in a file."""
    source, options = Path(path), Options(_named(dialect), conventions or {}, cards or {})
    return [jobs.read_deck(each, options) for each in jobs.decks_in(read_bytes(source), str(source), source, options)]


def run(
    deck: str | os.PathLike[str] | jobs.Deck,
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
    solver: str = "iadi",
    progress: Progress | None = None,
) -> Any:
    """Run a deck, or the file that holds one. A run that stops early returns too: look at the result's `status`."""
    options = Options(_named(dialect), conventions or {}, cards or {}, solver)
    if isinstance(deck, str | os.PathLike):
        return jobs.run_deck(read(deck, dialect=dialect, conventions=conventions, cards=cards), options, progress)
    return jobs.run_deck(jobs.revise_deck(deck, options), options, progress)


def build(*, title: str | Sequence[str] = "", dialect: DialectName = JEGAT, **values: Any) -> FlowDeck:
    """A flow deck from arrays and control values under their card names; a single number fills an array.

    Multipliers are chosen so that the values fit their fields. Rounding raises a RoundingWarning.
    """
    return _warn_of_changes(building.build(title, os.fspath(dialect), values))


def punch(deck: FlowDeck, path: str | os.PathLike[str], *, dialect: DialectName | None = None) -> FlowDeck:
    """Write a flow deck as cards, and return the deck as punched. Rounding raises a RoundingWarning."""
    punched = building.punchable(deck, _named(dialect))
    write_cards(punched, Path(path), [deck.cards.path] if deck.cards and deck.cards.path else [])
    return _warn_of_changes(punched, since=deck)


def _named(dialect: DialectName | None) -> str | None:
    return None if dialect is None else os.fspath(dialect)


def _warn_of_changes(deck: FlowDeck, since: FlowDeck | None = None) -> FlowDeck:
    for found in deck.reading_notes[len(since.reading_notes) if since else 0 :]:
        if found.severity == "warning":
            warnings.warn(found.message, RoundingWarning, stacklevel=3)
    return deck
