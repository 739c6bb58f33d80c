"""One pass over a MOC printout, the program's or ours. A label's meaning depends on the part that it stands in."""

import re

from pinder.printing.environment import Templates
from pinder.validate.printout.moc_controls import DERIVED_FOR_TRANSPORT, ControlReader
from pinder.validate.printout.moc_lists import LIST_FIELDS, ListReader, numbers_in_heading
from pinder.validate.printout.moc_wording import MOC_ARRAYS, count_signs, moc_vocabulary
from pinder.validate.printout.numbers import UNREADABLE, Cell, first_cell, is_clean, read_cells
from pinder.validate.printout.paging import Paging
from pinder.validate.printout.scan import MOC, Block, Entry, Line, Scan, Section, Value, announced_strip

_TABLES = (*MOC_ARRAYS, "step_lengths", "spacing", "iteration_parameters", "head", "drawdown")
_OF_A_STEP = ("head", "drawdown", "volumes", "rates")
_NUMBERED_HEADINGS = {
    "first_node": ("MX", "MY"),
    "last_node": ("MMX", "MMY"),
    "hydrograph_period": ("hydrograph_period",),
    "emptied": ("emptied_x", "emptied_y"),
}
_WORD = re.compile(r"[A-Za-z]*[AC-DF-HJ-NP-RT-Yac-km-np-rt-z][A-Za-z]*")  # has a letter that no digit is misread as


