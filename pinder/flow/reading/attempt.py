"""Reading the cards as one dialect and layout, to see whether that makes a consistent deck."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, counted, has_errors
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.checks import checked
from pinder.flow.checks.validity import control_faults
from pinder.flow.conventions import Conventions
from pinder.flow.deck import FlowDeck, checksum
from pinder.flow.placement import Placement
from pinder.flow.reading import header
from pinder.flow.reading.alignment import Alignment, share_one_outline
from pinder.flow.reading.arrays import read_arrays
from pinder.flow.reading.columns import shifted_cards
from pinder.flow.reading.values import FieldReader

_SYMPTOMS_SHOWN = 3


@dataclass(frozen=True)
class Request:
    """The cards, and what the user has said about them."""

    cards: Cards
    dialect: str | None
    conventions: Conventions
    overrides: Mapping[str, float]
    numbered: Sequence[int] = ()  # cards that had a sequence number in columns 73 to 80


@dataclass(frozen=True)
class Attempt:
    """A consistent `deck`, or else the `errors` that stand in its way."""

    reader: FieldReader
    deck: FlowDeck | None = None
    errors: tuple[Diagnostic, ...] = ()
    placement: Placement | None = None


def droppable_cards(placement: Placement) -> int:
    """How many cards at the end hold nothing but PUMP's last row."""
    block = placement.blocks["PUMP"]
    return block.stop - 1 - block.locate((placement.rows - 1) * placement.columns - 1)[0]


def attempt(request: Request, placement: Placement) -> Attempt:
    cards, layout = request.cards, placement.layout
    reader = FieldReader(cards, request.conventions.blanks)
    control = header.read_control(reader, layout.dialect, request.overrides)
    options, option_findings = header.read_options(cards)
    found = [*reader.diagnostics, *header.stray_control_text(cards, layout.dialect), *option_findings]
    reader.diagnostics = []
    arrays = read_arrays(reader, placement)
    reader.diagnostics += _numbers_in_fields(request, placement)
    last_row_is_dead = not arrays[layout.outline][-1].any()
    symptoms = reader.diagnostics + _length_findings(request, placement, last_row_is_dead)
    is_plain = not symptoms and share_one_outline(arrays, layout.outline)
    explained = symptoms if is_plain else _with_cause(request, placement, symptoms)
    found += explained
    if explained is symptoms:  # no card has slipped, but one may be out of its columns
        found += [each for block in placement.blocks.values() for each in shifted_cards(cards, block)]

    title = cards.text(0).rstrip(), cards.text(1).rstrip()
    conventions = replace(request.conventions, arrays=placement.packing)
    deck = FlowDeck(layout, title, control, options, arrays, conventions, cards, tuple(found))
    is_reusable = is_plain and not found and not reader.doubts and not cards.notes and placement.packing == "rows"
    blocks = placement.blocks if is_reusable else {}
    plain = {name: (checksum(arrays[name]), cards.lines[block.start : block.stop]) for name, block in blocks.items()}
    deck = replace(deck, overridden=frozenset(request.overrides), plain_cards=plain)
    if has_errors(found):
        found += [deck.at_control("error", name, message) for name, message in control_faults(control)]
        return Attempt(reader, None, tuple(found), placement)
    try:
        return Attempt(reader, checked(deck), (), placement)
    except DeckError as error:
        return Attempt(reader, None, error.diagnostics, placement)


def _numbers_in_fields(request: Request, placement: Placement) -> Iterator[Diagnostic]:
    if not request.numbered:
        return
    used = np.zeros(max(placement.card_count, len(request.cards)), int)
    for declared in placement.layout.fields.values():
        used[declared.card - 1] = declared.columns[1]
    for block in placement.blocks.values():
        used[block.start : block.stop] = block.used_columns()
    if clashes := [card for card in request.numbered if used[card] > LAST_DATA_COLUMN]:
        message = f"a sequence number stands in columns that the format reads, on {counted(len(clashes), 'card')}"
        yield request.cards.diagnose("error", clashes[0], message, (LAST_DATA_COLUMN + 1, CARD_WIDTH))


def _length_findings(request: Request, placement: Placement, last_row_is_dead: bool) -> list[Diagnostic]:
    cards, needed = request.cards, placement.card_count
    missing = needed - len(cards)
    size = f"a {placement.description} deck of {placement.rows} by {placement.columns} nodes has {needed:,} cards"
    if cards.punched_count > needed:
        first = next(card for card in range(needed, len(cards)) if cards.text(card).strip(" "))
        return [
            cards.diagnose("error", first, f"cards go on after the end of PUMP: {size}, and this has {len(cards):,}")
        ]
    if missing < 0:
        return [cards.diagnose("note", needed, f"{counted(-missing, 'blank card')} after the deck ignored: {size}")]
    if missing == 0:
        return []
    ends = f"the deck ends inside {placement.card_name(len(cards))}, {counted(missing, 'card')} short"
    if missing <= droppable_cards(placement) and last_row_is_dead:
        message = f"{ends}; that row is outside the aquifer, so its cards are supplied as blank"
        return [cards.diagnose("warning", len(cards) - 1, message, hint="if no editor dropped them, a card is lost")]
    if request.conventions.short_deck == "pad":
        return [cards.diagnose("warning", len(cards) - 1, f"{ends}; the rest is taken as blank (short-deck=pad)")]
    hint = "if the missing cards are the last ones and were blank, use --set short-deck=pad"
    return [cards.diagnose("error", len(cards) - 1, f"{ends}: {size}", hint=hint)]


def _with_cause(request: Request, placement: Placement, found: list[Diagnostic]) -> list[Diagnostic]:
    """Put a slipped card, if there is one, before its symptoms."""
    cards = request.cards
    alignment = Alignment(cards, placement)
    surplus, failed = len(cards) - placement.card_count, has_errors(found)
    slip = alignment.slip()
    counts_agree = slip is not None and slip.shift == surplus
    if slip is None or not (slip.is_clear or (failed and counts_agree and surplus)):
        return found
    if not failed and (not counts_agree or surplus == 0 or request.conventions.short_deck == "pad"):
        return [slip.diagnose("warning", cards, placement), *found]
    errors = sorted((each for each in found if each.severity == "error"), key=lambda each: each.card or 0)
    earlier = [each for each in errors if (each.card or 0) < cards.number(slip.first)]
    return [*earlier, slip.diagnose("error", cards, placement), *errors[len(earlier) :][:_SYMPTOMS_SHOWN]]
