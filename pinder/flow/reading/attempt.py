"""Reading the cards as one dialect and layout, to see whether that makes a consistent deck."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, counted, has_errors
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.blocks import Block
from pinder.flow.checks import checked
from pinder.flow.checks.validity import control_faults
from pinder.flow.conventions import Conventions
from pinder.flow.deck import FlowDeck, checksum
from pinder.flow.layout import Dialect
from pinder.flow.placement import ListBlock, Placement
from pinder.flow.reading import header
from pinder.flow.reading.alignment import Alignment, share_one_outline
from pinder.flow.reading.arrays import read_arrays
from pinder.flow.reading.columns import shifted_cards
from pinder.flow.reading.misfits import Misfits
from pinder.flow.reading.options import read_options
from pinder.flow.reading.values import FieldReader

_SYMPTOMS_SHOWN = 3


@dataclass(frozen=True)
class Request:
    """The cards, and what the user has said about them."""

    cards: Cards
    dialects: Sequence[Dialect]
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
    fits_no_layout: bool = False  # more is wrong than a slip or two would explain


def droppable_cards(placement: Placement) -> int:
    """How many cards at the end hold nothing but the last array's last row, or are the blank that closes a list."""
    last = placement.sections[-1]
    if isinstance(last, ListBlock):
        closes_alone = last.entry(len(last.nodes))[1] == last.form.entries[0]
        return int(last.form.count is None and not last.form.end and closes_alone)
    if not isinstance(last, Block) or len(last.shape) == 1 or last.number_fields:
        return 0
    before_it = last.shape[0] * last.shape[1] - 1 - (1 if last.by_columns else placement.columns)
    return last.stop - 1 - last.locate(before_it)[0]


def attempt(request: Request, placement: Placement) -> Attempt:
    cards, layout, placed = request.cards, placement.layout, placement.control_cards
    reader = FieldReader(cards, request.conventions.blanks)
    numbers = header.read_control(reader, layout.placed_header, request.overrides)
    options, option_findings = read_options(cards, placed)
    found = [
        *reader.diagnostics,
        *header.stray_control_text(cards, layout.placed_header, layout.dialect),
        *option_findings,
    ]
    reader.diagnostics = []
    later = {index: card for index, card in placed.items() if index >= layout.header_cards}
    numbers |= header.read_control(reader, later, {})
    reader.diagnostics += header.stray_control_text(cards, later, layout.dialect)
    arrays = read_arrays(reader, placement, numbers)
    control = {name: numbers[name] for name in layout.fields if name in numbers}
    control |= {
        name: value for name, value in request.overrides.items() if name in layout.fields or name in layout.fixed_values
    }
    reader.diagnostics += _numbers_in_fields(request, placement)
    symptoms = reader.diagnostics + _length_findings(request, placement, _ends_outside(placement, arrays))
    is_plain = not symptoms and share_one_outline(arrays, layout.outline)
    explained = symptoms if is_plain else _with_cause(request, placement, symptoms)
    found += explained
    if explained is symptoms:  # no card has slipped, but one may be out of its columns
        found += [each for block in placement.blocks.values() for each in shifted_cards(cards, block)]

    title = tuple(cards.text(index).rstrip() for index in range(layout.title_cards))
    conventions = replace(request.conventions, arrays=placement.packing)
    options = layout.options_held(options)
    is_reusable = is_plain and not found and not reader.doubts and not cards.notes and placement.packing == "rows"
    blocks = placement.blocks if is_reusable else {}
    plain = {name: (checksum(arrays[name]), cards.lines[block.start : block.stop]) for name, block in blocks.items()}
    deck = FlowDeck(
        layout,
        title,
        control,
        options,
        arrays,
        conventions,
        cards,
        tuple(found),
        overridden=frozenset(request.overrides),
        plain_cards=plain,
        as_read=placement,
        unused=dict(_unused(cards, placement)),
    )
    if has_errors(found):
        found += [deck.at_control("error", name, message) for name, message in control_faults(control)]
        return Attempt(reader, None, tuple(found), placement)
    try:
        return Attempt(reader, checked(deck), (), placement)
    except DeckError as error:
        return Attempt(reader, None, error.diagnostics, placement)


