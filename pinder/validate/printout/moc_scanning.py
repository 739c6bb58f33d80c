"""One pass over a MOC printout, the program's or ours. A label's meaning depends on the part that it stands in."""

import re

from pinder.printing.environment import Templates
from pinder.validate.printout.clean import is_clean
from pinder.validate.printout.labels import Meaning
from pinder.validate.printout.moc_controls import DERIVED_FOR_TRANSPORT, ControlReader
from pinder.validate.printout.moc_lists import LIST_FIELDS, ListReader, numbers_in_heading
from pinder.validate.printout.moc_wording import MOC_ARRAYS, count_signs, moc_vocabulary
from pinder.validate.printout.numbers import UNREADABLE, Cell, first_cell, read_cells
from pinder.validate.printout.own_warnings import WarningLines
from pinder.validate.printout.paging import Paging
from pinder.validate.printout.scan import MISSPELT, MOC, Block, Entry, Line, Scan, Section, Value, announced_strip

_TABLES = (*MOC_ARRAYS, "step_lengths", "spacing", "iteration_parameters", "head", "drawdown")
_OF_A_STEP = ("head", "drawdown", "volumes", "rates")
_SECTION_NAMES = {"control": "input", "volumes": "balance", "rates": "balance"}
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
        self._warnings = WarningLines()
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
        """Read every line, once."""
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
    def _is_in_transport(self) -> bool:
        return self._part in ("transport", "concentration")

    @property
    def _section(self) -> Section:
        if self._is_in_transport:
            return "transport", None
        name = _SECTION_NAMES.get(self._part, self._part)
        step = None
        if self._part in _OF_A_STEP:
            step = self._table_step
        elif self._part == "step":
            step = self._step
        if self._period == 1:
            return name, step
        return name, f"{self._period}.{step}" if step else str(self._period)

    def _read(self, number: int, line: str) -> None:
        if self._part == "warnings" and self._warnings.includes(number, line):
            return
        if _holds_only_numbers(line):
            self._read_numbers(number, line)
            return
        text = line.strip()
        strip = announced_strip(text)
        if strip is not None:
            self._strip = strip
            self.scan.understood.add(number)
            return
        if self._read_control(number, line) or self._read_value(number, line) or self._read_heading(number, text):
            return
        if self._block.lines and not self.scan.paging.is_aside(number, line):
            self._after_break = True
        if self._is_in_transport:
            self.scan.transport.add(number)

    def _read_numbers(self, number: int, line: str) -> None:
        if self._part in LIST_FIELDS:
            self._lists.add(self._part, self._period, Entry(read_cells(line), number))
        elif self._part == "hydrograph":
            self._lists.add_to_hydrograph(self._period, self._step, Entry(read_cells(line), number))
        elif self._is_in_transport and self._block.kind != "CONC":
            self.scan.transport.add(number)
        else:
            self._block.lines.append(Line(number, line, self._after_break, self._strip or None))
            self._after_break = False
            self._strip = range(0)

    def _read_control(self, number: int, line: str) -> bool:
        control = self._controls.read(line)
        if control is None:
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
        known = self._look_up(label) if equals else None
        if known is None:
            return False
        group, (name, is_misspelt) = known
        if is_misspelt:
            self.scan.count_repairs(number, [MISSPELT])
        cell = first_cell(rest)
        figure = f"{group} {name}"
        if group == "time":
            self._read_time(name, cell, number)
        elif group == "value":
            self._read_labelled(name, cell, number, line)
        elif figure in self._seen:  # a page is lost, and this is some other balance
            self._begin("other", number)
        else:
            self._seen.add(figure)
            self._add(figure, self._table_step, cell, number)
        return True

    def _look_up(self, label: str) -> tuple[str, Meaning] | None:
        """A label's group and meaning, among those that this part may hold. An exact spelling comes first."""
        groups = ["value"]
        if self._part in ("volumes", "rates"):
            groups = [self._part, "value"]
        elif self._part in ("head", "step", "concentration"):
            groups = ["time", "value"]
        for group in groups:
            if name := self._vocabulary.exact(group, label):
                return group, Meaning(name)
        if self._is_in_transport:
            return None
        for group in groups:
            if meaning := self._vocabulary.meaning(group, label):
                return group, meaning
        return None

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
            if not self._is_in_transport:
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
        meaning = self._vocabulary.meaning("heading", text)
        if meaning is None or (meaning.is_misspelt and "=" in text):
            return False
        if meaning.is_misspelt:
            self.scan.count_repairs(number, [MISSPELT])
        name = meaning.name
        numbers = numbers_in_heading(text, number)
        last = numbers.cells[-1] if numbers.cells else UNREADABLE
        if name in ("banner", "own_banner"):
            self._title_line = number + 1
        elif name in _NUMBERED_HEADINGS:
            step = self._step if name == "emptied" else None
            from_the_end = zip(reversed(_NUMBERED_HEADINGS[name]), reversed(numbers.cells), strict=False)
            for count, (value_name, cell) in enumerate(from_the_end, 1):
                self._add(value_name, step, cell, number, -count)
        elif name == "step":
            self._begin_step(last, number)
        elif name == "period":
            self._period = int(last.value) if last.is_whole else self._period + 1
            self._step = 0
            self._add("period", None, last, number)
            self._begin("control", number)
        elif name == "kept":
            self.scan.options[f"kept {self._period}"] = number
        elif name == "stopped":
            self.scan.options[name] = number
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
        echoed = (value.cell.value for value in self.scan.values if value.name == "NPMP")
        periods = next(echoed, self._period + 1)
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


def _holds_only_numbers(line: str) -> bool:
    if is_clean(line):
        return True
    return "=" not in line and not _WORD.search(line) and bool(re.search(r"[\d*?]", line))
