"""Telling the dialect, the layout and the packing of arrays from the cards. Never picks between two that both fit."""

import re
from dataclasses import replace
from functools import partial

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted, has_errors
from pinder.flow.checks.validity import control_faults, grid_faults
from pinder.flow.layout import CONTROL_FIELDS, HEADER_CARDS, JEGAT, LAYOUTS, PINDER, Layout
from pinder.flow.placement import Placement
from pinder.flow.reading import header
from pinder.flow.reading.alignment import Alignment
from pinder.flow.reading.attempt import Attempt, Request, attempt, droppable_cards
from pinder.flow.reading.causes import header_cause
from pinder.flow.reading.values import FieldReader

_SYMPTOMS_SHOWN = 2
_LEAST_SHARE_EXAMINED = 1 / 20  # of the cards needed, so that a short file cannot ask for a long search


def read_consistent(request: Request) -> Attempt:
    """The one reading that is consistent under the request's rule for blanks, or the errors of the likeliest."""
    cards = request.cards
    reader = FieldReader(cards, request.conventions.blanks)
    layouts = _possible_layouts(request)
    if not layouts:
        message = f"card 9 of a {JEGAT} deck is always blank; WATERTABLE belongs to {PINDER}"
        return Attempt(reader, errors=(cards.diagnose("error", 8, message, (1, 10)),))
    control, errors = read_header(reader, request, layouts[0].dialect)
    grid = int(control.get("DIML", 0)), int(control.get("DIMW", 0))
    doubtful = errors or not cards.text(HEADER_CARDS).strip()
    if doubtful and not _is_sound(request, cards) and (cause := header_cause(cards, partial(_is_sound, request))):
        return Attempt(reader, errors=(cause, *errors[:_SYMPTOMS_SHOWN]))
    if len(cards) <= HEADER_CARDS or any(grid_faults(*grid)):
        return Attempt(reader, errors=tuple(errors))

    placements = _placements(request, layouts, *grid)
    attempts = {placement: attempt(request, placement) for placement in _fitting(request, placements)}
    consistent = {placement: each for placement, each in attempts.items() if each.deck}
    if len(consistent) == 1:
        return next(iter(consistent.values()))
    if consistent:
        return Attempt(reader, errors=(_ambiguity(request, list(consistent)),))
    if len(cards) + 200 < _LEAST_SHARE_EXAMINED * min(placement.card_count for placement in placements):
        message = f"the deck has {len(cards):,} cards, far too few for DIML {grid[0]} and DIMW {grid[1]}"
        return Attempt(reader, errors=(*errors, cards.diagnose("error", 2, message, (11, 30))))
    placements = [each for each in placements if not _contradicts_card_5(request, each)] or placements
    likeliest = min(placements, key=lambda placement: _unlikelihood(request, placement))
    return attempts.get(likeliest) or attempt(request, likeliest)


def read_header(reader: FieldReader, request: Request, dialect: str) -> tuple[dict[str, float], list[Diagnostic]]:
    """The control values, and everything wrong with the twelve header cards."""
    cards = reader.cards
    control = header.read_control(reader, dialect, request.overrides)
    if len(cards) <= HEADER_CARDS:
        message = f"the file has only {counted(len(cards), 'card')}; a flow deck has 12 header cards, then its arrays"
        return control, [Diagnostic("error", message, cards.file)]
    faults = list(control_faults(control))
    if "DIML" in control and "DIMW" in control:
        faults += grid_faults(int(control["DIML"]), int(control["DIMW"]))
    found = [*reader.diagnostics, *header.stray_control_text(cards, dialect)]
    for name, message in faults:
        declared = CONTROL_FIELDS[dialect][name]
        origin = " (given by --card)" if name in request.overrides else ""
        found.append(cards.diagnose("error", declared.card - 1, message + origin, declared.columns))
    found += header.read_options(cards)[1]
    return control, sorted((each for each in found if each.severity == "error"), key=lambda each: each.card or 0)


def _is_sound(request: Request, cards: Cards) -> bool:
    """Whether the header reads in some dialect, with something like DELX after it."""
    if not re.match(r" *\.?\d", cards.text(HEADER_CARDS)):
        return False
    head = replace(cards, lines=cards.lines[: HEADER_CARDS + 1])
    return any(not read_header(FieldReader(head, "ignore"), request, dialect)[1] for dialect in CONTROL_FIELDS)


def _possible_layouts(request: Request) -> list[Layout]:
    water_table = header.is_water_table(request.cards)
    return [
        layout
        for layout in LAYOUTS
        if layout.water_table_card == water_table and request.dialect in (None, layout.dialect)
    ]


def _placements(request: Request, layouts: list[Layout], rows: int, columns: int) -> list[Placement]:
    asked = request.conventions.arrays
    placements = [Placement(layout, rows, columns, "rows" if asked == "auto" else asked) for layout in layouts]
    if asked == "auto":
        streams = [replace(placement, packing="stream") for placement in placements]
        # With a multiple of 40 columns every row fills its last card, and the two packings are one.
        placements += streams if columns % 40 else []
    return placements


def _fitting(request: Request, placements: list[Placement]) -> list[Placement]:
    """Those with the right number of cards. Within a dialect, a close count rules out one that needs much padding."""
    cards, may_pad = request.cards, request.conventions.short_deck == "pad"
    possible = [
        placement
        for placement in placements
        if cards.punched_count <= placement.card_count
        and (may_pad or placement.card_count - droppable_cards(placement) <= len(cards))
        and not _contradicts_card_5(request, placement)
    ]
    close = [
        placement
        for placement in possible
        if -droppable_cards(placement) <= len(cards) - placement.card_count < placement.rows // 2
    ]
    settled = {placement.layout.dialect for placement in close}
    return [placement for placement in possible if placement in close or placement.layout.dialect not in settled]


def _contradicts_card_5(request: Request, placement: Placement) -> bool:
    stray = header.stray_control_text(request.cards, placement.layout.dialect)
    return has_errors(each for each in stray if each.card == request.cards.number(4))


def _unlikelihood(request: Request, placement: Placement) -> float:
    """The format's misfit, with the miscount of cards to settle near ties. Too many cards weigh more than too few."""
    cards = request.cards
    over, short = max(cards.punched_count - placement.card_count, 0), max(placement.card_count - len(cards), 0)
    miscount = (over + 0.1 * short) / placement.card_count + (1e-3 if placement.packing == "stream" else 0)
    return Alignment(cards, placement).misfit() + miscount


def _ambiguity(request: Request, placements: list[Placement]) -> Diagnostic:
    readings = " and as ".join(f"{each.description} ({each.card_count:,} cards)" for each in placements)
    remedies = []
    if len({each.layout.dialect for each in placements}) > 1:
        remedies.append(f"--dialect {JEGAT} or --dialect {PINDER}")
    if len({each.packing for each in placements}) > 1:
        remedies.append("--set arrays=rows or --set arrays=stream")
    hint = f"choose with {', and '.join(remedies)}" if remedies else "add or remove blank cards at the end to match one"
    return Diagnostic("error", f"the deck reads equally well as {readings}", request.cards.file, hint=hint)
