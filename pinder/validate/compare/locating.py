"""Where a printout and its rerun part, and the well that may be the cause."""

import numpy as np

from pinder.validate.compare.verdicts import GRID_PARTS, WITHIN, Difference, Judged


def first_input_difference(differences: list[Difference]) -> Difference | None:
    """The earliest value of the echo that is not the deck's."""
    return next((difference for difference in differences if difference.part == "input"), None)


def parting(differences: list[Difference]) -> Difference | None:
    """The first step at which the results differ, at the node where they differ most if they have nodes."""
    of_results = [difference for difference in differences if difference.step is not None]
    at_first_step = [difference for difference in of_results if difference.step == of_results[0].step]
    of_grids = [difference for difference in at_first_step if difference.part in GRID_PARTS]
    at_nodes = [difference for difference in at_first_step if difference.row is not None]
    return next(iter(of_grids or at_nodes or at_first_step), None)


def largest_within(judged: list[Judged]) -> Difference | None:
    """Of the values that are not equal yet pass, the head farthest off; or else the first of another kind."""
    passing = []
    for group in judged:
        if not group.is_only_rounding:
            passing += group.differences(1, WITHIN)
    if heads := [difference for difference in passing if difference.part in GRID_PARTS]:
        return max(heads, key=lambda head: abs(float(head.printed) - float(head.rerun)))
    return next(iter(passing), None)


def suspect_well(differences: list[Difference], judged: list[Judged], pumping: np.ndarray) -> tuple[int, int] | None:
    """The row and column of a well whose echo differs; or else of one at or beside the node where the heads first part."""
    for difference in differences:
        if difference.name == "PUMP":
            return (difference.row, difference.column) if difference.row and difference.column else None
    if first_input_difference(differences):
        return None
    first = next((difference for difference in differences if difference.part in GRID_PARTS), None)
    if first is None or first.row is None or first.column is None:
        return None
    if sum(group.unequal_count for group in judged if group.part == first.part) == 1:
        return None  # a wrong well moves more than one head
    wells = np.argwhere(pumping != 0) + 1
    distances = np.abs(wells - (first.row, first.column)).sum(axis=1)
    if not (distances <= 1).any():
        return None
    row, column = wells[distances.argmin()].tolist()
    return row, column


def tables_to_map(judged: list[Judged]) -> list[Judged]:
    """The tables of heads (or else drawdowns) at the step where they first differ, and at the last."""
    heads = [group for group in judged if group.part == "head"]
    tables = heads or [group for group in judged if group.part == "drawdown"]
    if not tables:
        return []
    last = max(tables, key=lambda table: (table.step or 0, table.legible_count))
    first = next((table for table in tables if table.differs), last)
    return list(dict.fromkeys([first, last]))
