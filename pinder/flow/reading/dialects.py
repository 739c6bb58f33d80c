"""Telling the dialect, the layout and the packing of arrays from the cards. Never picks between two that both fit."""

import re
from dataclasses import replace
from functools import partial

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.checks.validity import grid_faults
from pinder.flow.layout import JEGAT, PINDER, ArraySpec, Layout
from pinder.flow.placement import Placement
from pinder.flow.reading.alignment import Alignment
from pinder.flow.reading.attempt import Attempt, attempt
from pinder.flow.reading.blank_cards import warn_of_other_reading
from pinder.flow.reading.candidates import is_worth_examining, possible_layouts, possible_placements, with_right_length
from pinder.flow.reading.causes import header_cause, values_out_of_fields
from pinder.flow.reading.header import Header, count_overrun_cards, read_header
from pinder.flow.reading.misfits import Misfits
from pinder.flow.reading.options import layouts_called_for
from pinder.flow.reading.request import Request
from pinder.flow.reading.survey import after_a_slip
from pinder.messages import all_of, joined, msg, one_of

_SYMPTOMS_SHOWN = 2
_MOST_FAULTS_OF_A_SLIP = 2


def read_consistent(request: Request) -> Attempt:
    """The one reading that is consistent under the request's rule for blanks, or the errors of the likeliest."""
    layouts = possible_layouts(request)
    header = request.header(layouts[0])
    if failure := _failure_in_header(request, layouts[0]):
        return failure

    placements = possible_placements(request, layouts, header.grid)
    attempts = {placement: attempt(request, placement) for placement in with_right_length(request, placements)}
    decks = {placement: outcome.deck for placement, outcome in attempts.items() if outcome.deck}
    if len(decks) == 1:
        placement, deck = decks.popitem()
        return replace(attempts[placement], deck=warn_of_other_reading(request, deck))
    if decks:
        return Attempt(header.reader, errors=(_ambiguity(request.cards, list(decks)),))

    alignments = _alignments(request.cards, placements)
    if not alignments:
        errors = (*header.errors, _far_too_few_cards(request.cards, layouts[0], header.grid))
        return Attempt(header.reader, errors=errors, fits_no_layout=bool(header.errors))
    likeliest = min(alignments, key=lambda trial: alignments[trial].misfit() + _miscount(request.cards, trial))
    outcome = attempts.get(likeliest) or attempt(request, likeliest)
    is_odd_header = _has_several_faulty_cards(header) and len(header.errors) > _MOST_FAULTS_OF_A_SLIP
    return replace(outcome, fits_no_layout=is_odd_header or alignments[likeliest].is_beyond_a_slip())


def _failure_in_header(request: Request, layout: Layout) -> Attempt | None:
    """The errors of a header that has slipped or gives no grid, so that its arrays cannot be looked for."""
    cards = request.cards
    header = request.header(layout)
    symptoms = header.errors[:_SYMPTOMS_SHOWN]
    is_suspect = bool(header.errors) or not _arrays_follow(cards, layout)
    if is_suspect and not _is_sound(request, cards):
        cause = header_cause(cards, layout, partial(_is_sound, request))
        if cause:
            return Attempt(header.reader, errors=(cause, *symptoms))
    if header.errors:
        cause = values_out_of_fields(cards, layout)
        if cause:
            return Attempt(header.reader, errors=(cause, *symptoms), fits_no_layout=True)
    has_no_arrays = len(cards) <= layout.header_cards
    if has_no_arrays or any(grid_faults(*header.grid)):
        fits_no_layout = has_no_arrays or _has_several_faulty_cards(header)
        return Attempt(header.reader, errors=tuple(header.errors), fits_no_layout=fits_no_layout)
    return None


def _has_several_faulty_cards(header: Header) -> bool:
    return len({error.card for error in header.errors}) > 1


def _arrays_follow(cards: Cards, layout: Layout) -> bool:
    """Whether the card after the header could be the first of the arrays."""
    first = layout.body[0]
    assert isinstance(first, ArraySpec)
    if first.record and first.name in ("DELX", "DELY") and not first.parameter_card:
        field = first.record.field(0)
        spacings = cards.text(layout.header_cards + field.card)[field.start :]
        return bool(re.match(r" *\.?\d", spacings))
    if first.size or first.parameter_card:
        return True
    text = cards.text(layout.header_cards, (1, LAST_DATA_COLUMN))
    return not text.strip()[:1].isalpha()


def _is_sound(request: Request, cards: Cards) -> bool:
    return sound_header(request, cards) is not None


def sound_header(request: Request, cards: Cards) -> Header | None:
    """That of these cards, in the first dialect that reads it with no error and finds something like an array next."""
    for dialect in request.dialects:
        opening = replace(cards, lines=cards.lines[: dialect.longest_header + 2])
        try:
            layout = layouts_called_for(opening, dialect)[0]
        except DeckError:
            continue
        if count_overrun_cards(opening, layout.placed_header):  # an error that is far quicker to find than the others
            continue
        if _arrays_follow(opening, layout):
            header = read_header(opening, layout, "auto", request.overrides)
            if not header.errors:
                return header
    return None


def _alignments(cards: Cards, placements: list[Placement]) -> dict[Placement, Alignment]:
    """For each placement, and for each that a slipped card may have disguised as one of them."""
    examined = [placement for placement in placements if is_worth_examining(cards, placement)]
    guesses = [guess for placement in examined for guess in after_a_slip(cards, placement)]
    examined += [guess for guess in guesses if is_worth_examining(cards, guess)]
    misfits = Misfits(cards)
    return {placement: Alignment(misfits, placement) for placement in dict.fromkeys(examined)}


def _miscount(cards: Cards, placement: Placement) -> float:
    """To settle near ties in the format's misfit. Too many cards weigh more than too few, and a stream is rare."""
    too_many = max(cards.punched_count - placement.card_count, 0)
    too_few = max(placement.card_count - len(cards), 0)
    rarity = 1e-3 if placement.packing == "stream" else 0
    return (too_many + 0.1 * too_few) / placement.card_count + rarity


def _far_too_few_cards(cards: Cards, layout: Layout, grid: tuple[int, int]) -> Diagnostic:
    message = msg(
        "the deck has {count:,} cards, far too few for DIML {rows} and DIMW {columns}",
        count=len(cards),
        rows=grid[0],
        columns=grid[1],
    )
    fields = [layout.fields[name] for name in ("DIML", "DIMW") if name in layout.fields]
    if not fields:
        return Diagnostic("error", message, cards.file)
    card = fields[0].card
    columns = [column for field in fields if field.card == card for column in field.columns]
    return cards.diagnose("error", card - 1, message, (min(columns), max(columns)))


def _ambiguity(cards: Cards, placements: list[Placement]) -> Diagnostic:
    readings = [
        msg("as {description} ({count:,} cards)", description=placement.description, count=placement.card_count)
        for placement in placements
    ]
    choices = []
    if len({placement.layout.dialect for placement in placements}) > 1:
        choices.append(one_of([f"--dialect {JEGAT}", f"--dialect {PINDER}"]))
    if len({placement.packing for placement in placements}) > 1:
        choices.append(one_of(["--set arrays=rows", "--set arrays=stream"]))
    if choices:
        hint = msg("choose with {choices}", choices=joined(msg(", and "), choices))
    else:
        hint = msg("add or remove blank cards at the end to match one")
    message = msg("the deck reads equally well {readings}", readings=all_of(readings))
    return Diagnostic("error", message, cards.file, hint=hint)
