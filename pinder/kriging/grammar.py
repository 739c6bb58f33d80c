"""The cards of a *KRIGE deck."""

from pinder.cards import units
from pinder.cards.keywords.grammar import (
    COUNT,
    FLAG,
    NOT_NEGATIVE,
    NUMBER,
    NUMBERS,
    PLACE,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
)
from pinder.dialects.attached import DECK_DIALECT, DECK_FILE
from pinder.kriging.numerics.models import SHAPES
from pinder.messages import msg

_NAME = Item("NAME", TEXT, "a name", headings=("nombre", "well", "pozo"))
_EXTERNAL = Item("EXTERNAL", NUMBER, "the variable of an external drift")
KRIGED_ARRAYS = ("PERM", "T", "STRT", "BOTTOM", "TOPE", "WTABLE", "SC", "SL", "S")
TARGET_CARDS = ("NODES", "GRID", "DECK")

GRAMMAR = Grammar(
    "krige",
    (
        Keyword(
            "POINTS",
            msg("The data"),
            columns=(
                *PLACE,
                Item("VALUE", NUMBER, "the datum", required=True),
                Item(
                    "ERROR",
                    NOT_NEGATIVE,
                    "variance of its error, in the data's own units squared",
                    headings=("error variance", "varianza del error"),
                ),
                _NAME,
                _EXTERNAL,
            ),
        ),
        Keyword(
            "DUPLICATES",
            msg("What to do with data at one place"),
            (
                Item(
                    "ACTION",
                    ("AVERAGE", "REFUSE"),
                    msg("AVERAGE weights by inverse error variance"),
                    required=True,
                    default="REFUSE",
                ),
            ),
        ),
        Keyword(
            "TRANSFORM",
            msg("Krige logarithms"),
            (Item("TYPE", ("LOG10", "LN", "NONE"), msg("which"), required=True, default="NONE"),),
        ),
        Keyword(
            "DRIFT",
            msg("A mean that is linear in X and Y, in an external variable, or in both"),
            (Item("TYPE", ("LINEAR", "EXTERNAL", "BOTH", "NONE"), msg("which"), required=True, default="NONE"),),
            (Item("FILE", TEXT, "an ESRI ASCII grid of the variable, for places with no EXTERNAL"),),
        ),
        Keyword(
            "VARIOGRAM",
            msg("The sample variogram: computed from the data, or given as rows"),
            options=(
                Item("LAG", POSITIVE, "width of a lag; by default the lags span a third of the data's diagonal"),
                Item("LAGS", COUNT, "how many", default=15),
                Item("AZIMUTH", NUMBERS, "also along these directions, degrees clockwise from north"),
                Item("TOLERANCE", POSITIVE, "degrees on each side of an azimuth", default=22.5),
            ),
            columns=(
                Item("DISTANCE", POSITIVE, "mean distance", required=True),
                Item("PAIRS", COUNT, "number of pairs", required=True),
                Item("GAMMA", NOT_NEGATIVE, "semivariance", required=True),
            ),
        ),
        Keyword(
            "MODEL",
            msg("The variogram model; several cards add up"),
            (Item("SHAPE", SHAPES, msg("its shape"), required=True),),
            (
                Item("FIT", FLAG, "fit the parameters that are not given"),
                Item("NUGGET", NOT_NEGATIVE, "the jump at the origin", default=0.0),
                Item("SILL", POSITIVE, "total sill, nugget included"),
                Item("RANGE", POSITIVE, "practical range"),
                Item("SLOPE", POSITIVE, "factor of h (LINEAR) or of its power (POWER)"),
                Item("EXPONENT", POSITIVE, "below 2 (POWER)"),
                Item("AZIMUTH", NUMBER, "direction in which RANGE holds, degrees clockwise from north"),
                Item("RATIO", POSITIVE, "the range across that direction over RANGE, at most 1", default=1.0),
            ),
            repeats=True,
        ),
        Keyword(
            "SEARCH",
            msg("The neighbourhood; all the data by default"),
            options=(
                Item("RADIUS", POSITIVE, "of the circle searched"),
                Item("MAX", COUNT, "use only this many of the nearest"),
                Item("MIN", COUNT, "with fewer, or too few for the drift, give no estimate", default=1),
            ),
        ),
        Keyword(
            "VALIDATE",
            msg("Leave each datum out in turn"),
            options=(
                Item("RADIUS", NUMBERS, "also try these radii"),
                Item("MAX", NUMBERS, "with each of these counts"),
            ),
        ),
        Keyword("NODES", msg("Targets: listed nodes"), columns=(*PLACE, _NAME, _EXTERNAL)),
        Keyword(
            "GRID",
            msg("Targets: a regular grid, taken west to east and then south to north"),
            options=(
                Item("X0", NUMBER, msg("the south-west node"), required=True),
                Item("Y0", NUMBER, msg("the same"), required=True),
                Item("DX", POSITIVE, msg("spacing"), required=True),
                Item("DY", POSITIVE, "DX by default"),
                Item("NX", COUNT, msg("nodes across"), required=True),
                Item("NY", COUNT, msg("nodes up"), required=True),
                Item("DEGREES", FLAG, "the grid is in longitude and latitude"),
                Item("CRS", TEXT, "the map's coordinate system, for a `.prj` file"),
            ),
        ),
        Keyword(
            "DECK",
            msg("Targets: the aquifer cells of a flow deck, which is punched anew"),
            options=(
                DECK_FILE,
                Item("ARRAY", KRIGED_ARRAYS, "the array to replace; PERM (or T) by default"),
                Item("X0", NUMBER, "the outer corner of the last row's first column", default=0.0),
                Item("Y0", NUMBER, "the same", default=0.0),
                Item("ROTATION", NUMBER, "of the grid about that corner, degrees anticlockwise", default=0.0),
                Item("SCALE", POSITIVE, "metres in a map unit: 1000 for kilometres", default=1.0),
                Item(
                    "UNITS",
                    (*units.TRANSMISSIVITIES, *units.CONDUCTIVITIES),
                    "of the data; T becomes PERM by the thickness",
                ),
                Item("THICKNESS", POSITIVE, "metres; by default each cell's, at its initial head"),
                Item("USE", ("MEDIAN", "MEAN", "UNBIASED"), "with a transform", default="MEDIAN"),
                DECK_DIALECT,
            ),
        ),
        Keyword(
            "BLOCK",
            msg("Estimate means over blocks"),
            options=(
                Item("DX", POSITIVE, "width; by default the cell's, for GRID and DECK"),
                Item("DY", POSITIVE, "DX by default"),
            ),
        ),
        Keyword("COVARIANCE", msg("Give the covariance and correlation of the errors between targets")),
    ),
)
