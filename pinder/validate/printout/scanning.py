"""One pass over a printout's lines: labelled values, and blocks of table lines under their headings."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from pinder.flow.layout import ARRAYS, OPTION_CARDS
from pinder.validate.printout.labels import STEP_VALUES, Vocabulary
from pinder.validate.printout.numbers import (
    ILLEGIBLE,
    READ,
    UNREADABLE,
    Cell,
    field_spans,
    is_table_line,
    read_cell,
    read_cells,
)

RESULT_PARTS = ("map", "head", "drawdown", "balance")
_MARKED_ILLEGIBLE = re.compile(r"[\[(<]?\s*(ill?egible|\?+|\.\.\.+)\s*[\])>]?", re.IGNORECASE)
_STRIP_LABEL = re.compile(r"C[O0][LlI1]UMNA?[S5]\s+(\S+)\s+(?:A|T[O0])\s+(\S+)", re.IGNORECASE)
_CONVENTION = re.compile(r"CONVEN[CT]ION\s+([A-Z-]+)\s*=\s*(.+)")


class Line(NamedTuple):
    """A table line. `strip` holds the column numbers that a label above it announces."""

    number: int
    cells: list[Cell]
    after_break: bool = False
    strip: range | None = None


class Value(NamedTuple):
    """A labelled number, in the `field`-th field of its line."""

    name: str
    step: int | None
    cell: Cell
    line: int
    field: int = -1


@dataclass
class Block:
    """`kind` is an array's name, `head`, `drawdown`, `map`, `history` or `iteration_parameters`; empty if unknown."""

    kind: str
    step: int | None
    heading_line: int
    lines: list[Line] = field(default_factory=list)
    as_punched: bool = False


@dataclass
class Scan:
    """Lines count from 1. `sections` gives each line the key of the part of the listing that it is in."""

    lines: list[str]
    title: tuple[str, str] = ("", "")
    dialect: str = ""
    values: list[Value] = field(default_factory=list)
    options: dict[str, int] = field(default_factory=dict)
    conventions: dict[str, str] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    sections: list[tuple[str, int | None]] = field(default_factory=list)
    repairs: Counter[str] = field(default_factory=Counter)
    repaired_lines: set[int] = field(default_factory=set)
    reaches_end: bool = False

    def count_repairs(self, line: int, repairs: list[str]) -> None:
        if repairs:
            self.repairs.update(repairs)
            self.repaired_lines.add(line)


def without_carriage_control(lines: list[str]) -> list[str]:
    """Column 1 is blanked if it holds printer controls: it is mostly blank, and 0 or 1 stands against a heading."""
    first = Counter(line[0] for line in lines if line.strip())
    others = first.total() - sum(first[mark] for mark in " 01+-")
    if others <= 2 and any(re.match(r"[01]\s*([A-Za-z]{4}|$)", line) for line in lines):
        return [" " + line[1:] if line[:1] in ("0", "1", "+", "-") else line for line in lines]
    return lines


