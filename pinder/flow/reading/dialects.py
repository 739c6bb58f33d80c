"""Telling the dialect, the layout and the packing of arrays from the cards. Never picks between two that both fit."""

import re
from dataclasses import replace
from functools import lru_cache, partial

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.flow.blocks import Block
from pinder.flow.checks.validity import grid_faults
from pinder.flow.layout import JEGAT, PINDER, ArraySpec, Layout
from pinder.flow.placement import Placement
from pinder.flow.reading.alignment import Alignment
from pinder.flow.reading.attempt import Attempt, Request, attempt, droppable_cards
from pinder.flow.reading.blank_cards import with_other_placement
from pinder.flow.reading.causes import header_cause, values_out_of_fields
from pinder.flow.reading.header import read_header, stray_control_text
from pinder.flow.reading.misfits import Misfits
from pinder.flow.reading.options import layouts_called_for
from pinder.flow.reading.survey import after_a_slip, surveyed
from pinder.flow.reading.values import FieldReader

_SYMPTOMS_SHOWN = 2
_LEAST_SHARE_EXAMINED = 1 / 20  # of the cards needed, so that a short file cannot ask for a long search
_MOST_FAULTS_OF_A_SLIP = 2


def read_consistent(request: Request) -> Attempt:
    """The one reading that is consistent under the request's rule for blanks, or the errors of the likeliest."""
    cards = request.cards
    reader = FieldReader(cards, request.conventions.blanks)
    layouts = possible_layouts(request)
    control, errors = read_header(reader, layouts[0], request.overrides)
    grid = int(control.get("DIML", 0)), int(control.get("DIMW", 0))
    doubtful = errors or not _arrays_follow(cards, layouts[0])
    if (
        doubtful
        and not _is_sound(request, cards)
        and (cause := header_cause(cards, layouts[0], partial(_is_sound, request)))
    ):
        return Attempt(reader, errors=(cause, *errors[:_SYMPTOMS_SHOWN]))
    if errors and (cause := values_out_of_fields(cards, layouts[0])):
        return Attempt(reader, errors=(cause, *errors[:_SYMPTOMS_SHOWN]), fits_no_layout=True)
    odd_header = len({each.card for each in errors}) > 1 and len(errors) > _MOST_FAULTS_OF_A_SLIP
    if len(cards) <= layouts[0].header_cards or any(grid_faults(*grid)):
        is_foreign = len({each.card for each in errors}) > 1 or len(cards) <= layouts[0].header_cards
        return Attempt(reader, errors=tuple(errors), fits_no_layout=is_foreign)

    placements = _placements(request, layouts, *grid)
    attempts = {placement: attempt(request, placement) for placement in _fitting(request, placements)}
    consistent = {placement: each for placement, each in attempts.items() if each.deck}
    if len(consistent) == 1:
        return with_other_placement(request, *consistent.values())
    if consistent:
        return Attempt(reader, errors=(_ambiguity(request, list(consistent)),))
    most_cards = _most_cards(cards)
    examined = [each for each in placements if each.card_count <= most_cards]
    if not examined:
        message = f"the deck has {len(cards):,} cards, far too few for DIML {grid[0]} and DIMW {grid[1]}"
        return Attempt(reader, errors=(*errors, _at_grid_size(cards, layouts[0], message)), fits_no_layout=bool(errors))
    misfits = Misfits(cards)
    guesses = (guess for each in examined for guess in after_a_slip(cards, each))
    alignments = {
        each: Alignment(misfits, each) for each in dict.fromkeys((*examined, *guesses)) if each.card_count <= most_cards
    }
    likeliest = min(alignments, key=lambda each: alignments[each].misfit() + _miscount(cards, each))
    outcome = attempts.get(likeliest) or attempt(request, likeliest)
    return replace(outcome, fits_no_layout=odd_header or alignments[likeliest].is_beyond_a_slip())


def _most_cards(cards: Cards) -> float:
    return (len(cards) + 200) / _LEAST_SHARE_EXAMINED


def possible_layouts(request: Request) -> list[Layout]:
    """Those of the dialects that leave the least punched where their control cards have no field."""
    layouts = [layout for dialect in request.dialects for layout in layouts_called_for(request.cards, dialect)]
    if len(request.dialects) == 1:
        return layouts
    strays = [
        sum(each.severity == "error" for each in stray_control_text(request.cards, layout.placed_header, ""))
        for layout in layouts
    ]
    tidiest = [layout for layout, count in zip(layouts, strays, strict=True) if count == min(strays)]
    # A word of its own speaks for a dialect more than a field too many speaks against it.
    return [layout for layout in layouts if layout.switched] or tidiest


