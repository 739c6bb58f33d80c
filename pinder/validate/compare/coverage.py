"""The lines of a printout that hold numbers which were not compared."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pinder.validate.compare.verdicts import Judged
from pinder.validate.printout.scan import Scan

_NUMBER = re.compile(r"(?<![A-Za-z\d])(?<![A-Za-z]\*\*)(?!1/S)\d")  # not in a unit: M3, FT**3, 1/S


@dataclass(frozen=True)
class Uncompared:
    """Line numbers. A line of `transport` may also hold flow values, which were compared."""

    transport: list[int]
    other: list[int]

    @property
    def count(self) -> int:
        """Of both kinds."""
        return len(self.transport) + len(self.other)

    def as_json(self) -> dict[str, Any]:
        """Counts, and runs of consecutive lines."""
        return {
            "lines": self.count,
            "transport": {"lines": len(self.transport), "spans": spans(self.transport)},
            "other": {"lines": len(self.other), "spans": spans(self.other)},
        }


def uncompared_lines(scan: Scan, judged: list[Judged]) -> Uncompared:
    """Those with a number, on which no value was judged and which are not known to be headings."""
    is_covered = np.zeros(len(scan.lines) + 2, bool)
    is_covered[list(scan.understood)] = True
    for group in judged:
        is_covered.put(group.line, True, mode="clip")
    is_covered[list(scan.transport)] = False
    left = (np.flatnonzero(~is_covered[1:-1]) + 1).tolist()
    with_numbers = [number for number in left if _NUMBER.search(scan.lines[number - 1])]
    transport = [number for number in with_numbers if number in scan.transport]
    return Uncompared(transport, [number for number in with_numbers if number not in scan.transport])


def spans(lines: list[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive lines."""
    runs: list[tuple[int, int]] = []
    for line in lines:
        if runs and runs[-1][1] == line - 1:
            runs[-1] = (runs[-1][0], line)
        else:
            runs.append((line, line))
    return runs


def spans_text(runs: list[tuple[int, int]], most: int) -> str:
    """Such as `3, 7-9, ...`."""
    listed = [f"{first}-{last}" if last > first else str(first) for first, last in runs[:most]]
    if len(runs) > most:
        listed.append("...")
    return ", ".join(listed)
