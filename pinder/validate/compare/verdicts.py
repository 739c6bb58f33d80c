"""The four verdicts on a printed value, and the record of a group of them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pinder.validate.printout.scan import Value
from pinder.validate.printout.tables import ABSENT, Table

NOT_COMPARED, EQUAL, WITHIN, DIFFERENT, ILLEGIBLE = range(5)
NAMES = {EQUAL: "equal", WITHIN: "within", DIFFERENT: "different", ILLEGIBLE: "illegible"}
PARTS = ("input", "times", "iterations", "head", "drawdown", "map", "balance", "hydrograph")
GRID_PARTS = ("head", "drawdown")
SINGLE_PRECISION = 1.2e-7


def judge(printed: Any, half: Any, rerun: Any, tolerance: float = 0.0) -> np.ndarray:
    """A printed NaN is illegible; a rerun NaN has nothing to match the printed value."""
    gap = np.abs(np.asarray(printed, float) - rerun)
    slack = half * (1 + 1e-6) + 1e-12 * np.abs(rerun)
    if_unequal = np.where(gap <= slack + tolerance, WITHIN, DIFFERENT)
    verdict = np.where(gap <= slack, EQUAL, if_unequal)
    return np.where(np.isnan(printed), ILLEGIBLE, verdict)


class Difference(NamedTuple):
    """`row` and `column` count from 1, and are None for a value that has no node."""

    part: str
    name: str
    step: int | None
    row: int | None
    column: int | None
    line: int
    printed: float | str
    rerun: float | str


@dataclass(frozen=True, eq=False)
class Judged:
    """One value or one table, in one of PARTS.

    `half` is half a unit of the last digit printed, and `rounding` what a computer's own arithmetic may add to it.
    """

    part: str
    name: str
    step: int | None
    verdict: np.ndarray
    printed: np.ndarray
    rerun: np.ndarray
    line: np.ndarray
    position: np.ndarray
    half: np.ndarray | float = 0.0
    rounding: float = 0.0

    @property
    def excess(self) -> np.ndarray:
        """By how much each gap passes what the printing explains."""
        return np.abs(self.printed - self.rerun) - self.half

    @property
    def is_only_rounding(self) -> bool:
        """One value that is not equal, but as near as two computers' arithmetic can be expected to come."""
        return bool(self.rounding and self.verdict == WITHIN and self.excess <= self.rounding)

    @property
    def is_unequal(self) -> np.ndarray:
        """Which values are legible, but not equal to the digits printed."""
        return (self.verdict == WITHIN) | (self.verdict == DIFFERENT)

    @property
    def unequal_count(self) -> int:
        """Those within ERR, and those beyond it."""
        return self.count(WITHIN) + self.count(DIFFERENT)

    @property
    def legible_count(self) -> int:
        """Of the values that were compared."""
        return self.count(EQUAL) + self.unequal_count

    @property
    def differs(self) -> bool:
        """Whether any value is beyond ERR."""
        return self.count(DIFFERENT) > 0

    def count(self, verdict: int) -> int:
        """How many values have the verdict."""
        return int(np.count_nonzero(self.verdict == verdict))

    def differences(self, most: int, verdict: int = DIFFERENT) -> list[Difference]:
        """The largest first."""
        where = np.flatnonzero(self.verdict == verdict)
        if where.size > 1 and self.printed.dtype.kind == "f":
            gaps = np.nan_to_num(np.abs(self.printed - self.rerun).ravel()[where], nan=np.inf)
            where = where[np.argsort(-gaps, kind="stable")]
        return [self._difference_at(index) for index in where[:most].tolist()]

    def _difference_at(self, index: int) -> Difference:
        row, column = self._row_and_column(index)
        line = self.line.flat[index].item()
        printed = self.printed.flat[index].item()
        rerun = self.rerun.flat[index].item()
        return Difference(self.part, self.name, self.step, row, column, line, printed, rerun)

    def _row_and_column(self, index: int) -> tuple[int | None, int | None]:
        """A place in a list counts as a column, except in DELY, which has a value for each row."""
        if self.verdict.ndim == 0:
            return None, None
        if self.verdict.ndim == 1:
            return (index + 1, None) if self.name == "DELY" else (None, index + 1)
        row, column = divmod(index, self.verdict.shape[1])
        return row + 1, column + 1


def judge_value(part: str, value: Value, rerun: float, tolerance: float = 0.0, rounding: float = 0.0) -> Judged:
    """A count, printed without a point, must be equal."""
    half = 0.0 if value.cell.is_whole else value.cell.half
    verdict = judge(value.cell.value, half, rerun, tolerance + rounding)
    return Judged(
        part,
        value.name,
        value.step,
        verdict,
        printed=np.array(value.cell.value, float),
        rerun=np.array(rerun, float),
        line=np.array(value.line),
        position=np.array(value.field),
        half=half,
        rounding=rounding,
    )


def judge_single_precision(part: str, value: Value, rerun: float, tolerance: float = 0.0) -> Judged:
    """For a value that the program may have held to seven digits before it rounded it for printing."""
    cell = value.cell._replace(half=value.cell.half + SINGLE_PRECISION * abs(value.cell.value))
    return judge_value(part, value._replace(cell=cell), rerun, tolerance)


def judge_statement(part: str, name: str, line: int, holds: bool) -> Judged:
    """A line that says something in words counts as a printed 1."""
    return Judged(
        part,
        name,
        step=None,
        verdict=np.array(EQUAL if holds else DIFFERENT),
        printed=np.array(1.0),
        rerun=np.array(1.0 if holds else 0.0),
        line=np.array(line),
        position=np.array(-1),
    )


def judge_table(part: str, table: Table, ours: np.ndarray, step: int | None = None, tolerance: float = 0.0) -> Judged:
    """`ours` of another shape matches nothing."""
    if ours.shape != table.value.shape:
        ours = np.full(table.value.shape, np.nan)
    verdict = judge(table.value, table.half, ours, tolerance).astype(np.int8)
    verdict[table.state == ABSENT] = NOT_COMPARED
    return Judged(part, table.kind, step, verdict, table.value, ours, table.line, table.position, table.half)
