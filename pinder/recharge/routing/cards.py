"""The cards of a *ROUTING deck."""

import numpy as np

from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, NUMBER, NUMBERS, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.recharge.grammar import HYDROGRAPH, HYDROGRAPH_GAP, MONTHS


def _volume_unit(script: Script, card: Statement) -> str:
    """SCALE already says what the unit is, and a heading must not convert it again."""
    return "" if "SCALE" in card else "m3"


MOST_STEPS = 10_000
_SCALE = Item("SCALE", POSITIVE, "m³ in one unit of these volumes", default=1.0)
_LEVEL_HEADINGS = ("elevation", "elevacion", "cota", "nivel", "stage")
_VOLUME_HEADINGS = ("storage", "volumen", "capacity", "capacidad", "almacenamiento")
_WEIR = Item("C", POSITIVE, msg("C in Q = C L H^1.5, m^0.5/s"), True)

GRAMMAR = Grammar(
    "routing",
    (
        Keyword(
            "STORAGE",
            msg("The pool's capacity curve, from the bottom up, straight between rows"),
            options=(_SCALE,),
            columns=(
                Item("LEVEL", NUMBER, "m", True, unit="m", headings=_LEVEL_HEADINGS),
                Item("VOLUME", NOT_NEGATIVE, "held at that level", True, unit=_volume_unit, headings=_VOLUME_HEADINGS),
            ),
            required=True,
        ),
        Keyword(
            "SPILLWAY",
            msg("A free weir"),
            options=(Item("CREST", NUMBER, msg("its level, m"), True), Item("LENGTH", POSITIVE, "m", True), _WEIR),
        ),
        Keyword(
            "GATE",
            msg("A rectangular outlet: an orifice when it runs full, else a weir"),
            options=(
                Item("SILL", NUMBER, msg("level of its floor, m"), True),
                Item("WIDTH", POSITIVE, "m", True),
                Item("HEIGHT", POSITIVE, msg("of the opening, m"), True),
                Item("CD", POSITIVE, msg("Cd in Q = Cd A √(2gh), at most 1"), True),
                _WEIR,
            ),
        ),
        Keyword(
            "INFLOW",
            msg("The flood, straight between rows and dry outside them"),
            options=(HYDROGRAPH_GAP,),
            columns=HYDROGRAPH,
        ),
        Keyword(
            "ROUTE",
            msg("The run, from time 0 or the first date of INFLOW"),
            options=(
                Item("LEVEL", NUMBER, msg("of the pool at first, m"), True),
                Item("HOURS", POSITIVE, msg("its length"), True),
                Item("STEP", POSITIVE, msg("hours; at most {most:,} steps", most=MOST_STEPS), True),
            ),
            required=True,
        ),
        Keyword(
            "RUNOFF",
            msg("Monthly runoff, for the yearly efficiency; needs GATE and SPILLWAY"),
            options=(_SCALE,),
            columns=(
                Item("YEAR", COUNT, "one after another", True, headings=("ano", "anio", "yr")),
                *(Item(month, NOT_NEGATIVE, "volume", True, unit=_volume_unit) for month in MONTHS),
            ),
        ),
        Keyword(
            "EVAPORATION",
            msg("What the pool loses each month if it has the water; for RUNOFF only"),
            (Item("VOLUMES", NUMBERS, msg("twelve, from January, between commas"), True),),
            (_SCALE,),
        ),
    ),
)


def monthly_runoff(card: Statement) -> np.ndarray:
    """The RUNOFF table in m³, as years by months."""
    return np.column_stack([card.table[month] for month in MONTHS]) * card["SCALE"]
