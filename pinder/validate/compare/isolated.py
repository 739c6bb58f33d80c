"""ERR excuses a printout that converged to other heads. It does not excuse one value among many that are equal."""

import numpy as np

from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, SINGLE_PRECISION, WITHIN, Judged

_LEAST_EQUAL = 8
_MOST_UNEQUAL = 0.05  # of the heads
_MOST_UNEQUAL_TERMS = 0.1
_SAFETY = 4


def mark_isolated(judged: list[Judged]) -> int:
    """Where the rerun reproduces the printout, turn its stray values within ERR into differences, and count them."""
    before = sum(one.count(WITHIN) for one in judged)
    tables = [one for one in judged if one.part in ("head", "drawdown") and one.step]
    # Whole numbers are equal under almost any solution, and so are no evidence.
    fine = [table for table in tables if (np.asarray(table.half)[table.verdict == EQUAL] < 0.5).any()]
    equal = sum(table.count(EQUAL) for table in fine)
    unequal = sum(table.count(WITHIN) + table.count(DIFFERENT) for table in fine)
    if not before or equal < _LEAST_EQUAL or unequal > max(1, _MOST_UNEQUAL * (equal + unequal)):
        return 0
    if any(map(_passes_single_precision, fine)):
        for one in judged:
            if one.part != "map":
                _mark(one, one.excess > one.rounding)
    else:
        # Slight noise tips a few values over a rounding boundary. The share of those tells how slight it is.
        noise = _SAFETY * unequal / (equal + unequal)
        for table in tables:
            _mark(table, (table.excess > 2 * noise * table.half) & ~_has_unequal_neighbour(table))
        for part in ("balance", "hydrograph") if not unequal else ():
            _mark_lone_values([one for one in judged if one.part == part])
    return before - sum(one.count(WITHIN) for one in judged)


def _passes_single_precision(table: Judged) -> bool:
    """So many digits are equal that the two programs must have done the same arithmetic."""
    is_equal = table.verdict == EQUAL
    return bool(np.asarray(table.half)[is_equal].max() < SINGLE_PRECISION / 10 * np.abs(table.printed[is_equal]).max())


def _has_unequal_neighbour(table: Judged) -> np.ndarray:
    unequal = np.pad(np.isin(table.verdict, (WITHIN, DIFFERENT)), 1)
    return unequal[:-2, 1:-1] | unequal[2:, 1:-1] | unequal[1:-1, :-2] | unequal[1:-1, 2:]


def _mark_lone_values(values: list[Judged]) -> None:
    stray = [value for value in values if value.verdict == WITHIN and value.excess > value.rounding]
    equal = sum(value.count(EQUAL) for value in values)
    if equal >= _LEAST_EQUAL and len(stray) <= max(1, _MOST_UNEQUAL_TERMS * equal):
        for value in stray:
            _mark(value, np.array(True))


def _mark(judged: Judged, where: np.ndarray) -> None:
    judged.verdict[(judged.verdict == WITHIN) & where] = DIFFERENT
