"""Judging MOC's hydrographs."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.units import YEAR
from pinder.validate.compare.case import Case, run_step
from pinder.validate.compare.moc_echo import judge_entry
from pinder.validate.compare.steps import in_order
from pinder.validate.compare.verdicts import Judged, judge_single_precision, judge_value
from pinder.validate.printout.scan import Hydrograph, Scan, Value

_ROWS_A_PAGE = 50


def observed_nodes(scan: Scan, shape: tuple[int, int]) -> tuple[int, ...]:
    """The flat indices of the nodes that the printout has hydrographs of."""
    nodes = (_node(hydrograph, shape) for hydrograph in scan.hydrographs)
    return tuple(dict.fromkeys(node for node in nodes if node is not None))


def _node(hydrograph: Hydrograph, shape: tuple[int, int]) -> int | None:
    _, x, y = hydrograph.point.cells
    if x.is_whole and y.is_whole and 1 <= x.value <= shape[1] and 1 <= y.value <= shape[0]:
        return int((y.value - 1) * shape[1] + x.value - 1)
    return None


def judge_hydrographs(case: Case) -> Iterator[Judged]:
    """The point of each, and its rows."""
    followed = case.problem.followed.tolist()
    for hydrograph in case.scan.hydrographs:
        if not case.covers(hydrograph.period):
            continue
        if case.moc_deck:
            number = hydrograph.point.cells[0].value
            points = dict(enumerate(case.moc_deck.observations, 1))
            if not np.isnan(number):
                ours = (number, *points[int(number)]) if number in points else (np.nan,)
                yield from judge_entry("observations", hydrograph.point, ours, "hydrograph")
        node = _node(hydrograph, case.model.shape)
        if node is not None and node in followed:
            case.scan.understood.add(hydrograph.point.line)
            yield from _judge_rows(case, hydrograph, node, followed.index(node))


def _judge_rows(case: Case, hydrograph: Hydrograph, node: int, column: int) -> Iterator[Judged]:
    is_own = bool(case.scan.dialect)
    is_by_moves = case.is_steady and not is_own
    before = -1.0
    for (number, head, years), line in hydrograph.rows:
        if not number.is_whole or (hydrograph.step is None and not is_own):
            continue
        row = int(number.value)
        count = row if is_own else row + _rows_on_earlier_pages(hydrograph, is_by_moves)
        step: int | None = 0
        if row:
            step_in_period = hydrograph.step if is_by_moves else int(count)
            step = run_step(case.problem, hydrograph.period, step_in_period)
        record = case.record(step)
        exists = row == 0 or (record is not None and not (is_by_moves and count > hydrograph.moves))
        yield judge_value("hydrograph", Value("step", step, number, line, 0), in_order(row, before, exists))
        before = row
        if row == 0:
            our_head = float(case.model.initial_head.flat[node])
            seconds = 0.0
        elif record is None:
            continue
        else:
            our_head = float(record.well_heads[column])
            steps_short = 1 - count / (hydrograph.moves or np.nan) if is_by_moves else 0
            seconds = record.step.time - steps_short * record.step.dt
        judging = judge_value if is_own else judge_single_precision
        yield judging("hydrograph", Value("hydrograph head", step, head, line, 1), our_head, case.tolerance)
        if row == 0 or not (case.has_own_clock or np.isnan(seconds)):
            yield judging("hydrograph", Value("hydrograph years", step, years, line), seconds / YEAR)


def _rows_on_earlier_pages(hydrograph: Hydrograph, is_by_moves: bool) -> float:
    """The program numbers each page's rows from 1 again."""
    latest = hydrograph.move if is_by_moves else (hydrograph.step or 0)
    return (latest - 1) // _ROWS_A_PAGE * _ROWS_A_PAGE
