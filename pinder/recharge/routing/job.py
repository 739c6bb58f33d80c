"""Reading and running a *ROUTING deck."""

import math
from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options, Progress
from pinder.cards.units import HOUR
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.recharge.grammar import MONTHS
from pinder.recharge.routing.cards import GRAMMAR, MOST_STEPS, monthly_runoff
from pinder.recharge.routing.checks import check_months, check_tables, check_works, question_routing
from pinder.recharge.routing.figures import flood_figures, yearly_figures
from pinder.recharge.routing.operation import Operation, operate
from pinder.recharge.routing.pool import Gate, Hydrograph, Overtopped, Reservoir, StepTooLong, Weir, route, step_error
from pinder.recharge.routing.result import RoutingResult

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class RoutingDeck(CompanionDeck):
    """`times` are the start of the run and the end of each step, in seconds."""

    reservoir: Reservoir
    inflow: Hydrograph
    times: np.ndarray


def build(script: Script) -> RoutingDeck:
    """Raises DeckError with the faults of the tables, or else with those of the other cards."""
    check_tables(script)
    script.stop_on_errors()
    check_works(script)
    check_months(script)
    card = script["ROUTE"]
    steps = max(math.ceil(card["HOURS"] / card["STEP"] - 1e-9), 1)
    if steps > MOST_STEPS:
        message = msg("STEP makes {steps:.6g} steps, and the most is {most:,}", steps=steps, most=MOST_STEPS)
        script.error(card, message, "STEP")
    script.stop_on_errors()
    times = np.append(np.arange(steps) * card["STEP"], card["HOURS"]) * HOUR
    return RoutingDeck(script, _reservoir(script), _inflow(script), times)


def _reservoir(script: Script) -> Reservoir:
    spillway = None
    if "SPILLWAY" in script:
        card = script["SPILLWAY"]
        spillway = Weir(card["CREST"], card["LENGTH"], card["C"])
    gate = None
    if "GATE" in script:
        card = script["GATE"]
        sill = Weir(card["SILL"], card["WIDTH"], card["C"])
        gate = Gate(sill, card["HEIGHT"], card["CD"])
    curve = script["STORAGE"]
    return Reservoir(curve.table["LEVEL"], curve.table["VOLUME"] * curve["SCALE"], spillway, gate)


def _inflow(script: Script) -> Hydrograph:
    if "INFLOW" not in script:
        return Hydrograph(np.zeros(1), np.zeros(1))
    table = script["INFLOW"].table
    return Hydrograph(table["TIME"] * HOUR, table["DISCHARGE"])


def _operation(script: Script, reservoir: Reservoir) -> Operation:
    card = script["EVAPORATION"]
    evaporation = np.array(card.get("VOLUMES", [0.0] * len(MONTHS))) * card["SCALE"]
    dead = reservoir.storage(script["GATE"]["SILL"])
    full = reservoir.storage(script["SPILLWAY"]["CREST"])
    return operate(monthly_runoff(script["RUNOFF"]), evaporation, dead, full)


def run(deck: RoutingDeck, options: Options, progress: Progress | None = None) -> Result:
    """Route the flood, and operate the dam through any RUNOFF. Raises DeckError if the pool leaves its curve."""
    script = deck.script
    try:
        passage = route(deck.reservoir, deck.inflow, script["ROUTE"]["LEVEL"], deck.times)
        error = step_error(deck.reservoir, deck.inflow, passage)
    except Overtopped as stop:
        remark = Remark("overtopped", script["STORAGE"], {"hours": stop.time / HOUR})
        raise remark.refusal(script) from None
    except StepTooLong as stop:
        remark = Remark("overdrawn", script["ROUTE"], {"hours": stop.time / HOUR})
        raise remark.refusal(script) from None
    flood = flood_figures(deck.inflow, passage, error, script["INFLOW"].table.timeline)
    yearly = None
    if "RUNOFF" in script:
        yearly = yearly_figures(script["RUNOFF"].table["YEAR"], _operation(script, deck.reservoir))
    works = {card.keyword.name: dict(card.given) for card in script.all("SPILLWAY", "GATE")}
    remarks = list(question_routing(script, deck.inflow, passage, error))
    return RoutingResult(script, works, flood, yearly, remarks)
