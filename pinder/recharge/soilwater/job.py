"""Reading and running a *SOILWATER deck."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options, Progress
from pinder.messages import msg
from pinder.printing.result import Result
from pinder.recharge.soilwater.bucket import all_months, cyclic_water
from pinder.recharge.soilwater.cards import GRAMMAR
from pinder.recharge.soilwater.checks import check_soil, question_months
from pinder.recharge.soilwater.figures import Site, record_totals
from pinder.recharge.soilwater.record import Record, read_months, sum_days
from pinder.recharge.soilwater.result import SoilwaterResult

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class SoilwaterDeck(CompanionDeck):
    """`pan` turns the record's evaporation into potential evapotranspiration."""

    record: Record
    pan: float


def build(script: Script) -> SoilwaterDeck:
    """Raises DeckError unless there is a soil, and one record without gaps."""
    soil = script["SOIL"]
    check_soil(script, soil)
    cards = script.all("MONTHS", "DAYS")
    if len(cards) != 1:
        blamed = cards[-1] if cards else script["MONTHS"]
        raise script.refusal(blamed, msg("a *SOILWATER deck needs a MONTHS card or a DAYS card"))
    card = cards[0]
    record = read_months(script, card) if "MONTHS" in script else sum_days(script, card)
    if "EVAPORATION" in script:
        record = _with_yearly_evaporation(script, record)
    count = len(record.month)
    if "CYCLE" in soil and count % 12:
        message = msg("CYCLE needs whole years, but the record's months number {count}", count=count)
        script.error(soil, message, "CYCLE")
    script.stop_on_errors()
    return SoilwaterDeck(script, record, card["PAN"])


def _with_yearly_evaporation(script: Script, record: Record) -> Record:
    card = script["EVAPORATION"]
    if record.evaporation is not None:
        raise script.refusal(card, msg("the table already has a column of EVAPORATION"))
    depths = np.array(card["DEPTHS"])
    if len(depths) != 12 or depths.min() < 0:
        raise script.refusal(card, msg("EVAPORATION needs twelve depths, none of them negative"), "DEPTHS")
    return record._replace(evaporation=depths[record.month - 1])


def run(deck: SoilwaterDeck, options: Options, progress: Progress | None = None) -> Result:
    """Carry the soil's water through the record, month by month."""
    script = deck.script
    record = deck.record
    runoff_coefficient = script["RUNOFF"]["COEFFICIENT"] if "RUNOFF" in script else 0.0
    runoff = record.rain * runoff_coefficient
    infiltration = record.rain - runoff
    demand = np.zeros_like(runoff) if record.evaporation is None else record.evaporation * deck.pan

    # The bucket counts only the water above the wilting point.
    soil = script["SOIL"]
    wilting = soil["WILTING"]
    capacity = soil["CAPACITY"] - wilting
    first_water = cyclic_water(capacity, infiltration, demand) if "CYCLE" in soil else soil["INITIAL"] - wilting
    balances = all_months(first_water, capacity, infiltration, demand)
    evapotranspiration, percolation, water = np.array(balances).T

    months = {
        "month": record.month,
        "rain": record.rain,
        "runoff": runoff,
        "potential": demand,
        "evapotranspiration": evapotranspiration,
        "moisture": water + wilting,
        "percolation": percolation,
    }
    site = Site(
        capacity=soil["CAPACITY"],
        wilting=wilting,
        initial=first_water + wilting,
        pan=deck.pan,
        runoff_coefficient=runoff_coefficient,
        area=script["BASIN"].get("AREA"),
    )
    remarks = list(question_months(script, months, record.has_evaporation))
    return SoilwaterResult(script, site, record, months, record_totals(site, record, months), remarks)
