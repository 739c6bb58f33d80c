"""Reading a MOC deck in whichever variant, and under whichever rule for blanks, gives one. Never picks between two."""

from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors, refusal
from pinder.cards.options import Options
from pinder.cards.sequence import without_sequence_numbers
from pinder.moc.checks import checked
from pinder.moc.deck import MocDeck
from pinder.moc.overrides import blanks_rule, with_options
from pinder.moc.reading.fixed import FixedStream
from pinder.moc.reading.free import FreeStream
from pinder.moc.reading.stream import Cursor, Stream
from pinder.moc.reading.walk import Walk
from pinder.moc.recognition import possible_variants

_NAMED_VARIANTS = {"moc-fixed": ["fixed"], "moc-free": ["free"]}


@dataclass(frozen=True)
class Reading:
    """A checked `deck`, or else the `errors` that stand in its way."""

    cursor: Cursor
    deck: MocDeck | None = None
    errors: tuple[Diagnostic, ...] = ()


def read_deck(cards: Cards, options: Options) -> MocDeck:
    """Raises DeckError with what is wrong."""
    reading = best_reading(cards, options)
    notes = reading.cursor.cards.notes
    if reading.deck is None or has_errors(notes):
        raise DeckError([*notes, *reading.errors])
    return replace(reading.deck, reading_notes=notes + reading.deck.reading_notes)


def best_reading(cards: Cards, options: Options) -> Reading:
    """The one that gives a deck; or else the one that got furthest."""
    variants = _NAMED_VARIANTS.get(str(options.dialect)) or possible_variants(cards)
    readings = [
        _read_fixed(cards, options) if variant == "fixed" else _read_free(cards, options) for variant in variants
    ]
    decks = [reading.deck for reading in readings if reading.deck]
    if len(decks) == 2 and not are_alike(*decks):
        decks = [deck for deck in decks if not _has_slips(deck)] or decks
        if len(decks) == 2:
            message = "the deck reads both in fixed and in free format, with different values"
            error = refusal(message, cards.file, "choose with --dialect moc-fixed or --dialect moc-free")
            return Reading(readings[0].cursor, errors=error.diagnostics)
    if decks:
        return next(reading for reading in readings if reading.deck == decks[0])
    return max(readings, key=lambda reading: reading.cursor.next_card)


def _read_free(cards: Cards, options: Options) -> Reading:
    return _walk(FreeStream(Cursor(cards)), "free", options)


def _read_fixed(cards: Cards, options: Options) -> Reading:
    cards, numbered = without_sequence_numbers(cards, 1)
    rule = blanks_rule(options)
    stream = FixedStream(Cursor(cards), rule == "zero", set(numbered))
    reading = _walk(stream, "fixed", options)
    if rule != "auto" or not stream.blank_doubts:
        return reading
    as_zeros = _walk(FixedStream(Cursor(cards), True, set(numbered)), "fixed", options)
    if reading.deck and as_zeros.deck:
        hint = "choose --set blanks=zero for cards punched for FORTRAN IV, or --set blanks=ignore for later ones"
        choice = Diagnostic("error", "the deck is consistent either way", cards.file, hint=hint)
        return Reading(reading.cursor, errors=(*stream.blank_doubts, choice))
    for settled, chosen, verdict in ((reading, "ignore", "are ignored"), (as_zeros, "zero", "are read as zeros")):
        if settled.deck:
            doubt = stream.blank_doubts[0]
            message = f"{doubt.message}; blanks {verdict}, as only that gives a consistent deck"
            notes = (replace(doubt, severity="warning", message=message), *settled.deck.reading_notes)
            return replace(settled, deck=replace(settled.deck, blanks=chosen, reading_notes=notes))
    return reading


def _walk(stream: Stream, variant: str, options: Options) -> Reading:
    try:
        return Reading(stream.cursor, checked(with_options(Walk(stream).deck(variant), options)))
    except DeckError as error:
        return Reading(stream.cursor, errors=error.diagnostics)


def are_alike(first: MocDeck, second: MocDeck) -> bool:
    """Whether two readings have the same arrays, pumping periods and node codes."""
    same_arrays = all(np.array_equal(values, second.arrays[name]) for name, values in first.arrays.items())
    return same_arrays and (first.periods, first.codes) == (second.periods, second.codes)


def _has_slips(deck: MocDeck) -> bool:
    return any(note.severity == "warning" for note in deck.reading_notes)
