"""One pass over a printout's lines: labelled values, and blocks of table lines under their headings."""

import re

from pinder.printing.environment import Templates
from pinder.validate.printout.clean import is_clean
from pinder.validate.printout.labels import STEP_VALUES, Meaning, flow_vocabulary
from pinder.validate.printout.layered import LayeredHeading, LayeredHeadings
from pinder.validate.printout.numbers import (
    ILLEGIBLE,
    READ,
    UNREADABLE,
    Cell,
    field_spans,
    first_cell,
    is_table_line,
    read_cell,
    read_cells,
)
from pinder.validate.printout.own_warnings import WarningLines
from pinder.validate.printout.paging import Paging
from pinder.validate.printout.scan import LAYERED, MISSPELT, Block, Line, Scan, Value, announced_strip

RESULT_PARTS = ("map", "head", "drawdown", "balance")
_MOST_SUBHEADING_LINES = 5
_MOST_TITLE_LINES = 40
_MARKED_ILLEGIBLE = re.compile(r"[\[(<]?\s*(ill?egible|\?+|\.\.\.+)\s*[\])>]?", re.IGNORECASE)
_CONVENTION = re.compile(r"CONVEN[CT]ION\s+([A-Z-]+)\s*(?:\([^=]*)?=\s*(.+)")


def _without_stray_marks(words: list[str]) -> list[str]:
    """A mark after a label's first number must not be taken for a value, which would move the others."""
    for index, word in enumerate(words):
        if re.search(r"\d", word) and read_cell(word) != UNREADABLE:
            values = [later for later in words[index:] if len(later) > 2 or re.search(r"[\d*]", later)]
            return words[:index] + values
    return words


def _title(lines: list[str]) -> tuple[str, str]:
    """The last two of the lines above the echo, unless a blank line parts them."""
    text = "\n".join(line.rstrip()[:80] for line in lines)
    last_paragraph = text.strip("\n").rpartition("\n\n")[2]
    first, *second = last_paragraph.split("\n")[-2:]
    return first, "".join(second)


