"""Placing a deck whose own cards say how many follow: parameter cards, and lists of nodes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pinder.cards.cards import Cards
from pinder.cards.fields import read_field
from pinder.flow.layout import ArraySpec, ControlCard, ControlField
from pinder.flow.placement import ListBlock, Placement, array_block
from pinder.flow.reading.lists import listed_nodes


class SupposedSlip(NamedTuple):
    """From this `part` of the layout on, the cards stand `shift` places later than they should.

    With `own_card_lost`, what is lost is the card that closes the part's list, or its parameter card; and
    `was_uniform` is whether that card stood for the whole array.
    """

    part: int
    shift: int
    own_card_lost: bool = False
    was_uniform: bool = False


def stands_for_array(cards: Cards, index: int, card: ControlCard) -> bool:
    """Whether a parameter card says that none of its array's cards follow."""
    field = card.with_role("varies", "uniform") or card.with_role("whole")
    if field is None:
        return False
    value = _number(cards, index, field)
    if math.isnan(value):
        return False
    return value == 0 if field.role == "varies" else value != 0


def surveyed(cards: Cards, placement: Placement, supposed: SupposedSlip | None = None) -> Placement:
    """The placement with what the cards say of its uniform and listed arrays."""
    if not _depends_on_cards(placement):
        return placement
    layout = placement.layout
    grid = (placement.rows, placement.columns)
    fields_so_far = {
        field.name: (index, field) for index, card in layout.placed_header.items() for field in card.numbers
    }
    uniform = set()
    listed = []
    position = layout.header_cards
    for number, part in enumerate(layout.body):
        slip = supposed if supposed and supposed.part == number else SupposedSlip(number, 0)
        if isinstance(part, ControlCard):
            position += slip.shift
            fields_so_far |= {field.name: (position, field) for field in part.numbers}
            position += 1
        elif part.nodes:
            count = _number(cards, *fields_so_far[part.nodes.count]) if part.nodes.count else None
            block = _surveyed_list(cards, ListBlock(part, part.nodes, position, ()), grid, count, slip)
            listed.append((part.name, block.nodes))
            position = block.stop - 1 if slip.own_card_lost else block.stop
        else:
            position += slip.shift
            if part.parameter_card:
                if _is_uniform(cards, position, part.parameter_card, slip):
                    uniform.add(part.name)
                position += 1
            if part.name not in uniform:
                position = array_block(part, position, grid, placement.packing).stop
    return replace(placement, uniform=frozenset(uniform), listed=tuple(listed))


def after_a_slip(cards: Cards, placement: Placement) -> Iterator[Placement]:
    """What the deck may have been before a card was lost or added, which makes the later ones say other things."""
    if not _depends_on_cards(placement):
        return
    for number, part in enumerate(placement.layout.body):
        slips = [SupposedSlip(number, -1), SupposedSlip(number, 1)]
        own_card_lost = SupposedSlip(number, -1, own_card_lost=True)
        if isinstance(part, ArraySpec) and part.parameter_card:
            slips.append(own_card_lost)
            if part.parameter_card.can_stand_for_array:
                slips.append(own_card_lost._replace(was_uniform=True))
        elif isinstance(part, ArraySpec) and part.nodes and not part.nodes.count:
            slips.append(own_card_lost)
        for slip in slips:
            yield surveyed(cards, placement, slip)


def _depends_on_cards(placement: Placement) -> bool:
    return any(isinstance(part, ArraySpec) and (part.parameter_card or part.nodes) for part in placement.layout.body)


def _number(cards: Cards, index: int, field: ControlField) -> float:
    blanks_ignored, _ = read_field(cards.text(index, field.columns), field.format)
    return blanks_ignored


def _is_uniform(cards: Cards, index: int, card: ControlCard, slip: SupposedSlip) -> bool:
    return slip.was_uniform if slip.own_card_lost else stands_for_array(cards, index, card)


def _surveyed_list(
    cards: Cards, empty: ListBlock, grid: tuple[int, int], count: float | None, slip: SupposedSlip
) -> ListBlock:
    if not slip.own_card_lost:  # the loss of its closing card moves only what follows a list
        empty = replace(empty, start=empty.start + slip.shift)
    return replace(empty, nodes=listed_nodes(cards, empty, grid, count, ends_unmarked=slip.own_card_lost))
