"""CSV as spreadsheets save it: any usual separator, either decimal mark, any encoding."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pinder.cards.diagnostics import Diagnostic, Severity, refusal
from pinder.cards.intake import read_lines

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)
_WITH_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+", re.ASCII) for mark in ".,"}
_GROUPED_WITH_FRACTION = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{mark}]\d+)?", re.ASCII)
    for mark, group in (".,", ",.")
}
_ANY_NUMBER = re.compile(
    "|".join(form.pattern for form in (_PLAIN, _WITH_COMMA, *_GROUPED_WITH_FRACTION.values())), re.ASCII
)
_LINES_SAMPLED = 200


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Sheet:
    """Rows of trimmed cells, empty ones included. `declared_mark` is the decimal mark, where the user gave it."""

    file: str
    rows: list[Row]
    separator: str = ""
    notes: list[Diagnostic] = field(default_factory=list)
    declared_mark: str = ""

    def diagnose(self, severity: Severity, row: Row, message: str, hint: str = "") -> Diagnostic:
        return Diagnostic(severity, message, self.file, row.number, hint=hint)

    def number(self, cell: str) -> float | None:
        """The cell's value, or None if it is no number in this sheet's notation."""
        if not cell.isdigit():
            mark = self.decimal_mark
            if _GROUPED_WITH_FRACTION[mark].fullmatch(cell) and mark not in cell and self._marks_are_mixed(cell):
                return None
            if _GROUPED_WITH_FRACTION[mark].fullmatch(cell):
                cell = re.sub("[. ']" if mark == "," else "[, ']", "", cell)
            elif mark == "," and "." in cell:
                return None
            cell = cell.replace(",", ".") if mark == "," else cell
        value = float(cell.lower().replace("d", "e")) if _PLAIN.fullmatch(cell) else math.nan
        return value if math.isfinite(value) else None

    def why_not_a_number(self, cell: str) -> str:
        if _GROUPED["."].fullmatch(cell) or _GROUPED[","].fullmatch(cell):
            return "its mark could be a decimal mark or part thousands; save the numbers without thousands separators"
        return "the file mixes decimal points and decimal commas" if looks_numeric(cell) else ""

    def _marks_are_mixed(self, cell: str) -> bool:
        """A lone 1,234 or 1.234 is grouped only if some cell shows both marks at work."""
        return bool(re.fullmatch(r"[-+]?\d+[.,]\d{3}", cell)) and not self._shows_grouping

    @cached_property
    def _shows_grouping(self) -> bool:
        if self.declared_mark:
            return True
        pattern = _GROUPED_WITH_FRACTION[self.decimal_mark]
        return any("." in cell and "," in cell and pattern.fullmatch(cell) for cell in self._cells())

    @cached_property
    def decimal_mark(self) -> str:
        if self.declared_mark:
            return self.declared_mark
        commas = [cell for cell in self._cells() if "," in cell and looks_numeric(cell)]
        clear = any(cell.rfind(",") > cell.rfind(".") and not _GROUPED[","].fullmatch(cell) for cell in commas)
        points = (cell for cell in self._cells() if "." in cell and looks_numeric(cell))
        if clear or (commas and self.separator == ";" and all(map(_GROUPED["."].fullmatch, points))):
            self.notes.append(Diagnostic("note", "commas are read as decimal marks", self.file))
            return ","
        dotted = list(islice(points, _LINES_SAMPLED)) if self.separator == ";" and not commas else []
        if dotted and all(map(_GROUPED["."].fullmatch, dotted)):
            message = f'the point in "{dotted[0]}" could be a decimal point or part thousands'
            raise refusal(message, self.file, "save without thousands separators, or with commas between the cells")
        return "."

    def _cells(self) -> Iterator[str]:
        return (cell for row in self.rows for cell in row.cells)


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number in some notation."""
    return bool(_ANY_NUMBER.fullmatch(cell))


def read_csv(data: bytes, file: str) -> Sheet:
    lines, notes = read_lines(data, file)
    if declared := declared_separator(lines[0]):
        lines[0] = ""
    separator = declared or likeliest_separator(lines)
    if separator == " ":
        return Sheet(file, [Row(number, line.split()) for number, line in enumerate(lines, 1)], separator, notes)
    return Sheet(file, csv_rows(lines, separator, file), separator, notes)


def csv_rows(lines: Sequence[str], separator: str, file: str) -> list[Row]:
    """A quoted cell may run over several lines."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    try:
        return [Row(reader.line_num, [cell.strip().removeprefix("'") for cell in cells]) for cells in reader]
    except (csv.Error, ValueError) as error:
        raise refusal(f"line {reader.line_num} is not CSV: {error}", file) from None


def declared_separator(line: str) -> str:
    """That of Excel's first line `sep=;`, or empty."""
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', line, re.IGNORECASE)
    return declared[1] if declared else ""


def likeliest_separator(lines: Sequence[str]) -> str:
    """The one that most lines with digits use. A comma yields to the others, since it may be a decimal mark."""
    sample = [re.sub(r'"[^"]*"', "0", line) for line in islice(filter(re.compile(r"\d").search, lines), _LINES_SAMPLED)]
    used = Counter(separator for line in sample for separator in ";\t|," if separator in line.strip())
    for separator in ";\t|,":
        if used[separator] and used[separator] >= max(used.values()) / 2:
            return separator
    return " " if sum(len(line.split()) > 1 for line in sample) > len(sample) / 2 else ","
