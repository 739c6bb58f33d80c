"""Reading fields under one rule for blanks, and keeping track of those that the other rule would change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format, Readings, read_fields
from pinder.cards.formats import Field
from pinder.flow.layout import ControlField
from pinder.messages import joined, msg

MOST_SHOWN = 50


class FieldPlace(NamedTuple):
    """Where a field is, and what messages call it. `card` is an index in the deck."""

    card: int
    columns: tuple[int, int]
    name: str
    format: Format


class AmbiguousField(NamedTuple):
    """A field whose value depends on the rule for blanks: `12  ` is 12 or 1200."""

    place: FieldPlace
    blanks_ignored: float
    blanks_as_zeros: float


Locator = Callable[[int], FieldPlace]
"""Gives the place of a field from its index among those being read. It is called only if something is amiss."""


@dataclass
class FieldReader:
    """Gathers what it notices as it reads. `ambiguous` has only the first few of the `ambiguous_count` fields."""

    cards: Cards
    blanks: str
    diagnostics: list[Diagnostic] = field(default_factory=list)
    ambiguous: list[AmbiguousField] = field(default_factory=list)
    ambiguous_count: int = 0

    def continued(self) -> "FieldReader":
        """A reader for later cards, which knows this one's ambiguous fields but has no diagnostics yet."""
        return FieldReader(self.cards, self.blanks, [], list(self.ambiguous), self.ambiguous_count)

    def read(self, fields: np.ndarray, formats: Format | list[Format], locate: Locator) -> np.ndarray:
        """The values of a byte matrix with one field a row; NaN where an error has been recorded."""
        readings = read_fields(fields, formats)
        values = readings.ignore
        if not readings.are_shared:
            self._note_ambiguous(readings, locate)
            if self.blanks == "zero":
                exponent_underflowed = (readings.zero == 0) & (readings.ignore != 0)
                values = np.where(exponent_underflowed, np.nan, readings.zero)
        unreadable = np.isnan(values)
        if unreadable.any():
            self._note_unreadable(np.flatnonzero(unreadable), locate)
        return values

    def read_each(
        self, fields: Sequence[tuple[int, Field | ControlField]], name_of: Callable[[int], str]
    ) -> np.ndarray:
        """The same for a few fields, each with the index of its card, and a format of its own."""

        def locate(index: int) -> FieldPlace:
            card, declared = fields[index]
            return FieldPlace(card, declared.columns, name_of(index), declared.format)

        formats = [declared.format for _, declared in fields]
        width = max(field_format.width for field_format in formats)
        texts = [self.cards.text(card, declared.columns).rjust(width) for card, declared in fields]
        characters = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)
        return self.read(characters.reshape(-1, width), formats, locate)

    def _note_ambiguous(self, readings: Readings, locate: Locator) -> None:
        ignoring, as_zeros = readings
        indices = np.flatnonzero((ignoring != as_zeros) & ~np.isnan(ignoring))
        self.ambiguous_count += indices.size
        for index in indices[:MOST_SHOWN]:
            self.ambiguous.append(AmbiguousField(locate(index), ignoring[index], as_zeros[index]))

    def _note_unreadable(self, indices: np.ndarray, locate: Locator) -> None:
        cards = self.cards
        for place in map(locate, indices[:MOST_SHOWN]):
            problem, hint = explain_field(cards.text(place.card, place.columns), place.format)
            message = joined(" ", [place.name, problem])
            self.diagnostics.append(cards.diagnose("error", place.card, message, place.columns, hint))
        if indices.size > MOST_SHOWN:
            place = locate(indices[MOST_SHOWN])
            message = msg(
                "{count:,} more fields cannot be read, from {name} on", count=indices.size - MOST_SHOWN, name=place.name
            )
            self.diagnostics.append(cards.diagnose("error", place.card, message, place.columns))