def _arrays_follow(cards: Cards, layout: Layout) -> bool:
    """Whether the card after the header could be the first of the arrays."""
    first, text = layout.body[0], cards.text(layout.header_cards, (1, 72))
    assert isinstance(first, ArraySpec)
    if first.record and first.name in ("DELX", "DELY") and not first.parameter_card:
        field = first.record.field(0)
        return bool(re.match(r" *\.?\d", cards.text(layout.header_cards + field.card)[field.start :]))
    return bool(first.size or first.parameter_card) or not text.strip()[:1].isalpha()


def _is_sound(request: Request, cards: Cards) -> bool:
    return header_doubts(request, cards) is not None


def header_doubts(request: Request, cards: Cards) -> int | None:
    """How many of the header's fields hang on the rule for blanks.

    None unless the header reads in some dialect, with something like an array after it.
    """
    for dialect in request.dialects:
        head = replace(cards, lines=cards.lines[: dialect.longest_header + 2])
        try:
            layout = layouts_called_for(head, dialect)[0]
        except DeckError:
            continue
        reader = FieldReader(head, "auto")
        if _arrays_follow(head, layout) and not read_header(reader, layout, request.overrides)[1]:
            return reader.doubt_count
    return None


def _at_grid_size(cards: Cards, layout: Layout, message: str) -> Diagnostic:
    fields = [layout.fields[name] for name in ("DIML", "DIMW") if name in layout.fields]
    if not fields:
        return Diagnostic("error", message, cards.file)
    columns = [column for each in fields if each.card == fields[0].card for column in each.columns]
    return cards.diagnose("error", fields[0].card - 1, message, (min(columns), max(columns)))


def _placements(request: Request, layouts: list[Layout], rows: int, columns: int) -> list[Placement]:
    asked = request.conventions.arrays
    packing = "rows" if asked == "auto" else asked
    placements = [
        surveyed(request.cards, _placement(layout, rows, columns, packing, layout.program.source.file))
        for layout in layouts
    ]
    if asked == "auto":
        streams = [
            _placement(each.layout, rows, columns, "stream", each.layout.program.source.file)
            for each in placements
            if _packing_matters(each)
        ]
        placements += [surveyed(request.cards, each) for each in streams]
    return placements


@lru_cache(maxsize=16)
def _placement(layout: Layout, rows: int, columns: int, packing: str, _file: str) -> Placement:
    """The decks of a batch often share a grid, and with it all that a placement works out.

    Copies of one layout file are equal, so `_file` keeps them apart for the sake of messages.
    """
    return Placement(layout, rows, columns, packing)


def _packing_matters(placement: Placement) -> bool:
    """Where every row fills its last card, rows and a stream are one."""
    return any(
        placement.columns % len(block.format.first.fields) or block.format.first != block.format.again
        for block in placement.sections
        if isinstance(block, Block) and not block.spec.order and len(block.shape) == 2
    )


def _fitting(request: Request, placements: list[Placement]) -> list[Placement]:
    """Those with the right number of cards. Within a dialect, a close count rules out one that needs much padding."""
    cards, may_pad = request.cards, request.conventions.short_deck == "pad"
    possible = [
        placement
        for placement in placements
        if cards.punched_count <= placement.card_count <= _most_cards(cards)
        and (may_pad or placement.card_count - droppable_cards(placement) <= len(cards))
    ]
    close = [
        placement
        for placement in possible
        if -droppable_cards(placement) <= len(cards) - placement.card_count < placement.rows // 2
    ]
    settled = {placement.layout.dialect for placement in close}
    return [placement for placement in possible if placement in close or placement.layout.dialect not in settled]


def _miscount(cards: Cards, placement: Placement) -> float:
    """To settle near ties in the format's misfit. Too many cards weigh more than too few."""
    over, short = max(cards.punched_count - placement.card_count, 0), max(placement.card_count - len(cards), 0)
    return (over + 0.1 * short) / placement.card_count + (1e-3 if placement.packing == "stream" else 0)


def _ambiguity(request: Request, placements: list[Placement]) -> Diagnostic:
    readings = " and as ".join(f"{each.description} ({each.card_count:,} cards)" for each in placements)
    remedies = []
    if len({each.layout.dialect for each in placements}) > 1:
        remedies.append(f"--dialect {JEGAT} or --dialect {PINDER}")
    if len({each.packing for each in placements}) > 1:
        remedies.append("--set arrays=rows or --set arrays=stream")
    hint = f"choose with {', and '.join(remedies)}" if remedies else "add or remove blank cards at the end to match one"
    return Diagnostic("error", f"the deck reads equally well as {readings}", request.cards.file, hint=hint)
