"""Which card and columns hold each value of a deck of a given size."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.flow.layout import HEADER_CARDS, ArraySpec, Layout


@dataclass(frozen=True)
class Block:
    """The cards of one array: `records` runs of `record_length` values, each run starting a new card."""

    spec: ArraySpec
    start: int
    shape: tuple[int, ...]
    records: int
    record_length: int

    @property
    def cards_per_record(self) -> int:
        return -(-self.record_length // self.spec.per_card)

    @property
    def card_count(self) -> int:
        return self.records * self.cards_per_record

    @property
    def stop(self) -> int:
        return self.start + self.card_count

    def used_columns(self) -> np.ndarray:
        """How many columns the format reads on each card."""
        left = self.record_length - self.spec.per_card * np.arange(self.cards_per_record)
        return np.tile(np.minimum(left, self.spec.per_card) * self.spec.format.width, self.records)

    def fields(self, image: np.ndarray) -> np.ndarray:
        """Cut this block's card images into one row a value."""
        width = self.spec.format.width
        return image.reshape(self.records, -1)[:, : self.record_length * width].reshape(-1, width)

    def spread(self, values: np.ndarray, fill: int) -> np.ndarray:
        """Lay out one row of `values` a field as one row a card: the reverse of `fields`."""
        records = values.reshape(self.records, -1)
        field_size = records.shape[1] // self.record_length
        cards = np.full((self.records, self.cards_per_record * self.spec.per_card * field_size), fill, values.dtype)
        cards[:, : records.shape[1]] = records
        return cards.reshape(self.card_count, -1)

    def locate(self, index: int) -> tuple[int, tuple[int, int]]:
        """The card and columns of a value, from its index in the flattened array."""
        record, position = divmod(int(index), self.record_length)
        card, field = divmod(position, self.spec.per_card)
        width = self.spec.format.width
        return self.start + record * self.cards_per_record + card, (field * width + 1, (field + 1) * width)

    def first_index(self, card: int) -> int:
        """The index of the first value on a card."""
        record, within = divmod(card - self.start, self.cards_per_record)
        return record * self.record_length + within * self.spec.per_card

    def value_name(self, index: int) -> str:
        if len(self.shape) == 1:
            return f"{self.spec.name} value {index + 1}"
        row, column = divmod(int(index), self.shape[1])
        return f"{self.spec.name} row {row + 1}, column {column + 1}"

    def card_name(self, card: int) -> str:
        if len(self.shape) == 1:
            return self.spec.name
        return f"{self.spec.name} row {self.first_index(card) // self.shape[1] + 1}"


@dataclass(frozen=True)
class Placement:
    """A layout at one grid size. With `packing="stream"` an array's rows do not start new cards."""

    layout: Layout
    rows: int
    columns: int
    packing: str = "rows"

    @cached_property
    def blocks(self) -> dict[str, Block]:
        blocks, start = {}, HEADER_CARDS
        for spec in self.layout.arrays:
            shape = spec.shape(self.rows, self.columns)
            record_length = shape[-1] if self.packing == "rows" else math.prod(shape)
            blocks[spec.name] = Block(spec, start, shape, math.prod(shape) // record_length, record_length)
            start = blocks[spec.name].stop
        return blocks

    @property
    def card_count(self) -> int:
        return self.blocks["PUMP"].stop

    @property
    def description(self) -> str:
        return self.layout.description + (", arrays as a stream" if self.packing == "stream" else "")

    def block_at(self, card: int) -> Block:
        """The array a card belongs to; the last one for a card past the end."""
        return next((block for block in self.blocks.values() if card < block.stop), self.blocks["PUMP"])

    def card_name(self, card: int) -> str:
        return self.block_at(card).card_name(min(card, self.card_count - 1))
