"""Reading cards one after another, as a Fortran program does."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.fields import Format
from pinder.moc.deck import Place
from pinder.moc.records import Record

MOST_WARNINGS = 10


@dataclass
class Cursor:
    """How far the cards have been read, what each was taken for, and what was noticed on the way."""

    cards: Cards
    next_card: int = 1
    diagnostics: list[Diagnostic] = field(default_factory=list)
    contents: dict[int, str] = field(default_factory=dict)

    def take(self, what: str) -> int:
        """The index of the next card, which is to hold `what`."""
        if self.next_card >= len(self.cards):
            message = f"the deck ends where {what} should be"
            hint = "is a card lost, or a count on the control cards too large?"
            raise self.refusal(self.cards.diagnose("error", len(self.cards) - 1, message, hint=hint))
        self.contents[self.next_card] = what
        self.next_card += 1
        return self.next_card - 1

    def warn(self, place: Place, message: str, hint: str = "") -> None:
        if len(self.diagnostics) < MOST_WARNINGS:
            self.diagnostics.append(self.cards.diagnose("warning", place.card, message, place[1:], hint))

    def refusal(self, *errors: Diagnostic) -> DeckError:
        """With the warnings so far, since the first of them is often the cause."""
        return DeckError([*self.diagnostics, *errors])


class Stream(ABC):
    """One variant's way of reading values."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor

    @abstractmethod
    def record(self, record: Record, what: str) -> tuple[list[float], list[Place]]:
        """The values of one card, and where they stand. Whole numbers come as int."""

    @abstractmethod
    def array(self, name: str, field_format: Format, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        """An array's values, and the three numbers of a Place for each."""
