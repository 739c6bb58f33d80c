"""The cards of a *SOILWATER deck."""

from dataclasses import replace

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
from pinder.messages import msg
from pinder.recharge.grammar import RAIN_HEADINGS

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
            msg("The root zone. It needs INITIAL= or CYCLE"),
            options=(
                Item("CAPACITY", POSITIVE, msg("mm held at field capacity"), True),
                Item("WILTING", NOT_NEGATIVE, "mm held at the wilting point", default=0.0),
                Item("INITIAL", NOT_NEGATIVE, "mm held before the first month"),
                Item("CYCLE", FLAG, "start with the moisture that the record ends with; needs whole years"),
            ),
            required=True,
        ),
        Keyword(
            "MONTHS",
            msg("The record, with no month skipped"),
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
            msg("Or a daily record, which is summed by months"),
            options=(_PAN,),
            columns=(
                Item("DAY", NUMBER, "its date", True, unit="d", dated=True),
                replace(_RAIN, unit="mm/d"),
                replace(_EVAPORATION, meaning="as in MONTHS", unit="mm/d", required=False),
            ),
        ),
        Keyword(
            "EVAPORATION",
            msg("The same every year, for a record of rain alone"),
            (Item("DEPTHS", NUMBERS, msg("twelve in mm, from January, between commas"), True),),
        ),
        Keyword(
            "RUNOFF",
            msg("Rain that never enters the soil; by default none"),
            options=(Item("COEFFICIENT", FRACTION, msg("its share of each month's rain"), True),),
        ),
        Keyword(
            "BASIN", msg("The land recharged, for volumes and PUMP"), options=(Item("AREA", POSITIVE, "km²", True),)
        ),
    ),
)
