"""The *ROUTING deck: its cards, and the reservoir that they describe."""

import math
from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, NUMBER, NUMBERS, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import HOUR
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.recharge.grammar import HYDROGRAPH
from pinder.recharge.routing.operation import Operation, operate
from pinder.recharge.routing.pool import Gate, Hydrograph, Overtopped, Reservoir, StepTooLong, Weir, route, step_error
from pinder.recharge.routing.result import RoutingResult

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MOST_STEPS = 10_000
_SCALE = Item("SCALE", POSITIVE, "m³ in one unit of these volumes; 1 by default")
_WEIR = Item("C", POSITIVE, "C in Q = C L H^1.5, m^0.5/s", True)

GRAMMAR = Grammar(
    "routing",
    (
        Keyword(
            "STORAGE",
            "The pool's capacity curve, from the bottom up, straight between rows",
            options=(_SCALE,),
            columns=(Item("LEVEL", NUMBER, "m", True), Item("VOLUME", NOT_NEGATIVE, "held at that level", True)),
            required=True,
        ),
        Keyword(
            "SPILLWAY",
            "A free weir",
            options=(Item("CREST", NUMBER, "its level, m", True), Item("LENGTH", POSITIVE, "m", True), _WEIR),
        ),
        Keyword(
            "GATE",
            "A rectangular outlet: an orifice when it runs full, else a weir",
            options=(
                Item("SILL", NUMBER, "level of its floor, m", True),
                Item("WIDTH", POSITIVE, "m", True),
                Item("HEIGHT", POSITIVE, "of the opening, m", True),
                Item("CD", POSITIVE, "Cd in Q = Cd A √(2gh), at most 1", True),
                _WEIR,
            ),
        ),
        Keyword(
            "INFLOW",
            "The flood, straight between rows and dry outside them",
            columns=HYDROGRAPH,
        ),
        Keyword(
            "ROUTE",
            "The run, from time 0",
            options=(
                Item("LEVEL", NUMBER, "of the pool at first, m", True),
                Item("HOURS", POSITIVE, "its length", True),
                Item("STEP", POSITIVE, f"hours; at most {_MOST_STEPS:,} steps", True),
            ),
            required=True,
        ),
        Keyword(
            "RUNOFF",
            "Monthly runoff, for the yearly efficiency; needs GATE and SPILLWAY",
            options=(_SCALE,),
            columns=(
                Item("YEAR", COUNT, "one after another", True),
                *(Item(month, NOT_NEGATIVE, "volume", True) for month in MONTHS),
            ),
        ),
        Keyword(
            "EVAPORATION",
            "What the pool loses each month if it has the water; for RUNOFF only",
            (Item("VOLUMES", NUMBERS, "twelve, from January, between commas", True),),
            (_SCALE,),
        ),
    ),
)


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
    if steps > _MOST_STEPS:
        script.error(card, f"STEP makes {steps:.6g} steps, and the most is {_MOST_STEPS:,}", "STEP")
    script.stop_on_errors()
    times = np.append(np.arange(steps) * card["STEP"], card["HOURS"]) * HOUR
    return RoutingDeck(script, _reservoir(script), _inflow(script), times)


def _check_tables(script: Script) -> None:
    rising = {"STORAGE": ("LEVEL", "VOLUME"), "INFLOW": ("TIME",)}
    for card in script.all(*rising):
        if len(card.table) < 2:
            script.error(card, f"{card.keyword.name} needs two rows or more")
            continue
        for name in rising[card.keyword.name]:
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
    runoff, evaporation = script["RUNOFF"], script["EVAPORATION"]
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
    return np.column_stack([card.table[month] for month in MONTHS]) * card.get("SCALE", 1)


def _reservoir(script: Script) -> Reservoir:
    curve, crest, outlet = script["STORAGE"], script["SPILLWAY"], script["GATE"]
    spillway = Weir(crest["CREST"], crest["LENGTH"], crest["C"]) if "SPILLWAY" in script else None
    gate = None
    if "GATE" in script:
        gate = Gate(Weir(outlet["SILL"], outlet["WIDTH"], outlet["C"]), outlet["HEIGHT"], outlet["CD"])
    return Reservoir(curve.table["LEVEL"], curve.table["VOLUME"] * curve.get("SCALE", 1), spillway, gate)


def _inflow(script: Script) -> Hydrograph:
    if "INFLOW" not in script:
        return Hydrograph(np.zeros(1), np.zeros(1))
    return Hydrograph(script["INFLOW"].table["TIME"] * HOUR, script["INFLOW"].table["DISCHARGE"])


def _operation(script: Script, reservoir: Reservoir) -> Operation:
    card = script["EVAPORATION"]
    evaporation = np.array(card.get("VOLUMES", [0.0] * len(MONTHS))) * card.get("SCALE", 1)
    dead, full = reservoir.storage(script["GATE"]["SILL"]), reservoir.storage(script["SPILLWAY"]["CREST"])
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
