"""The *SOILWATER deck: its cards and their checks."""

from dataclasses import dataclass, replace

import numpy as np

from pinder.cards.keywords.grammar import (
    COUNT,
    FLAG,
    FRACTION,
    NOT_NEGATIVE,
    NUMBER,
    NUMBERS,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
)
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.recharge.grammar import RAIN_HEADINGS
from pinder.recharge.soilwater.bucket import all_months, cyclic_water
from pinder.recharge.soilwater.record import Record, read_months, sum_days
from pinder.recharge.soilwater.result import Site, SoilwaterResult

_PAN = Item("PAN", POSITIVE, "potential evapotranspiration over EVAPORATION", default=1.0)
_RAIN = Item("RAIN", NOT_NEGATIVE, "mm", True, unit="mm", headings=RAIN_HEADINGS)
_EVAPORATION = Item(
    "EVAPORATION",
    NOT_NEGATIVE,
    "mm: potential evapotranspiration, or a pan's with PAN=",
    True,
    unit="mm",
    headings=("pet", "etp", "eto", "et0", "evapotranspiration", "evapotranspiracion", "evaporacion", "evap", "et"),
)

GRAMMAR = Grammar(
    "soilwater",
    (
        Keyword(
            "SOIL",
            "The root zone. It needs INITIAL= or CYCLE",
            options=(
                Item("CAPACITY", POSITIVE, "mm held at field capacity", True),
                Item("WILTING", NOT_NEGATIVE, "mm held at the wilting point", default=0.0),
                Item("INITIAL", NOT_NEGATIVE, "mm held before the first month"),
                Item("CYCLE", FLAG, "start with the moisture that the record ends with; needs whole years"),
            ),
            required=True,
        ),
        Keyword(
            "MONTHS",
            "The record, with no month skipped",
            options=(_PAN,),
            columns=(
                Item("MONTH", COUNT, "1 to 12, a name or a date", True),
                _RAIN,
                _EVAPORATION,
                Item("YEAR", TEXT, "to date the months"),
            ),
        ),
        Keyword(
            "DAYS",
            "Or a daily record, which is summed by months",
            options=(_PAN,),
            columns=(
                Item("DAY", NUMBER, "its date", True, unit="d", dated=True),
                replace(_RAIN, unit="mm/d"),
                replace(_EVAPORATION, meaning="as in MONTHS", unit="mm/d", required=False),
            ),
        ),
        Keyword(
            "EVAPORATION",
            "The same every year, for a record of rain alone",
            (Item("DEPTHS", NUMBERS, "twelve in mm, from January, between commas", True),),
        ),
        Keyword(
            "RUNOFF",
            "Rain that never enters the soil; by default none",
            options=(Item("COEFFICIENT", FRACTION, "its share of each month's rain", True),),
        ),
        Keyword("BASIN", "The land recharged, for volumes and PUMP", options=(Item("AREA", POSITIVE, "km²", True),)),
    ),
)


@dataclass(frozen=True, eq=False)
class SoilwaterDeck(CompanionDeck):
    record: Record
    pan: float


def build(script: Script) -> SoilwaterDeck:
    cards = script.all("MONTHS", "DAYS")
    _check_soil(script, script["SOIL"])
    if len(cards) != 1:
        raise script.refusal(
            cards[-1] if cards else script["MONTHS"], "a *SOILWATER deck needs a MONTHS card or a DAYS card"
        )
    record = read_months(script, cards[0]) if "MONTHS" in script else sum_days(script, cards[0])
    if "EVAPORATION" in script:
        record = _with_yearly_evaporation(script, record)
    if "CYCLE" in script["SOIL"] and len(record.month) % 12:
        script.error(
            script["SOIL"], f"CYCLE needs whole years, but the record's months number {len(record.month)}", "CYCLE"
        )
    script.stop_on_errors()
    return SoilwaterDeck(script, record, cards[0]["PAN"])


def _check_soil(script: Script, soil: Statement) -> None:
    wilting = soil["WILTING"]
    capacity = soil["CAPACITY"]
    if wilting >= capacity:
        script.error(soil, "WILTING must be less than CAPACITY", "WILTING")
    elif not wilting <= soil.get("INITIAL", capacity) <= capacity:
        script.error(soil, f"INITIAL must be from the wilting point, {wilting:g}, to CAPACITY, {capacity:g}", "INITIAL")
    if ("INITIAL" in soil) == ("CYCLE" in soil):
        script.error(soil, "SOIL needs either INITIAL= or CYCLE", "CYCLE")


def _with_yearly_evaporation(script: Script, record: Record) -> Record:
    card = script["EVAPORATION"]
    if record.evaporation is not None:
        raise script.refusal(card, "the table already has a column of EVAPORATION")
    if len(card["DEPTHS"]) != 12 or min(card["DEPTHS"]) < 0:
        raise script.refusal(card, "EVAPORATION needs twelve depths, none of them negative", "DEPTHS")
    return record._replace(evaporation=np.array(card["DEPTHS"])[record.month - 1])


def run(deck: SoilwaterDeck, options: Options, progress: Progress | None = None) -> Result:
    soil = deck.script["SOIL"]
    record = deck.record
    runoff_coefficient = deck.script["RUNOFF"].get("COEFFICIENT", 0.0)
    runoff = record.rain * runoff_coefficient
    infiltration = record.rain - runoff
    demand = np.zeros_like(runoff) if record.evaporation is None else record.evaporation * deck.pan
    wilting = soil["WILTING"]
    capacity = soil["CAPACITY"] - wilting
    water = cyclic_water(capacity, infiltration, demand) if "CYCLE" in soil else soil["INITIAL"] - wilting
    evapotranspiration, percolation, held = np.array(all_months(water, capacity, infiltration, demand)).T
    months = {
        "month": record.month,
        "rain": record.rain,
        "runoff": runoff,
        "potential": demand,
        "evapotranspiration": evapotranspiration,
        "moisture": held + wilting,
        "percolation": percolation,
    }
    area = deck.script["BASIN"].get("AREA")
    site = Site(soil["CAPACITY"], wilting, water + wilting, deck.pan, runoff_coefficient, area)
    return SoilwaterResult(deck.script, site, record, months)
