"""The *RAINFALL deck: its cards and their checks."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from pinder.cards.keywords.grammar import (
    COUNT,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
    UnitOf,
    place,
)
from pinder.cards.keywords.script import CompanionDeck, Script, Statement, Table
from pinder.cards.options import Options, Progress
from pinder.cards.units import LENGTHS
from pinder.printing.result import Result
from pinder.recharge.grammar import RAIN_HEADINGS
from pinder.recharge.rainfall.basin import Basin, Plan
from pinder.recharge.rainfall.monthly import MonthlyRain, read_series
from pinder.recharge.rainfall.result import RainfallResult
from pinder.recharge.rainfall.thiessen import first_crossing, is_flat, thiessen_cells

_KILOMETRES = {"KM": 1.0} | {name: metres / 1000 for name, metres in LENGTHS.items()}
_MOST_ROWS = {"STATIONS": 500, "OUTLINE": 100_000}
_FARTHEST = 1e5  # km; no map reaches so far, and the polygons would lose their digits
_NAME = Item("NAME", TEXT, "its name; by default its number", headings=("station", "estacion", "gauge", "nombre"))
_RAIN = Item("RAIN", NOT_NEGATIVE, "mm", True, unit="mm", headings=RAIN_HEADINGS)
_AREA = Item("AREA", NOT_NEGATIVE, "km² inside the basin", True, unit="km2", headings=("superficie",), gaps=False)
_PLACE = place(UnitOf("OUTLINE", "UNIT"))

GRAMMAR = Grammar(
    "rainfall",
    (
        Keyword(
            "AREAS",
            "Stations whose polygons are already measured",
            columns=(replace(_RAIN, gaps=False), _AREA, _NAME),
        ),
        Keyword(
            "STATIONS",
            "Or stations by position, in or out of the basin",
            columns=(*_PLACE, _RAIN, _NAME),
        ),
        Keyword(
            "OUTLINE",
            "The basin's corners in order, for STATIONS",
            options=(
                Item(
                    "UNIT",
                    tuple(_KILOMETRES),
                    "of X and Y, here and in STATIONS; required but for degrees",
                    default="KM",
                ),
            ),
            columns=tuple(replace(column, gaps=False) for column in _PLACE),
        ),
        Keyword(
            "SERIES",
            "One station's monthly rain, with no month skipped. If one station has it, all must",
            (Item("STATION", TEXT, "its name", True),),
            columns=(
                Item("MONTH", COUNT, "1 to 12, a name or a date", True),
                _RAIN,
                Item("YEAR", TEXT, "if MONTH is no date"),
            ),
            repeats=True,
        ),
        Keyword(
            "RUNOFF",
            "The volume that runs off: area × rain × FACTOR × COEFFICIENT",
            options=(
                Item("COEFFICIENT", FRACTION, "the share of the rain that runs off", True),
                Item("FACTOR", POSITIVE, "rain from isohyets over rain from the stations", default=1.0),
            ),
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class RainfallDeck(CompanionDeck):
    """`stations` is the AREAS or the STATIONS table. Only the second has an outline, in the deck's unit."""

    stations: Table
    outline: np.ndarray | None
    monthly: MonthlyRain | None = None


def build(script: Script) -> RainfallDeck:
    _check_cards(script)
    script.stop_on_errors()
    if "AREAS" in script:
        table = script["AREAS"].table
        if not table["AREA"].any():
            raise script.refusal(script["AREAS"], "the areas add up to nothing")
        return RainfallDeck(script, table, None, read_series(script, table.names))
    _check_positions(script)
    script.stop_on_errors()
    table = script["STATIONS"].table
    return RainfallDeck(script, table, _outline(script, script["OUTLINE"]), read_series(script, table.names))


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


def _check_positions(script: Script) -> None:
    outline = script["OUTLINE"]
    if "UNIT" not in outline and outline.table.projection is None:
        raise script.refusal(outline, "OUTLINE needs UNIT=, or DEGREES")
    for card in script.all("STATIONS", "OUTLINE"):
        reach = np.abs(card.table.xy).max(axis=1) * _KILOMETRES[script["OUTLINE"]["UNIT"]]
        script.reject_rows(
            card.table,
            reach > _FARTHEST,
            f"the point is over {_FARTHEST:,.0f} km from the origin",
            "check UNIT=",
            ("X", "Y"),
        )
    stations = script["STATIONS"].table
    is_repeat = np.ones(len(stations), bool)
    is_repeat[np.unique(stations.xy, axis=0, return_index=True)[1]] = False
    script.reject_rows(stations, is_repeat, "an earlier station stands at the same place", columns=("X", "Y"))


def _outline(script: Script, card: Statement) -> np.ndarray:
    corners = card.table.xy
    rows = np.flatnonzero((corners != np.roll(corners, -1, axis=0)).any(axis=1))  # a corner given twice is one
    outline = corners[rows]
    if is_flat(corners):
        raise script.refusal(card, "the outline encloses no area", hint="it needs three corners that are not in line")
    if crossing := first_crossing(outline):
        first, second = rows[list(crossing)].tolist()
        message = f"the edge from this corner meets the edge from row {first + 1} of OUTLINE"
        hint = "give the corners in order round the basin"
        script.findings.append(script.at_row("error", card.table, second, message, hint))
    script.stop_on_errors()
    return outline


def run(deck: RainfallDeck, options: Options, progress: Progress | None = None) -> Result:
    table = deck.stations
    if deck.outline is None:
        basin = Basin(table.names, table["RAIN"], table["AREA"], float(table["AREA"].sum()))
        return RainfallResult(deck.script, basin, None, deck.monthly)
    unit = deck.script["OUTLINE"]["UNIT"]
    scale = _KILOMETRES[unit] ** 2
    cells = thiessen_cells(table.xy, deck.outline)
    basin = Basin(table.names, table["RAIN"], shapely.area(cells) * scale, shapely.Polygon(deck.outline).area * scale)
    projection = deck.script["OUTLINE"].table.projection or table.projection
    return RainfallResult(
        deck.script, basin, Plan(table.xy, deck.outline, cells, unit.lower(), projection), deck.monthly
    )
