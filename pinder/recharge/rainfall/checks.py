"""Faults that stop a *RAINFALL deck, and checks of sense on a basin and its rain gauges."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.recharge.rainfall.basin import Basin, Plan
from pinder.recharge.rainfall.cards import KILOMETRES
from pinder.recharge.rainfall.thiessen import first_crossing, is_flat

_MOST_ROWS = {"STATIONS": 500, "OUTLINE": 100_000}
_FARTHEST = 1e5  # km; no map reaches so far, and the polygons would lose their digits
_WETTEST_YEAR = 26_500  # mm, about the most ever gauged
_LARGEST_BASIN = 7e6  # km², the Amazon's
_LIKELY_FACTOR = 2


def check_cards(script: Script) -> None:
    """Record an error for a wrong choice of cards, and for a table that is empty or too long."""
    cards = script.all("AREAS", "STATIONS", "OUTLINE")
    names = {card.keyword.name for card in cards}
    if names not in ({"AREAS"}, {"STATIONS", "OUTLINE"}):
        blamed = cards[-1] if cards else script["AREAS"]
        script.error(blamed, msg("give either AREAS, or both STATIONS and OUTLINE"))
    for card in cards:
        name = card.keyword.name
        rows = len(card.table)
        most = _MOST_ROWS.get(name, np.inf)
        if not rows:
            script.error(card, msg("{name} has no rows", name=name))
        elif rows > most:
            script.error(
                card, msg("{name} has {rows:,} rows, but the most is {most:,}", name=name, rows=rows, most=most)
            )


def check_positions(script: Script) -> None:
    """Record an error for a point off any map, or two stations at one place. Raises DeckError if there is no unit."""
    outline = script["OUTLINE"]
    if "UNIT" not in outline and outline.table.projection is None:
        raise script.refusal(outline, msg("OUTLINE needs UNIT=, or DEGREES"))
    for card in script.all("STATIONS", "OUTLINE"):
        distances = np.abs(card.table.xy).max(axis=1) * KILOMETRES[outline["UNIT"]]
        message = msg("the point is over {distance:,.0f} km from the origin", distance=_FARTHEST)
        script.reject_rows(card.table, distances > _FARTHEST, message, msg("check UNIT="), ("X", "Y"))
    stations = script["STATIONS"].table
    _, first_at_each_place = np.unique(stations.xy, axis=0, return_index=True)
    is_repeat = np.ones(len(stations), bool)
    is_repeat[first_at_each_place] = False
    script.reject_rows(stations, is_repeat, msg("an earlier station stands at the same place"), columns=("X", "Y"))


def checked_outline(script: Script, card: Statement) -> np.ndarray:
    """The corners, where one given twice counts once. Raises DeckError unless they enclose a simple polygon."""
    corners = card.table.xy
    if is_flat(corners):
        hint = msg("it needs three corners that are not in line")
        raise script.refusal(card, msg("the outline encloses no area"), hint=hint)
    differs_from_next = (corners != np.roll(corners, -1, axis=0)).any(axis=1)
    rows = np.flatnonzero(differs_from_next)
    outline = corners[rows]
    if crossing := first_crossing(outline):
        earlier_row, later_row = rows[list(crossing)].tolist()
        message = msg("the edge from this corner meets the edge from row {row} of OUTLINE", row=earlier_row + 1)
        hint = msg("give the corners in order round the basin")
        script.findings.append(script.at_row("error", card.table, later_row, message, hint))
    script.stop_on_errors()
    return outline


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
    unused = int((basin.areas == 0).sum())
    if unused:
        yield Remark("no_weight", card, {"count": unused}, "note")
    south_west = plan.outline.min(axis=0)
    north_east = plan.outline.max(axis=0)
    distances = np.maximum(south_west - plan.stations, plan.stations - north_east).max(axis=1)
    basin_width = (north_east - south_west).max()
    if distances.min() > basin_width:
        yield Remark("far_away", card)
    if not np.isclose(basin.areas.sum(), basin.area, rtol=1e-6, atol=0):
        yield Remark("unfilled", card, {"percent": 100 * basin.areas.sum() / basin.area})
