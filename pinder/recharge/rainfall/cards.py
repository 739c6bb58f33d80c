"""The cards of a *RAINFALL deck."""

from dataclasses import replace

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
from pinder.cards.units import LENGTHS
from pinder.messages import msg
from pinder.recharge.grammar import RAIN_HEADINGS

KILOMETRES = {"KM": 1.0} | {name: metres / 1000 for name, metres in LENGTHS.items()}
_NAME = Item("NAME", TEXT, "its name; by default its number", headings=("station", "estacion", "gauge", "nombre"))
_RAIN = Item("RAIN", NOT_NEGATIVE, "mm", True, unit="mm", headings=RAIN_HEADINGS)
_AREA = Item("AREA", NOT_NEGATIVE, "km² inside the basin", True, unit="km2", headings=("superficie",), gaps=False)
_PLACE = place(UnitOf("OUTLINE", "UNIT"))

GRAMMAR = Grammar(
    "rainfall",
    (
        Keyword(
            "AREAS",
            msg("Stations whose polygons are already measured"),
            columns=(replace(_RAIN, gaps=False), _AREA, _NAME),
        ),
        Keyword(
            "STATIONS",
            msg("Or stations by position, in or out of the basin"),
            columns=(*_PLACE, _RAIN, _NAME),
        ),
        Keyword(
            "OUTLINE",
            msg("The basin's corners in order, for STATIONS"),
            options=(
                Item(
                    "UNIT",
                    tuple(KILOMETRES),
                    "of X and Y, here and in STATIONS; required but for degrees",
                    default="KM",
                ),
            ),
            columns=tuple(replace(column, gaps=False) for column in _PLACE),
        ),
        Keyword(
            "SERIES",
            msg("One station's monthly rain, with no month skipped. If one station has it, all must"),
            (Item("STATION", TEXT, msg("its name"), True),),
            columns=(
                Item("MONTH", COUNT, "1 to 12, a name or a date", True),
                _RAIN,
                Item("YEAR", TEXT, "if MONTH is no date"),
            ),
            repeats=True,
        ),
        Keyword(
            "RUNOFF",
            msg("The volume that runs off: area × rain × FACTOR × COEFFICIENT"),
            options=(
                Item("COEFFICIENT", FRACTION, msg("the share of the rain that runs off"), True),
                Item("FACTOR", POSITIVE, "rain from isohyets over rain from the stations", default=1.0),
            ),
        ),
    ),
)
