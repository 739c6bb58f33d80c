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
from pinder.messages import EMPTY, Message, msg

_CELLS_SAMPLED = 60
_PACKED_DATE = r"(1[89]|2[01])\d\d[01]\d[0-3]\d(\d{4}|\d{6})?"


@dataclass
class Body:
    """Columns of cells, with the line of each row. `headings` is empty if the file has none.

    The last four fields are what a known format says of its files:

    main           the place of the reading that the file is for
    stamps         the place of the dates beside a logger's elapsed times
    missing        its codes for no value
    never_groups   that no mark parts thousands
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

    @property
    def heading_texts(self) -> list[str]:
        """Those that are not empty."""
        return [heading.text for heading in self.headings if heading.text]

    def heading(self, place: int) -> Heading:
        """An empty one, if the column has none."""
        return self.headings[place] if place < len(self.headings) else Heading()

    def cells(self, place: int) -> Sequence[str]:
        """Empty ones, beyond the last column."""
        return self.columns[place] if place < len(self.columns) else [""] * len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def sample(self, place: int) -> list[str]:
        """Some of a column's cells that are not empty, from all along it."""
        cells = self.cells(place)
        step = len(cells) // _CELLS_SAMPLED + 1
        return _with_values(cells[::step]) or _with_values(cells)[:_CELLS_SAMPLED]

    def has_values(self, place: int) -> bool:
        """Whether over a quarter of a column is numbers, dates or angles."""
        sample = self.sample(place)
        return sum(map(is_value, sample)) > len(sample) / 4

    def is_mostly(self, place: int, pattern: str) -> bool:
        """Whether two thirds of a column's cells match, which allows for a total, a remark or a slip."""
        sample = self.sample(place)
        matching = [cell for cell in sample if re.fullmatch(pattern, cell)]
        return bool(sample) and 3 * len(matching) >= 2 * len(sample)

    def form(self, place: int) -> str:
        """As `form_of`, for most of a column."""
        sample = self.sample(place)
        forms = [form for form in map(form_of, sample) if form]
        if not forms or len(forms) < len(sample) / 2:
            return ""
        if "date and clock" in forms:
            return "date and clock"
        return max(forms, key=forms.count)

    def holds_dates(self, place: int) -> bool:
        """Whether a column holds dates with no clock set apart in them, perhaps as bare digits."""
        return self.form(place) == "date" or self.is_mostly(place, _PACKED_DATE)

    def clock_beside_date(self) -> int | None:
        """The first column of clock times that follows one of dates."""
        for place in range(1, len(self.columns)):
            if self.form(place) == "clock" and self.holds_dates(place - 1):
                return place
        return None

    def report(self, severity: Severity, message: Message, line: int | None = None, hint: Message = EMPTY) -> None:
        """Records a finding at a line of the file; by default, that of the headings."""
        self.findings.append(Diagnostic(severity, message, self.file, line or self.heading_line, hint=hint))

    def mark_as(self, known_format: Message) -> None:
        """Tells the user which format this is. None that is known parts thousands."""
        self.never_groups = True
        self.report("note", msg("the file is read as {format}", format=known_format))

    def drop(self, rows: list[int]) -> None:
        """Takes out the rows with these indices."""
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
    body.drop([row for row in suspects if is_comment(columns[0][row]) or not any(body.row(row))])
    return body


def is_comment(first_cell: str) -> bool:
    """A `#` must stand apart, since `#12` may name a well and `#N/A` is a missing value."""
    return first_cell == "#" or first_cell.startswith("# ")


def _with_values(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell and cell.lower() not in NO_VALUE]


def _kept(cells: Sequence[str], is_kept: np.ndarray) -> Sequence[str]:
    return cells.kept(is_kept) if isinstance(cells, PackedCells) else list(compress(cells, is_kept))
