"""Faults of the soil, and checks of sense on a soil-water balance. Depths are in mm."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.printing.companion import Remark

_MOST_IN_A_MONTH = {"rain": 3500, "potential": 600}  # beyond the monsoon's wettest hills and the hottest deserts
_LEAST_PEAK_DEMAND = 15  # even the tundra's summer asks more
_THINNEST_SOIL = 2


def check_soil(script: Script, soil: Statement) -> None:
    """Record the errors of the SOIL card."""
    wilting = soil["WILTING"]
    capacity = soil["CAPACITY"]
    if wilting >= capacity:
        script.error(soil, msg("WILTING must be less than CAPACITY"), "WILTING")
    elif "INITIAL" in soil and not wilting <= soil["INITIAL"] <= capacity:
        message = msg(
            "INITIAL must be from the wilting point, {wilting:g}, to CAPACITY, {capacity:g}",
            wilting=wilting,
            capacity=capacity,
        )
        script.error(soil, message, "INITIAL")
    if ("INITIAL" in soil) == ("CYCLE" in soil):
        script.error(soil, msg("SOIL needs either INITIAL= or CYCLE"), "CYCLE")


def question_months(script: Script, months: dict[str, np.ndarray], has_evaporation: bool) -> Iterator[Remark]:
    """Of the record's length, and of depths that are likely to be in another unit or codes for no value."""
    card = script.all("MONTHS", "DAYS")[0]
    count = len(months["month"])
    if count % 12:
        yield Remark("part_year", card, {"count": count})
    if not months["percolation"].any():
        yield Remark("no_percolation", card)
    for name, most in _MOST_IN_A_MONTH.items():
        if months[name].max() > most:
            step = int(months[name].argmax()) + 1
            yield Remark(f"too_much_{name}", card, {"step": step, "depth": months[name].max()})
    if not has_evaporation:
        yield Remark("no_evaporation", card)
    elif count >= 12 and months["potential"].max() < _LEAST_PEAK_DEMAND:
        yield Remark("too_little_potential", card, {"depth": months["potential"].max()})
    if script["SOIL"]["CAPACITY"] < _THINNEST_SOIL:
        yield Remark("thin_soil", script["SOIL"])
