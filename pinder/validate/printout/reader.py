"""A whole printout: its labelled values, and its tables placed on a grid."""

import contextlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.intake import read_lines
from pinder.cards.spreadsheet import read_csv
from pinder.printing.environment import Templates
from pinder.scan.result import Scan as Paper
from pinder.validate.printout.fields import read_fields
from pinder.validate.printout.mending import mend_tables
from pinder.validate.printout.moc_scanning import MocScanner
from pinder.validate.printout.moc_tables import place_moc_grid
from pinder.validate.printout.moc_wording import is_moc_printout
from pinder.validate.printout.paging import page_starts, paging_of, without_specks
from pinder.validate.printout.pointers import point
from pinder.validate.printout.rows import numbered_rows
from pinder.validate.printout.scan import MOC, Block, Line, Scan, Value, without_carriage_control
from pinder.validate.printout.scanning import Scanner
from pinder.validate.printout.tables import Table, place_grid, place_vector
from pinder.validate.printout.typed import heading_of, typed_tables

_LONGEST_LINE = 20_000
_HISTORY = ("step", "dt", "time", "hours", "iterations")


@dataclass
class Printout:
    """`unplaced` holds the spans of table lines that were given no meaning. Tables are empty until `place`."""

    file: str
    data: bytes
    scan: Scan
    notes: list[Diagnostic]
    tables: list[Table] = field(default_factory=list)
    unplaced: list[tuple[int, int]] = field(default_factory=list)
    paper: Paper | None = None  # the scan that the text was read from

    def with_pages(self, message: str) -> str:
        """The message, with the place on the scan of each line of the text that it names."""
        if not self.paper:
            return message
        places = self.paper.places

        def with_page(match: re.Match[str]) -> str:
            place = places.get(int(match[1]))
            opening = "from " if match[2] else ""
            return f"{match[0]} [{opening}page {place.page}, line {place.line}]" if place else match[0]

        return re.sub(r"\blines? (\d+)(-\d+)?", with_page, message)

    def grid_size(self, given: Mapping[str, float]) -> tuple[int, int] | None:
        """From the echo, or else from the lengths of both spacings and the numbered rows, if they agree."""
        echoed = {value.name: int(value.cell.value) for value in self.scan.values if value.cell.is_whole}
        echoed |= {name: int(value) for name, value in given.items()}
        if "DIML" in echoed and "DIMW" in echoed:
            return echoed["DIML"], echoed["DIMW"]
        blocks = {block.kind: block for block in self.scan.blocks}
        if not {"DELX", "DELY", "STRT"} <= blocks.keys():
            return None
        rows, columns = (sum(len(line.cells) for line in blocks[name].lines) for name in ("DELY", "DELX"))
        heads = blocks["STRT"].lines
        lengths = Counter(len(row.fields) for row in numbered_rows(heads, read_fields(heads), columns)[0])
        return (rows, columns) if lengths == {columns: rows} else None

    def place(self, shape: tuple[int, int]) -> None:
        """Fill `tables`, for a grid of these rows and columns."""
        self.tables = []
        self.unplaced = []
        sheet = None
        with contextlib.suppress(DeckError):
            sheet = read_csv(self.data, self.file) if len(self.scan.values) < 3 else None
        if sheet and (heading := heading_of(sheet)):
            self.tables, self.scan.blocks = typed_tables(sheet, *heading, shape), []
            self.notes = sheet.notes
        for block in self.scan.blocks:
            if rest := self._place_block(block, shape):
                self.unplaced.append((rest[0].number, rest[-1].number))

    def _place_block(self, block: Block, shape: tuple[int, int]) -> list[Line]:
        if block.kind in ("", "map", "legend"):
            return block.lines if block.kind == "" and len(block.lines) > 1 else []
        if block.kind == "history":
            return self._read_history(block.lines)
        lengths = {"DELX": shape[1], "DELY": shape[0], "spacing": 2, "iteration_parameters": None, "step_lengths": None}
        if block.kind in lengths:
            table, rest = place_vector(block, lengths[block.kind])
        elif self.scan.program == MOC:
            table, rest = place_moc_grid(block, shape, self.scan)
        else:
            table, rest = place_grid(block, shape)
        self.tables.append(table)
        self.scan.understood.update(table.column_headings)
        for line, repairs in table.repairs:
            self.scan.count_repairs(line, repairs)
        return rest

    def _read_history(self, lines: list[Line]) -> list[Line]:
        rows = [line for line in lines if len(line.cells) == len(_HISTORY) and line.cells[0].is_whole]
        for line in rows:
            named = enumerate(zip(_HISTORY, line.cells, strict=True))
            self.scan.values += [
                Value(name, int(line.cells[0].value), cell, line.number, n) for n, (name, cell) in named
            ][1:]
            self.scan.count_repairs(line.number, [repair for cell in line.cells for repair in cell.repairs])
        return [line for line in lines if len(line.cells) != len(_HISTORY) or not line.cells[0].is_whole]


def read_printout(
    data: bytes, file: str, templates: Templates, pointers: Sequence[str] = (), is_scanned: bool = False
) -> Printout:
    """`pointers` say what some lines are, each as `FIRST-LAST=WHAT` or `FIRST-LAST=WHAT@STEP`.

    Text with a form feed or a `?` may be a scan's that a person has corrected, and is read as one.
    """
    lines, notes = read_lines(data, file)
    if max(map(len, lines)) > _LONGEST_LINE:
        raise refusal(f"a line is longer than {_LONGEST_LINE:,} characters; has the file lost its line ends?", file)
    is_scanned = is_scanned or b"\f" in data or b"?" in data
    if is_scanned:
        lines = list(map(without_specks, lines))
    lines = without_carriage_control(lines)
    scanner = MocScanner if is_moc_printout(lines, templates) else Scanner
    starts = page_starts(data.decode("latin-1")) if is_scanned else []
    scan = scanner(lines, templates, paging_of(lines, starts, is_scanned)).run()
    for pointer in pointers:
        point(scan, pointer, file, templates)
    if is_scanned:
        mend_tables(scan)
    return Printout(file, data, scan, notes)


def read_scanned_printout(paper: Paper, templates: Templates, pointers: Sequence[str] = ()) -> Printout:
    """Lines are numbered as in the scan's text."""
    printout = read_printout(paper.text.encode(), paper.file, templates, pointers, is_scanned=True)
    note = Diagnostic("note", "the printout was read from a scan; a value with a doubt is illegible", paper.file)
    return replace(printout, notes=[note, *paper.diagnostics], paper=paper)
