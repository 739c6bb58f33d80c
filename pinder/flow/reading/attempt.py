"""Reading the cards as one dialect and layout, to see whether that makes a consistent deck."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.checks import checked
from pinder.flow.checks.validity import control_faults
from pinder.flow.deck import FlowDeck, checksum
from pinder.flow.layout import Layout
from pinder.flow.placement import Placement
from pinder.flow.reading.alignment import Alignment, share_one_outline
from pinder.flow.reading.arrays import read_arrays
from pinder.flow.reading.columns import shifted_cards
from pinder.flow.reading.header import errors_in_card_order, read_control, stray_control_text
from pinder.flow.reading.length import length_findings
from pinder.flow.reading.misfits import Misfits
from pinder.flow.reading.options import read_options
from pinder.flow.reading.request import Request
from pinder.flow.reading.slipped_cards import Slip
from pinder.flow.reading.values import FieldReader
from pinder.messages import plural

_SYMPTOMS_SHOWN = 3


@dataclass(frozen=True)
class Attempt:
    """A consistent `deck`, or else the `errors` that stand in its way."""

    reader: FieldReader
    deck: FlowDeck | None = None
    errors: tuple[Diagnostic, ...] = ()
    placement: Placement | None = None
    fits_no_layout: bool = False  # more is wrong than a slip or two would explain


def attempt(request: Request, placement: Placement) -> Attempt:
    """Read every card as what this placement says it is, and check the deck that results."""
    cards = request.cards
    layout = placement.layout
    header = request.header(layout)

    reader = header.reader.continued()
    later_cards = {index: card for index, card in placement.control_cards.items() if index >= layout.header_cards}
    numbers = header.numbers | read_control(reader, later_cards, {})
    reader.diagnostics += stray_control_text(cards, later_cards, layout.dialect)
    arrays = read_arrays(reader, placement, numbers)
    options = header.options
    option_findings = header.option_findings
    if later_cards:  # they may hold options too
        options, option_findings = read_options(cards, placement.control_cards)

    symptoms = [
        *reader.diagnostics,
        *_sequence_numbers_in_fields(request, placement),
        *length_findings(request, placement, arrays),
    ]
    is_in_order = not symptoms and share_one_outline(arrays, layout.outline)
    slip = None if is_in_order else _find_slip(cards, placement, symptoms)
    findings = header.field_findings + option_findings
    if slip is None:
        findings += symptoms
        for block in placement.blocks.values():
            findings += shifted_cards(cards, block)
    else:
        findings += _cause_before_symptoms(request, placement, slip, symptoms)

    is_spotless = is_in_order and not (findings or reader.ambiguous or cards.notes)
    control = _control_values(layout, numbers, request.overrides)
    deck = FlowDeck(
        layout=layout,
        title=tuple(cards.text(index).rstrip() for index in range(layout.title_cards)),
        control=control,
        options=layout.options_held(options),
        arrays=arrays,
        conventions=replace(request.conventions, arrays=placement.packing),
        cards=cards,
        reading_notes=tuple(findings),
        overridden=frozenset(request.overrides),
        plain_cards=_reusable_cards(cards, placement, arrays) if is_spotless else {},
        as_read=placement,
        unused=_unused_cards(cards, placement),
    )
    if has_errors(findings):
        findings += [deck.at_control("error", name, fault) for name, fault in control_faults(control)]
        return Attempt(reader, errors=tuple(findings), placement=placement)
    try:
        return Attempt(reader, deck=checked(deck), placement=placement)
    except DeckError as error:
        return Attempt(reader, errors=error.diagnostics, placement=placement)


def _control_values(layout: Layout, numbers: Mapping[str, float], overrides: Mapping[str, float]) -> dict[str, float]:
    control = {name: numbers[name] for name in layout.fields if name in numbers}
    for name, value in overrides.items():
        if name in layout.fields or name in layout.fixed_values:
            control[name] = value
    return control


def _reusable_cards(
    cards: Cards, placement: Placement, arrays: Mapping[str, np.ndarray]
) -> dict[str, tuple[int, list[str]]]:
    """Each array's cards, which can be punched again just as they are while its checksum stays the same."""
    if placement.packing != "rows":
        return {}
    return {
        name: (checksum(arrays[name]), cards.lines[block.start : block.stop])
        for name, block in placement.blocks.items()
    }


def _unused_cards(cards: Cards, placement: Placement) -> dict[str, tuple[str, ...]]:
    """The cards that hold something which pinder passes over, to be punched again."""
    unused: dict[str, tuple[str, ...]] = {}
    for index, card in placement.control_cards.items():
        if not card.key:
            continue
        if passed_over := card.passed_over(cards.text(index)):
            unused[card.key] = (passed_over,)
    first_cards: dict[str, int] = {}
    for section in placement.sections:
        if section.spec and section.spec.size:
            first = first_cards.setdefault(section.spec.name, section.start)  # its parameter card, if it has one
            unused[section.spec.name] = tuple(cards.text(index).rstrip() for index in range(first, section.stop))
    return unused


def _sequence_numbers_in_fields(request: Request, placement: Placement) -> Iterator[Diagnostic]:
    if not request.numbered:
        return
    last_column_read = np.zeros(max(placement.card_count, len(request.cards)), int)
    for index, card in placement.layout.placed_header.items():
        last_column_read[index] = card.last_column
    for section in placement.sections:
        last_column_read[section.start : section.stop] = section.used_columns()
    clashes = [index for index in request.numbered if last_column_read[index] > LAST_DATA_COLUMN]
    if clashes:
        message = plural(
            "a sequence number stands in columns that the format reads, on {count:,} card",
            "a sequence number stands in columns that the format reads, on {count:,} cards",
            len(clashes),
        )
        yield request.cards.diagnose("error", clashes[0], message, (LAST_DATA_COLUMN + 1, CARD_WIDTH))


def _find_slip(cards: Cards, placement: Placement, symptoms: list[Diagnostic]) -> Slip | None:
    """The cards lost, added or swapped, if the evidence is clear or the count of cards bears it out."""
    slip = Alignment(Misfits(cards), placement).slip()
    if slip is None:
        return None
    if slip.is_clear or (has_errors(symptoms) and _explains_count(slip, cards, placement)):
        return slip
    return None


def _explains_count(slip: Slip, cards: Cards, placement: Placement) -> bool:
    surplus = len(cards) - placement.card_count
    return surplus != 0 and slip.shift == surplus


def _cause_before_symptoms(
    request: Request, placement: Placement, slip: Slip, symptoms: list[Diagnostic]
) -> list[Diagnostic]:
    cards = request.cards
    is_certain = _explains_count(slip, cards, placement) and not request.may_pad
    if not has_errors(symptoms) and not is_certain:
        return [slip.diagnose("warning", cards, placement), *symptoms]
    errors = errors_in_card_order(symptoms)
    earlier = [error for error in errors if (error.card or 0) < cards.number(slip.first)]
    later = errors[len(earlier) :]
    return [*earlier, slip.diagnose("error", cards, placement), *later[:_SYMPTOMS_SHOWN]]
