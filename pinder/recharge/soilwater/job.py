"""The *SOILWATER deck: its cards and their checks."""

import numpy as np

from pinder.cards.keywords.grammar import COUNT, FLAG, FRACTION, NOT_NEGATIVE, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.recharge.soilwater.bucket import all_months, cyclic_water
from pinder.recharge.soilwater.result import SoilwaterResult

_MOST_MONTHS = 12_000

GRAMMAR = Grammar(
    "soilwater",
    (
        Keyword(
            "SOIL",
            "The root zone. It needs INITIAL= or CYCLE",
            options=(
                Item("CAPACITY", POSITIVE, "mm held at field capacity", True),
                Item("WILTING", NOT_NEGATIVE, "mm held at the wilting point; by default 0"),
                Item("INITIAL", NOT_NEGATIVE, "mm held before the first month"),
                Item("CYCLE", FLAG, "start with the moisture that the record ends with; needs whole years"),
            ),
            required=True,
        ),
        Keyword(
            "MONTHS",
            "The record, with no month skipped",
            options=(Item("PAN", POSITIVE, "potential evapotranspiration over EVAPORATION; by default 1"),),
            columns=(
                Item("MONTH", COUNT, "1 to 12", True),
                Item("RAIN", NOT_NEGATIVE, "mm", True),
                Item("EVAPORATION", NOT_NEGATIVE, "mm: potential evapotranspiration, or a pan's with PAN=", True),
            ),
            required=True,
        ),
        Keyword(
            "RUNOFF",
            "Rain that never enters the soil; by default none",
            options=(Item("COEFFICIENT", FRACTION, "its share of each month's rain", True),),
        ),
        Keyword("BASIN", "The land recharged, for volumes and PUMP", options=(Item("AREA", POSITIVE, "km²", True),)),
    ),
)


def build(script: Script) -> CompanionDeck:
    _check_soil(script, script["SOIL"])
    _check_months(script, script["MONTHS"])
    script.stop_on_errors()
    return CompanionDeck(script)


def _check_soil(script: Script, soil: Statement) -> None:
    wilting, capacity = soil.get("WILTING", 0.0), soil["CAPACITY"]
    if wilting >= capacity:
        script.error(soil, "WILTING must be less than CAPACITY", "WILTING")
    elif not wilting <= soil.get("INITIAL", capacity) <= capacity:
        script.error(soil, f"INITIAL must be from the wilting point, {wilting:g}, to CAPACITY, {capacity:g}", "INITIAL")
    if ("INITIAL" in soil) == ("CYCLE" in soil):
        script.error(soil, "SOIL needs either INITIAL= or CYCLE", "CYCLE")


def _check_months(script: Script, card: Statement) -> None:
    table = card.table
    if not 0 < len(table) <= _MOST_MONTHS:
        script.error(card, f"MONTHS has {len(table):,} rows, but needs from 1 to {_MOST_MONTHS:,}")
    elif (table["MONTH"] > 12).any():
        script.reject_rows(table, table["MONTH"] > 12, "MONTH must be from 1 to 12")
    elif (is_skip := np.r_[False, np.diff(table["MONTH"]) % 12 != 1]).any():
        script.reject_rows(table, is_skip, "MONTH does not follow the month above", "the balance cannot cross a gap")
    elif "CYCLE" in script["SOIL"] and len(table) % 12:
        script.error(script["SOIL"], f"CYCLE needs whole years, but MONTHS has {len(table)} rows", "CYCLE")


def run(deck: CompanionDeck, options: Options, progress: Progress | None = None) -> Result:
    script = deck.script
    soil, table = script["SOIL"], script["MONTHS"].table
    runoff = table["RAIN"] * script["RUNOFF"].get("COEFFICIENT", 0.0)
    demand = table["EVAPORATION"] * script["MONTHS"].get("PAN", 1.0)
    wilting, infiltration = soil.get("WILTING", 0.0), table["RAIN"] - runoff
    capacity = soil["CAPACITY"] - wilting
    water = cyclic_water(capacity, infiltration, demand) if "CYCLE" in soil else soil["INITIAL"] - wilting
    evapotranspiration, percolation, held = np.array(all_months(water, capacity, infiltration, demand)).T
    months = {
        "month": table["MONTH"].astype(int),
        "rain": table["RAIN"],
        "runoff": runoff,
        "potential": demand,
        "evapotranspiration": evapotranspiration,
        "moisture": held + wilting,
        "percolation": percolation,
    }
    return SoilwaterResult(script, months, water + wilting)
