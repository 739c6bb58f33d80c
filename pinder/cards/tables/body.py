"""A table's headings and rows, once they have been found in a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.cards.tables.grid import Grid, is_value
from pinder.cards.tables.headings import Heading
from pinder.cards.tables.moments import form_of
from pinder.cards.tables.packed import PackedCells, rows_without_leading_digit
from pinder.cards.tables.words import NO_VALUE

_CELLS_SAMPLED = 60
_PACKED_DATE = r"(1[89]|2[01])\d\d[01]\d[0-3]\d(\d{4}|\d{6})?"


@dataclass
class Body:
    """Columns of cells, with the line of each row. `headings` is empty if the file has none.

    The rest is what a known format says: the column that holds its `main` reading, the dated `stamps` beside
    its elapsed times, its codes for `missing` values, and that it `never_groups` thousands.
    """

    file: str
    lines: Sequence[int]
    columns: list[Sequence[str]]
    separator: str = ""
    headings: list[Heading] = field(default_factory=list)
    heading_line: int | None = None
    findings: list[Diagnostic] = field(default_factory=list)
    main: int | None = None
    stamps: int | None = None
    missing: tuple[str, ...] = ()
    never_groups: bool = False

    def heading(self, place: int) -> Heading:
        return self.headings[place] if place < len(self.headings) else Heading()

    def cells(self, place: int) -> Sequence[str]:
        return self.columns[place] if place < len(self.columns) else [""] * len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def sample(self, place: int) -> list[str]:
        """Some of a column's cells that are not empty, from all along it."""
        cells = self.cells(place)
        spread = cells[:: len(cells) // _CELLS_SAMPLED + 1]
        filled = [cell for cell in spread if cell.lower() not in NO_VALUE]
        return filled or [cell for cell in filter(None, cells) if cell.lower() not in NO_VALUE][:_CELLS_SAMPLED]

    def has_values(self, place: int) -> bool:
        sample = self.sample(place)
        return sum(map(is_value, sample)) * 4 > len(sample)

    def is_mostly(self, place: int, pattern: str) -> bool:
        """Whether a column's cells match, but for a total, a remark or a slip."""
        sample = self.sample(place)
        return sum(bool(re.fullmatch(pattern, cell)) for cell in sample) * 3 >= len(sample) * 2 > 0

    def form(self, place: int) -> str:
        """As `form_of`, for most of a column."""
        forms = [form_of(cell) for cell in self.sample(place)]
        if sum(map(bool, forms)) * 2 < len(forms) or not forms:
            return ""
        return "date and clock" if "date and clock" in forms else max(filter(None, forms), key=forms.count)

    def holds_dates(self, place: int) -> bool:
        """Whether a column holds dates with no clock set apart in them, perhaps as bare digits."""
        return self.form(place) == "date" or self.is_mostly(place, _PACKED_DATE)

    def clock_beside_date(self) -> int | None:
        """The first column of clock times that follows one of dates."""
        places = range(1, len(self.columns))
        return next((place for place in places if self.form(place) == "clock" and self.holds_dates(place - 1)), None)

    def report(self, severity: Severity, message: str, line: int | None = None, hint: str = "") -> None:
        self.findings.append(Diagnostic(severity, message, self.file, line or self.heading_line, hint=hint))

    def drop(self, rows: list[int]) -> None:
        if rows:
            is_kept = np.ones(len(self.lines), bool)
            is_kept[rows] = False
            self.lines = list(compress(self.lines, is_kept))
            self.columns = [_kept(column, is_kept) for column in self.columns]


def body_of(grid: Grid, start: int, stop: int | None = None) -> Body:
    """These rows, less those that are empty or comments."""
    stop = len(grid) if stop is None else stop
    while stop > start and not any(grid.row(stop - 1)):
        stop -= 1
    columns = grid.columns(start, stop) if stop > start else []
    body = Body(grid.file, grid.numbers[start:stop], columns, grid.separator)
    suspects = rows_without_leading_digit(columns[0]) if columns else []
    body.drop([row for row in suspects if columns[0][row][:2] in ("#", "# ") or not any(body.row(row))])
    return body


def _kept(cells: Sequence[str], is_kept: np.ndarray) -> Sequence[str]:
    return cells.kept(is_kept) if isinstance(cells, PackedCells) else list(compress(cells, is_kept))
