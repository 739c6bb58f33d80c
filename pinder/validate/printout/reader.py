"""A whole printout: its labelled values, and its tables placed on a grid."""

import contextlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.intake import read_lines
from pinder.cards.spreadsheet import read_csv
from pinder.flow.layout import ARRAYS
from pinder.printing.environment import Templates
from pinder.validate.printout.labels import Vocabulary
from pinder.validate.printout.numbers import is_table_line, read_cells
from pinder.validate.printout.scanning import Block, Line, Scan, Scanner, Value
from pinder.validate.printout.tables import Table, numbered_rows, place_grid, place_vector
from pinder.validate.printout.typed import LAST_STEP, heading_of, typed_tables

_LONGEST_LINE = 20_000
_HISTORY = ("step", "dt", "time", "hours", "iterations")
_POINTABLE = {name.upper(): name for name in (*ARRAYS, "head", "drawdown")}


@dataclass
class Printout:
    """`unplaced` holds the spans of table lines that were given no meaning. Tables are empty until `place`."""

    file: str
    data: bytes
    scan: Scan
    notes: list[Diagnostic]
    tables: list[Table] = field(default_factory=list)
    unplaced: list[tuple[int, int]] = field(default_factory=list)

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
        lengths = Counter(len(row.fields) for row in numbered_rows(blocks["STRT"].lines, columns))
        return (rows, columns) if lengths == {columns: rows} else None

    def place(self, shape: tuple[int, int]) -> None:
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
        lengths = {"DELX": shape[1], "DELY": shape[0], "iteration_parameters": None}
        table, rest = place_vector(block, lengths[block.kind]) if block.kind in lengths else place_grid(block, shape)
        self.tables.append(table)
        for line, repairs in table.repairs:
            self.scan.count_repairs(line, list(repairs))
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


def read_printout(data: bytes, file: str, templates: Templates, pointers: Sequence[str] = ()) -> Printout:
    """`pointers` say what some lines are, each as `FIRST-LAST=WHAT` or `FIRST-LAST=WHAT@STEP`."""
    lines, notes = read_lines(data, file)
    if max(map(len, lines)) > _LONGEST_LINE:
        raise refusal(f"a line is longer than {_LONGEST_LINE:,} characters; has the file lost its line ends?", file)
    scan = Scanner(lines, Vocabulary(templates)).run()
    for pointer in pointers:
        _point(scan, pointer, file)
    return Printout(file, data, scan, notes)


def _point(scan: Scan, pointer: str, file: str) -> None:
    match = re.fullmatch(r"(\d{1,9})\s*[-:]\s*(\d{1,9})\s*[=:]\s*(\w+)(?:[@:](\d{1,9}))?", pointer.strip())
    if not match:
        raise refusal(f"--table {pointer}: write FIRST-LAST=WHAT or FIRST-LAST=WHAT@STEP, such as 120-160=head@44")
    if (kind := _POINTABLE.get(match[3].upper()) or _POINTABLE.get(match[3].upper().removesuffix("S"))) is None:
        raise refusal(
            f"--table {pointer}: there is no table called {match[3]}", hint=suggestion(match[3], _POINTABLE.values())
        )
    span = range(int(match[1]), int(match[2]) + 1)
    read = (
        (number, read_cells(scan.lines[number - 1]))
        for number in range(max(span.start, 1), min(span.stop, len(scan.lines) + 1))
    )
    lines = [Line(number, cells) for number, cells in read if is_table_line(cells)]
    if not lines:
        raise refusal(f"--table {pointer}: those lines hold no table", file)
    for block in scan.blocks:
        block.lines = [line for line in block.lines if line.number not in span]
    step = None if kind in ARRAYS else int(match[4]) if match[4] else LAST_STEP
    scan.blocks.append(Block(kind, step, 0, lines))
