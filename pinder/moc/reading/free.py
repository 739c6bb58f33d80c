"""Free format: Fortran's list-directed input, with a word wherever it would skip or borrow values unseen."""

import math
import re
from collections.abc import Callable

import numpy as np

from pinder.cards.diagnostics import DeckError, counted
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format
from pinder.moc.deck import Place
from pinder.moc.reading.stream import Stream
from pinder.moc.records import Record

_TOKEN = re.compile(r"[^\s,/]+|,|/")
_VALUE = re.compile(r"(?:([1-9]\d{0,8})\*)?([-+]?(?:\d+\.?\d*|\.\d+))(?:[EDQ]([-+]?\d+)|([-+]\d+))?", re.I | re.ASCII)
_LARGEST_INTEGER = 2**31 - 1
_LONGEST_SHOWN = 40


class FreeStream(Stream):
    def record(self, record: Record, what: str) -> tuple[list[float], list[Place]]:
        names = list(record)
        return self._values(list(record.values()), what, lambda index: f"{names[index]} on {what}")

    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        rows = [self._row(f"{name} row {row}", [field_format] * shape[1]) for row in range(1, shape[0] + 1)]
        return np.array([values for values, _ in rows], float), np.array([places for _, places in rows], np.int32)

    def _row(self, what: str, formats: list[Format]) -> tuple[list[float], list[Place]]:
        return self._values(formats, what, lambda index: f"{what}, column {index + 1}")

    def _values(self, formats: list[Format], what: str, name: Callable[[int], str]) -> tuple[list[float], list[Place]]:
        values: list[float] = []
        places: list[Place] = []
        after_comma = True
        while True:
            card = self.cursor.take(what)
            tokens = list(_TOKEN.finditer(self.cursor.cards.lines[card]))
            for position, token in enumerate(tokens):
                if token[0] == "," and not after_comma:
                    after_comma = True
                    continue
                after_comma = False
                place = Place(card, token.start() + 1, token.end())
                wanted = len(formats) - len(values)
                parsed = _VALUE.fullmatch(token[0])
                if parsed is None:
                    raise self._not_a_value(token[0], place, name(len(values)), places, what)
                repeats = int(parsed[1] or 1)
                for _ in range(min(repeats, wanted)):
                    values.append(self._number(parsed, formats[len(values)], place, name(len(values)), places, what))
                    places.append(place)
                if repeats >= wanted:
                    self._look_at_rest(tokens[position + (repeats == wanted) :], places, what)
                    return values, places

    def _number(
        self, parsed: re.Match[str], field_format: Format, place: Place, name: str, read: list[Place], what: str
    ) -> float:
        exponent = parsed[3] or parsed[4]
        value = float(f"{parsed[2]}e{exponent or 0}")
        if math.isinf(value) or (field_format.is_integer and abs(value) > _LARGEST_INTEGER):
            raise self._fault(place, f"{name} is too large", "", read, what)
        if not field_format.is_integer:
            return value
        if exponent or "." in parsed[2]:
            message = f'{name} reads "{parsed[0][:_LONGEST_SHOWN]}", but must be a whole number with no point'
            raise self._fault(place, message, "", read, what)
        return int(value)

    def _not_a_value(self, text: str, place: Place, name: str, read: list[Place], what: str) -> DeckError:
        if text in ",/":
            return self._fault(place, f"{name} is missing", "free format needs every value, zeros too", read, what)
        shown = text[:_LONGEST_SHOWN]
        _, hint = explain_field(shown, Format("F", len(shown)))
        hint = "values are parted by commas or blanks, and the decimal mark is a point" if ";" in text else hint
        return self._fault(place, f'{name} reads "{shown}", which is not a number', hint, read, what)

    def _fault(self, place: Place, message: str, hint: str, read: list[Place], what: str) -> DeckError:
        if read and read[0].card != place.card:
            on_first = sum(earlier.card == read[0].card for earlier in read)
            self.cursor.warn(read[on_first - 1], f"{what} has {counted(on_first, 'value')} here, and goes on below")
        return self.cursor.refusal(self.cursor.cards.diagnose("error", place.card, message, place[1:], hint))

    def _look_at_rest(self, rest: list[re.Match[str]], places: list[Place], what: str) -> None:
        """The program skips the rest of the line. A remark there is usual, but a number suggests a slip."""
        following = [token for token in rest if token[0] != ","]
        if not following or not _VALUE.fullmatch(following[0][0]):
            return
        first_card = places[0].card
        last_card = places[-1].card
        if first_card != last_card:
            on_first = sum(place.card == first_card for place in places)
            message = f"{what} has {on_first} of its {len(places)} values here, and takes the rest from the lines below"
            self.cursor.warn(
                places[on_first - 1], message, "what is left of the last is skipped: is a value or card lost?"
            )
        elif all(_VALUE.fullmatch(token[0]) for token in following[:2]):  # not a remark such as "2 wells"
            place = Place(last_card, following[0].start() + 1, following[0].end())
            message = f"{what} takes {counted(len(places), 'value')}, and the numbers after them are skipped"
            self.cursor.warn(place, message, "is a value doubled here, or a card lost or doubled above?")
