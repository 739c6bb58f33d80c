"""A whole printout: its labelled values, and its tables placed on a grid."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.intake import read_lines
from pinder.cards.spreadsheet import read_csv
from pinder.messages import Message, msg, verbatim
from pinder.printing.environment import Templates
from pinder.scan.result import Scan as Paper
from pinder.validate.printout.fields import read_fields
from pinder.validate.printout.mending import mend_tables
from pinder.validate.printout.moc_scanning import MocScanner
from pinder.validate.printout.moc_tables import place_moc_grid
from pinder.validate.printout.moc_wording import is_moc_printout
from pinder.validate.printout.numbers import OVERFLOW
from pinder.validate.printout.paging import page_starts, paging_of, without_specks
from pinder.validate.printout.pointers import point
from pinder.validate.printout.rows import numbered_rows
from pinder.validate.printout.scan import MOC, Block, Line, Scan, Value, without_carriage_control
from pinder.validate.printout.scanning import Scanner
from pinder.validate.printout.tables import Table, place_grid, place_vector
from pinder.validate.printout.typed import heading_of, typed_tables

_LONGEST_LINE = 20_000
_LEAST_LABELS_IN_A_LISTING = 3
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

    def cite_line(self, line: int) -> Message:
        """A line's number, for a message. For a scan, its place on the paper follows."""
        place = self.paper.places.get(line) if self.paper else None
        if not place:
            return verbatim(str(line))
        return msg("{number} [page {page}, line {line}]", number=line, page=place.page, line=place.line)

    def cite_lines(self, first: int, last: int) -> Message:
        """As `cite_line`, for a run of lines."""
        span = f"{first}-{last}"
        place = self.paper.places.get(first) if self.paper else None
        if not place:
            return verbatim(span)
        return msg("{span} [from page {page}, line {line}]", span=span, page=place.page, line=place.line)

    def why_unread(self, value: Value) -> Message:
        """Of a labelled value that is not legible."""
        line = self.cite_line(value.line)
        if value.cell.state == OVERFLOW:
            return msg("overflowed its field, and is printed as stars, on line {line}", line=line)
        return msg("illegible, on line {line}", line=line)

    def grid_size(self, given: Mapping[str, float]) -> tuple[int, int] | None:
        """From the echo, or else from the lengths of both spacings and the numbered rows, if they agree."""
        echoed = {value.name: int(value.cell.value) for value in self.scan.values if value.cell.is_whole}
        echoed |= {name: int(value) for name, value in given.items()}
        if "DIML" in echoed and "DIMW" in echoed:
            return echoed["DIML"], echoed["DIMW"]
        blocks = {block.kind: block for block in self.scan.blocks}
        if not {"DELX", "DELY", "STRT"} <= blocks.keys():
            return None
        rows = sum(len(line.cells) for line in blocks["DELY"].lines)
        columns = sum(len(line.cells) for line in blocks["DELX"].lines)
        head_lines = blocks["STRT"].lines
        head_rows, _ = numbered_rows(head_lines, read_fields(head_lines), columns)
        lengths = Counter(len(row.fields) for row in head_rows)
        return (rows, columns) if lengths == {columns: rows} else None

    def place(self, shape: tuple[int, int]) -> None:
        """Fill `tables`, for a grid of these rows and columns."""
        self.tables = []
        self.unplaced = []
        if len(self.scan.values) < _LEAST_LABELS_IN_A_LISTING:
            self._place_typed_values(shape)
        for block in self.scan.blocks:
            if rest := self._place_block(block, shape):
                self.unplaced.append((rest[0].number, rest[-1].number))

    def _place_typed_values(self, shape: tuple[int, int]) -> None:
        """Nothing, unless the file is a CSV table of nodes and values."""
        try:
            sheet = read_csv(self.data, self.file)
        except DeckError:
            return
        if heading := heading_of(sheet):
            self.tables = typed_tables(sheet, *heading, shape)
            self.scan.blocks = []
            self.notes = sheet.notes

    def _place_block(self, block: Block, shape: tuple[int, int]) -> list[Line]:
        """Returns the lines that could not be placed."""
        if block.kind in ("map", "legend"):
            return []
        if not block.kind:
            return block.lines if len(block.lines) > 1 else []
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
        """Returns the lines that are no rows of the table of time steps."""
        others = []
        for line in lines:
            cells = line.cells
            if len(cells) != len(_HISTORY) or not cells[0].is_whole:
                others.append(line)
                continue
            step = int(cells[0].value)
            for position, (name, cell) in enumerate(zip(_HISTORY, cells, strict=True)):
                self.scan.count_repairs(line.number, cell.repairs)
                if name != "step":
                    self.scan.values.append(Value(name, step, cell, line.number, position))
        return others


def read_printout(
    data: bytes, file: str, templates: Templates, pointers: Sequence[str] = (), is_scanned: bool = False
) -> Printout:
    """`pointers` say what some lines are, each as `FIRST-LAST=WHAT` or `FIRST-LAST=WHAT@STEP`.

    Text with a form feed or a `?` may be a scan's that a person has corrected, and is read as one.
    """
    lines, notes = read_lines(data, file)
    if max(map(len, lines)) > _LONGEST_LINE:
        message = msg("a line is longer than {most:,} characters; has the file lost its line ends?", most=_LONGEST_LINE)
        raise refusal(message, file)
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
    message = msg("the printout was read from a scan; a value with a doubt is illegible")
    note = Diagnostic("note", message, paper.file)
    return replace(printout, notes=[note, *paper.diagnostics], paper=paper)
