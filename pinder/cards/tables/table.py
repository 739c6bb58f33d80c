"""What the table reader gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.tables.projection import Projection
from pinder.cards.tables.timeline import Timeline
from pinder.messages import joined


@dataclass(frozen=True)
class Source:
    """Where a column came from: its `number` from 1, its `heading`, and the `unit` that the file gave, if any."""

    number: int
    heading: str = ""
    unit: str = ""

    @property
    def label(self) -> str:
        """For a message: `3 "Level (m)"`."""
        if not self.heading:
            return str(self.number)
        return joined("", [f'{self.number} "', self.heading, '"'])  # a heading of our own making is translated


@dataclass
class Table:
    """Rows in the deck's units. Numeric columns have NaN, and text columns an empty string, where a value is missing.

    lines       the line of each row in `file`
    sources     for each column that was read; an optional column that the table lacks has none
    timeline    of the `dated` column, which holds plain numbers: the time since the first reading, if it had dates
    dates       the `datetime64` of each row, if the table gave dates or clock times
    reads       what an instrument's header says its level is: HEIGHT, DEPTH, or empty
    left_out    the lines of rows that lacked a required value; the reader has warned of them
    projection  if X and Y were degrees; they are now lengths, and `degrees` has each row's longitude and latitude
    """

    columns: dict[str, np.ndarray]
    file: str
    lines: Sequence[int]
    sources: dict[str, Source] = field(default_factory=dict)
    timeline: Timeline = field(default_factory=Timeline)
    dates: np.ndarray | None = None
    reads: str = ""
    left_out: list[int] = field(default_factory=list)
    projection: Projection | None = None
    degrees: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    @property
    def xy(self) -> np.ndarray:
        """X and Y, with a row for each point."""
        return np.column_stack([self["X"], self["Y"]])

    @property
    def names(self) -> list[str]:
        """The NAME column, where a row with none goes by its number."""
        return [name or str(number) for number, name in enumerate(self.columns.get("NAME", ()), 1)]
