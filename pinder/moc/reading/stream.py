"""Reading cards one after another, as a Fortran program does."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.fields import Format
from pinder.messages import EMPTY, Message, msg
from pinder.moc.deck import Place
from pinder.moc.records import Record

MOST_WARNINGS = 10


class Content(NamedTuple):
    """What a card was taken for. The values of an array's row have no names."""

    what: Message
    value_names: tuple[str, ...] = ()

    def name_of(self, index: int) -> Message:
        """What messages call one of its values, counted from 0."""
        if self.value_names:
            return msg("{name} on {card}", name=self.value_names[index], card=self.what)
        return msg("{row}, column {column}", row=self.what, column=index + 1)


def array_row(name: str, row: int) -> Content:
    """Rows count from 1."""
    return Content(msg("{name} row {row}", name=name, row=row))


@dataclass
class Cursor:
    """How far the cards have been read, what each was taken for, and what was noticed on the way."""

    cards: Cards
    next_card: int = 1
    diagnostics: list[Diagnostic] = field(default_factory=list)
    contents: dict[int, Content] = field(default_factory=dict)

    def take(self, content: Content) -> int:
        """The index of the next card, which is to hold `content`."""
        card = self.next_card
        if card >= len(self.cards):
            message = msg("the deck ends where {what} should be", what=content.what)
            hint = msg("is a card lost, or a count on the control cards too large?")
            raise self.refusal(self.cards.diagnose("error", len(self.cards) - 1, message, hint=hint))
        self.contents[card] = content
        self.next_card += 1
        return card

    def warn(self, place: Place, message: Message, hint: Message = EMPTY) -> None:
        """Only the first few are kept, since one slip can spoil every later card."""
        if len(self.diagnostics) < MOST_WARNINGS:
            self.diagnostics.append(self.cards.diagnose("warning", place.card, message, place.columns, hint))

    def error(self, place: Place, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """To be passed to `refusal`."""
        return self.cards.diagnose("error", place.card, message, place.columns, hint)

    def refusal(self, *errors: Diagnostic) -> DeckError:
        """With the warnings so far, since the first of them is often the cause."""
        return DeckError([*self.diagnostics, *errors])


class Stream(ABC):
    """One variant's way of reading values."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor

    @abstractmethod
    def record(self, record: Record, what: Message) -> tuple[list[float], list[Place]]:
        """The values of one card, and where they stand. Whole numbers come as int."""

    @abstractmethod
    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        """An array's values, and the three numbers of a Place for each."""
