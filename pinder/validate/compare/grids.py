"""Judging tables of heads and drawdowns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinder.moc.figures import printed_drawdown, printed_head
from pinder.validate.compare.case import Case
from pinder.validate.compare.lost_pages import as_two, best_step, steps_for
from pinder.validate.compare.verdicts import (
    DIFFERENT,
    EQUAL,
    GRID_PARTS,
    NOT_COMPARED,
    WITHIN,
    Judged,
    judge,
    judge_table,
)
from pinder.validate.printout.layered import UNKNOWN_LAYER
from pinder.validate.printout.scan import MOC
from pinder.validate.printout.tables import MARKED_OUTSIDE, Table

_LEAST_MARKER = 888  # programs mark dead and dry cells with 999.99, -888, 1E30 and the like


def judge_grids(case: Case) -> Iterator[Judged]:
    """A table that a lost page has joined to another is judged as two."""
    tables = [table for table in case.tables if table.kind in GRID_PARTS]
    for table in _of_one_layer(case, tables):
        if table.lacks_ring:
            case.remark("no_ring")
        whole = _at_its_step(case, table)
        if whole.differs and table.has_heading:
            yield from _parted(case, table) or [whole]
        else:
            yield whole


def _of_one_layer(case: Case, tables: list[Table]) -> list[Table]:
    """A deck has one layer. Of several, it is compared with the one pointed at, or else with the one that fits best."""
    layers = sorted({table.layer for table in tables if table.layer and table.layer != UNKNOWN_LAYER})
    if len(layers) < 2:
        return tables
    pointed = [table for table in tables if table.layer is None]
    if pointed:
        case.remark("layers_pointed", layers=", ".join(map(str, layers)))
        return pointed

    def misfit(layer: int) -> float:
        judged = [_against(case, table, steps_for(case, table.step)[0]) for table in tables if table.layer == layer]
        gaps = np.concatenate([np.abs(table.printed - table.rerun).ravel() for table in judged])
        return float(np.nanmean(gaps)) if np.isfinite(gaps).any() else np.inf

    chosen = min(layers, key=misfit)
    case.remark("layers", layers=", ".join(map(str, layers)), layer=chosen)
    return [table for table in tables if table.layer == chosen]


def _at_its_step(case: Case, table: Table) -> Judged:
    choices = (_against(case, table, step) for step in steps_for(case, table.step))
    return best_step(case, choices, table.step, table.span[0])


def _parted(case: Case, table: Table) -> list[Judged] | None:
    present = {(other.kind, other.step) for other in case.tables}
    steps = steps_for(case, table.step)
    if table.step is not None:
        steps = steps[:1]
    later_steps = [step for step in case.rerun.step.tolist() if step >= (table.step or 0)]
    absent = [(kind, step) for step in later_steps for kind in GRID_PARTS if (kind, step) not in present]
    return as_two(
        case,
        table,
        [_against(case, table, step) for step in steps],
        lambda front: _at_its_step(case, front),
        lambda back: (_against(case, replace(back, kind=kind), step) for kind, step in absent),
    )


def _head_at(case: Case, step: int) -> np.ndarray:
    index = case.held(step)
    if index is not None:
        return case.rerun.head[index]
    return np.where(case.model.aquifer & (step == 0), case.model.initial_head, np.nan)


def _against(case: Case, table: Table, step: int) -> Judged:
    model = case.model
    index = case.held(step)
    head = _head_at(case, step)
    if table.share_of_earlier and not case.is_steady:
        head = head + table.share_of_earlier * (_head_at(case, step - 1) - head)
    ours = head if table.kind == "head" else model.initial_head - head
    is_marked = table.state == MARKED_OUTSIDE
    is_outside = np.isnan(ours)
    if case.scan.program == MOC and case.moc_deck and (index is not None or step == 0):
        judged = judge_table(table.kind, table, _as_moc_prints(case, table.kind, index), step, case.tolerance)
        judged.verdict[~model.aquifer & (judged.verdict == WITHIN)] = DIFFERENT
        judged.verdict[~model.aquifer & (judged.verdict != DIFFERENT)] = NOT_COMPARED
    else:
        judged = judge_table(table.kind, table, ours, step, case.tolerance)
        judged.verdict[~model.aquifer & _is_left_unsolved(case, table)] = NOT_COMPARED
        if index is not None and case.scan.program != MOC:
            judged.verdict[is_outside & _is_marker(table, ours)] = NOT_COMPARED
    judged.verdict[is_marked] = np.where(is_outside[is_marked], NOT_COMPARED, DIFFERENT)
    return judged


def _as_moc_prints(case: Case, kind: str, index: int | None) -> np.ndarray:
    """At every node, in the aquifer or not. With no `index` among the printed steps, at the start."""
    if index is None:
        return case.model.initial_head if kind == "head" else np.zeros(case.model.shape)
    printing = printed_head if kind == "head" else printed_drawdown
    return printing(case.rerun.run, index)


def _is_left_unsolved(case: Case, table: Table) -> np.ndarray:
    """Outside the aquifer a program prints a mark, a zero or the unchanged initial head."""
    is_unchanged = judge(table.value, table.half, case.model.initial_head) == EQUAL
    return (table.value == 0) | is_unchanged | np.isnan(table.value)


def _is_marker(table: Table, ours: np.ndarray) -> np.ndarray:
    """A value that no wet node comes near, and that is either very large or printed at every dead node."""
    if np.isnan(ours).all():
        return np.zeros(ours.shape, bool)
    is_apart = (table.value < np.nanmin(ours) - 1) | (table.value > np.nanmax(ours) + 1)
    at_dead_nodes = table.value[np.isnan(ours) & ~np.isnan(table.value)]
    is_uniform = at_dead_nodes.size > 1 and np.ptp(at_dead_nodes) == 0
    return is_apart & ((np.abs(table.value) >= _LEAST_MARKER) | is_uniform)
