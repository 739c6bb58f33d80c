"""Fixed format: fields cut by column."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format, Readings, read_fields
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.messages import Message, joined, msg
from pinder.moc.deck import Place
from pinder.moc.reading.stream import MOST_WARNINGS, Content, Cursor, Stream, array_row
from pinder.moc.records import VALUES_PER_CARD, Record

_WIDEST_FIELD = 10
_STRAY_NUMBERS = re.compile(r"(\s*)([-+.\d][-+.\dE ]*?)\s*")


class _Field(NamedTuple):
    name: Message
    format: Format
    place: Place


class FixedStream(Stream):
    """`ambiguous_fields` has an error for each of the first fields whose value depends on the rule for blanks."""

    def __init__(self, cursor: Cursor, blanks_are_zeros: bool, numbered: Collection[int]) -> None:
        super().__init__(cursor)
        self.ambiguous_fields: list[Diagnostic] = []
        self._blanks_are_zeros = blanks_are_zeros
        self._numbered = numbered

    def record(self, record: Record, what: Message) -> tuple[list[float], list[Place]]:
        content = Content(what, tuple(record))
        card = self.cursor.take(content)
        formats = list(record.values())
        places = _places_on(card, formats)
        fields = np.full((len(formats), _WIDEST_FIELD), BLANK, np.uint8)
        for field, place in zip(fields, places, strict=True):
            punched = self.cursor.cards.image[card, place.first - 1 : place.last]
            field[-len(punched) :] = punched
        self._look_past(card, places[-1].last, what)

        def describe(index: int) -> _Field:
            return _Field(content.name_of(index), formats[index], places[index])

        values = self._settle(read_fields(fields, formats), describe).tolist()
        for index, field_format in enumerate(formats):
            if field_format.is_integer:
                values[index] = int(values[index])
        return values, places

    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = shape
        width = field_format.width
        first_card = self.cursor.next_card
        for row in range(1, rows + 1):
            content = array_row(name, row)
            for start in range(0, columns, VALUES_PER_CARD):
                card = self.cursor.take(content)
                values_on_card = min(columns - start, VALUES_PER_CARD)
                self._look_past(card, values_on_card * width, content.what)
        places = _array_places(first_card, width, shape)
        image = self.cursor.cards.block(first_card, self.cursor.next_card - first_card)
        text_of_rows = image[:, : VALUES_PER_CARD * width].reshape(rows, -1)
        fields = text_of_rows[:, : columns * width].reshape(-1, width)

        def describe(index: int) -> _Field:
            row, column = divmod(index, columns)
            place = Place(*places[row, column].tolist())
            return _Field(array_row(name, row + 1).name_of(column), field_format, place)

        values = self._settle(read_fields(fields, field_format), describe)
        return values.reshape(shape), places

    def _settle(self, readings: Readings, describe: Callable[[int], _Field]) -> np.ndarray:
        """The values under this stream's rule for blanks. Raises DeckError if any cannot be read."""
        is_ambiguous = (readings.ignore != readings.zero) & ~np.isnan(readings.ignore)
        room = MOST_WARNINGS - len(self.ambiguous_fields)
        for index in np.flatnonzero(is_ambiguous)[:room].tolist():
            field = describe(index)
            message = _both_readings(field.name, readings.ignore[index], readings.zero[index])
            self.ambiguous_fields.append(self.cursor.error(field.place, message))
        values = readings.ignore
        if self._blanks_are_zeros:
            underflowed = (readings.zero == 0) & (readings.ignore != 0)
            values = np.where(underflowed, np.nan, readings.zero)
        unreadable = np.flatnonzero(np.isnan(values))[:MOST_WARNINGS].tolist()
        if unreadable:
            errors = [self._explain(describe(index)) for index in unreadable]
            raise self.cursor.refusal(*errors)
        return values

    def _explain(self, field: _Field) -> Diagnostic:
        text = self.cursor.cards.text(field.place.card, field.place.columns)
        problem, hint = explain_field(text, field.format)
        return self.cursor.error(field.place, joined(" ", [field.name, problem]), hint)

    def _look_past(self, card: int, last_column: int, what: Message) -> None:
        """The program skips what follows a card's last field. A remark there is usual, but numbers suggest a slip."""
        if last_column > LAST_DATA_COLUMN and card in self._numbered:
            message = msg("a sequence number stands in columns that {what} needs", what=what)
            raise self.cursor.refusal(self.cursor.error(Place(card, LAST_DATA_COLUMN + 1, CARD_WIDTH), message))
        rest = self.cursor.cards.lines[card][last_column:CARD_WIDTH]
        if stray := _STRAY_NUMBERS.fullmatch(rest):
            place = Place(card, last_column + stray.start(2) + 1, last_column + stray.end(2))
            message = msg(
                "{what} ends in column {column}, and the numbers after it are skipped", what=what, column=last_column
            )
            self.cursor.warn(place, message, msg("is the card out of its columns, or one lost or doubled above?"))


def _places_on(card: int, formats: list[Format]) -> list[Place]:
    places = []
    last = 0
    for field_format in formats:
        places.append(Place(card, last + 1, last + field_format.width))
        last += field_format.width
    return places


def _array_places(first_card: int, width: int, shape: tuple[int, int]) -> np.ndarray:
    """The three numbers of a Place for each cell. Every row starts a new card."""
    rows, columns = shape
    card_in_row, field_on_card = np.divmod(np.arange(columns), VALUES_PER_CARD)
    cards_per_row = int(card_in_row[-1]) + 1
    row_starts = first_card + cards_per_row * np.arange(rows)
    card = row_starts[:, np.newaxis] + card_in_row
    first = field_on_card * width + 1
    last = first + width - 1
    return np.stack(np.broadcast_arrays(card, first, last), axis=-1)


def _both_readings(name: Message, ignored: float, as_zeros: float) -> Message:
    if np.isnan(as_zeros):
        return msg(
            "{name} is {ignored:.12g} if blanks are ignored, and out of range if they are zeros",
            name=name,
            ignored=ignored,
        )
    return msg(
        "{name} is {ignored:.12g} if blanks are ignored, and {as_zeros:.12g} if they are zeros",
        name=name,
        ignored=ignored,
        as_zeros=as_zeros,
    )
