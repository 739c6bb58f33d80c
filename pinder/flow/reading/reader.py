"""Reading a flow deck, under whichever rule for blanks gives a consistent one."""

import math
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, counted, has_errors, refusal, suggestion
from pinder.cards.options import DIALECTS, Options
from pinder.cards.sequence import without_sequence_numbers
from pinder.flow.conventions import Conventions
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import TITLE_CARDS
from pinder.flow.overrides import overridden, parse_overrides
from pinder.flow.placement import Placement
from pinder.flow.reading.attempt import Attempt, Request
from pinder.flow.reading.causes import separator_faults
from pinder.flow.reading.dialects import read_consistent
from pinder.flow.reading.values import Doubt

_DOUBTS_SHOWN = 10


def read_deck(cards: Cards, options: Options) -> FlowDeck:
    """Raises DeckError with everything that is wrong."""
    request = _request(cards, options)
    outcome, notes = _outcome(request), request.cards.notes
    if outcome.deck is None or has_errors(notes):
        raise DeckError([*notes, *(outcome.deck.diagnostics if outcome.deck else outcome.errors)])
    deck = overridden(outcome.deck, request.overrides)
    return replace(deck, reading_notes=notes + deck.reading_notes)


def likeliest_placement(cards: Cards, options: Options) -> Placement | None:
    """How the cards are laid out, even if they have errors; None if not even the grid size can be read."""
    return _outcome(_request(cards, options)).placement


def _request(cards: Cards, options: Options) -> Request:
    if options.dialect not in (None, *DIALECTS):
        raise refusal(f"no such dialect: {options.dialect}", hint=suggestion(str(options.dialect), DIALECTS))
    conventions, overrides = Conventions().updated(options.conventions), parse_overrides(options.cards)
    if (cards.image == ord("\t")).any():
        cards = replace(cards, lines=[line.rstrip(" \t") for line in cards.lines])
    cards, numbered = without_sequence_numbers(cards, TITLE_CARDS)
    if (plus := (cards.image[TITLE_CARDS:] == ord("&")).any(axis=1)).any():
        card = cards.number(TITLE_CARDS + plus.argmax())
        note = Diagnostic("note", "an ampersand is read as the plus sign of an 026 keypunch", cards.file, card)
        cards = replace(cards, notes=(*cards.notes, note))
    return Request(cards, options.dialect, conventions, overrides, numbered)


def _outcome(request: Request) -> Attempt:
    outcome = _settle_blanks(request) if request.conventions.blanks == "auto" else read_consistent(request)
    if outcome.deck is None and (causes := tuple(separator_faults(request.cards))):
        return replace(outcome, errors=causes)
    return outcome


def _settle_blanks(request: Request) -> Attempt:
    ignoring = read_consistent(request)
    if not ignoring.reader.doubts:
        return ignoring
    as_zeros = read_consistent(replace(request, conventions=replace(request.conventions, blanks="zero")))
    cards, doubts, count = request.cards, ignoring.reader.doubts, ignoring.reader.doubt_count
    if ignoring.deck and as_zeros.deck:
        message = f"the deck is consistent either way, and {counted(count, 'field')} would change"
        hint = "choose --set blanks=zero for cards punched for FORTRAN IV, or --set blanks=ignore for a retyped deck"
        errors = [_describe(cards, "error", doubt) for doubt in doubts[:_DOUBTS_SHOWN]]
        errors += [each for each in ignoring.deck.reading_notes if each.severity == "warning"]
        return replace(ignoring, deck=None, errors=(*errors, Diagnostic("error", message, cards.file, hint=hint)))
    for outcome, rule, reading in ((ignoring, "ignore", "are ignored"), (as_zeros, "zero", "are read as zeros")):
        if deck := outcome.deck:
            verdict = f"; blanks {reading} in {counted(count, 'field')}, as only that gives a consistent deck"
            warning = _describe(cards, "warning", doubts[0], verdict)
            conventions = replace(deck.conventions, blanks=rule)
            deck = replace(deck, conventions=conventions, reading_notes=(warning, *deck.reading_notes))
            return replace(outcome, deck=deck)
    return ignoring


def _describe(cards: Cards, severity: Severity, doubt: Doubt, verdict: str = "") -> Diagnostic:
    card, columns, name, _ = doubt.spot
    zero = "out of range" if math.isnan(doubt.zero) else f"{doubt.zero:.12g}"
    message = f"{name} is {doubt.ignore:.12g} if blanks are ignored, and {zero} if they are zeros{verdict}"
    return cards.diagnose(severity, card, message, columns)
