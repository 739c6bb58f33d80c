"""Checks of sense on a basin and its rain gauges."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.printing.companion import Remark
from pinder.recharge.rainfall.basin import Basin, Plan

_WETTEST_YEAR = 26_500  # mm, about the most ever gauged
_LARGEST_BASIN = 7e6  # km², the Amazon's
_LIKELY_FACTOR = 2


def question_basin(script: Script, basin: Basin) -> Iterator[Remark]:
    """Of values that no basin has."""
    card = script.all("AREAS", "STATIONS")[0]
    wettest = int(basin.rain.argmax())
    if basin.rain[wettest] > _WETTEST_YEAR:
        yield Remark("too_wet", card, {"name": basin.names[wettest], "rain": basin.rain[wettest]})
    if basin.area > _LARGEST_BASIN:
        yield Remark("too_large", card, {"area": basin.area})
    runoff = script["RUNOFF"]
    if not 1 / _LIKELY_FACTOR <= runoff["FACTOR"] <= _LIKELY_FACTOR:
        yield Remark("odd_factor", runoff, {"factor": runoff["FACTOR"]})


def question_plan(script: Script, basin: Basin, plan: Plan) -> Iterator[Remark]:
    """Of where the stations stand, and whether their polygons fill the outline."""
    card = script["STATIONS"]
    if unused := int((basin.areas == 0).sum()):
        yield Remark("no_weight", card, {"count": unused}, "note")
    distances = np.maximum(plan.outline.min(axis=0) - plan.stations, plan.stations - plan.outline.max(axis=0))
    if distances.max(axis=1).min() > np.ptp(plan.outline, axis=0).max():
        yield Remark("far_away", card)
    if not np.isclose(basin.areas.sum(), basin.area, rtol=1e-6, atol=0):
        yield Remark("unfilled", card, {"percent": 100 * basin.areas.sum() / basin.area})
