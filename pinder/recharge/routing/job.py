"""Reading and running a *ROUTING deck."""

import math
from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import HOUR
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.recharge.gaps import check_hydrograph
from pinder.recharge.routing.cards import GRAMMAR, MONTHS, MOST_STEPS
from pinder.recharge.routing.operation import Operation, operate
from pinder.recharge.routing.pool import Gate, Hydrograph, Overtopped, Reservoir, StepTooLong, Weir, route, step_error
from pinder.recharge.routing.result import RoutingResult

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class RoutingDeck(CompanionDeck):
    reservoir: Reservoir
    inflow: Hydrograph
    times: np.ndarray


def build(script: Script) -> RoutingDeck:
    _check_tables(script)
    script.stop_on_errors()
    _check_works(script)
    _check_months(script)
    card = script["ROUTE"]
    steps = max(math.ceil(card["HOURS"] / card["STEP"] - 1e-9), 1)
    if steps > MOST_STEPS:
        script.error(card, f"STEP makes {steps:.6g} steps, and the most is {MOST_STEPS:,}", "STEP")
    script.stop_on_errors()
    times = np.append(np.arange(steps) * card["STEP"], card["HOURS"]) * HOUR
    return RoutingDeck(script, _reservoir(script), _inflow(script), times)


def _check_tables(script: Script) -> None:
    for card in script.all("STORAGE", "INFLOW"):
        if len(card.table) < 2:
            script.error(card, f"{card.keyword.name} needs two rows or more")
        elif card.keyword.name == "INFLOW":
            check_hydrograph(script, card)
        else:
            for name in ("LEVEL", "VOLUME"):
                falls = np.diff(card.table[name], prepend=-np.inf) <= 0
                script.reject_rows(card.table, falls, f"{name} must be greater than in the row above")


def _check_works(script: Script) -> None:
    low, high = script["STORAGE"].table["LEVEL"][[0, -1]]
    for keyword, item in (("SPILLWAY", "CREST"), ("GATE", "SILL"), ("ROUTE", "LEVEL")):
        if not low <= (level := script[keyword].get(item, low)) <= high:
            script.error(script[keyword], f"{item} is {level:g}, outside the STORAGE table, {low:g} to {high:g}", item)
    if not script.all("SPILLWAY", "GATE"):
        script.error(script["ROUTE"], "the pool has no outlet", hint="add a SPILLWAY card, a GATE card, or both")
    if script["GATE"].get("CD", 0) > 1:
        script.error(script["GATE"], "CD cannot be more than 1", "CD")


def _check_months(script: Script) -> None:
    runoff = script["RUNOFF"]
    evaporation = script["EVAPORATION"]
    if "VOLUMES" in evaporation and (len(evaporation["VOLUMES"]) != len(MONTHS) or min(evaporation["VOLUMES"]) < 0):
        script.error(evaporation, "EVAPORATION needs twelve volumes, none of them negative", "VOLUMES")
    if "RUNOFF" not in script:
        if "EVAPORATION" in script:
            script.error(evaporation, "EVAPORATION acts only on a RUNOFF table, and there is none")
    elif not script["GATE"].get("SILL", np.inf) < script["SPILLWAY"].get("CREST", -np.inf):
        script.error(runoff, "RUNOFF needs a GATE, and a SPILLWAY whose crest is above the gate's sill")
    elif not len(runoff.table) or not _monthly(runoff).any():
        script.error(runoff, "the RUNOFF table has no water in it")
    else:
        skips = np.append(False, np.diff(runoff.table["YEAR"]) != 1)
        script.reject_rows(runoff.table, skips, "YEAR must be the one after that of the row above")


def _monthly(card: Statement) -> np.ndarray:
    return np.column_stack([card.table[month] for month in MONTHS]) * card["SCALE"]


def _reservoir(script: Script) -> Reservoir:
    curve = script["STORAGE"]
    crest = script["SPILLWAY"]
    outlet = script["GATE"]
    spillway = Weir(crest["CREST"], crest["LENGTH"], crest["C"]) if "SPILLWAY" in script else None
    gate = None
    if "GATE" in script:
        gate = Gate(Weir(outlet["SILL"], outlet["WIDTH"], outlet["C"]), outlet["HEIGHT"], outlet["CD"])
    return Reservoir(curve.table["LEVEL"], curve.table["VOLUME"] * curve["SCALE"], spillway, gate)


def _inflow(script: Script) -> Hydrograph:
    if "INFLOW" not in script:
        return Hydrograph(np.zeros(1), np.zeros(1))
    return Hydrograph(script["INFLOW"].table["TIME"] * HOUR, script["INFLOW"].table["DISCHARGE"])


def _operation(script: Script, reservoir: Reservoir) -> Operation:
    card = script["EVAPORATION"]
    evaporation = np.array(card.get("VOLUMES", [0.0] * len(MONTHS))) * card["SCALE"]
    dead = reservoir.storage(script["GATE"]["SILL"])
    full = reservoir.storage(script["SPILLWAY"]["CREST"])
    return operate(_monthly(script["RUNOFF"]), evaporation, dead, full)


def run(deck: RoutingDeck, options: Options, progress: Progress | None = None) -> Result:
    script = deck.script
    try:
        passage = route(deck.reservoir, deck.inflow, script["ROUTE"]["LEVEL"], deck.times)
        error = step_error(deck.reservoir, deck.inflow, passage)
    except Overtopped as stop:
        raise Remark("overtopped", script["STORAGE"], {"hours": stop.args[0] / HOUR}).refusal(script) from None
    except StepTooLong as stop:
        raise Remark("overdrawn", script["ROUTE"], {"hours": stop.args[0] / HOUR}).refusal(script) from None
    operation = _operation(script, deck.reservoir) if "RUNOFF" in script else None
    return RoutingResult(script, deck.inflow, passage, error, operation)
