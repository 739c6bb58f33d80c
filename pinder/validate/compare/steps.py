"""Judging step numbers, times and iteration counts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinder.cards.units import DAY, HOUR, YEAR
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.timesteps import TimeStep
from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import (
    Judged,
    judge_single_precision,
    judge_statement,
    judge_table,
    judge_value,
)
from pinder.validate.printout.scan import MOC, Scan, Value

SECONDS_IN = {"time": 1, "minutes": 60, "hours": HOUR, "days": DAY, "years": YEAR}


def time_named(name: str, step: TimeStep | None) -> float:
    """A step's length, for `dt`, or else its end in one of the units of SECONDS_IN. NaN with no step."""
    if step is None:
        return np.nan
    return step.dt if name == "dt" else step.time / SECONDS_IN[name]


def last_printed_step(scan: Scan, print_every: int) -> Value | None:
    """The printout's last step, if it shows that the run ended there. The rerun prints every so many steps."""
    if scan.program == MOC:  # it numbers every step, printed or not
        steps = [value for value in scan.values if value.name == "step"]
        is_known = steps and steps[-1].step and _ends_whole(scan, steps[-1])
        return steps[-1] if is_known else None
    steps = [value for value in scan.values if value.step and value.name in ("step", "dt")]
    last = max(steps, key=lambda value: value.step or 0, default=None)
    if last is None or last.name != "step":
        return None
    if any(value.step is None and value.name in ("step", "dt") and value.line > last.line for value in scan.values):
        return None  # a later step has lost its number
    is_out_of_turn = (last.step or 0) % print_every != 0
    return last if scan.reaches_end or is_out_of_turn else None


def _ends_whole(scan: Scan, last: Value) -> bool:
    """The last step has its heads, and no page of later steps can be lost before the end."""
    tables = [block for block in scan.blocks if block.kind == "head" and block.heading_line > last.line]
    is_followed_by_its_heads = {block.step for block in tables} == {last.step}
    tabulated = [row.cells[0].value for hydrograph in scan.hydrographs[-1:] for row in hydrograph.rows]
    return scan.reaches_end and is_followed_by_its_heads and max(tabulated, default=0) <= (last.step or 0)


def judge_steps(case: Case) -> Iterator[Judged]:
    """Iterations and their parameters are judged only against a rerun by IADI."""
    is_iadi = case.rerun.solver == "iadi"
    for value in case.values:
        if value.step is None:
            continue
        if value.name == "iterations" and is_iadi:
            yield judge_value("iterations", value, _iterations(case, value.step))
        elif value.name in (*SECONDS_IN, "dt"):
            yield from _judge_time(case, value)
    for table in case.tables:
        if table.kind == "iteration_parameters" and is_iadi:
            if table.value.size != len(case.rerun.iteration_parameters) and np.isnan(table.value).any():
                table = replace(table, value=np.full(table.value.shape, np.nan))  # a doubt may have joined two
            yield judge_table("iterations", table, case.rerun.iteration_parameters)
    yield from _judge_ending(case)
    if case.scan.program == MOC:
        yield from _judge_numbering(case)
        yield from _judge_incidents(case)


def _iterations(case: Case, step: int) -> float:
    if case.repeats_first_step and step > 1:
        return 0
    record = case.record(step)
    return record.iterations if record else np.nan


def _judge_time(case: Case, value: Value) -> Iterator[Judged]:
    is_moc = case.scan.program == MOC
    if not value.step:
        if is_moc:
            yield judge_value("times", value, 0)
    elif case.has_own_clock:
        case.remark("steady")
    else:
        record = case.record(value.step)
        ours = time_named(value.name, record.step if record else None)
        judging = judge_single_precision if is_moc and not case.scan.dialect else judge_value
        yield judging("times", value, ours)


def _judge_ending(case: Case) -> Iterator[Judged]:
    last = last_printed_step(case.scan, int(case.deck.control.get("KTH", 1)))
    if last is None or case.repeats_first_step or not case.covers(last.period):
        return
    taken = sum(last.period in (None, record.period) for record in case.rerun.records)
    step = next(value.step for value in case.values if value.line == last.line)
    yield judge_value("times", last._replace(name="last_step", step=step), taken)


def in_order(printed: float, before: float, exists: bool) -> float:
    """What a number in a rising series should be. It may skip some, as after a lost page, but not fall or repeat."""
    if printed > before and exists:
        return printed
    return np.nan if printed == before + 1 else before + 1


def _judge_numbering(case: Case) -> Iterator[Judged]:
    """A wrong number could pass unseen, if the step that it names had the same iterations."""
    before: dict[tuple[str, int | None], float] = {}
    for value in case.values:
        printed = value.cell.value
        if value.name == "hydrograph_period":
            yield judge_value("hydrograph", value, value.period or 1)
            continue
        if value.name == "period":
            series: tuple[str, int | None] = ("period", None)
            exists = printed <= len(case.problem.periods) or printed <= case.echoed("NPMP")
        elif value.name in ("step", "table_step"):
            series = (value.name, value.period)
            exists = case.record(value.step) is not None and not (case.has_own_clock and printed > case.echoed("NTIM"))
        else:
            continue
        if value.name == "table_step":  # each is printed twice, and the first is 0
            is_start = printed == 0 and series not in before
            expected = in_order(printed, before.get(series, 0) - 1, exists or is_start)
        else:
            expected = in_order(printed, before.get(series, 0), exists)
        yield judge_value("times", value, expected)
        if not np.isnan(printed):
            before[series] = printed


def _judge_incidents(case: Case) -> Iterator[Judged]:
    if line := case.scan.options.get("stopped"):
        yield judge_statement("iterations", "stopped", line, case.rerun.status == outcomes.NOT_CONVERGED)
    if not case.moc_deck:
        return
    events = [event for event in case.rerun.events if event.kind == outcomes.NODE_EMPTIED]
    axes = {"emptied_y": 0, "emptied_x": 1}
    for value in case.values:
        if value.name not in axes:
            continue
        axis = axes[value.name]
        places = [node[axis] for event in events for node in event.nodes]
        nearest = min(places, key=lambda place: abs(place - value.cell.value), default=np.nan)
        yield judge_value("iterations", value, nearest)
