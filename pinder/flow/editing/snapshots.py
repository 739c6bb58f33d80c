"""A flow deck of any dialect passes to and from a caller as a copy, so that edits reach only what is run later."""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from pinder.cards.diagnostics import Diagnostic, refusal
from pinder.cards.history import History
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.editing.values import Arrays, Control, Parser, as_numbers
from pinder.messages import msg

Deck = TypeVar("Deck", bound=AnyFlowDeck)

_OTHER_PARTS = ("title", "options", "wells", "codes", "observations", "later_periods")


def editable(deck: Deck, parse: Parser) -> Deck:
    """A copy for a caller to edit."""
    source_sha256 = deck.cards.sha256 if deck.cards else ""
    return _copy(deck, parse, history=History.starting_at(_parts(deck), source_sha256))


def snapshot(deck: Deck, parse: Parser) -> Deck:
    """A copy of a caller's deck, whose history names the edits. Raises DeckError for a value of the wrong kind."""
    taken = _copy(deck, parse)
    _check_names(taken)
    edited = deck.history.changes(_parts(taken))
    # dataclasses.replace can put in values that no dictionary has checked.
    for name in edited & taken.control.keys():
        dict.update(taken.control, parse({name: taken.control[name]}, ""))
    return _copy(
        taken,
        parse,
        history=replace(deck.history, edited=deck.history.edited | edited),
        overridden=deck.overridden - edited,
        reading_notes=tuple(_without_edited_card(note, edited) for note in deck.reading_notes),
    )


def recorded(deck: Deck, parse: Parser) -> Deck:
    """The deck as it is run, with a history that describes these very values."""
    return _copy(deck, parse, history=deck.history.moved_to(_parts(deck), frozenset()))


def lock(value: Any) -> None:
    """Make read-only every array within a problem."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, Mapping):
        lock(tuple(value.values()))
    elif isinstance(value, tuple):
        for entry in value:
            lock(entry)
    elif is_dataclass(value):
        lock(getattr(value, "__dict__", None))


def _parts(deck: AnyFlowDeck) -> dict[str, Any]:
    """All that a caller can edit, by name."""
    others = {name: getattr(deck, name, None) for name in _OTHER_PARTS}
    return {**deck.control, **deck.arrays, **others}


def _copy(deck: Deck, parse: Parser, **changes: Any) -> Deck:
    arrays = Arrays({name: _own_array(name, values) for name, values in deck.arrays.items()})
    copied = copy(deck)  # unlike dataclasses.replace, this does not supply a layout's fixed arrays again
    vars(copied).update(changes, control=Control(deck.control, parse), arrays=arrays)
    if periods := getattr(deck, "later_periods", ()):
        periods = [period._replace(control=Control(period.control, parse)) for period in periods]
        vars(copied).update(later_periods=tuple(periods))
    return copied


def _own_array(name: str, values: Any) -> np.ndarray:
    return np.array(as_numbers(name, values), np.int64 if name == "NODEID" else float, order="C")


def _check_names(deck: AnyFlowDeck) -> None:
    known = deck.history.fingerprints.keys()
    given = _parts(deck).keys()
    if known and given - known:
        unknown = ", ".join(sorted(map(str, given - known)))
        raise refusal(msg("this deck has no value or array called {names}", names=unknown), deck.file)
    if missing := known - given:
        raise refusal(msg("the deck has lost its {names}", names=", ".join(sorted(missing))), deck.file)


def _without_edited_card(note: Diagnostic, edited: frozenset[str]) -> Diagnostic:
    """A note that names an edited value no longer shows its card, which holds the old one."""
    if note.text is None or edited.isdisjoint(re.findall(r"\w+", note.message)):
        return note
    return replace(note, message=msg("before the deck was edited, {message}", message=note.message), text=None)
