"""The cards of a *PUMPTEST deck."""

from dataclasses import replace

from pinder.cards import units
from pinder.cards.keywords.grammar import (
    FLAG,
    FRACTION,
    NAMES,
    NOT_NEGATIVE,
    NUMBER,
    NUMBERS,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
    UnitOf,
)
from pinder.messages import msg

CURVE_FITS = ("THEIS", "WALTON", "BOULTON", "NEUMAN", "STEP", "AUTO")

# For each method, the options and readings by eye that it takes.
METHOD_OPTIONS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("THIEM", "DUPUIT", "JACOB", "JACOB-COMPOSITE", "RECOVERY", "DEGLEE", "HANTUSH-JACOB"), ()),
    **dict.fromkeys(CURVE_FITS, ("SKIN",)),
    "HANTUSH3": (),
    "CHOW": ("AT", "DRAWDOWN", "SLOPE"),
    "JACOB-DISTANCE": ("AT",),
    "ERNST": ("FALL", "YIELD"),
    "HANTUSH1": ("AT", "SLOPE"),
    "HANTUSH2": ("SLOPE",),
}

_TIME = Item("TIME", NUMBER, "time, date or clock time", required=True, unit=UnitOf("UNITS", "TIME"), dated=True)
_LEVEL_HEADINGS = (
    *("drawdown", "abatimiento", "descenso", "depth to water", "dtw", "water level", "nivel", "nivel dinamico"),
    *("depth", "profundidad", "water head", "head", "height", "pressure"),
)
_RATE_HEADINGS = ("pumping rate", "discharge", "flow", "flow rate", "q", "caudal", "gasto")
_CASING = Item("CASING", POSITIVE, "radius of the pumped well where its level moves")
_SCREEN = Item("SCREEN", NUMBERS, "top,bottom, as depths below the aquifer's top or the water table")
_ANGLE = Item("ANGLE", NUMBER, "degrees, at the pumped well, from the shortest way to the boundary")
_IMAGE = Item("IMAGE", POSITIVE, "distance to the image well")

GRAMMAR = Grammar(
    "pumptest",
    (
        Keyword(
            "UNITS",
            msg("The units of all other cards"),
            options=(
                Item("LENGTH", tuple(units.LENGTHS), msg("of distances and drawdowns"), required=True),
                Item("TIME", tuple(units.TIMES), msg("of times, which count from the start of pumping"), required=True),
                Item(
                    "RATE",
                    tuple(units.RATES),
                    msg("of pumping; GPM is US gallons a minute, IGPM imperial"),
                    required=True,
                ),
            ),
            required=True,
        ),
        Keyword(
            "START",
            msg("When pumping began"),
            (
                Item(
                    "TIME",
                    NUMBER,
                    msg("a date, a clock time, or a number on the tables' own clock"),
                    required=True,
                    dated=True,
                ),
                Item("CLOCK", TEXT, msg("the clock time, after a date")),
            ),
        ),
        Keyword(
            "RATE",
            msg("A pumping rate, or a table of them; 0 begins the recovery"),
            (Item("VALUE", NUMBER, msg("the rate; a negative one injects")),),
            (Item("FROM", NOT_NEGATIVE, "when it begins", default=0.0, dated=True),),
            (
                replace(_TIME, gaps=False),
                Item(
                    "RATE",
                    NUMBER,
                    "the rate from then on",
                    required=True,
                    unit=UnitOf("UNITS", "RATE"),
                    headings=_RATE_HEADINGS,
                ),
            ),
            required=True,
            repeats=True,
        ),
        Keyword(
            "AQUIFER",
            msg("What is known of the aquifer"),
            options=(
                Item("THICKNESS", POSITIVE, "saturated thickness D"),
                Item("UNCONFINED", FLAG, "correct every drawdown to s − s²/2D"),
                Item("CONFINED", FLAG, "no correction, as by default"),
            ),
        ),
        Keyword(
            "BOUNDARY",
            msg("One straight boundary, by an image well"),
            (Item("TYPE", ("BARRIER", "RECHARGE"), msg("no flow, or constant head"), required=True),),
            (Item("DISTANCE", POSITIVE, "from the pumped well; with neither this nor IMAGE, it is fitted"),),
        ),
        Keyword(
            "PUMP",
            msg("The pumped well, if it has no readings"),
            options=(Item("RADIUS", POSITIVE, "of its screen"), _CASING, _SCREEN),
        ),
        Keyword(
            "WELL",
            msg("An observation well and its readings"),
            (Item("NAME", TEXT, msg("its name"), required=True),),
            (
                Item("R", POSITIVE, msg("distance from the pumped well, or that well's radius"), required=True),
                Item("STEADY", NUMBER, "steady drawdown at the first rate"),
                Item("STATIC", NUMBER, "the reading before pumping; without READS, the readings are then depths"),
                Item("READS", ("DRAWDOWN", "DEPTH", "HEIGHT", "CHANGE", "RISE"), "what the levels are"),
                Item("CLOCK", ("START", "STOP"), "what the times count from", default="START"),
                Item("PUMPED", FLAG, "this is the pumped well"),
                _ANGLE,
                _IMAGE,
                _CASING,
                _SCREEN,
            ),
            (
                _TIME,
                Item(
                    "LEVEL",
                    NUMBER,
                    "the reading",
                    required=True,
                    unit=UnitOf("UNITS", "LENGTH"),
                    headings=_LEVEL_HEADINGS,
                ),
            ),
            required=True,
            repeats=True,
        ),
        Keyword(
            "METHOD",
            msg("An analysis"),
            (Item("NAME", tuple(sorted(METHOD_OPTIONS)), msg("the method"), required=True),),
            (
                Item("WELLS", NAMES, "the wells to use, between commas; all by default"),
                Item("FROM", NOT_NEGATIVE, "first time to use", dated=True),
                Item("TO", POSITIVE, "last time to use", dated=True),
                Item(
                    "AT",
                    POSITIVE,
                    "time of the tangent (CHOW, HANTUSH1) or of the profile (JACOB-DISTANCE)",
                    dated=True,
                ),
                Item("DRAWDOWN", POSITIVE, "drawdown at the tangent (CHOW)"),
                Item("SLOPE", NUMBERS, "drawdown a log cycle, one for each well (CHOW, HANTUSH1, HANTUSH2)"),
                Item("FALL", NOT_NEGATIVE, "fall of the water table in the last hour (ERNST)"),
                Item("YIELD", FRACTION, "specific yield of the confining bed (ERNST)"),
                Item("SKIN", FLAG, "fit the pumped well's skin (curve fits)"),
            ),
            required=True,
            repeats=True,
        ),
        Keyword(
            "PREDICT",
            msg("A drawdown for each curve fit to predict"),
            options=(
                Item("RATE", NUMBER, msg("a constant rate"), required=True),
                Item("TIME", POSITIVE, msg("how long it is pumped"), required=True),
                Item("R", POSITIVE, msg("distance, or the pumped well's radius"), required=True),
                _ANGLE,
                _IMAGE,
            ),
            repeats=True,
        ),
    ),
)
