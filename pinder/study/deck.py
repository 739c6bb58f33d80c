"""From a *STUDY script to a policy."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Statement, Table
from pinder.cards.units import DAY
from pinder.dialects.attached import attached_deck
from pinder.dialects.job import problem_of
from pinder.flow import limits
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.timesteps import Schedule
from pinder.flow.released import StressedModel, stressed_model
from pinder.study.boundaries import Boundary, read_boundaries, with_boundary_flow
from pinder.study.policy import Policy, Season, Stage

_MOST_ALTERNATIVES = 30


@dataclass(frozen=True, eq=False)
class StudyDeck(CompanionDeck):
    """`multiples` is empty if nothing is to be simulated."""

    flow: AnyFlowDeck
    problem: Problem
    policy: Policy
    multiples: list[float]
    boundaries: tuple[Boundary, ...] = ()

    @cached_property
    def model(self) -> StressedModel:
        return stressed_model(self.problem)


def build(script: Script, flow: AnyFlowDeck | None = None) -> StudyDeck:
    """`flow` stands in for the deck that the script names."""
    flow = flow or attached_deck(script, script["DECK"])
    problem = problem_of(flow)
    model = problem.model
    schedule = problem.schedule
    _note_what_is_taken(script, problem)
    boundaries = read_boundaries(script, model)
    problem = with_boundary_flow(script, problem, boundaries)
    periods = [_season(script, card, number, problem) for number, card in enumerate(script.all("PERIOD"), 1)]
    simulates = bool(script.all("PERIOD", "YEARS", "ALTERNATIVES", "LIMIT")) or "RESERVES" not in script
    if not periods and simulates:
        seconds = schedule.end - schedule.start
        if seconds <= 0:
            raise script.refusal(script["DECK"], "the flow deck's TMAX has passed, so the study needs a PERIOD")
        periods = [
            Season("TMAX", (Stage(seconds, _step_count(schedule, seconds), 1.0, {}, problem.periods[0].recharge),))
        ]
    policy = Policy(
        periods, script["YEARS"].get("COUNT", 1), _kept(script, model, boundaries), schedule.start, schedule.growth
    )
    multiples = script["ALTERNATIVES"].get("MULTIPLES", [1.0]) if simulates else []
    if min(multiples, default=0) < 0 or len(multiples) > _MOST_ALTERNATIVES:
        script.error(script["ALTERNATIVES"], f"give at most {_MOST_ALTERNATIVES} multiples, none negative", "MULTIPLES")
    if "RESERVES" in script and model.base is None:
        script.error(script["RESERVES"], "the deck gives a transmissivity and no base, so its reserves are not known")
    if min(script["RESERVES"].get("VOLUMES", [0])) < 0:
        script.error(script["RESERVES"], "VOLUMES cannot be negative", "VOLUMES")
    _check_size(script, policy, len(multiples) * model.area.size)
    script.stop_on_errors()
    return StudyDeck(script, flow, problem, policy, multiples, tuple(boundaries))


def _note_what_is_taken(script: Script, problem: Problem) -> None:
    if len(problem.periods) > 1:
        message = f"the flow deck has {len(problem.periods)} periods; the study takes only the first one's wells"
        script.findings.append(script.at("warning", script["DECK"], message))
    if problem.length_unit != "m":
        unit = problem.length_unit
        message = f"the flow deck is in {unit}, so this deck's values are too: {unit}, {unit}/s and {unit}³/s"
        script.findings.append(script.at("warning", script["DECK"], message))


def _check_size(script: Script, policy: Policy, heads_a_period: int) -> None:
    card = script["YEARS"] if "YEARS" in script else script["PERIOD"]
    stages = [stage for period in policy.periods for stage in period.stages]
    if policy.years * sum(stage.steps for stage in stages) > limits.MOST_STEPS:
        script.error(card, f"an alternative would take more than the limit of {limits.MOST_STEPS:,} steps")
    elif policy.years * len(policy.periods) * heads_a_period > limits.MOST_PRINTED_HEADS:
        script.error(card, f"the heads at the periods' ends pass the limit of {limits.MOST_PRINTED_HEADS:,}")
    elif any(np.diff(stage.step_ends(policy.growth), prepend=0).min() < 1e-12 * stage.seconds for stage in stages):
        script.error(script["PERIOD"], "with this many steps and this growth, some steps would be vanishingly short")


def _step_count(schedule: Schedule, seconds: float) -> int:
    """As many as the deck's own series needs to reach that time."""
    ratio, growth = seconds / schedule.first_dt, schedule.growth
    count = math.log1p(ratio * (growth - 1)) / math.log(growth) if growth > 1 else ratio
    return max(math.ceil(min(count, 1e9) - 1e-9), 1)


def _nodes(script: Script, table: Table, model: Model) -> np.ndarray:
    rows, columns = model.area.shape
    outside = (table["ROW"] > rows) | (table["COLUMN"] > columns)
    script.reject_rows(table, outside, f"the grid has only {rows} rows and {columns} columns")
    script.stop_on_errors()
    return ((table["ROW"] - 1) * columns + table["COLUMN"] - 1).astype(int)


def _season(script: Script, card: Statement, number: int, problem: Problem) -> Season:
    model = problem.model
    table, days = card.table, card["DAYS"]
    nodes, begins = _nodes(script, table, model), np.nan_to_num(table["FROM"])
    script.reject_rows(table, ~model.free.take(nodes), "the well is outside the aquifer or on a constant head")
    script.reject_rows(table, begins >= days, "FROM is not within the period")
    first = np.unique(nodes + 1j * begins, return_index=True)[1]
    script.reject_rows(table, ~np.isin(np.arange(len(nodes)), first), "this well already has a rate from that day")
    if "QRE" in card and "RECHARGE" in card:
        script.error(card, "give QRE= or RECHARGE=, not both", "QRE")
    script.stop_on_errors()
    recharge = card.get("QRE", card.get("RECHARGE", 1) * problem.periods[0].recharge)
    starts = np.unique(np.append(begins, 0))
    stages, wells = [], dict[int, float]()
    for start, length in zip(starts.tolist(), np.diff(starts, append=days).tolist(), strict=True):
        wells = wells | dict(zip(nodes[begins == start].tolist(), table["RATE"][begins == start].tolist(), strict=True))
        steps = card.get("STEPS", _step_count(problem.schedule, length * DAY))
        stages.append(Stage(length * DAY, steps, card.get("PUMPING", 1.0), wells, recharge))
    return Season(card.get("NAME", str(number)), tuple(stages))


def _kept(script: Script, model: Model, boundaries: list[Boundary]) -> np.ndarray:
    card, kept = script["KEEP"], np.zeros(model.area.shape, bool)
    if "KEEP" in script:
        kept.flat[_nodes(script, card.table, model)] = True
    for name, lines in (("ROWS", kept), ("COLUMNS", kept.T)):
        for number in card.get(name, ()):
            if number % 1 or not 1 <= number <= len(lines):
                raise script.refusal(card, f"{name} are numbered from 1 to {len(lines)}", name)
            lines[int(number) - 1] = True
    for boundary in boundaries:
        kept |= boundary.nodes
    if boundaries and not (model.free & ~kept).any():
        script.error(boundaries[-1].card, "the boundaries leave no node of the aquifer")
    elif not (model.free & ~kept).any():
        script.error(card, "KEEP leaves no node of the aquifer")
    return kept
