"""Which card and columns hold each value of a deck of a given size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.cards.formats import Field
from pinder.flow.blocks import Block
from pinder.flow.layout import ArraySpec, ControlCard, ControlField, Layout
from pinder.flow.layout.parts import NodeList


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

    def card_name(self, _card: int) -> str:
        return f"the parameter card of {self.spec.name}" if self.spec else f"the card of {self.card.label}"


@dataclass(frozen=True)
class ListBlock:
    """The cards that list an array's nodes. `nodes` has each entry's flat index, or -1 if that cannot be read."""

    spec: ArraySpec
    form: NodeList
    start: int
    nodes: tuple[int, ...]

    @property
    def entry_count(self) -> int:
        """With the entry that closes the list."""
        return len(self.nodes) + (self.form.count is None)

    @property
    def card_count(self) -> int:
        return -(-self.entry_count // len(self.form.entries))

    @property
    def stop(self) -> int:
        return self.start + self.card_count

    def entry(self, position: int) -> tuple[int, tuple[Field, Field, Field]]:
        """Its card, and the fields of its row, column and value."""
        card, within = divmod(position, len(self.form.entries))
        return self.start + card, self.form.entries[within]

    def locate(self, index: int) -> tuple[int, tuple[int, int]] | None:
        if index not in self.nodes:
            return None
        card, (_, _, value) = self.entry(self.nodes.index(index))
        return card, value.columns

    def used_columns(self) -> np.ndarray:
        return np.full(self.card_count, max(field.columns[1] for field in self.form.entries[-1]))

    def card_name(self, _card: int) -> str:
        return f"the list of {self.spec.name}"


Section = Block | ListBlock | LoneCard


def array_block(spec: ArraySpec, start: int, grid: tuple[int, int], packing: str) -> Block:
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

        def start() -> int:
            return sections[-1].stop if sections else self.layout.header_cards

        for part in self.layout.body:
            if isinstance(part, ControlCard):
                sections.append(LoneCard(part, start()))
            elif part.nodes:
                sections.append(ListBlock(part, part.nodes, start(), dict(self.listed).get(part.name, ())))
            else:
                if part.parameter_card:
                    sections.append(LoneCard(part.parameter_card, start(), part))
                if part.name not in self.uniform:
                    sections.append(array_block(part, start(), (self.rows, self.columns), self.packing))
        return sections

    @cached_property
    def blocks(self) -> dict[str, Block]:
        """The arrays that are used, and punched value by value."""
        return {each.spec.name: each for each in self.sections if isinstance(each, Block) and not each.spec.size}

    @cached_property
    def control_cards(self) -> dict[int, ControlCard]:
        """By their index in the deck."""
        return self.layout.placed_header | {
            each.start: each.card for each in self.sections if isinstance(each, LoneCard)
        }

    @cached_property
    def control_fields(self) -> dict[str, tuple[int, ControlField]]:
        """Each number on a control or parameter card, with the index of that card."""
        return {each.name: (index, each) for index, card in self.control_cards.items() for each in card.numbers}

    @property
    def card_count(self) -> int:
        return self.sections[-1].stop if self.sections else self.layout.header_cards

    @property
    def description(self) -> str:
        return self.layout.description + (", arrays as a stream" if self.packing == "stream" else "")

    def block_at(self, card: int) -> Section:
        """The section a card belongs to; the last one for a card past the end."""
        return next((section for section in self.sections if card < section.stop), self.sections[-1])

    def card_name(self, card: int) -> str:
        section = self.block_at(card)
        return section.card_name(max(min(card, section.stop - 1), section.start))

    def locate(self, array: str, index: int) -> tuple[int, tuple[int, int]] | None:
        """The card and columns of a value; None if no card holds it."""
        for section in reversed(self.sections):
            if section.spec and section.spec.name == array:
                if not isinstance(section, LoneCard):
                    return section.locate(index)
                field = section.card.stand_in
                return (section.start, field.columns) if field else None
        card, field = self.control_fields.get(array, (0, None))
        return (card, field.columns) if field else None
