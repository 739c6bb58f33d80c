"""Reading a MOC deck in whichever variant, and under whichever rule for blanks, gives one. Never picks between two."""

from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.cards.options import Options
from pinder.cards.sequence import without_sequence_numbers
from pinder.messages import msg
from pinder.moc.checks import checked
from pinder.moc.deck import MocDeck
from pinder.moc.overrides import blanks_rule, with_options
from pinder.moc.reading.fixed import FixedStream
from pinder.moc.reading.free import FreeStream
from pinder.moc.reading.stream import Cursor, Stream
from pinder.moc.reading.walk import Walk
from pinder.moc.recognition import possible_variants

_NAMED_VARIANTS = {"moc-fixed": ["fixed"], "moc-free": ["free"]}
_VERDICTS = {
    "ignore": msg("{readings}; blanks are ignored, as only that gives a consistent deck"),
    "zero": msg("{readings}; blanks are read as zeros, as only that gives a consistent deck"),
}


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
    readings = [_read(cards, variant, options) for variant in variants]
    sound = [reading for reading in readings if reading.deck]
    if not sound:
        return max(readings, key=lambda reading: reading.cursor.next_card)
    decks = [reading.deck for reading in sound if reading.deck]
    if len(decks) == 1 or are_alike(*decks):
        return sound[0]
    without_slips = [reading for reading, deck in zip(sound, decks, strict=True) if not _has_slips(deck)]
    if len(without_slips) == 1:
        return without_slips[0]
    message = msg("the deck reads both in fixed and in free format, with different values")
    hint = msg("choose with --dialect moc-fixed or --dialect moc-free")
    return Reading(readings[0].cursor, errors=(Diagnostic("error", message, cards.file, hint=hint),))


def _read(cards: Cards, variant: str, options: Options) -> Reading:
    if variant == "fixed":
        return _read_fixed(cards, options)
    return _walk(FreeStream(Cursor(cards)), "free", options)


def _read_fixed(cards: Cards, options: Options) -> Reading:
    cards, numbered = without_sequence_numbers(cards, 1)
    rule = blanks_rule(options)
    stream = FixedStream(Cursor(cards), blanks_are_zeros=rule == "zero", numbered=set(numbered))
    reading = _walk(stream, "fixed", options)
    if rule != "auto" or not stream.ambiguous_fields:
        return reading

    # That reading ignored the blanks, and some value depends on it.
    zero_stream = FixedStream(Cursor(cards), blanks_are_zeros=True, numbered=set(numbered))
    as_zeros = _walk(zero_stream, "fixed", options)
    if reading.deck and as_zeros.deck:
        hint = msg("choose --set blanks=zero for cards punched for FORTRAN IV, or --set blanks=ignore for later ones")
        choice = Diagnostic("error", msg("the deck is consistent either way"), cards.file, hint=hint)
        return Reading(reading.cursor, errors=(*stream.ambiguous_fields, choice))
    if reading.deck:
        return Reading(reading.cursor, _with_rule(reading.deck, "ignore", stream.ambiguous_fields[0]))
    if as_zeros.deck:
        return Reading(as_zeros.cursor, _with_rule(as_zeros.deck, "zero", stream.ambiguous_fields[0]))
    return reading


def _with_rule(deck: MocDeck, rule: str, ambiguity: Diagnostic) -> MocDeck:
    """The deck with the only rule for blanks that fits it, and a warning at a field that depends on that."""
    message = _VERDICTS[rule].filled(readings=ambiguity.message)
    warning = replace(ambiguity, severity="warning", message=message)
    return replace(deck, blanks=rule, reading_notes=(warning, *deck.reading_notes))


def _walk(stream: Stream, variant: str, options: Options) -> Reading:
    try:
        as_punched = Walk(stream).deck(variant)
        deck = checked(with_options(as_punched, options))
        return Reading(stream.cursor, deck)
    except DeckError as error:
        return Reading(stream.cursor, errors=error.diagnostics)


def are_alike(first: MocDeck, second: MocDeck) -> bool:
    """Whether two readings have the same arrays, pumping periods and node codes."""
    same_arrays = all(np.array_equal(values, second.arrays[name]) for name, values in first.arrays.items())
    return same_arrays and first.periods == second.periods and first.codes == second.codes


def _has_slips(deck: MocDeck) -> bool:
    return any(note.severity == "warning" for note in deck.reading_notes)
