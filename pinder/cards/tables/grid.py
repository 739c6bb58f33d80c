"""A file's cells, by row for finding the table and by column for reading it."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from pinder.cards.diagnostics import refusal
from pinder.cards.spreadsheet import csv_rows, declared_separator, likeliest_separator, looks_numeric
from pinder.cards.tables.degrees import is_angle
from pinder.cards.tables.lines import LongLines
from pinder.cards.tables.moments import form_of
from pinder.cards.tables.packed import packed_columns
from pinder.cards.tables.words import MONTH_NUMBERS
from pinder.messages import msg, with_cause

MOST_CELLS = 50_000_000
_LINES_SAMPLED = 100
_WORD = re.compile(r'(?<!\S)"([^"]*)"|(\S+)')
_MONTH = "|".join(MONTH_NUMBERS)
_SPACED_MOMENTS = (
    (re.compile(r"(:\d\d) ([ap])\.? ?m\b\.?", re.IGNORECASE), r"\1\2m"),
    (re.compile(rf"(?<!\S)(\d\d?) ({_MONTH})\.? (\d{{4}})(?!\S)", re.IGNORECASE), r"\1-\2-\3"),
    (re.compile(rf"(?<!\S)({_MONTH})\.? (\d\d?),? (\d{{4}})(?!\S)", re.IGNORECASE), r"\2-\1-\3"),
)


class Exact(str):
    """A number that a workbook held as one, so that no decimal mark bears on it."""


class Duration(str):
    """`h:mm:ss` that a workbook held as a length of time."""


class Uncached(str):
    """A workbook's formula that was saved without its value."""


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a date, a time or an angle, in some notation."""
    return looks_numeric(cell) or bool(form_of(cell)) or is_angle(cell)


@dataclass
class Grid:
    """Rows of trimmed cells, with the line number of each. `separator` is empty for a workbook."""

    file: str
    numbers: Sequence[int]
    rows: Sequence[list[str]]
    separator: str = ""

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        return self.rows[index]

    def text(self, index: int) -> str:
        """A row as one line."""
        return " ".join(self.row(index))

    def columns(self, start: int, stop: int) -> list[Sequence[str]]:
        """Of these rows, the short ones filled with empty cells."""
        rows = [self.row(index) for index in range(start, stop)]
        if len(rows) * max(map(len, rows), default=0) > MOST_CELLS:
            raise refusal(msg("the table has more than the limit of {limit:,} cells", limit=MOST_CELLS), self.file)
        return [list(column) for column in zip_longest(*rows, fillvalue="")]


class TextGrid(Grid):
    """Lines that are cut into cells only when asked for."""

    def __init__(self, file: str, lines: Sequence[str], separator: str) -> None:
        super().__init__(file, range(1, len(lines) + 1), (), separator)
        self.lines = lines

    def text(self, index: int) -> str:
        return self.lines[index]

    def row(self, index: int) -> list[str]:
        line = self.lines[index]
        if '"' not in line:
            cells = line.split(None if self.separator == " " else self.separator)
        elif self.separator == " ":
            cells = [quoted or bare for quoted, bare in _WORD.findall(line)]
        else:
            try:
                cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            except csv.Error as error:
                message = with_cause(msg("line {line} is not CSV", line=index + 1), error)
                raise refusal(message, self.file) from None
        return [cell.strip().removeprefix("'") for cell in cells]

    def columns(self, start: int, stop: int) -> list[Sequence[str]]:
        """A logger's rows are all alike, and are cut in one pass."""
        if isinstance(self.lines, LongLines):
            pieces = self.lines.pieces(start, stop)
        else:
            pieces = ["\n".join(self.lines[start:stop]).encode(errors="replace")]
        columns = packed_columns(pieces, stop - start, self.separator, len(self.row(start)))
        return columns or super().columns(start, stop)


def text_grid(lines: Sequence[str], file: str) -> Grid:
    """The cells of a text file, whatever parts them."""
    sample = [line for line in lines[-_LINES_SAMPLED:] if re.search(r"\d", line) and not line.startswith("#")]
    if separator := declared_separator(lines[0]):
        lines = ["", *lines[1:]]
    elif sum(map(_is_parted_by_blanks, sample)) > len(sample) / 2:
        separator = " "
    else:
        separator = likeliest_separator(sample)
    if separator == " ":
        lines = _with_dates_closed_up(lines, sample)
    elif _has_open_quote(lines):
        rows = csv_rows(lines, separator, file)  # a cell holds a line break
        return Grid(file, [row.number for row in rows], [row.cells for row in rows], separator)
    return TextGrid(file, lines, separator)


def _with_dates_closed_up(lines: Sequence[str], sample: list[str]) -> Sequence[str]:
    """`5 Mar 2024` as `5-Mar-2024`, and `9:00 a.m.` as `9:00am`, so that each stays one cell."""
    for pattern, closed_up in _SPACED_MOMENTS:
        if any(pattern.search(line) for line in sample):
            lines = [pattern.sub(closed_up, line) for line in lines]
    return lines


def _has_open_quote(lines: Sequence[str]) -> bool:
    quoted = lines.quoted if isinstance(lines, LongLines) else lines
    return any(line.count('"') % 2 and line[0] != "#" for line in quoted)


def _is_parted_by_blanks(line: str) -> bool:
    """So that neither a decimal comma nor one in a title is taken for the separator."""
    words = line.split()
    if re.search(r"[;\t|]", line.strip()):
        return False
    if any("," in word and not looks_numeric(word) for word in words):
        return False
    return sum(map(is_value, words)) > 1
