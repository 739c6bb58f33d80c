"""What one pass over a printout finds: labelled values, and blocks of table lines."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pinder.messages import Message, joined, msg, plural
from pinder.validate.printout.numbers import Cell, read_cell, read_cells
from pinder.validate.printout.paging import Paging

PINDER = "pinder"
MOC = "moc"
LAYERED = "layered"
MISSPELT = msg("misspelt label")
Section = tuple[str, int | str | None]
_STRIP_LABEL = re.compile(
    r"(?i)(?:\S\s+)*[C?][O0?][LI1?][U?][M?][N?][A?]?[S5?]\s+(\S+)\s+(?:[A?]|[T?][O0?])\s+(\S+)(?:\s+\S)*"
)


class Line(NamedTuple):
    """A table line. `strip` holds the column numbers that a label above it announces."""

    number: int
    text: str
    after_break: bool = False
    strip: range | None = None
    is_known_clean: bool = False  # saves testing it twice

    @property
    def cells(self) -> list[Cell]:
        """Its fields, each read with care."""
        return read_cells(self.text)


class Value(NamedTuple):
    """A labelled number, in the `field`-th field of its line."""

    name: str
    step: int | None
    cell: Cell
    line: int
    field: int = -1
    period: int | None = None


class Entry(NamedTuple):
    """A line of a list, such as a well's."""

    cells: list[Cell]
    line: int


@dataclass
class Hydrograph:
    """`point` has the number, x and y, and each row a number, a head and the years. It was printed after `step`.

    MOC prints the rows by fifties; in steady flow they are particle moves, of which `move` of `moves` were then done.
    """

    period: int
    step: int | None
    point: Entry
    move: float
    moves: float
    rows: list[Entry] = field(default_factory=list)


@dataclass
class Block:
    """`kind` is an array's name, in capitals, or a word such as `head` or `history`; it is empty if unknown.

    With a `period`, the step counts from that period's start. A block that the user points at has no `heading_line`.
    """

    kind: str
    step: int | None
    heading_line: int
    lines: list[Line] = field(default_factory=list)
    as_punched: bool = False
    period: int | None = None
    layer: int | None = None


@dataclass
class Scan:
    """Lines count from 1. `sections` gives each line the key of the part of the listing that it is in.

    The numbers on `understood` lines only name or place others, as in a heading. `transport` lines are about a solute.
    `lists` are by kind and period.
    """

    lines: list[str]
    program: str = PINDER
    title: tuple[str, str] = ("", "")
    dialect: str = ""
    values: list[Value] = field(default_factory=list)
    options: dict[str, int] = field(default_factory=dict)
    conventions: dict[str, str] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    repairs: Counter[Message] = field(default_factory=Counter)
    repaired_lines: set[int] = field(default_factory=set)
    reaches_end: bool = False
    understood: set[int] = field(default_factory=set)
    transport: set[int] = field(default_factory=set)
    lists: dict[tuple[str, int], list[Entry]] = field(default_factory=dict)
    hydrographs: list[Hydrograph] = field(default_factory=list)
    paging: Paging = field(default_factory=Paging)

    def count_repairs(self, line: int, repairs: Iterable[Message]) -> None:
        """Record what had to be mended to read a line."""
        for repair in repairs:
            self.repairs[repair] += 1
            self.repaired_lines.add(line)

    def repairs_summary(self, most: int | None = None) -> list[Message]:
        """One line that names the `most` frequent repairs, or no line if there were none."""
        if not self.repairs:
            return []
        kinds = (msg("{name} ({count:,})", name=kind, count=count) for kind, count in self.repairs.most_common(most))
        summary = plural(
            "{count:,} repair in reading the printout: {kinds}",
            "{count:,} repairs in reading the printout: {kinds}",
            self.repairs.total(),
            kinds=joined(", ", kinds),
        )
        return [summary]


def without_carriage_control(lines: list[str]) -> list[str]:
    """Column 1 is blanked if it holds printer controls: it is mostly blank, and 0 or 1 stands against a heading."""
    first = Counter(line[0] for line in lines if line.strip())
    others = first.total() - sum(first[mark] for mark in " 01+-?")
    if others <= 2 and any(re.match(r"[01]\s*([A-Za-z]{4}|$)", line) for line in lines):
        return [" " + line[1:] if re.match(r"[-+01]|\?(\s|$)", line) else line for line in lines]
    return lines


def announced_strip(text: str) -> range | None:
    """The columns that a label such as COLUMNS 11 TO 20 names: none, if they are illegible."""
    label = _STRIP_LABEL.fullmatch(text)
    if not label:
        return None
    first, last = map(read_cell, label.groups())
    return range(int(first.value), int(last.value) + 1) if first.is_whole and last.is_whole else range(0)