def _ends_outside(placement: Placement, arrays: Mapping[str, np.ndarray]) -> bool:
    """Whether the cards that `droppable_cards` counts can hold nothing that matters."""
    last, outline = placement.sections[-1], arrays.get(placement.layout.outline)
    if not isinstance(last, Block) or outline is None:
        return True
    return not (outline[:, -1] if last.by_columns else outline[-1]).any()


def _unused(cards: Cards, placement: Placement) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The cards that hold something which pinder passes over, to be punched again."""
    for index, card in placement.control_cards.items():
        if card.key and card.passed_over(cards.text(index)):
            yield card.key, (card.passed_over(cards.text(index)),)
    starts: dict[str, int] = {}
    for section in placement.sections:
        if section.spec and section.spec.size:
            start = starts.setdefault(section.spec.name, section.start)
            yield section.spec.name, tuple(cards.text(index).rstrip() for index in range(start, section.stop))


def _numbers_in_fields(request: Request, placement: Placement) -> Iterator[Diagnostic]:
    if not request.numbered:
        return
    used = np.zeros(max(placement.card_count, len(request.cards)), int)
    for index, card in placement.layout.placed_header.items():
        used[index] = card.last_column
    for section in placement.sections:
        used[section.start : section.stop] = section.used_columns()
    if clashes := [card for card in request.numbered if used[card] > LAST_DATA_COLUMN]:
        message = f"a sequence number stands in columns that the format reads, on {counted(len(clashes), 'card')}"
        yield request.cards.diagnose("error", clashes[0], message, (LAST_DATA_COLUMN + 1, CARD_WIDTH))


def _length_findings(request: Request, placement: Placement, last_row_is_dead: bool) -> list[Diagnostic]:
    cards, needed = request.cards, placement.card_count
    missing = needed - len(cards)
    size = f"a {placement.description} deck of {placement.rows} by {placement.columns} nodes has {needed:,} cards"
    if cards.punched_count > needed:
        first = next(card for card in range(needed, len(cards)) if cards.text(card).strip(" "))
        last = placement.sections[-1]
        ending = last.spec.name if last.spec else last.card_name(last.start)
        return [
            cards.diagnose(
                "error", first, f"cards go on after the end of {ending}: {size}, and this has {len(cards):,}"
            )
        ]
    if missing < 0:
        return [cards.diagnose("note", needed, f"{counted(-missing, 'blank card')} after the deck ignored: {size}")]
    if missing == 0:
        return []
    ends = f"the deck ends inside {placement.card_name(len(cards))}, {counted(missing, 'card')} short"
    if missing <= droppable_cards(placement) and last_row_is_dead:
        reason = "that row is outside the aquifer, so its cards are supplied as blank"
        if isinstance(placement.sections[-1], ListBlock):
            reason = "the blank card that closes it is supplied"
        message = f"{ends}; {reason}"
        return [cards.diagnose("warning", len(cards) - 1, message, hint="if no editor dropped them, a card is lost")]
    if request.conventions.short_deck == "pad":
        return [cards.diagnose("warning", len(cards) - 1, f"{ends}; the rest is taken as blank (short-deck=pad)")]
    hint = "if the missing cards are the last ones and were blank, use --set short-deck=pad"
    return [cards.diagnose("error", len(cards) - 1, f"{ends}: {size}", hint=hint)]


def _with_cause(request: Request, placement: Placement, found: list[Diagnostic]) -> list[Diagnostic]:
    """Put a slipped card, if there is one, before its symptoms."""
    cards = request.cards
    alignment = Alignment(Misfits(cards), placement)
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
