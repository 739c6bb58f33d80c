"""Free format: Fortran's list-directed input, with a word wherever it would skip or borrow values unseen."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.diagnostics import DeckError
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format
from pinder.messages import EMPTY, Message, msg, plural
from pinder.moc.deck import Place
from pinder.moc.reading.stream import Content, Stream, array_row
from pinder.moc.records import Record

_TOKEN = re.compile(r"[^\s,/]+|,|/")
_VALUE = re.compile(
    r"(?:(?P<repeats>[1-9]\d{0,8})\*)?"
    r"(?P<mantissa>[-+]?(?:\d+\.?\d*|\.\d+))"
    r"(?:[EDQ](?P<exponent>[-+]?\d+)|(?P<bare_exponent>[-+]\d+))?",
    re.IGNORECASE | re.ASCII,
)
_LARGEST_INTEGER = 2**31 - 1
_LONGEST_SHOWN = 40


@dataclass
class _Input:
    """One READ of the program: the values that it wants, and those found so far with their places."""

    content: Content
    formats: list[Format]
    values: list[float] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)

    @property
    def next_name(self) -> Message:
        return self.content.name_of(len(self.values))

    @property
    def on_first_card(self) -> list[Place]:
        return [place for place in self.places if place.card == self.places[0].card]


class FreeStream(Stream):
    """A record or a row starts on a new card, and goes on to as many more as it needs."""

    def record(self, record: Record, what: Message) -> tuple[list[float], list[Place]]:
        read = self._read(Content(what, tuple(record)), list(record.values()))
        return read.values, read.places

    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = shape
        reads = [self._read(array_row(name, row), [field_format] * columns) for row in range(1, rows + 1)]
        values = np.array([read.values for read in reads], float)
        places = np.array([read.places for read in reads], np.int32)
        return values, places

    def _read(self, content: Content, formats: list[Format]) -> _Input:
        read = _Input(content, formats)
        after_comma = True
        while True:
            card = self.cursor.take(content)
            tokens = list(_TOKEN.finditer(self.cursor.cards.lines[card]))
            for position, token in enumerate(tokens):
                if token[0] == "," and not after_comma:
                    after_comma = True
                    continue
                after_comma = False
                place = Place(card, token.start() + 1, token.end())
                parsed = _VALUE.fullmatch(token[0])
                if parsed is None:
                    raise self._not_a_value(read, token[0], place)
                wanted = len(formats) - len(read.values)
                repeats = int(parsed["repeats"] or 1)
                for _ in range(min(repeats, wanted)):
                    read.values.append(self._number(read, parsed, place))
                    read.places.append(place)
                if repeats >= wanted:
                    first_unused = position if repeats > wanted else position + 1
                    self._look_at_rest(read, tokens[first_unused:])
                    return read

    def _number(self, read: _Input, parsed: re.Match[str], place: Place) -> float:
        is_integer = read.formats[len(read.values)].is_integer
        exponent = parsed["exponent"] or parsed["bare_exponent"]
        value = float(f"{parsed['mantissa']}e{exponent or 0}")
        if math.isinf(value) or (is_integer and abs(value) > _LARGEST_INTEGER):
            raise self._fault(read, place, msg("{name} is too large", name=read.next_name))
        if not is_integer:
            return value
        if exponent or "." in parsed["mantissa"]:
            message = msg(
                '{name} reads "{text}", but must be a whole number with no point',
                name=read.next_name,
                text=parsed[0][:_LONGEST_SHOWN],
            )
            raise self._fault(read, place, message)
        return int(value)

    def _not_a_value(self, read: _Input, text: str, place: Place) -> DeckError:
        if text in (",", "/"):
            hint = msg("free format needs every value, zeros too")
            return self._fault(read, place, msg("{name} is missing", name=read.next_name), hint)
        shown = text[:_LONGEST_SHOWN]
        if ";" in text:
            hint = msg("values are parted by commas or blanks, and the decimal mark is a point")
        else:
            _, hint = explain_field(shown, Format("F", len(shown)))
        message = msg('{name} reads "{text}", which is not a number', name=read.next_name, text=shown)
        return self._fault(read, place, message, hint)

    def _fault(self, read: _Input, place: Place, message: Message, hint: Message = EMPTY) -> DeckError:
        """If the values began on an earlier card, the slip may well be there, and it gets a warning."""
        on_first_card = read.on_first_card
        if on_first_card and on_first_card[0].card != place.card:
            warning = plural(
                "{what} has {count:,} value here, and goes on below",
                "{what} has {count:,} values here, and goes on below",
                len(on_first_card),
                what=read.content.what,
            )
            self.cursor.warn(on_first_card[-1], warning)
        return self.cursor.refusal(self.cursor.error(place, message, hint))

    def _look_at_rest(self, read: _Input, rest: list[re.Match[str]]) -> None:
        """The program skips the rest of the line. A remark there is usual, but a number suggests a slip."""
        following = [token for token in rest if token[0] != ","]
        if not following or not _VALUE.fullmatch(following[0][0]):
            return
        on_first_card = read.on_first_card
        if len(on_first_card) < len(read.places):
            message = msg(
                "{what} has {count} of its {total} values here, and takes the rest from the lines below",
                what=read.content.what,
                count=len(on_first_card),
                total=len(read.places),
            )
            hint = msg("what is left of the last is skipped: is a value or card lost?")
            self.cursor.warn(on_first_card[-1], message, hint)
        elif all(_VALUE.fullmatch(token[0]) for token in following[:2]):  # not a remark such as "2 wells"
            place = Place(read.places[-1].card, following[0].start() + 1, following[0].end())
            message = plural(
                "{what} takes {count:,} value, and the numbers after them are skipped",
                "{what} takes {count:,} values, and the numbers after them are skipped",
                len(read.places),
                what=read.content.what,
            )
            self.cursor.warn(place, message, msg("is a value doubled here, or a card lost or doubled above?"))
