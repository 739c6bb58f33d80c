"""The four verdicts on a printed value, and the record of a group of them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

NOT_COMPARED, EQUAL, WITHIN, DIFFERENT, ILLEGIBLE = range(5)
NAMES = {EQUAL: "equal", WITHIN: "within", DIFFERENT: "different", ILLEGIBLE: "illegible"}


def judge(printed: Any, half: Any, rerun: Any, tolerance: float = 0.0) -> np.ndarray:
    """A printed NaN is illegible; a rerun NaN has nothing to match the printed value."""
    gap = np.abs(np.asarray(printed, float) - rerun)
    slack = half * (1 + 1e-6) + 1e-12 * np.abs(rerun)
    verdict = np.where(gap <= slack, EQUAL, np.where(gap <= slack + tolerance, WITHIN, DIFFERENT))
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
    """One value or one table. `part` is input, times, iterations, head, drawdown, map or balance."""

    part: str
    name: str
    step: int | None
    verdict: np.ndarray
    printed: np.ndarray
    rerun: np.ndarray
    line: np.ndarray
    position: np.ndarray

    def count(self, verdict: int) -> int:
        return int(np.count_nonzero(self.verdict == verdict))

    def differences(self, most: int) -> list[Difference]:
        """The largest first."""
        where = np.flatnonzero(self.verdict == DIFFERENT)
        if self.printed.dtype.kind == "f":
            gaps = np.nan_to_num(np.abs(self.printed - self.rerun).ravel()[where], nan=np.inf)
            where = where[np.argsort(-gaps, kind="stable")]
        found = []
        for index in where[:most].tolist():
            place: list[int | None] = [int(each) + 1 for each in np.unravel_index(index, self.verdict.shape)]
            row, column = (*place, None)[:2] if self.name == "DELY" else (None, None, *place)[-2:]
            values = self.line.flat[index].item(), self.printed.flat[index].item(), self.rerun.flat[index].item()
            found.append(Difference(self.part, self.name, self.step, row, column, *values))
        return found
