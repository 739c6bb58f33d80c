"""Which card and columns hold each value of a deck of a given size."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.cards.formats import Field
from pinder.flow.blocks import Block
from pinder.flow.layout import ArraySpec, ControlCard, ControlField, Layout
from pinder.flow.layout.parts import NodeList
from pinder.messages import Message, msg


@dataclass(frozen=True)
class LoneCard:
    """A control card among the arrays, or the parameter card of the array `spec`."""

    card: ControlCard
    start: int
    spec: ArraySpec | None = None
    card_count = 1

    @property
    def stop(self) -> int:
        return self.start + 1

    def used_columns(self) -> np.ndarray:
        return np.array([self.card.last_column])

    def card_name(self, _card: int) -> Message:
        if self.spec:
            return msg("the parameter card of {array}", array=self.spec.name)
        return msg("the card of {names}", names=self.card.label)


@dataclass(frozen=True)
class ListBlock:
    """The cards that list an array's nodes. `nodes` has each entry's flat index, or -1 if that cannot be read."""

    spec: ArraySpec
    form: NodeList
    start: int
    nodes: tuple[int, ...]

    @property
    def entry_count(self) -> int:
        """With the entry that closes a list that has no count."""
        return len(self.nodes) if self.form.count else len(self.nodes) + 1

    @property
    def card_count(self) -> int:
        return math.ceil(self.entry_count / len(self.form.entries))

    @property
    def stop(self) -> int:
        return self.start + self.card_count

    def entry(self, position: int) -> tuple[int, tuple[Field, Field, Field]]:
        """Its card, and the fields of its row, column and value."""
        card, within = divmod(position, len(self.form.entries))
        return self.start + card, self.form.entries[within]

    def locate(self, index: int) -> tuple[int, tuple[int, int]] | None:
        """The card and columns of a node's value; None if it is not listed."""
        if index not in self.nodes:
            return None
        card, (_, _, value) = self.entry(self.nodes.index(index))
        return card, value.columns

    def used_columns(self) -> np.ndarray:
        last_column = max(field.columns[1] for field in self.form.entries[-1])
        return np.full(self.card_count, last_column)

    def card_name(self, _card: int) -> Message:
        return msg("the list of {array}", array=self.spec.name)


Section = Block | ListBlock | LoneCard


def array_block(spec: ArraySpec, start: int, grid: tuple[int, int], packing: str) -> Block:
    """An array's cards from the index `start` on. `packing` serves if the layout states no order."""
    assert spec.record
    return Block(spec, spec.record, start, spec.shape(*grid), spec.order or packing)


@dataclass(frozen=True)
class Placement:
    """A layout at one grid size. With `packing="stream"` an array's rows do not start new cards.

    A parameter card stands for each array in `uniform`. `listed` has the nodes of each array that is a list.
    """

    layout: Layout
    rows: int
    columns: int
    packing: str = "rows"
    uniform: frozenset[str] = frozenset()
    listed: tuple[tuple[str, tuple[int, ...]], ...] = ()

    @cached_property
    def sections(self) -> list[Section]:
        """All that follows the header."""
        sections: list[Section] = []

        def next_card() -> int:
            return sections[-1].stop if sections else self.layout.header_cards

        for part in self.layout.body:
            if isinstance(part, ControlCard):
                sections.append(LoneCard(part, next_card()))
            elif part.nodes:
                sections.append(ListBlock(part, part.nodes, next_card(), dict(self.listed).get(part.name, ())))
            else:
                if part.parameter_card:
                    sections.append(LoneCard(part.parameter_card, next_card(), part))
                if part.name not in self.uniform:
                    sections.append(array_block(part, next_card(), (self.rows, self.columns), self.packing))
        return sections

    @cached_property
    def blocks(self) -> dict[str, Block]:
        """The arrays that are used, and punched value by value."""
        blocks = [section for section in self.sections if isinstance(section, Block)]
        return {block.spec.name: block for block in blocks if not block.spec.size}

    @cached_property
    def control_cards(self) -> dict[int, ControlCard]:
        """By their index in the deck."""
        among_arrays = {section.start: section.card for section in self.sections if isinstance(section, LoneCard)}
        return self.layout.placed_header | among_arrays

    @cached_property
    def control_fields(self) -> dict[str, tuple[int, ControlField]]:
        """Each number on a control or parameter card, with the index of that card."""
        return {field.name: (index, field) for index, card in self.control_cards.items() for field in card.numbers}

    @property
    def card_count(self) -> int:
        return self.sections[-1].stop if self.sections else self.layout.header_cards

    @property
    def description(self) -> Message:
        if self.packing == "stream":
            return msg("{layout}, arrays as a stream", layout=self.layout.description)
        return self.layout.description

    def block_at(self, card: int) -> Section:
        """The section a card belongs to; the last one for a card past the end."""
        return next((section for section in self.sections if card < section.stop), self.sections[-1])

    def card_name(self, card: int) -> Message:
        """What messages call a card, or the nearest one after the header that the deck has."""
        section = self.block_at(card)
        nearest = max(min(card, section.stop - 1), section.start)
        return section.card_name(nearest)

    def locate(self, array: str, index: int) -> tuple[int, tuple[int, int]] | None:
        """The card and columns of a value; None if no card holds it."""
        for section in reversed(self.sections):
            if section.spec and section.spec.name == array:
                if not isinstance(section, LoneCard):
                    return section.locate(index)
                field = section.card.stand_in
                return (section.start, field.columns) if field else None
        if array not in self.control_fields:
            return None
        card, field = self.control_fields[array]  # one number for the whole array
        return card, field.columns
