"""Reading a flow deck, under whichever rule for blanks gives a consistent one."""

import math
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, counted, has_errors
from pinder.cards.options import Options
from pinder.cards.sequence import without_sequence_numbers
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import SHIPPED, Layout, load_dialect
from pinder.flow.overrides import overridden, overrides_of
from pinder.flow.placement import Placement
from pinder.flow.reading.attempt import Attempt, Request
from pinder.flow.reading.causes import separator_faults
from pinder.flow.reading.dialects import header_doubts, possible_layouts, read_consistent
from pinder.flow.reading.values import Doubt

_DOUBTS_SHOWN = 10
_MISFITS_SHOWN = 10
_OPENING_CARDS = 200
_MANUAL = 'see "My deck is laid out differently" in the manual (docs/layouts.md)'


def read_deck(cards: Cards, options: Options) -> FlowDeck:
    """Raises DeckError with everything that is wrong."""
    request = _request(cards, options)
    outcome, notes = _outcome(request), request.cards.notes
    if outcome.deck is None or has_errors(notes):
        errors = list(outcome.deck.diagnostics if outcome.deck else outcome.errors)
        if outcome.fits_no_layout:
            errors = [*errors[:_MISFITS_SHOWN], _layout_advice(request)]
        raise DeckError([*notes, *errors])
    deck = overridden(outcome.deck, request.overrides)
    return replace(deck, reading_notes=notes + deck.reading_notes)


def likeliest_placement(cards: Cards, options: Options) -> tuple[Layout, Placement | None]:
    """How the cards are laid out, even if they have errors; no placement if not even the grid size can be read."""
    request = _request(cards, options)
    placement = _outcome(request).placement
    return placement.layout if placement else possible_layouts(request)[0], placement


def doubts_in_header(cards: Cards, options: Options) -> int | None:
    """How many control values are not flush right in their fields; None if the cards open with no sound header."""
    try:
        request = _request(cards.part(0, min(len(cards), _OPENING_CARDS)), options)
    except DeckError:  # the options are for another kind of deck, or reading will say what is wrong with them
        return None
    return header_doubts(request, request.cards)


def _layout_advice(request: Request) -> Diagnostic:
    names = " or ".join(dialect.name for dialect in request.dialects)
    if request.dialects[0].name in SHIPPED:
        hint = (
            f"`pinder layout {request.dialects[0].name}` prints a layout file to edit and give as --dialect FILE.toml"
        )
    else:
        hint = "`pinder check --cards` shows where each value is sought, and `pinder layout jegat-1977` a whole layout"
    message = f"the cards do not fit {names}; they may be laid out for another version of the program"
    return Diagnostic("note", message, request.cards.file, hint=f"{hint}; {_MANUAL}")


def _request(cards: Cards, options: Options) -> Request:
    names = SHIPPED if options.dialect is None else [options.dialect]
    dialects = [load_dialect(name, options.layout_data) for name in names]
    layout = dialects[0].layouts[0]
    # The shipped dialects differ only in when they test convergence, which `auto` leaves to the layout.
    conventions = layout.usual_conventions.updated(options.conventions)
    overrides = overrides_of(options, layout)
    if (cards.image == ord("\t")).any():
        cards = replace(cards, lines=[line.rstrip(" \t") for line in cards.lines])
    cards, numbered = without_sequence_numbers(cards, layout.title_cards, layout.header_cards)
    if (plus := (cards.image[layout.title_cards :] == ord("&")).any(axis=1)).any():
        card = cards.number(layout.title_cards + plus.argmax())
        note = Diagnostic("note", "an ampersand is read as the plus sign of an 026 keypunch", cards.file, card)
        cards = replace(cards, notes=(*cards.notes, note))
    return Request(cards, dialects, conventions, overrides, numbered)


def _outcome(request: Request) -> Attempt:
    outcome = _settle_blanks(request) if request.conventions.blanks == "auto" else read_consistent(request)
    if outcome.deck is None and (
        causes := tuple(separator_faults(request.cards, request.dialects[0].program.title_cards))
    ):
        return replace(outcome, errors=causes, fits_no_layout=False)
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
