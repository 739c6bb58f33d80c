"""Reading and running a *RAINFALL deck."""

from dataclasses import dataclass

import numpy as np
import shapely

from pinder.cards.keywords.script import CompanionDeck, Script, Table
from pinder.cards.options import Options, Progress
from pinder.messages import msg
from pinder.printing.result import Result
from pinder.recharge.rainfall.basin import Basin, Plan
from pinder.recharge.rainfall.cards import GRAMMAR, KILOMETRES
from pinder.recharge.rainfall.checks import check_cards, check_positions, checked_outline, question_basin, question_plan
from pinder.recharge.rainfall.figures import rainfall_figures
from pinder.recharge.rainfall.monthly import MonthlyRain, read_series
from pinder.recharge.rainfall.result import RainfallResult
from pinder.recharge.rainfall.thiessen import thiessen_cells

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class RainfallDeck(CompanionDeck):
    """`stations` is the AREAS or the STATIONS table. Only the second has an outline, in the deck's unit."""

    stations: Table
    outline: np.ndarray | None
    monthly: MonthlyRain | None = None


def build(script: Script) -> RainfallDeck:
    """Raises DeckError unless the stations have areas, or places and an outline."""
    check_cards(script)
    script.stop_on_errors()
    if "AREAS" in script:
        stations = script["AREAS"].table
        if not stations["AREA"].any():
            raise script.refusal(script["AREAS"], msg("the areas add up to nothing"))
        outline = None
    else:
        check_positions(script)
        script.stop_on_errors()
        stations = script["STATIONS"].table
        outline = checked_outline(script, script["OUTLINE"])
    return RainfallDeck(script, stations, outline, read_series(script, stations.names))


def run(deck: RainfallDeck, options: Options, progress: Progress | None = None) -> Result:
    """Share the basin among its stations, and weigh their rain."""
    script = deck.script
    stations = deck.stations
    if deck.outline is None:
        plan = None
        basin = Basin(stations.names, stations["RAIN"], stations["AREA"], float(stations["AREA"].sum()))
    else:
        plan = _plan(script, stations, deck.outline)
        basin = _measured_basin(stations, plan)
    remarks = list(question_basin(script, basin))
    if plan:
        remarks += question_plan(script, basin, plan)
    runoff = script["RUNOFF"]
    figures = rainfall_figures(basin, deck.monthly, runoff.get("COEFFICIENT"), runoff["FACTOR"])
    return RainfallResult(script, basin, plan, figures, remarks)


def _plan(script: Script, stations: Table, outline: np.ndarray) -> Plan:
    card = script["OUTLINE"]
    return Plan(
        stations=stations.xy,
        outline=outline,
        cells=thiessen_cells(stations.xy, outline),
        unit=card["UNIT"].lower(),
        projection=card.table.projection or stations.projection,
    )


def _measured_basin(stations: Table, plan: Plan) -> Basin:
    to_km2 = KILOMETRES[plan.unit.upper()] ** 2
    return Basin(
        names=stations.names,
        rain=stations["RAIN"],
        areas=shapely.area(plan.cells) * to_km2,
        area=shapely.Polygon(plan.outline).area * to_km2,
    )
