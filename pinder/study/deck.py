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
from pinder.messages import msg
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
        """The aquifer together with today's wells and recharge."""
        return stressed_model(self.problem)


def build(script: Script, flow: AnyFlowDeck | None = None) -> StudyDeck:
    """`flow` stands in for the deck that the script names."""
    flow = flow or attached_deck(script, script["DECK"])
    problem = problem_of(flow)
    model = problem.model
    _note_what_is_taken(script, problem)
    boundaries = read_boundaries(script, model)
    problem = with_boundary_flow(script, problem, boundaries)
    periods = [_season(script, card, number, problem) for number, card in enumerate(script.all("PERIOD"), 1)]
    simulates = bool(script.all("PERIOD", "YEARS", "ALTERNATIVES", "LIMIT")) or "RESERVES" not in script
    if simulates and not periods:
        periods = [_season_to_tmax(script, problem)]
    policy = Policy(
        periods=periods,
        years=script["YEARS"].get("COUNT", 1),
        kept=_kept(script, model, boundaries),
        start=problem.schedule.start,
        growth=problem.schedule.growth,
    )
    multiples = _multiples(script) if simulates else []
    _check_reserves(script, model)
    _check_size(script, policy, len(multiples) * model.area.size)
    script.stop_on_errors()
    return StudyDeck(script, flow, problem, policy, multiples, tuple(boundaries))


def _season_to_tmax(script: Script, problem: Problem) -> Season:
    schedule = problem.schedule
    seconds = schedule.end - schedule.start
    if seconds <= 0:
        raise script.refusal(script["DECK"], msg("the flow deck's TMAX has passed, so the study needs a PERIOD"))
    stage = Stage(seconds, _step_count(schedule, seconds), share=1.0, wells={}, recharge=problem.periods[0].recharge)
    return Season("TMAX", (stage,))


def _multiples(script: Script) -> list[float]:
    card = script["ALTERNATIVES"]
    multiples = card.get("MULTIPLES", [1.0])
    if min(multiples, default=0) < 0 or len(multiples) > _MOST_ALTERNATIVES:
        script.error(card, msg("give at most {limit} multiples, none negative", limit=_MOST_ALTERNATIVES), "MULTIPLES")
    return multiples


def _check_reserves(script: Script, model: Model) -> None:
    card = script["RESERVES"]
    if "RESERVES" in script and model.base is None:
        script.error(card, msg("the deck gives a transmissivity and no base, so its reserves are not known"))
    if "VOLUMES" in card and min(card["VOLUMES"]) < 0:
        script.error(card, msg("VOLUMES cannot be negative"), "VOLUMES")


def _note_what_is_taken(script: Script, problem: Problem) -> None:
    if len(problem.periods) > 1:
        message = msg(
            "the flow deck has {count} periods; the study takes only the first one's wells", count=len(problem.periods)
        )
        script.findings.append(script.at("warning", script["DECK"], message))
    if problem.length_unit != "m":
        message = msg(
            "the flow deck is in {unit}, so this deck's values are too: {unit}, {unit}/s and {unit}³/s",
            unit=problem.length_unit,
        )
        script.findings.append(script.at("warning", script["DECK"], message))


def _check_size(script: Script, policy: Policy, heads_a_period: int) -> None:
    card = script["YEARS"] if "YEARS" in script else script["PERIOD"]
    steps = policy.years * sum(stage.steps for stage in policy.stages)
    heads = policy.years * len(policy.periods) * heads_a_period
    if steps > limits.MOST_STEPS:
        message = msg("an alternative would take more than the limit of {limit:,} steps", limit=limits.MOST_STEPS)
        script.error(card, message)
    elif heads > limits.MOST_PRINTED_HEADS:
        message = msg("the heads at the periods' ends pass the limit of {limit:,}", limit=limits.MOST_PRINTED_HEADS)
        script.error(card, message)
    elif any(_has_vanishing_step(stage, policy.growth) for stage in policy.stages):
        message = msg("with this many steps and this growth, some steps would be vanishingly short")
        script.error(script["PERIOD"], message)


