"""The cards of a *ROUTING deck."""

from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, NUMBER, NUMBERS, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import Script, Statement
from pinder.recharge.grammar import HYDROGRAPH, HYDROGRAPH_GAP


def _volume_unit(script: Script, card: Statement) -> str:
    """SCALE already says what the unit is, and a heading must not convert it again."""
    return "" if "SCALE" in card else "m3"


MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
MOST_STEPS = 10_000
_SCALE = Item("SCALE", POSITIVE, "m³ in one unit of these volumes", default=1.0)
_STORED = ("storage", "volumen", "capacity", "capacidad", "almacenamiento")
_WEIR = Item("C", POSITIVE, "C in Q = C L H^1.5, m^0.5/s", True)

GRAMMAR = Grammar(
    "routing",
    (
        Keyword(
            "STORAGE",
            "The pool's capacity curve, from the bottom up, straight between rows",
            options=(_SCALE,),
            columns=(
                Item(
                    "LEVEL", NUMBER, "m", True, unit="m", headings=("elevation", "elevacion", "cota", "nivel", "stage")
                ),
                Item("VOLUME", NOT_NEGATIVE, "held at that level", True, unit=_volume_unit, headings=_STORED),
            ),
            required=True,
        ),
        Keyword(
            "SPILLWAY",
            "A free weir",
            options=(Item("CREST", NUMBER, "its level, m", True), Item("LENGTH", POSITIVE, "m", True), _WEIR),
        ),
        Keyword(
            "GATE",
            "A rectangular outlet: an orifice when it runs full, else a weir",
            options=(
                Item("SILL", NUMBER, "level of its floor, m", True),
                Item("WIDTH", POSITIVE, "m", True),
                Item("HEIGHT", POSITIVE, "of the opening, m", True),
                Item("CD", POSITIVE, "Cd in Q = Cd A √(2gh), at most 1", True),
                _WEIR,
            ),
        ),
        Keyword(
            "INFLOW",
            "The flood, straight between rows and dry outside them",
            options=(HYDROGRAPH_GAP,),
            columns=HYDROGRAPH,
        ),
        Keyword(
            "ROUTE",
            "The run, from time 0 or the first date of INFLOW",
            options=(
                Item("LEVEL", NUMBER, "of the pool at first, m", True),
                Item("HOURS", POSITIVE, "its length", True),
                Item("STEP", POSITIVE, f"hours; at most {MOST_STEPS:,} steps", True),
            ),
            required=True,
        ),
        Keyword(
            "RUNOFF",
            "Monthly runoff, for the yearly efficiency; needs GATE and SPILLWAY",
            options=(_SCALE,),
            columns=(
                Item("YEAR", COUNT, "one after another", True, headings=("ano", "anio", "yr")),
                *(Item(month, NOT_NEGATIVE, "volume", True, unit=_volume_unit) for month in MONTHS),
            ),
        ),
        Keyword(
            "EVAPORATION",
            "What the pool loses each month if it has the water; for RUNOFF only",
            (Item("VOLUMES", NUMBERS, "twelve, from January, between commas", True),),
            (_SCALE,),
        ),
    ),
)
