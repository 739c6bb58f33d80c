"""From a *STUDY script to a policy."""

import math
from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Statement, Table
from pinder.cards.units import DAY
from pinder.flow import limits
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model
from pinder.flow.physical import build_model, build_schedule
from pinder.flow.reading.attached import attached_deck
from pinder.study.policy import Period, Policy, Stage

_MOST_ALTERNATIVES = 30


@dataclass(frozen=True, eq=False)
class StudyDeck(CompanionDeck):
    """`multiples` is empty if nothing is to be simulated."""

    flow: FlowDeck
    model: Model
    policy: Policy
    multiples: list[float]


def build(script: Script) -> StudyDeck:
    flow = attached_deck(script, script["DECK"])
    model, schedule = build_model(flow), build_schedule(flow)
    periods = [_period(script, card, number, flow, model) for number, card in enumerate(script.all("PERIOD"), 1)]
    simulates = bool(script.all("PERIOD", "YEARS", "ALTERNATIVES", "LIMIT")) or "RESERVES" not in script
    if not periods and simulates:
        seconds = schedule.end - schedule.start
        if seconds <= 0:
            raise script.refusal(script["DECK"], "the flow deck's TMAX has passed, so the study needs a PERIOD")
        periods = [Period("TMAX", (Stage(seconds, _step_count(flow, seconds), 1.0, {}, model.recharge),))]
    policy = Policy(periods, script["YEARS"].get("COUNT", 1), _kept(script, model), schedule.start, schedule.growth)
    multiples = script["ALTERNATIVES"].get("MULTIPLES", [1.0]) if simulates else []
    if min(multiples, default=0) < 0 or len(multiples) > _MOST_ALTERNATIVES:
        script.error(script["ALTERNATIVES"], f"give at most {_MOST_ALTERNATIVES} multiples, none negative", "MULTIPLES")
    if "RESERVES" in script and model.base is None:
        script.error(script["RESERVES"], "an artesian pinder-1970 deck has no base, so its reserves are not known")
    _check_size(script, policy, len(multiples) * model.area.size)
    script.stop_on_errors()
    return StudyDeck(script, flow, model, policy, multiples)


def _check_size(script: Script, policy: Policy, heads_a_period: int) -> None:
    card = script["YEARS"] if "YEARS" in script else script["PERIOD"]
    stages = [stage for period in policy.periods for stage in period.stages]
    if policy.years * sum(stage.steps for stage in stages) > limits.MOST_STEPS:
        script.error(card, f"an alternative would take more than the limit of {limits.MOST_STEPS:,} steps")
    elif policy.years * len(policy.periods) * heads_a_period > limits.MOST_PRINTED_HEADS:
        script.error(card, f"the heads at the periods' ends pass the limit of {limits.MOST_PRINTED_HEADS:,}")
    elif any(np.diff(stage.step_ends(policy.growth), prepend=0).min() < 1e-12 * stage.seconds for stage in stages):
        script.error(script["PERIOD"], "with this many steps and this growth, some steps would be vanishingly short")


def _step_count(flow: FlowDeck, seconds: float) -> int:
    """As many as the deck's own series needs to reach that time."""
    schedule = build_schedule(flow)
    ratio, growth = seconds / schedule.first_dt, schedule.growth
    count = math.log1p(ratio * (growth - 1)) / math.log(growth) if growth > 1 else ratio
    return max(math.ceil(min(count, 1e9) - 1e-9), 1)


def _nodes(script: Script, table: Table, model: Model) -> np.ndarray:
    rows, columns = model.area.shape
    outside = (table["ROW"] > rows) | (table["COLUMN"] > columns)
    script.reject_rows(table, outside, f"the grid has only {rows} rows and {columns} columns")
    script.stop_on_errors()
    return ((table["ROW"] - 1) * columns + table["COLUMN"] - 1).astype(int)


def _period(script: Script, card: Statement, number: int, flow: FlowDeck, model: Model) -> Period:
    table, days = card.table, card["DAYS"]
    nodes, begins = _nodes(script, table, model), np.nan_to_num(table["FROM"])
    script.reject_rows(table, ~model.free.take(nodes), "the well is outside the aquifer or on a constant head")
    script.reject_rows(table, begins >= days, "FROM is not within the period")
    first = np.unique(nodes + 1j * begins, return_index=True)[1]
    script.reject_rows(table, ~np.isin(np.arange(len(nodes)), first), "this well already has a rate from that day")
    if "QRE" in card and "RECHARGE" in card:
        script.error(card, "give QRE= or RECHARGE=, not both", "QRE")
    script.stop_on_errors()
    recharge, starts = card.get("QRE", card.get("RECHARGE", 1) * model.recharge), np.unique(np.append(begins, 0))
    stages, wells = [], dict[int, float]()
    for start, length in zip(starts.tolist(), np.diff(starts, append=days).tolist(), strict=True):
        wells = wells | dict(zip(nodes[begins == start].tolist(), table["RATE"][begins == start].tolist(), strict=True))
        steps = card.get("STEPS", _step_count(flow, length * DAY))
        stages.append(Stage(length * DAY, steps, card.get("PUMPING", 1.0), wells, recharge))
    return Period(card.get("NAME", str(number)), tuple(stages))


def _kept(script: Script, model: Model) -> np.ndarray:
    card, kept = script["KEEP"], np.zeros(model.area.shape, bool)
    if "KEEP" in script:
        kept.flat[_nodes(script, card.table, model)] = True
    for name, lines in (("ROWS", kept), ("COLUMNS", kept.T)):
        for number in card.get(name, ()):
            if number % 1 or not 1 <= number <= len(lines):
                raise script.refusal(card, f"{name} are numbered from 1 to {len(lines)}", name)
            lines[int(number) - 1] = True
    if not (model.free & ~kept).any():
        script.error(card, "KEEP leaves no node of the aquifer")
    return kept
