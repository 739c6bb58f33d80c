"""Reading fields under one rule for blanks, and keeping track of those that the other rule would change."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.faults import explain_field
from pinder.cards.fields import Format, read_fields

MOST_SHOWN = 50


class Spot(NamedTuple):
    """Where a field is, and what it is called."""

    card: int
    columns: tuple[int, int]
    name: str
    format: Format


class Doubt(NamedTuple):
    """A field whose value depends on the rule for blanks."""

    spot: Spot
    ignore: float
    zero: float


@dataclass
class FieldReader:
    cards: Cards
    blanks: str
    diagnostics: list[Diagnostic] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    doubt_count: int = 0

    def read(self, fields: np.ndarray, formats: Format | list[Format], spot: Callable[[int], Spot]) -> np.ndarray:
        """Values, NaN where an error has been recorded. `spot` locates a field by its index."""
        ignore, zero = read_fields(fields, formats)
        values = ignore
        if zero is not ignore:
            differing = np.flatnonzero((ignore != zero) & ~np.isnan(ignore))
            self.doubt_count += differing.size
            self.doubts += [Doubt(spot(index), ignore[index], zero[index]) for index in differing[:MOST_SHOWN]]
            if self.blanks == "zero":
                values = np.where((zero == 0) & (ignore != 0), np.nan, zero)  # the exponent underflowed
        faulty = np.flatnonzero(np.isnan(values))
        for card, columns, name, field_format in map(spot, faulty[:MOST_SHOWN]):
            problem, hint = explain_field(self.cards.text(card, columns), field_format)
            self.diagnostics.append(self.cards.diagnose("error", card, f"{name} {problem}", columns, hint))
        if faulty.size > MOST_SHOWN:
            card, columns, name, _ = spot(faulty[MOST_SHOWN])
            message = f"{faulty.size - MOST_SHOWN:,} more fields cannot be read, from {name} on"
            self.diagnostics.append(self.cards.diagnose("error", card, message, columns))
        return values

    def read_spots(self, spots: list[Spot]) -> np.ndarray:
        """The same for a few fields, each with a format of its own."""
        width = max(spot.format.width for spot in spots)
        texts = "".join(self.cards.text(spot.card, spot.columns).rjust(width) for spot in spots)
        fields = np.frombuffer(texts.encode("ascii", "replace"), np.uint8).reshape(-1, width)
        return self.read(fields, [spot.format for spot in spots], spots.__getitem__)
