"""Checks of sense on a soil-water balance. Depths are in mm."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.printing.companion import Remark

_MOST_IN_A_MONTH = {"rain": 3500, "potential": 600}  # beyond the monsoon's wettest hills and the hottest deserts
_LEAST_PEAK_DEMAND = 15  # even the tundra's summer asks more
_THINNEST_SOIL = 2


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
