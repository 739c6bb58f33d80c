"""The lines of a printout that hold numbers which were not compared."""

import re
from dataclasses import dataclass
from itertools import groupby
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
        return len(self.transport) + len(self.other)

    def as_json(self) -> dict[str, Any]:
        kinds = {"transport": self.transport, "other": self.other}
        return {"lines": self.count} | {
            kind: {"lines": len(lines), "spans": spans(lines)} for kind, lines in kinds.items()
        }


def uncompared_lines(scan: Scan, judged: list[Judged]) -> Uncompared:
    is_covered = np.zeros(len(scan.lines) + 2, bool)
    is_covered[list(scan.understood)] = True
    for one in judged:
        is_covered.put(one.line, True, mode="clip")
    is_covered[list(scan.transport)] = False
    left = (np.flatnonzero(~is_covered[1:-1]) + 1).tolist()
    with_numbers = [number for number in left if _NUMBER.search(scan.lines[number - 1])]
    transport = [number for number in with_numbers if number in scan.transport]
    return Uncompared(transport, [number for number in with_numbers if number not in scan.transport])


def spans(lines: list[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive lines."""
    runs = ([line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]))
    return [(run[0], run[-1]) for run in runs]


def spans_text(runs: list[tuple[int, int]], most: int) -> str:
    listed = [f"{first}-{last}" if last > first else str(first) for first, last in runs[:most]]
    return ", ".join(listed + ["..."] * (len(runs) > most))