class Scanner:
    def __init__(self, lines: list[str], vocabulary: Vocabulary) -> None:
        self.scan, self._vocabulary = Scan(without_carriage_control(lines)), vocabulary
        self._block = self._open("", 0)
        self._step: int | None = None
        self._parts_seen: list[str] = []
        self._section: tuple[str, int | None] = ("input", None)
        self._after_break, self._strip = False, range(0)

    def run(self) -> Scan:
        lines = self.scan.lines
        start = next((n for n, line in enumerate(lines[:40]) if self._heading(line) == "input"), 0)
        title = (
            "\n".join(line.rstrip()[:80] for line in lines[:start]).strip("\n").rpartition("\n\n")[2].split("\n")[-2:]
        )
        self.scan.title = (title[0], "".join(title[1:]))
        for number, line in enumerate(lines, 1):
            if number > start and line.strip() not in ("", "0", "1"):
                self._read(number, line)
            self.scan.sections.append(self._section)
        self.scan.blocks = [block for block in self.scan.blocks if block.lines or block.kind in ARRAYS]
        return self.scan

    def _heading(self, line: str) -> str | None:
        found = self._vocabulary.meaning("heading", line)
        return found[0] if found else None

    def _open(self, kind: str, number: int, step: int | None = None) -> Block:
        self._block = Block(kind, step, number)
        self.scan.blocks.append(self._block)
        self._after_break, self._strip = False, range(0)
        return self._block

    def _read(self, number: int, line: str) -> None:
        text = line.strip()
        if strip := _STRIP_LABEL.fullmatch(text):
            first, last = map(read_cell, strip.groups())
            self._strip = range(int(first.value), int(last.value) + 1) if first.is_whole and last.is_whole else range(0)
            return
        cells = read_cells(line)
        is_map_line = self._block.kind == "map" and (cells[0].is_whole or not text.strip("+-")) and "=" not in text
        starts_with_word = cells[0].state == ILLEGIBLE and sum(map(str.isalpha, text.split()[0])) > 2
        if is_map_line or (is_table_line(cells) and not starts_with_word):
            self._block.lines.append(Line(number, cells, self._after_break, self._strip or None))
            self._after_break, self._strip = False, range(0)
        elif _MARKED_ILLEGIBLE.fullmatch(text):
            self._after_break = True
        elif text.startswith("(") and not self._block.lines:
            self._block.as_punched |= bool(re.search("PUNCHED|PERF[O0]RAD", text, re.IGNORECASE))
        elif convention := _CONVENTION.match(text):
            self.scan.conventions[convention[1].lower()] = convention[2].lower().replace(" ", "")
        elif any(character.isalpha() for character in text) and not self._read_label(number, line):
            if self._block.lines and self._block.kind != "map":
                self._after_break = True  # perhaps a page's running head; the row numbers will tell
            elif "=" not in text:
                self._open("", number)

    def _read_label(self, number: int, line: str) -> bool:
        texts = [line[start:end] for start, end in field_spans(line)]
        label, equals, rest = line.partition("=")
        if equals:
            return self._enter("value", number, label, [*read_cells(rest), UNREADABLE][:1], rest)
        cells = [read_cell(text) for text in texts]
        for group, count in (("balance", 2), ("value", 1), ("balance", 1)):
            has_values = len(cells) > count and any(cell.state != ILLEGIBLE for cell in cells[-count:])
            if has_values and self._enter(group, number, " ".join(texts[:-count]), cells[-count:]):
                return True
        return self._enter("heading", number, line, [])

    def _enter(self, group: str, number: int, label: str, cells: list[Cell], text: str = "") -> bool:
        found = self._vocabulary.meaning(group, label)
        if found is None:
            return False
        name, misspelt = found
        self.scan.count_repairs(
            number, ["misspelt label"] * misspelt + [repair for cell in cells for repair in cell.repairs]
        )
        if group == "heading":
            self._begin(name, number)
        elif group == "balance":
            names = (f"total {name}", f"own {name}")
            self.scan.values += [
                Value(names[n], self._step, cell, number, n - len(cells)) for n, cell in enumerate(cells)
            ]
        elif name == "dialect":
            self.scan.dialect = text.strip().lower()
        else:
            if name == "step":
                self._begin_step(int(cells[0].value) if cells[0].state == READ else None, number)
            elif name in STEP_VALUES and self._parts_seen and self._block.lines:
                self._begin_step(None, number)
            self.scan.values.append(Value(name, self._step if name in STEP_VALUES else None, cells[0], number))
        return True

    def _begin_step(self, step: int | None, number: int) -> None:
        self._step, self._parts_seen = step, []
        if self._block.lines or self._block.kind not in RESULT_PARTS:
            self._open("", number)
            self._section = ("step", step)
        else:  # some programs print the step under the table's heading
            self._block.step = step

    def _begin(self, name: str, number: int) -> None:
        if name in OPTION_CARDS.values():
            self.scan.options[name] = number
        elif name in RESULT_PARTS:
            if name in self._parts_seen:  # the page with the next step's number is missing
                self._step, self._parts_seen = None, []
            self._parts_seen.append(name)
            self._open("" if name == "balance" else name, number, self._step)
            self._section = (name, self._step)
        elif name != "aside":
            self.scan.reaches_end |= name == "end" and self._section[0] in ("history", "incidents")
            self._open(name if name in (*ARRAYS, "history", "iteration_parameters", "legend") else "", number)
            self._section = self._section if name == "legend" else (name, None)
