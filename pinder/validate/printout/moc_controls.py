"""MOC's control values, each printed as NAME (a label, perhaps over several lines) = value."""

import re
from typing import NamedTuple

from pinder.printing.environment import Templates
from pinder.validate.printout.numbers import Cell, first_cell

DERIVED_FOR_TRANSPORT = ("RF", "DECAY", "NZCRIT", "NMX", "NMY")
_LABEL_INDENT = " " * 16
_AS_LETTERS = str.maketrans("015", "OIS")
_CONTROL_NAME = re.compile(r"\s*([A-Z][A-Z0-9?]{0,5}|5(?=\s+\())\s*[(=]")
_CONTROL_VALUE = re.compile(r"(?:\)|^\s*[A-Z]\w*)\s*=(?![^(]*\))(.*)")


class ControlLine(NamedTuple):
    """It has no `cell` if the label goes on."""

    name: str
    cell: Cell | None


class ControlReader:
    """It remembers the name of a value whose label has not yet ended."""

    def __init__(self, templates: Templates) -> None:
        self._names = {*templates.words("moc", "en")["values"], *DERIVED_FOR_TRANSPORT}
        self._open_name = ""

    def read(self, line: str) -> ControlLine | None:
        """None if the line is no part of a control value. Lines must come in order."""
        opening = _CONTROL_NAME.match(line)
        name = opening[1].translate(_AS_LETTERS) if opening else self._open_name
        self._open_name = ""
        if name not in self._names:
            return None
        if given := _CONTROL_VALUE.search(line):
            return ControlLine(name, first_cell(given[1]))
        if not opening and not line.startswith(_LABEL_INDENT):
            return None
        self._open_name = name
        return ControlLine(name, None)
