"""Fixed format: fields cut by column."""

import re
from collections.abc import Callable, Collection
from itertools import accumulate

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format, Readings, read_fields
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.moc.deck import Place
from pinder.moc.reading.stream import MOST_WARNINGS, Cursor, Stream
from pinder.moc.records import VALUES_PER_CARD, Record

_WIDEST_FIELD = 10
_STRAY_NUMBERS = re.compile(r"(\s*)([-+.\d][-+.\dE ]*?)\s*")


class FixedStream(Stream):
    """`blank_doubts` has an error for each of the first fields whose value depends on the rule for blanks."""

    def __init__(self, cursor: Cursor, blanks_are_zeros: bool, numbered: Collection[int]) -> None:
        super().__init__(cursor)
        self.blank_doubts: list[Diagnostic] = []
        self._blanks_are_zeros = blanks_are_zeros
        self._numbered = numbered

    def record(self, record: Record, what: str) -> tuple[list[float], list[Place]]:
        card = self.cursor.take(what)
        names = list(record)
        formats = list(record.values())
        ends = accumulate(field_format.width for field_format in formats)
        places = [
            Place(card, end - field_format.width + 1, end) for field_format, end in zip(formats, ends, strict=True)
        ]
        fields = np.full((len(formats), _WIDEST_FIELD), BLANK, np.uint8)
        for field, place in zip(fields, places, strict=True):
            field[place.first - place.last - 1 :] = self.cursor.cards.image[card, place.first - 1 : place.last]
        self._look_past(places[-1], what)
        readings = read_fields(fields, formats)
        values = self._settle(readings, lambda index: (f"{names[index]} on {what}", formats[index], places[index]))
        pairs = zip(values.tolist(), formats, strict=True)
        return [int(value) if field_format.is_integer else value for value, field_format in pairs], places

    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = shape
        width = field_format.width
        card_in_row, field_on_card = np.divmod(np.arange(columns), VALUES_PER_CARD)
        cards_per_row = int(card_in_row[-1]) + 1
        first_card = self.cursor.next_card
        for row in range(1, rows + 1):
            for start in range(0, columns, VALUES_PER_CARD):
                card = self.cursor.take(f"{name} row {row}")
                last_column = min(columns - start, VALUES_PER_CARD) * width
                self._look_past(Place(card, last_column - width + 1, last_column), f"{name} row {row}")
        card_of = first_card + cards_per_row * np.arange(rows)[:, np.newaxis] + card_in_row
        places = np.stack(np.broadcast_arrays(card_of, field_on_card * width + 1, (field_on_card + 1) * width), axis=-1)
        image = self.cursor.cards.block(first_card, rows * cards_per_row)[:, : VALUES_PER_CARD * width]
        fields = image.reshape(rows, -1)[:, : columns * width].reshape(-1, width)

        def describe(index: int) -> tuple[str, Format, Place]:
            row, column = divmod(index, columns)
            return f"{name} row {row + 1}, column {column + 1}", field_format, Place(*places[row, column].tolist())

        return self._settle(read_fields(fields, field_format), describe).reshape(shape), places

    def _settle(self, readings: Readings, describe: Callable[[int], tuple[str, Format, Place]]) -> np.ndarray:
        """The values under this stream's rule for blanks. Raises DeckError if any cannot be read."""
        cards = self.cursor.cards
        doubtful = np.flatnonzero((readings.ignore != readings.zero) & ~np.isnan(readings.ignore))
        for index in doubtful[: MOST_WARNINGS - len(self.blank_doubts)].tolist():
            name, _, place = describe(index)
            as_zeros = "out of range" if np.isnan(readings.zero[index]) else f"{readings.zero[index]:.12g}"
            message = f"{name} is {readings.ignore[index]:.12g} if blanks are ignored, and {as_zeros} if they are zeros"
            self.blank_doubts.append(cards.diagnose("error", place.card, message, place[1:]))
        values = readings.ignore
        if self._blanks_are_zeros:
            underflowed = (readings.zero == 0) & (readings.ignore != 0)
            values = np.where(underflowed, np.nan, readings.zero)
        errors = []
        for index in np.flatnonzero(np.isnan(values))[:MOST_WARNINGS].tolist():
            name, field_format, place = describe(index)
            problem, hint = explain_field(cards.text(place.card, place[1:]), field_format)
            errors.append(cards.diagnose("error", place.card, f"{name} {problem}", place[1:], hint))
        if errors:
            raise self.cursor.refusal(*errors)
        return values

    def _look_past(self, last: Place, what: str) -> None:
        """The program skips what follows a card's last field. A remark there is usual, but numbers suggest a slip."""
        cards = self.cursor.cards
        if last.last > LAST_DATA_COLUMN and last.card in self._numbered:
            message = f"a sequence number stands in columns that {what} needs"
            raise self.cursor.refusal(cards.diagnose("error", last.card, message, (LAST_DATA_COLUMN + 1, CARD_WIDTH)))
        if stray := _STRAY_NUMBERS.fullmatch(cards.lines[last.card][last.last : CARD_WIDTH]):
            place = Place(last.card, last.last + stray.start(2) + 1, last.last + stray.end(2))
            message = f"{what} ends in column {last.last}, and the numbers after it are skipped"
            self.cursor.warn(place, message, "is the card out of its columns, or one lost or doubled above?")
