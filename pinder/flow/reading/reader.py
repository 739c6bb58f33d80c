"""Reading a flow deck, under whichever rule for blanks gives a consistent one."""

import math
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, counted, refusal, suggestion
from pinder.cards.options import DIALECTS, Options
from pinder.flow.conventions import Conventions
from pinder.flow.deck import FlowDeck
from pinder.flow.overrides import overridden, parse_overrides
from pinder.flow.reading.attempt import Attempt, Request
from pinder.flow.reading.dialects import read_consistent
from pinder.flow.reading.values import Doubt

_DOUBTS_SHOWN = 10


def read_deck(cards: Cards, options: Options) -> FlowDeck:
    """Raises DeckError with everything that is wrong."""
    if options.dialect not in (None, *DIALECTS):
        raise refusal(f"no such dialect: {options.dialect}", hint=suggestion(str(options.dialect), DIALECTS))
    request = Request(
        cards, options.dialect, Conventions().updated(options.conventions), parse_overrides(options.cards)
    )
    outcome = _settle_blanks(request) if request.conventions.blanks == "auto" else read_consistent(request)
    if outcome.deck is None:
        raise DeckError([*cards.notes, *outcome.errors])
    deck = overridden(outcome.deck, request.overrides)
    return replace(deck, reading_notes=cards.notes + deck.reading_notes)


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
        return Attempt(ignoring.reader, errors=(*errors, Diagnostic("error", message, cards.file, hint=hint)))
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
