"""Reading a flow deck, under whichever rule for blanks gives a consistent one."""

import math
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, has_errors
from pinder.cards.options import Options
from pinder.cards.sequence import without_sequence_numbers
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import SHIPPED, Layout, load_dialect
from pinder.flow.overrides import overridden, overrides_of
from pinder.flow.placement import Placement
from pinder.flow.reading.attempt import Attempt
from pinder.flow.reading.candidates import possible_layouts
from pinder.flow.reading.causes import separator_fault
from pinder.flow.reading.characters import cards_holding
from pinder.flow.reading.dialects import read_consistent, sound_header
from pinder.flow.reading.request import Request
from pinder.flow.reading.values import AmbiguousField, FieldReader
from pinder.messages import Message, joined, msg, one_of, plural

_AMBIGUOUS_FIELDS_SHOWN = 10
_MISFITS_SHOWN = 10
_OPENING_CARDS = 200


def read_deck(cards: Cards, options: Options) -> FlowDeck:
    """Raises DeckError with everything that is wrong."""
    request = _request(cards, options)
    outcome = _best_attempt(request)
    notes = request.cards.notes
    if outcome.deck is None or has_errors(notes):
        findings = list(outcome.deck.diagnostics if outcome.deck else outcome.errors)
        if outcome.fits_no_layout:
            findings = [*findings[:_MISFITS_SHOWN], _layout_advice(request)]
        raise DeckError([*notes, *findings])
    deck = overridden(outcome.deck, request.overrides)
    return replace(deck, reading_notes=notes + deck.reading_notes) if notes else deck


def likeliest_placement(cards: Cards, options: Options) -> tuple[Layout, Placement | None]:
    """How the cards are laid out, even if they have errors; no placement if not even the grid size can be read."""
    request = _request(cards, options)
    placement = _best_attempt(request).placement
    if placement is None:
        return possible_layouts(request)[0], None
    return placement.layout, placement


def ambiguous_fields_in_header(cards: Cards, options: Options) -> int | None:
    """How many control values are not flush right in their fields; None if the cards open with no sound header."""
    try:
        request = _request(cards.part(0, min(len(cards), _OPENING_CARDS)), options)
    except DeckError:  # the options are for another kind of deck, or reading will say what is wrong with them
        return None
    header = sound_header(request, request.cards)
    return None if header is None else header.reader.ambiguous_count


def _request(cards: Cards, options: Options) -> Request:
    names = SHIPPED if options.dialect is None else [options.dialect]
    dialects = [load_dialect(name, options.layout_data) for name in names]
    layout = dialects[0].layouts[0]
    # The shipped dialects differ only in when they test convergence, which `auto` leaves to the layout.
    conventions = layout.usual_conventions.updated(options.conventions)
    overrides = overrides_of(options, layout)
    if cards_holding(cards, "\t"):
        cards = replace(cards, lines=[line.rstrip(" \t") for line in cards.lines])
    cards, numbered = without_sequence_numbers(cards, layout.title_cards, layout.header_cards)
    if with_ampersand := cards_holding(cards, "&", layout.title_cards):
        message = msg("an ampersand is read as the plus sign of an 026 keypunch")
        cards = cards.noting(Diagnostic("note", message, cards.file, cards.number(with_ampersand[0])))
    return Request(cards, dialects, conventions, overrides, numbered)


def _best_attempt(request: Request) -> Attempt:
    outcome = read_consistent(request)
    if request.conventions.blanks == "auto" and outcome.reader.ambiguous:
        outcome = _settle_blanks(request, outcome)
    if outcome.deck is None:
        cause = separator_fault(request.cards, request.dialects[0].program.title_cards)
        if cause:
            return replace(outcome, errors=(cause,), fits_no_layout=False)
    return outcome


def _settle_blanks(request: Request, ignoring: Attempt) -> Attempt:
    """Read the cards again with blanks as zeros. A rule is chosen only if the other gives no consistent deck."""
    reader = ignoring.reader
    as_zeros = read_consistent(replace(request, conventions=replace(request.conventions, blanks="zero")))
    if ignoring.deck and as_zeros.deck:
        return replace(ignoring, deck=None, errors=_consistent_either_way(reader, ignoring.deck))
    if ignoring.deck:
        verdict = plural(
            "blanks are ignored in {count:,} field, as only that gives a consistent deck",
            "blanks are ignored in {count:,} fields, as only that gives a consistent deck",
            reader.ambiguous_count,
        )
        return replace(ignoring, deck=_with_rule_for_blanks(ignoring.deck, "ignore", reader, verdict))
    if as_zeros.deck:
        verdict = plural(
            "blanks are read as zeros in {count:,} field, as only that gives a consistent deck",
            "blanks are read as zeros in {count:,} fields, as only that gives a consistent deck",
            reader.ambiguous_count,
        )
        return replace(as_zeros, deck=_with_rule_for_blanks(as_zeros.deck, "zero", reader, verdict))
    return ignoring


def _with_rule_for_blanks(deck: FlowDeck, rule: str, reader: FieldReader, verdict: Message) -> FlowDeck:
    example = _both_values(reader.cards, "warning", reader.ambiguous[0])
    warning = replace(example, message=joined("; ", [example.message, verdict]))
    conventions = replace(deck.conventions, blanks=rule)
    return replace(deck, conventions=conventions, reading_notes=(warning, *deck.reading_notes))


def _consistent_either_way(reader: FieldReader, deck: FlowDeck) -> tuple[Diagnostic, ...]:
    cards = reader.cards
    examples = [_both_values(cards, "error", field) for field in reader.ambiguous[:_AMBIGUOUS_FIELDS_SHOWN]]
    warnings = [finding for finding in deck.reading_notes if finding.severity == "warning"]
    message = plural(
        "the deck is consistent either way, and {count:,} field would change",
        "the deck is consistent either way, and {count:,} fields would change",
        reader.ambiguous_count,
    )
    hint = msg("choose --set blanks=zero for cards punched for FORTRAN IV, or --set blanks=ignore for a retyped deck")
    return (*examples, *warnings, Diagnostic("error", message, cards.file, hint=hint))


def _both_values(cards: Cards, severity: Severity, field: AmbiguousField) -> Diagnostic:
    place = field.place
    if math.isnan(field.blanks_as_zeros):
        message = msg(
            "{name} is {ignoring:.12g} if blanks are ignored, and out of range if they are zeros",
            name=place.name,
            ignoring=field.blanks_ignored,
        )
    else:
        message = msg(
            "{name} is {ignoring:.12g} if blanks are ignored, and {as_zeros:.12g} if they are zeros",
            name=place.name,
            ignoring=field.blanks_ignored,
            as_zeros=field.blanks_as_zeros,
        )
    return cards.diagnose(severity, place.card, message, place.columns)


def _layout_advice(request: Request) -> Diagnostic:
    names = [dialect.name for dialect in request.dialects]
    message = msg(
        "the cards do not fit {dialects}; they may be laid out for another version of the program",
        dialects=one_of(names),
    )
    if names[0] in SHIPPED:
        hint = msg("`pinder layout {name}` prints a layout file to edit and give as --dialect FILE.toml", name=names[0])
    else:
        hint = msg(
            "`pinder check --cards` shows where each value is sought, and `pinder layout jegat-1977` a whole layout"
        )
    manual = msg('see "My deck is laid out differently" in the manual (docs/layouts.md)')
    return Diagnostic("note", message, request.cards.file, hint=joined("; ", [hint, manual]))
