"""Judging mass balances: the terms of our own, and the figures of MOC's."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.cards.units import YEAR
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.model import Model
from pinder.moc.figures import balance_figures
from pinder.validate.compare.case import Case
from pinder.validate.compare.lost_pages import best_step, steps_for
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, WITHIN, Judged, judge, judge_value
from pinder.validate.printout.scan import MOC, Value

_LEAKAGES = ("leakage_in", "leakage_out", "net_leakage")
_OF_ALL_TERMS = ("residual", "percent_error")


class Sensitivity(NamedTuple):
    """The volume stored, and the flows, for a unit change of every head.

    A bed cannot pass on more than the aquifer carries away, which `passed_leakage` allows for.
    """

    storage: float
    leakage: float
    passed_leakage: float
    constant_head: float


def judge_balances(case: Case) -> Iterator[Judged]:
    """Each printed balance, at the step that it is labelled with or else fits best."""
    values = [value for value in case.values if " " in value.name]  # such as `total storage`
    if not values:
        return
    sensitivity = _sensitivity(case.model)
    judging = _judge_moc_figures if case.scan.program == MOC else _judge_terms
    for group in _by_balance(values):
        if not group[0].step and case.repeats_first_step:
            continue
        choices: dict[int, list[Judged]] = {}
        for step in steps_for(case, group[0].step):
            at_step = [value._replace(step=step) for value in group]
            choices[step] = list(judging(case, step, at_step, sensitivity))
            if step == group[0].step and not any(term.differs for term in choices[step]):
                break
        if all(choices.values()):
            best = best_step(case, map(_as_one, choices.values()), group[0].step, group[0].line)
            yield from choices[best.step or 0]


def _as_one(terms: list[Judged]) -> Judged:
    verdicts = [EQUAL if term.is_only_rounding else term.verdict for term in terms]
    return replace(terms[0], verdict=np.array(verdicts))


def _judge_terms(case: Case, step: int, values: list[Value], sensitivity: Sensitivity) -> Iterator[Judged]:
    return (_judge_term(case, value, sensitivity) for value in values)


def _by_balance(values: list[Value]) -> list[list[Value]]:
    """The lines of one balance stand together, and share a step."""
    groups: list[list[Value]] = []
    for value in values:
        current = groups[-1] if groups else []
        is_repeated = any(other.name == value.name for other in current)
        if not current or is_repeated or current[0].step != value.step:
            groups.append([])
        groups[-1].append(value)
    return groups


def _sensitivity(model: Model) -> Sensitivity:
    storage = model.storage_at(model.initial_head) * model.area
    leakance = model.bed.conductivity * model.area[model.leaky] / model.bed.thickness[model.leaky]
    across, down = Equations(model).conductances(model.initial_head)
    to_fixed = across[np.diff(model.fixed, axis=1)].sum() + down[np.diff(model.fixed, axis=0)].sum()
    passed = min(leakance.sum(), 2 * (across.sum() + down.sum()))
    return Sensitivity(float(storage[model.free].sum()), float(leakance.sum()), float(passed), float(to_fixed))


def _judge_term(case: Case, value: Value, sensitivity: Sensitivity) -> Judged:
    """A term may move as far as it would if every head moved by ERR."""
    span, term = value.name.split()
    record = case.record(value.step)
    if record is None:
        return judge_value("balance", value, np.nan)
    if span == "total":
        balance = case.rerun.carried + record.total
        seconds = record.step.time - case.problem.schedule.start
    else:
        balance = record.balance
        seconds = record.step.dt
    allowed = {
        "storage": case.tolerance * sensitivity.storage,
        "leakage": case.tolerance * sensitivity.leakage * seconds,
        "constant_head": case.tolerance * sensitivity.constant_head * seconds,
    }
    allowed["residual"] = sum(allowed.values())
    size = sum(balance.totals) or 1
    allowed["percent_error"] = 200 * allowed["residual"] / size
    rounding = {"residual": 1e-12 * size, "percent_error": 200e-12}
    return judge_value("balance", value, balance.as_json()[term], allowed.get(term, 0.0), rounding.get(term, 0.0))


def _judge_moc_figures(case: Case, step: int, values: list[Value], sensitivity: Sensitivity) -> Iterator[Judged]:
    """Under a leakance of 1, the last binary digit of a head is a visible volume: that is the `rounding`."""
    index = case.held(step)
    record = case.record(step)
    if index is None or record is None:
        yield from (judge_value("balance", value, np.nan) for value in values)
        return
    figures = balance_figures(case.rerun.run, index)
    seconds, clock_error = _printed_clock(case, step) if case.has_own_clock else (record.step.time, 0.0)
    volumes = {name: volume * seconds / record.step.time for name, volume in figures["cumulative"].items()}
    volumes["percent_error"] = figures["cumulative"]["percent_error"]
    sources = volumes["storage"] - volumes["recharge"] + volumes["leakage_in"]
    mean = abs(sources - volumes["residual"] / 2) or 1
    last_bit = float(np.spacing(np.abs(case.rerun.printed[index].head).max()))
    judged = {}
    for value in values:
        group, name = value.name.split()
        is_of_leakage = name in (*_LEAKAGES, *_OF_ALL_TERMS)
        our_figures = volumes if group == "volumes" else figures["rates"]
        ours = our_figures.get(name, np.nan)
        if (is_of_leakage and case.model.fixed.any()) or np.isnan(ours):
            continue  # MOC has no constant heads, and counts their flow as leakage
        duration = seconds if group == "volumes" else 1.0
        leaking_time = duration if is_of_leakage else 0.0
        scale = 100 / mean if name == "percent_error" else 1.0
        stored = sensitivity.storage if name in ("storage", *_OF_ALL_TERMS) else 0.0
        allowed = case.tolerance * (stored + sensitivity.passed_leakage * leaking_time)
        rounding = last_bit * (stored + 2 * sensitivity.leakage * leaking_time) + clock_error * abs(ours) / scale
        judged[value.name] = judge_value("balance", value, ours, allowed * scale, rounding * scale)
    _hold_percent_to_residual(judged, mean)
    yield from judged.values()


def _hold_percent_to_residual(judged: dict[str, Judged], mean: float) -> None:
    """Rounding moves the two together, so if the other figures are equal, these must still fit each other."""
    residual = judged.get("volumes residual")
    percent = judged.get("volumes percent_error")
    others = (figure for name, figure in judged.items() if name.split()[1] not in (*_OF_ALL_TERMS, "net_leakage"))
    if not residual or not percent or any(figure.verdict != EQUAL for figure in others):
        return
    half = percent.half + 100 * residual.half / mean + 1e-6 * np.abs(percent.printed)
    if judge(percent.printed, half, 100 * residual.printed / mean) == DIFFERENT and np.isfinite(residual.printed):
        for figure in (residual, percent):
            figure.verdict[figure.verdict == WITHIN] = DIFFERENT


def _printed_clock(case: Case, step: int) -> tuple[float, float]:
    """The seconds that a steady printout gives a step, and the share by which they may be off."""
    times = [
        value.cell for value in case.values if value.name == "time" and value.step == step and value.cell.value > 0
    ]
    by_period = case.echoed("PINT") * YEAR * step / (case.echoed("NTIM") or np.nan)
    if not times or any(abs(by_period - time.value) <= time.half for time in times):
        return by_period, 0.0
    return times[0].value, times[0].half / times[0].value
