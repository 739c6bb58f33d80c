"""The lists of a MOC printout: observation points, wells, code cards and hydrographs."""

import math
import re

from pinder.validate.printout.numbers import UNREADABLE, read_cell
from pinder.validate.printout.scan import Entry, Hydrograph, Scan

LIST_FIELDS = {
    "observations": ("number", "x", "y"),
    "wells": ("x", "y", "rate", "concentration"),
    "codes": ("code", "leakance", "concentration", "flux", "override"),
}
_CODE_FIELDS_ALWAYS_PRINTED = 3


class ListReader:
    """`move` and `moves` follow the transport output, which tells the times of a steady hydrograph."""

    def __init__(self, scan: Scan) -> None:
        self._scan = scan
        self._hydrograph: Hydrograph | None = None
        self.move = math.nan
        self.moves = math.nan

    def add(self, kind: str, period: int, entry: Entry) -> None:
        """A line of other fields than the list's stays in it, as illegible, so that the rest keep their places."""
        entries = self._scan.lists.setdefault((kind, period), [])
        count = len(entry.cells)
        expected = len(LIST_FIELDS[kind])
        if kind == "codes" and count == 1 and entries:  # the flux has a line of its own, if it overrides
            self._scan.lists.setdefault(("code_fluxes", len(entries) - 1), []).append(entry)
        elif count == expected or (kind == "codes" and _CODE_FIELDS_ALWAYS_PRINTED <= count < expected):
            entries.append(entry)
        elif count <= expected + 1:
            entries.append(Entry([UNREADABLE] * expected, entry.line))

    def begin_hydrograph(self, period: int, step: int | None, point: Entry) -> None:
        """Rows are dropped until the next one, unless `point` has a number, x and y."""
        self._hydrograph = None
        if len(point.cells) == len(LIST_FIELDS["observations"]):
            self._hydrograph = Hydrograph(period, step, point, self.move, self.moves)
            self._scan.hydrographs.append(self._hydrograph)

    def end_hydrograph(self) -> None:
        """Later lines of numbers are not its rows."""
        self._hydrograph = None

    def add_to_hydrograph(self, period: int, step: int | None, entry: Entry) -> None:
        """The program opens each with a line of number, x and y, and its rows also hold a concentration."""
        cells = entry.cells
        is_own = bool(self._scan.dialect)
        row_length = 3 if is_own else 4
        if not is_own and len(cells) == 3 and sum(cell.is_whole for cell in cells) > 1:
            self.begin_hydrograph(period, step, entry)
        elif self._hydrograph and len(cells) == row_length:
            self._hydrograph.rows.append(Entry([cells[0], cells[1], cells[-1]], entry.line))
            if not is_own:
                self._scan.transport.add(entry.line)  # for its concentration


def numbers_in_heading(text: str, line: int) -> Entry:
    """The words of a heading that hold a digit or a doubt."""
    words = (word.strip(",") for word in text.replace(".", " ").split())
    return Entry([read_cell(word) for word in words if re.fullmatch("[0-9?]+", word)], line)