class Scanner:
    """Reads any printout but MOC's. `lines` have no carriage control."""

    def __init__(self, lines: list[str], templates: Templates, paging: Paging) -> None:
        self.scan = Scan(lines, paging=paging)
        self._vocabulary = flow_vocabulary(templates)
        self._layered = LayeredHeadings(templates)
        self._option_words = set(templates.words("flow", "en")["options"])
        self._block = self._open("", 0)
        self._step: int | None = None
        self._parts_seen: list[str] = []
        self._section: tuple[str, int | None] = ("input", None)
        self._warnings = WarningLines()
        self._after_break = False
        self._strip = range(0)

    def run(self) -> Scan:
        """Read every line, once."""
        lines = self.scan.lines
        opening = enumerate(lines[:_MOST_TITLE_LINES])
        start = next((index for index, line in opening if self._heading(line) == "input"), 0)
        self.scan.title = _title(lines[:start])
        self.scan.understood.update(range(1, start + 1))
        for number, line in enumerate(lines, 1):
            if self.scan.paging.is_noise(number, line):
                self.scan.understood.add(number)
            elif number > start and line.strip() not in ("", "0", "1"):
                self._read(number, line)
            self.scan.sections.append(self._section)
        self.scan.blocks = [block for block in self.scan.blocks if block.lines or block.kind.isupper()]
        if any(block.layer for block in self.scan.blocks):
            self._keep_layered_tables()
        return self.scan

    def _keep_layered_tables(self) -> None:
        """A layered model's other labels resemble ours, but its solver and its units are its own."""
        self.scan.program = LAYERED
        self.scan.values = []
        self.scan.options = {}
        self.scan.blocks = [block for block in self.scan.blocks if block.layer]
        self.scan.understood = {block.heading_line for block in self.scan.blocks}

    def _heading(self, line: str) -> str | None:
        meaning = self._vocabulary.meaning("heading", line)
        return meaning.name if meaning else None

    def _open(self, kind: str, number: int, step: int | None = None) -> Block:
        self._block = Block(kind, step, number)
        self.scan.blocks.append(self._block)
        self._after_break = False
        self._strip = range(0)
        return self._block

    def _is_rough_table_line(self, line: str) -> bool:
        first_word = line.split(None, 1)[0]
        lead = read_cell(first_word)
        if self._block.kind == "map" and "=" not in line:
            has_row_number = lead.is_whole or re.fullmatch(r"[\d?]{1,3}|\d+\?\S+", first_word)
            is_ruler = not line.strip(" \t+-")
            if has_row_number or is_ruler:
                return True
        if self._block.kind and self.scan.paging.is_worn_row(line):
            return True
        starts_with_word = lead.state == ILLEGIBLE and sum(map(str.isalpha, first_word)) > 2
        return not starts_with_word and is_table_line(read_cells(line)) and not self._layered.read(line)

    def _read(self, number: int, line: str) -> None:
        part = self._section[0]
        if part == "warnings" and self._warnings.includes(number, line):
            return
        if part == "method" and self._continues_convention(line):
            self.scan.understood.add(number)
            return
        is_plain = is_clean(line)
        if is_plain or (not self._is_caption(number, line) and self._is_rough_table_line(line)):
            self._block.lines.append(Line(number, line, self._after_break, self._strip or None, is_plain))
            self._after_break = False
            self._strip = range(0)
        else:
            self._read_words(number, line)

    def _is_caption(self, number: int, line: str) -> bool:
        is_at_edge = number in self.scan.paging.edges
        return is_at_edge and self._block.kind != "map" and bool(re.search("[A-Za-z]{3}", line))

    def _read_words(self, number: int, line: str) -> None:
        text = line.strip()
        strip = announced_strip(text)
        if strip is not None:
            self._strip = strip
            self.scan.understood.add(number)
        elif heading := self._layered.read(text):
            self._begin_layer(heading, number)
        elif _MARKED_ILLEGIBLE.fullmatch(text):
            self._after_break = True
        elif text.startswith("(") and not self._block.lines:
            self.scan.understood.add(number)
            self._block.as_punched |= bool(re.search("PUNCHED|PERF[O0]RAD", text, re.IGNORECASE))
        elif convention := _CONVENTION.match(text):
            self.scan.conventions[convention[1].lower()] = convention[2].lower().replace(" ", "")
        elif any(map(str.isalpha, text)) and not self._read_label(number, line):
            self._pass_unknown_line(number, line)

    def _pass_unknown_line(self, number: int, line: str) -> None:
        if self.scan.paging.is_aside(number, line):
            return
        if self._block.lines and self._block.kind != "map":
            self._after_break = True  # perhaps a page's running head; the row numbers will tell
        elif "=" not in line and not self._block.layer and not self._may_be_subheading(number, line.strip()):
            self._open("", number)

    def _continues_convention(self, line: str) -> bool:
        """A long list of iteration parameters is wrapped after a comma."""
        listed = self.scan.conventions.get("iteration-parameters", "")
        if not (listed.endswith(",") and re.fullmatch(r"[-+\d.,E\s]+", line)):
            return False
        self.scan.conventions["iteration-parameters"] = listed + "".join(line.lower().split())
        return True

    def _may_be_subheading(self, number: int, text: str) -> bool:
        """A doubt can hide the bracket or the label that stands between a heading and its table."""
        is_near = self._block.kind == "map" or number - self._block.heading_line <= _MOST_SUBHEADING_LINES
        return self.scan.paging.is_scanned and is_near and ("?" in text or text.endswith(")"))

    def _begin_layer(self, heading: LayeredHeading, number: int) -> None:
        kinds = (self._heading(label) for label in heading.labels)
        kind = next((kind for kind in kinds if kind in ("head", "drawdown")), "")
        block = self._open(kind, number, heading.step)
        if kind:
            block.layer = heading.layer
            block.period = heading.period
            self._section = (kind, heading.step)
        else:
            self._section = ("other", None)

    def _read_label(self, number: int, line: str) -> bool:
        texts = [line[start:end] for start, end in field_spans(line)]
        label, equals, rest = line.partition("=")
        if equals:
            return self._enter("value", number, label, [first_cell(rest)], rest)
        texts = _without_stray_marks(texts) if self.scan.paging.is_scanned else texts
        cells = [read_cell(text) for text in texts]
        for group, count in (("balance", 2), ("value", 1), ("balance", 1)):
            has_values = len(cells) > count and any(cell != UNREADABLE for cell in cells[-count:])
            if has_values and self._enter(group, number, " ".join(texts[:-count]), cells[-count:]):
                return True
        return self._enter("heading", number, line, [])

    def _value_meaning(self, label: str) -> Meaning | None:
        """The brackets tell seconds from hours, but a control value is the same in any units."""
        if name := self._vocabulary.exact("value", label) or self._vocabulary.exact("control", label):
            return Meaning(name)
        return self._vocabulary.meaning("value", label) or self._vocabulary.meaning("control", label)

    def _enter(self, group: str, number: int, label: str, cells: list[Cell], text: str = "") -> bool:
        """Record the line if its label is one of the group's, and say whether it is."""
        meaning = self._value_meaning(label) if group == "value" else self._vocabulary.meaning(group, label)
        if meaning is None:
            return False
        name = meaning.name
        if group == "heading" or name in ("step", "dialect"):
            self.scan.understood.add(number)
        if meaning.is_misspelt:
            self.scan.count_repairs(number, [MISSPELT])
        for cell in cells:
            self.scan.count_repairs(number, cell.repairs)
        if group == "heading":
            self._begin(name, number)
        elif group == "balance":
            self._add_balance_term(name, cells, number)
        elif name == "dialect":
            self.scan.dialect = text.strip().lower()
        else:
            self._add_value(name, cells[0], number)
        return True

    def _add_balance_term(self, name: str, cells: list[Cell], number: int) -> None:
        """The cumulative volume comes first, and the step's own may follow."""
        fields_from_end = range(-len(cells), 0)
        for span, cell, field in zip(("total", "own"), cells, fields_from_end, strict=False):
            self.scan.values.append(Value(f"{span} {name}", self._step, cell, number, field))

    def _add_value(self, name: str, cell: Cell, number: int) -> None:
        follows_results = self._parts_seen and (self._block.lines or not self._block.kind)
        if name == "step":
            self._begin_step(int(cell.value) if cell.state == READ else None, number)
        elif name in STEP_VALUES and follows_results:  # the line with the next step's number is lost
            self._begin_step(None, number)
        step = self._step if name in STEP_VALUES else None
        self.scan.values.append(Value(name, step, cell, number))

    def _begin_step(self, step: int | None, number: int) -> None:
        self._step = step
        self._parts_seen = []
        if self._block.lines or self._block.layer or self._block.kind not in RESULT_PARTS:
            self._open("", number)
            self._section = ("step", step)
        else:  # some programs print the step under the table's heading
            self._block.step = step

    def _begin(self, name: str, number: int) -> None:
        if name in self._option_words:
            self.scan.options[name] = number
        elif name in RESULT_PARTS:
            if name in self._parts_seen:  # the page with the next step's number is missing
                self._step = None
                self._parts_seen = []
            self._parts_seen.append(name)
            self._open("" if name == "balance" else name, number, self._step)
            self._section = (name, self._step)
        elif name != "aside":
            self.scan.reaches_end |= name == "end" and self._section[0] in ("history", "incidents")
            has_table = name.isupper() or name in ("history", "iteration_parameters", "legend")
            self._open(name if has_table else "", number)
            if name != "legend":
                self._section = (name, None)
