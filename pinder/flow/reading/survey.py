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


class Guess(NamedTuple):
    """From this `part` of the layout on, the cards stand `shift` places later than they should.

    With `lost_uniform` given, the lost card is the part's own parameter card, which said so, or the end of its list.
    """

    part: int
    shift: int
    lost_uniform: bool | None = None


def _is_variable(placement: Placement) -> bool:
    return any(isinstance(part, ArraySpec) and (part.parameter_card or part.nodes) for part in placement.layout.body)


def _number(cards: Cards, index: int, field: ControlField) -> float:
    return read_field(cards.text(index, field.columns), field.format)[0]


def stands_for_array(cards: Cards, index: int, card: ControlCard) -> bool:
    """Whether a parameter card says that none of its array's cards follow."""
    field = card.with_role("varies", "uniform") or card.with_role("whole")
    if field is None:
        return False
    value = _number(cards, index, field)
    return not math.isnan(value) and (value == 0) == (field.role == "varies")


def surveyed(cards: Cards, placement: Placement, guess: Guess | None = None) -> Placement:
    """The placement with what the cards say of its uniform and listed arrays."""
    if not _is_variable(placement):
        return placement
    layout, grid = placement.layout, (placement.rows, placement.columns)
    counts = {each.name: (index, each) for index, card in layout.placed_header.items() for each in card.numbers}
    uniform, listed, position = set(), [], layout.header_cards
    for number, part in enumerate(layout.body):
        own_guess = guess if guess and guess.part == number else Guess(number, 0)
        is_lost = own_guess.lost_uniform is not None
        position += 0 if is_lost and isinstance(part, ArraySpec) and part.nodes else own_guess.shift
        if isinstance(part, ControlCard):
            counts |= {each.name: (position, each) for each in part.numbers}
            position += 1
        elif part.nodes:
            count = _number(cards, *counts[part.nodes.count]) if part.nodes.count else None
            empty = ListBlock(part, part.nodes, position, ())
            block = replace(empty, nodes=listed_nodes(cards, empty, grid, count, ends_unmarked=is_lost))
            listed.append((part.name, block.nodes))
            position = block.stop - is_lost
        else:
            if card := part.parameter_card:
                if own_guess.lost_uniform if is_lost else stands_for_array(cards, position, card):
                    uniform.add(part.name)
                position += 1
            if part.name not in uniform:
                position = array_block(part, position, grid, placement.packing).stop
    return replace(placement, uniform=frozenset(uniform), listed=tuple(listed))


def after_a_slip(cards: Cards, placement: Placement) -> Iterator[Placement]:
    """What the deck may have been before a card was lost or added, which makes the later ones say other things."""
    if not _is_variable(placement):
        return
    for number, part in enumerate(placement.layout.body):
        guesses = [Guess(number, -1), Guess(number, 1)]
        if isinstance(part, ArraySpec) and part.parameter_card:
            guesses += [Guess(number, -1, False), Guess(number, -1, part.parameter_card.can_stand_for_array)]
        elif isinstance(part, ArraySpec) and part.nodes and not part.nodes.count:
            guesses.append(Guess(number, -1, False))
        yield from (surveyed(cards, placement, guess) for guess in guesses)
