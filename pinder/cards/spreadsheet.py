"""CSV as spreadsheets save it: any usual separator, either decimal mark, any encoding."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pinder.cards.diagnostics import Diagnostic, Severity, refusal
from pinder.cards.intake import read_lines
from pinder.messages import EMPTY, Message, msg, with_cause

_THOUSANDS_MARKS = {".": "[, ']", ",": "[. ']"}  # by the decimal mark
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)
_WITH_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+", re.ASCII) for mark in ".,"}
_GROUPED_WITH_FRACTION = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({thousands}\d{{3}})+([{mark}]\d+)?", re.ASCII)
    for mark, thousands in _THOUSANDS_MARKS.items()
}
_ANY_NUMBER = re.compile(
    "|".join(form.pattern for form in (_PLAIN, _WITH_COMMA, *_GROUPED_WITH_FRACTION.values())), re.ASCII
)
_DIGIT = re.compile(r"\d")
_QUOTED = re.compile(r'"[^"]*"')
_SEPARATORS = ";\t|,"
_LINES_SAMPLED = 200


class Row(NamedTuple):
    """`number` is the line in the file, or the row in a workbook."""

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

    def diagnose(self, severity: Severity, row: Row, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """A finding that names the row's line."""
        return Diagnostic(severity, message, self.file, row.number, hint=hint)

    def number(self, cell: str) -> float | None:
        """The cell's value, or None if it is no number in this sheet's notation."""
        if not cell.isdigit():
            cell = self._in_plain_notation(cell)
        if not _PLAIN.fullmatch(cell):
            return None
        value = float(cell.lower().replace("d", "e"))
        return value if math.isfinite(value) else None

    def why_not_a_number(self, cell: str) -> Message:
        """A hint for a cell that `number` refused, or empty if it looks like no number at all."""
        if _GROUPED["."].fullmatch(cell) or _GROUPED[","].fullmatch(cell):
            return msg(
                "its mark could be a decimal mark or part thousands; save the numbers without thousands separators"
            )
        if looks_numeric(cell):
            return msg("the file mixes decimal points and decimal commas")
        return EMPTY

    def _in_plain_notation(self, cell: str) -> str:
        """With a decimal point and no thousands separators. Empty if the cell's marks cannot be trusted."""
        mark = self.decimal_mark
        if _GROUPED_WITH_FRACTION[mark].fullmatch(cell):
            if mark not in cell and self._is_ambiguous(cell):
                return ""
            cell = re.sub(_THOUSANDS_MARKS[mark], "", cell)
        elif mark == "," and "." in cell:
            return ""
        return cell.replace(mark, ".")

    def _is_ambiguous(self, cell: str) -> bool:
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
        """A point or a comma, judged by all the cells. Raises DeckError if every point could part thousands."""
        if self.declared_mark:
            return self.declared_mark
        with_commas = list(self._numbers_holding(","))
        if self._commas_are_decimal(with_commas):
            self.notes.append(Diagnostic("note", msg("commas are read as decimal marks"), self.file))
            return ","
        if self.separator == ";" and not with_commas:
            with_points = list(islice(self._numbers_holding("."), _LINES_SAMPLED))
            if with_points and all(map(_GROUPED["."].fullmatch, with_points)):
                message = msg('the point in "{cell}" could be a decimal point or part thousands', cell=with_points[0])
                hint = msg("save without thousands separators, or with commas between the cells")
                raise refusal(message, self.file, hint)
        return "."

    def _commas_are_decimal(self, with_commas: list[str]) -> bool:
        for cell in with_commas:
            comma_is_last_mark = cell.rfind(",") > cell.rfind(".")
            if comma_is_last_mark and not _GROUPED[","].fullmatch(cell):
                return True
        if not with_commas or self.separator != ";":
            return False
        return all(map(_GROUPED["."].fullmatch, self._numbers_holding(".")))

    def _numbers_holding(self, mark: str) -> Iterator[str]:
        return (cell for cell in self._cells() if mark in cell and looks_numeric(cell))

    def _cells(self) -> Iterator[str]:
        return (cell for row in self.rows for cell in row.cells)


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number in some notation."""
    return bool(_ANY_NUMBER.fullmatch(cell))


def read_csv(data: bytes, file: str) -> Sheet:
    """Also takes columns that are parted by blanks."""
    lines, notes = read_lines(data, file)
    separator = declared_separator(lines[0])
    if separator:
        lines[0] = ""
    else:
        separator = likeliest_separator(lines)
    if separator == " ":
        rows = [Row(number, line.split()) for number, line in enumerate(lines, 1)]
    else:
        rows = csv_rows(lines, separator, file)
    return Sheet(file, rows, separator, notes)


def csv_rows(lines: Sequence[str], separator: str, file: str) -> list[Row]:
    """A quoted cell may run over several lines."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    try:
        return [Row(reader.line_num, [cell.strip().removeprefix("'") for cell in cells]) for cells in reader]
    except (csv.Error, ValueError) as error:
        message = with_cause(msg("line {line} is not CSV", line=reader.line_num), error)
        raise refusal(message, file) from None


def declared_separator(line: str) -> str:
    """That of Excel's first line `sep=;`, or empty."""
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', line, re.IGNORECASE)
    return declared[1] if declared else ""


def likeliest_separator(lines: Sequence[str]) -> str:
    """The one that most lines with digits use. A comma yields to the others, since it may be a decimal mark."""
    with_digits = islice(filter(_DIGIT.search, lines), _LINES_SAMPLED)
    sample = [_QUOTED.sub("0", line).strip() for line in with_digits]
    lines_using = {separator: sum(separator in line for line in sample) for separator in _SEPARATORS}
    for separator, count in lines_using.items():
        if count and count >= max(lines_using.values()) / 2:
            return separator
    lines_with_blanks = sum(len(line.split()) > 1 for line in sample)
    return " " if lines_with_blanks > len(sample) / 2 else ","