class MocScanner:
    """`lines` have no carriage control. The scan's `dialect` is set only for a listing of ours."""

    def __init__(self, lines: list[str], templates: Templates, paging: Paging) -> None:
        is_own = count_signs(lines, templates, "own_sign") > count_signs(lines, templates, "sign")
        self.scan = Scan(lines, MOC, dialect=MOC if is_own else "", paging=paging)
        self._vocabulary = moc_vocabulary(templates)
        self._controls = ControlReader(templates)
        self._lists = ListReader(self.scan)
        self._part = "control"
        self._block = Block("", None, 0)
        self._period = 1
        self._step: int | None = 0
        self._table_step: int | None = None  # of the tables and balances now being printed
        self._seen: set[str] = set()  # of their parts and figures
        self._title_line = 0
        self._after_break = False
        self._strip = range(0)

    def run(self) -> Scan:
        for number, line in enumerate(self.scan.lines, 1):
            text = line.strip()
            if number == self._title_line or (text and text == self.scan.title[0]):
                self.scan.title = (text, "")
                self.scan.understood.add(number)
            elif self.scan.paging.is_noise(number, line):
                self.scan.understood.add(number)
            elif text.strip("=-. "):
                self._read(number, line)
            self.scan.sections.append(self._section)
        return self.scan

    @property
    def _section(self) -> Section:
        if self._part in ("transport", "concentration"):
            return "transport", None
        step = self._table_step if self._part in _OF_A_STEP else self._step if self._part == "step" else None
        name = {"control": "input", "volumes": "balance", "rates": "balance"}.get(self._part, self._part)
        return name, step if self._period == 1 else f"{self._period}.{step or ''}".strip(".")

    def _read(self, number: int, line: str) -> None:
        text = line.strip()
        if is_clean(line) or ("=" not in line and not _WORD.search(line) and re.search(r"[\d*?]", line)):
            self._read_numbers(number, line)
        elif (strip := announced_strip(text)) is not None:
            self._strip = strip
            self.scan.understood.add(number)
        elif not (
            self._read_control(number, line) or self._read_value(number, line) or self._read_heading(number, text)
        ):
            self._after_break |= bool(self._block.lines) and not self.scan.paging.is_aside(number, line)
            if self._part in ("transport", "concentration"):
                self.scan.transport.add(number)

    def _read_numbers(self, number: int, line: str) -> None:
        if self._part in LIST_FIELDS:
            self._lists.add(self._part, self._period, Entry(read_cells(line), number))
        elif self._part == "hydrograph":
            self._lists.add_to_hydrograph(self._period, self._step, Entry(read_cells(line), number))
        elif self._part in ("transport", "concentration") and self._block.kind != "CONC":
            self.scan.transport.add(number)
        else:
            self._block.lines.append(Line(number, line, self._after_break, self._strip or None))
            self._after_break = False
            self._strip = range(0)

    def _read_control(self, number: int, line: str) -> bool:
        if (control := self._controls.read(line)) is None:
            return False
        if control.cell is None:
            self.scan.understood.add(number)
        elif control.name in DERIVED_FOR_TRANSPORT:
            self.scan.transport.add(number)
        else:
            self._add(control.name, None, control.cell, number)
        return True

    def _read_value(self, number: int, line: str) -> bool:
        label, equals, rest = line.partition("=")
        if not equals:
            return False
        cell = first_cell(rest)
        groups: tuple[str, ...] = (self._part,) if self._part in ("volumes", "rates") else ()
        groups += ("time", "value") if self._part in ("head", "step", "concentration") else ("value",)
        exact = ((group, self._vocabulary.exact(group, label)) for group in groups)
        group, name = next((pair for pair in exact if pair[1]), ("", None))
        if name is None and self._part not in ("transport", "concentration"):
            near = ((group, self._vocabulary.meaning(group, label)) for group in groups)
            group, name = next(((group, meaning[0]) for group, meaning in near if meaning), ("", None))
            self.scan.count_repairs(number, ["misspelt label"] if name else [])
        if name is None:
            return False
        if group == "time":
            self._read_time(name, cell, number)
        elif group == "value":
            self._read_labelled(name, cell, number, line)
        elif (figure := f"{group} {name}") in self._seen:  # a page is lost, and this is some other balance
            self._begin("other", number)
        else:
            self._seen.add(figure)
            self._add(figure, self._table_step, cell, number)
        return True

    def _read_time(self, name: str, cell: Cell, number: int) -> None:
        if self._part == "concentration":
            self.scan.transport.add(number)
            if name == "table_step" and cell.value == 0:  # the echo of the initial concentrations
                self._block.kind = "CONC"
            return
        if name == "table_step":
            self._table_step = int(cell.value) if cell.is_whole else None
            self._reach(self._table_step or self._step)
            self._block.step = self._table_step
            self._block.period = self._period
        self._add(name, self._table_step, cell, number)

    def _read_labelled(self, name: str, cell: Cell, number: int, line: str) -> None:
        if name == "step":
            self._begin_step(cell, number)
        elif name in ("move", "moves", "transport"):
            self.scan.transport.add(number)
            if name == "moves":
                self._lists.moves = cell.value
            elif name == "move":
                self._lists.move = first_cell(line.rpartition("=")[2]).value
            if self._part not in ("transport", "concentration"):
                self._begin("transport", number)
        elif name in ("cell_count", "aquifer_area") and self._part == "transport":  # of the subgrid
            self.scan.transport.add(number)
        elif name == "iterations":
            if self._part != "step" or name in self._seen:  # the step's own line is lost
                self._step = None
                self._begin("step", number)
            self._seen.add(name)
            self._add(name, self._step, cell, number)
        else:
            self._add(name, None, cell, number)

    def _read_heading(self, number: int, text: str) -> bool:
        exact = self._vocabulary.exact("heading", text)
        meaning = (exact, False) if exact else None if "=" in text else self._vocabulary.meaning("heading", text)
        if meaning is None:
            return False
        name, misspelt = meaning
        self.scan.count_repairs(number, ["misspelt label"] * misspelt)
        numbers = numbers_in_heading(text, number)
        last = (numbers.cells or [UNREADABLE])[-1]
        if name in ("banner", "own_banner"):
            self._title_line = number + 1
        elif name in _NUMBERED_HEADINGS:
            for position, (field, cell) in enumerate(
                zip(_NUMBERED_HEADINGS[name][::-1], numbers.cells[::-1], strict=False)
            ):
                self._add(field, self._step if name == "emptied" else None, cell, number, -1 - position)
        elif name == "step":
            self._begin_step(last, number)
        elif name == "period":
            self._period = int(last.value) if last.is_whole else self._period + 1
            self._step = 0
            self._add("period", None, last, number)
            self._begin("control", number)
        elif name in ("kept", "stopped"):
            self.scan.options[name if name == "stopped" else f"kept {self._period}"] = number
        elif name == "own_hydrograph":
            self._begin("hydrograph", number)
            self._lists.begin_hydrograph(self._period, self._step, numbers)
        else:
            self.scan.reaches_end |= name == "end"
            self.scan.understood.add(number)
            self._begin(name, number)
        return True

    def _begin_step(self, cell: Cell, number: int) -> None:
        step = int(cell.value) if cell.is_whole else None
        self._reach(step)
        self._add("step", step, cell, number)
        self._begin("step", number)
        self._table_step = step if self.scan.dialect else None

    def _reach(self, step: int | None) -> None:
        """If the numbers start again unannounced, the page that opens a period is lost."""
        periods = next((value.cell.value for value in self.scan.values if value.name == "NPMP"), self._period + 1)
        if step and step < (self._step or 0) and self._period < periods:
            self._period += 1
        self._step = step

    def _begin(self, part: str, number: int) -> None:
        """Drawdowns and balances bear no step, and have that of the heads only if they follow them directly."""
        if part not in _OF_A_STEP or part in self._seen or (part == "head" and not self.scan.dialect):
            self._table_step = None
            self._seen = set()
        self._seen.add(part)
        self._part = part
        self._lists.end_hydrograph()
        step = self._table_step if part in _OF_A_STEP else None
        self._block = Block(part if part in _TABLES else "", step, number, period=self._period)
        self.scan.blocks.append(self._block)
        self._after_break = False

    def _add(self, name: str, step: int | None, cell: Cell, number: int, field: int = -1) -> None:
        self.scan.count_repairs(number, cell.repairs)
        self.scan.values.append(Value(name, step, cell, number, field, self._period))
