"""ERR excuses a printout that converged to other heads. It does not excuse one value among many that are equal."""

import numpy as np

from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, GRID_PARTS, SINGLE_PRECISION, WITHIN, Judged

_LEAST_EQUAL = 8
_MOST_UNEQUAL = 0.05  # of the heads
_MOST_UNEQUAL_TERMS = 0.1
_SAFETY = 4


def mark_isolated(judged: list[Judged]) -> int:
    """Where the rerun reproduces the printout, turn its stray values within ERR into differences, and count them."""
    within_before = sum(group.count(WITHIN) for group in judged)
    if not within_before:
        return 0
    tables = [group for group in judged if group.part in GRID_PARTS and group.step]
    # Whole numbers are equal under almost any solution, and so are no evidence.
    fine = [table for table in tables if (np.asarray(table.half)[table.verdict == EQUAL] < 0.5).any()]
    equal = sum(table.count(EQUAL) for table in fine)
    unequal = sum(table.unequal_count for table in fine)
    if equal < _LEAST_EQUAL or unequal > max(1, _MOST_UNEQUAL * (equal + unequal)):
        return 0
    if any(map(_passes_single_precision, fine)):
        for group in judged:
            if group.part != "map":
                _mark(group, group.excess > group.rounding)
    else:
        # Slight noise tips a few values over a rounding boundary. The share of those tells how slight it is.
        noise = _SAFETY * unequal / (equal + unequal)
        for table in tables:
            _mark(table, (table.excess > 2 * noise * table.half) & ~_has_unequal_neighbour(table))
        if not unequal:
            for part in ("balance", "hydrograph"):
                _mark_lone_values([group for group in judged if group.part == part])
    return within_before - sum(group.count(WITHIN) for group in judged)


def _passes_single_precision(table: Judged) -> bool:
    """So many digits are equal that the two programs must have done the same arithmetic."""
    is_equal = table.verdict == EQUAL
    coarsest_half = np.asarray(table.half)[is_equal].max()
    largest_value = np.abs(table.printed[is_equal]).max()
    return bool(coarsest_half < SINGLE_PRECISION / 10 * largest_value)


def _has_unequal_neighbour(table: Judged) -> np.ndarray:
    unequal = np.pad(table.is_unequal, 1)
    return unequal[:-2, 1:-1] | unequal[2:, 1:-1] | unequal[1:-1, :-2] | unequal[1:-1, 2:]


def _mark_lone_values(values: list[Judged]) -> None:
    stray = [value for value in values if value.verdict == WITHIN and value.excess > value.rounding]
    equal = sum(value.count(EQUAL) for value in values)
    if equal >= _LEAST_EQUAL and len(stray) <= max(1, _MOST_UNEQUAL_TERMS * equal):
        for value in stray:
            _mark(value, np.array(True))


def _mark(judged: Judged, where: np.ndarray) -> None:
    judged.verdict[(judged.verdict == WITHIN) & where] = DIFFERENT
