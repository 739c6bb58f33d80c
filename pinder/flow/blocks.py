"""The cards of one array, and which of their columns hold each value."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH
from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field, Sweep
from pinder.flow.layout import ArraySpec
from pinder.messages import Message, msg, verbatim


def value_name(name: str, shape: tuple[int, ...], index: int) -> Message:
    """What messages call an array's value, from its flat index."""
    if len(shape) == 1:
        return msg("{array} value {number}", array=name, number=index + 1)
    row, column = divmod(int(index), shape[1])
    return msg("{array} row {row}, column {column}", array=name, row=row + 1, column=column + 1)


class _Places(NamedTuple):
    """Where each value of a record is. Cards and columns count from 0."""

    card: np.ndarray
    start: np.ndarray
    width: np.ndarray
    format_index: np.ndarray


@dataclass(frozen=True)
class Block:
    """`records` READs of `record_length` values, each starting a new card. Indices are into the flattened array."""

    spec: ArraySpec
    format: CardFormat
    start: int
    shape: tuple[int, ...]
    order: str

    @cached_property
    def by_columns(self) -> bool:
        return "column" in self.order and len(self.shape) == 2

    @cached_property
    def record_length(self) -> int:
        if "stream" in self.order:
            return math.prod(self.shape)
        return self.shape[0] if self.by_columns else self.shape[-1]

    @cached_property
    def records(self) -> int:
        return math.prod(self.shape) // self.record_length

    @cached_property
    def last_field(self) -> Field:
        return self.format.field(self.record_length - 1)

    @property
    def cards_per_record(self) -> int:
        return self.last_field.closing_card + 1

    @cached_property
    def card_count(self) -> int:
        return self.records * self.cards_per_record

    @property
    def stop(self) -> int:
        return self.start + self.card_count

    @cached_property
    def width(self) -> int:
        """That of the widest field."""
        return max(field_format.width for field_format in self.format.formats)

    @cached_property
    def number_fields(self) -> list[Field]:
        """Where a record has the number of its row."""
        numbers = self.spec.row_numbers
        if numbers is None:
            return []
        fields = map(numbers.field, count()) if numbers.again.fields else numbers.first.fields
        return list(takewhile(lambda field: field.card <= self.last_field.card, fields))

    @cached_property
    def _places(self) -> _Places:
        first = self._sweep_places(self.format.first)
        again = self._sweep_places(self.format.again)
        sweeps = self.record_length // len(again) + 1
        first_cards = len(self.format.first.extents) + np.arange(sweeps) * len(self.format.again.extents)
        later = np.tile(again, (sweeps, 1))
        later[:, 0] += first_cards.repeat(len(again))
        places = np.concatenate([first, later])[: self.record_length]
        return _Places(*places.T)

    def _sweep_places(self, sweep: Sweep) -> np.ndarray:
        """A row for each field, with the columns of `_Places`."""
        formats = self.format.formats
        rows = [(field.card, field.start, field.format.width, formats.index(field.format)) for field in sweep.fields]
        return np.array(rows)

    def _characters(self) -> tuple[np.ndarray, np.ndarray]:
        """For a record's fields, right-justified: where each character is on its cards, and which are only padding."""
        places = self._places
        field_start = places.card * CARD_WIDTH + places.start
        padding = self.width - places.width
        within_field = np.arange(self.width) - padding[:, np.newaxis]
        return field_start[:, np.newaxis] + np.maximum(within_field, 0), within_field < 0

    def _in_array_order(self, values: np.ndarray) -> np.ndarray:
        if not self.by_columns:
            return values
        rows, columns = self.shape
        by_rows = values.reshape(columns, rows, -1).swapaxes(0, 1)
        return np.ascontiguousarray(by_rows).reshape(values.shape)

    def _in_card_order(self, values: np.ndarray) -> np.ndarray:
        if not self.by_columns:
            return values
        rows, columns = self.shape
        return values.reshape(rows, columns, -1).swapaxes(0, 1).reshape(values.shape)

    def fields(self, image: np.ndarray) -> np.ndarray:
        """Cut this block's card images into one row a value."""
        records = image.reshape(self.records, -1)
        if self.format.is_packed:
            fields = records[:, : self.record_length * self.width]
        else:
            characters, padding = self._characters()
            fields = np.where(padding, np.uint8(BLANK), records.take(characters, axis=1))
        return self._in_array_order(fields.reshape(-1, self.width))

    def image(self, fields: np.ndarray) -> np.ndarray:
        """The reverse of `fields`, with the rows' numbers."""
        records = np.full((self.records, self.cards_per_record * CARD_WIDTH), BLANK, np.uint8)
        fields = self._in_card_order(fields).reshape(self.records, -1)
        if self.format.is_packed:
            records[:, : fields.shape[1]] = fields
        else:
            characters, padding = self._characters()
            records[:, characters[~padding]] = fields[:, ~padding.ravel()]
        for field in self.number_fields:
            width = field.format.width
            start = field.card * CARD_WIDTH + field.start
            numbers = "".join(str(number % 10**width).rjust(width) for number in range(1, self.records + 1))
            records[:, start : start + width] = np.frombuffer(numbers.encode(), np.uint8).reshape(-1, width)
        return records.reshape(-1, CARD_WIDTH)

    def by_format(self) -> Iterator[tuple[Format, np.ndarray]]:
        """Each of the fields' formats, with the indices of the values that have it."""
        format_indices = self._in_array_order(np.tile(self._places.format_index, self.records))
        for format_index, field_format in enumerate(self.format.formats):
            indices = np.flatnonzero(format_indices == format_index)
            if indices.size:
                yield field_format, indices

    def count_by_card(self, marked: np.ndarray) -> np.ndarray:
        """How many of each card's values are marked."""
        record, position = np.divmod(np.flatnonzero(self._in_card_order(marked)), self.record_length)
        cards = record * self.cards_per_record + self._places.card[position]
        return np.bincount(cards, minlength=self.card_count)

    def used_columns(self) -> np.ndarray:
        """The last column that the format reads on each card."""
        places = self._places
        used = np.zeros(self.cards_per_record, int)
        np.maximum.at(used, places.card, places.start + places.width)
        return np.tile(used, self.records)

    def overhang(self, image: np.ndarray) -> np.ndarray:
        """For each record, what is punched in the fields left over on the card of its last value."""
        last = self.last_field
        return image[last.card :: self.cards_per_record, last.columns[1] : self._last_card_end]

    @cached_property
    def _last_card_end(self) -> int:
        if self.format.is_packed:
            return CARD_WIDTH
        following = map(self.format.field, count(self.record_length - 1))
        on_last_card = takewhile(lambda field: field.card == self.last_field.card, following)
        return max(field.columns[1] for field in on_last_card)

    def field_of(self, index: int) -> tuple[int, Field]:
        """The card of a value, and its field."""
        if self.by_columns:
            row, column = divmod(int(index), self.shape[1])
            index = column * self.shape[0] + row
        record, position = divmod(int(index), self.record_length)
        field = self.format.field(position)
        return self.start + record * self.cards_per_record + field.card, field

    def locate(self, index: int) -> tuple[int, tuple[int, int]]:
        """The card and columns of a value."""
        card, field = self.field_of(index)
        return card, field.columns

    def index_at(self, record: int, position: int) -> int:
        """The index of the value that a record has in this position."""
        index = int(record * self.record_length + position)
        if self.by_columns:
            column, row = divmod(index, self.shape[0])
            return row * self.shape[1] + column
        return index

    def indices_on(self, card: int) -> list[int]:
        """The indices of the values that a card holds."""
        record, within = divmod(card - self.start, self.cards_per_record)
        first, stop = np.searchsorted(self._places.card, (within, within + 1))
        return [self.index_at(record, position) for position in range(first, stop)]

    def value_name(self, index: int) -> Message:
        return value_name(self.spec.name, self.shape, index)

    def card_name(self, card: int) -> Message:
        """What messages call a card: by the row or column in which it starts."""
        if len(self.shape) == 1:
            return verbatim(self.spec.name)
        indices = self.indices_on(card)
        record = (card - self.start) // self.cards_per_record
        first = indices[0] if indices else self.index_at(record, 0)
        row, column = divmod(first, self.shape[1])
        if self.by_columns:
            return msg("{array} column {column}", array=self.spec.name, column=column + 1)
        return msg("{array} row {row}", array=self.spec.name, row=row + 1)
