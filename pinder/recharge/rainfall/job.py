"""The *RAINFALL deck: its cards and their checks."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.grammar import FRACTION, NOT_NEGATIVE, NUMBER, PLACE, POSITIVE, TEXT, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement, Table
from pinder.cards.options import Options, Progress
from pinder.cards.units import LENGTHS
from pinder.printing.result import Result
from pinder.recharge.rainfall.result import Basin, Plan, RainfallResult
from pinder.recharge.rainfall.thiessen import area_of, first_crossing, thiessen_polygon

_KILOMETRES = {"KM": 1.0} | {name: metres / 1000 for name, metres in LENGTHS.items()}
_MOST_ROWS = {"STATIONS": 500, "OUTLINE": 10_000}
_FARTHEST = 1e5  # km; no map reaches so far, and the polygons would lose their digits
_NAME = Item("NAME", TEXT, "its name; by default its number")

GRAMMAR = Grammar(
    "rainfall",
    (
        Keyword(
            "AREAS",
            "Stations whose polygons are already measured. Every row needs RAIN and AREA",
            columns=(Item("RAIN", NOT_NEGATIVE, "mm"), Item("AREA", NOT_NEGATIVE, "km² inside the basin"), _NAME),
        ),
        Keyword(
            "STATIONS",
            "Or stations by position, in or out of the basin",
            columns=(
                *PLACE,
                Item("RAIN", NOT_NEGATIVE, "mm", True),
                _NAME,
            ),
        ),
        Keyword(
            "OUTLINE",
            "The basin's corners in order, for STATIONS. Every row needs X and Y",
            options=(Item("UNIT", tuple(_KILOMETRES), "of X and Y, here and in STATIONS", True),),
            columns=(Item("X", NUMBER, "east"), Item("Y", NUMBER, "north")),
        ),
        Keyword(
            "RUNOFF",
            "The volume that runs off: area × rain × FACTOR × COEFFICIENT",
            options=(
                Item("COEFFICIENT", FRACTION, "the share of the rain that runs off", True),
                Item("FACTOR", POSITIVE, "rain from isohyets over rain from the stations; by default 1"),
            ),
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class RainfallDeck(CompanionDeck):
    """`stations` is the AREAS or the STATIONS table. Only the second has an outline, in the deck's unit."""

    stations: Table
    outline: np.ndarray | None


def build(script: Script) -> RainfallDeck:
    _check_cards(script)
    script.stop_on_errors()
    if "AREAS" in script:
        table = script["AREAS"].table
        if not table["AREA"].any():
            raise script.refusal(script["AREAS"], "the areas add up to nothing")
        return RainfallDeck(script, table, None)
    _check_positions(script)
    script.stop_on_errors()
    return RainfallDeck(script, script["STATIONS"].table, _outline(script, script["OUTLINE"]))


def _check_cards(script: Script) -> None:
    cards = script.all("AREAS", "STATIONS", "OUTLINE")
    if {card.keyword.name for card in cards} not in ({"AREAS"}, {"STATIONS", "OUTLINE"}):
        script.error(cards[-1] if cards else script["AREAS"], "give either AREAS, or both STATIONS and OUTLINE")
    for card in cards:
        name = card.keyword.name
        if not len(card.table):
            script.error(card, f"{name} has no rows")
        elif len(card.table) > _MOST_ROWS.get(name, np.inf):
            script.error(card, f"{name} has {len(card.table):,} rows, but the most is {_MOST_ROWS[name]:,}")
        for column in (each.name for each in card.keyword.columns if each.is_numeric):
            hint = "leaving the row out would change the basin"
            script.reject_rows(card.table, np.isnan(card.table[column]), f"{column} is missing", hint)


def _check_positions(script: Script) -> None:
    for card in script.all("STATIONS", "OUTLINE"):
        reach = np.abs(card.table.xy).max(axis=1) * _KILOMETRES[script["OUTLINE"]["UNIT"]]
        script.reject_rows(
            card.table, reach > _FARTHEST, f"the point is over {_FARTHEST:,.0f} km from the origin", "check UNIT="
        )
    stations = script["STATIONS"].table
    is_repeat = np.ones(len(stations), bool)
    is_repeat[np.unique(stations.xy, axis=0, return_index=True)[1]] = False
    script.reject_rows(stations, is_repeat, "an earlier station stands at the same place")


def _outline(script: Script, card: Statement) -> np.ndarray:
    corners = card.table.xy
    rows = np.flatnonzero((corners != np.roll(corners, -1, axis=0)).any(axis=1))  # a corner given twice is one
    outline = corners[rows]
    if crossing := first_crossing(outline):
        first, second = (int(rows[corner]) for corner in crossing)
        message = f"the edge from this corner meets the edge from row {first + 1} of OUTLINE"
        script.found.append(
            script.at_row("error", card.table, second, message, "give the corners in order round the basin")
        )
    elif area_of(outline) <= 1e-9 * np.ptp(corners, axis=0).max() ** 2:
        script.error(card, "the outline encloses no area", hint="it needs three corners that are not in line")
    script.stop_on_errors()
    return outline


def run(deck: RainfallDeck, options: Options, progress: Progress | None = None) -> Result:
    table = deck.stations
    names = table.names
    if deck.outline is None:
        return RainfallResult(deck.script, Basin(names, table["RAIN"], table["AREA"], float(table["AREA"].sum())), None)
    positions, scale = table.xy, _KILOMETRES[deck.script["OUTLINE"]["UNIT"]]
    polygons = [thiessen_polygon(station, positions, deck.outline) for station in positions]
    areas = np.array([area_of(polygon) for polygon in polygons]) * scale**2
    basin = Basin(names, table["RAIN"], areas, area_of(deck.outline) * scale**2)
    return RainfallResult(deck.script, basin, Plan(positions, deck.outline, polygons))