def _has_vanishing_step(stage: Stage, growth: float) -> bool:
    lengths = np.diff(stage.step_ends(growth), prepend=0)
    return lengths.min() < 1e-12 * stage.seconds


def _step_count(schedule: Schedule, seconds: float) -> int:
    """As many as the deck's own series needs to reach that time."""
    ratio = seconds / schedule.first_dt
    growth = schedule.growth
    count = math.log1p(ratio * (growth - 1)) / math.log(growth) if growth > 1 else ratio
    return max(math.ceil(min(count, 1e9) - 1e-9), 1)


def _nodes(script: Script, table: Table, model: Model) -> np.ndarray:
    """The flat index of each row's node."""
    rows, columns = model.area.shape
    outside = (table["ROW"] > rows) | (table["COLUMN"] > columns)
    message = msg("the grid has only {rows} rows and {columns} columns", rows=rows, columns=columns)
    script.reject_rows(table, outside, message)
    script.stop_on_errors()
    return ((table["ROW"] - 1) * columns + table["COLUMN"] - 1).astype(int)


def _season(script: Script, card: Statement, number: int, problem: Problem) -> Season:
    """A new stage begins whenever a well's rate changes."""
    nodes = _nodes(script, card.table, problem.model)
    _check_period(script, card, nodes, problem.model)
    begins = card.table["FROM"]
    rates = card.table["RATE"]
    recharge = card.get("QRE", card["RECHARGE"] * problem.periods[0].recharge)
    starts = np.unique(np.append(begins, 0))
    lengths = np.diff(starts, append=card["DAYS"]) * DAY
    stages = []
    wells: dict[int, float] = {}
    for start, seconds in zip(starts.tolist(), lengths.tolist(), strict=True):
        changing = begins == start
        wells = wells | dict(zip(nodes[changing].tolist(), rates[changing].tolist(), strict=True))
        steps = card.get("STEPS", _step_count(problem.schedule, seconds))
        stages.append(Stage(seconds, steps, card["PUMPING"], wells, recharge))
    return Season(card.get("NAME", str(number)), tuple(stages))


def _check_period(script: Script, card: Statement, nodes: np.ndarray, model: Model) -> None:
    table = card.table
    script.reject_rows(table, ~model.free.take(nodes), msg("the well is outside the aquifer or on a constant head"))
    script.reject_rows(table, table["FROM"] >= card["DAYS"], msg("FROM is not within the period"))
    _, first_rows = np.unique(np.column_stack([nodes, table["FROM"]]), axis=0, return_index=True)
    is_repeated = ~np.isin(np.arange(len(nodes)), first_rows)
    script.reject_rows(table, is_repeated, msg("this well already has a rate from that day"))
    if "QRE" in card and "RECHARGE" in card:
        script.error(card, msg("give QRE= or RECHARGE=, not both"), "QRE")
    script.stop_on_errors()


def _kept(script: Script, model: Model, boundaries: list[Boundary]) -> np.ndarray:
    """The nodes whose PUMP is no well."""
    card = script["KEEP"]
    kept = np.zeros(model.shape, bool)
    if "KEEP" in script:
        kept.flat[_nodes(script, card.table, model)] = True
    for name, lines in (("ROWS", kept), ("COLUMNS", kept.T)):
        for number in card.get(name, ()):
            if number % 1 or not 1 <= number <= len(lines):
                message = msg("{name} are numbered from 1 to {most}", name=name, most=len(lines))
                raise script.refusal(card, message, name)
            lines[int(number) - 1] = True
    for boundary in boundaries:
        kept |= boundary.nodes
    if boundaries and not (model.free & ~kept).any():
        script.error(boundaries[-1].card, msg("the boundaries leave no node of the aquifer"))
    elif not (model.free & ~kept).any():
        script.error(card, msg("KEEP leaves no node of the aquifer"))
    return kept
