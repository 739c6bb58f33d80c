"""The cards of a *CALIBRATE deck."""

from pinder.cards.keywords.grammar import (
    COUNT,
    FLAG,
    NOT_NEGATIVE,
    NUMBER,
    NUMBERS,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
    place,
)
from pinder.dialects.attached import DECK_DIALECT
from pinder.messages import msg

_VALUE_HEADINGS = ("observed", "observado", "valor", "head", "carga", "drawdown", "abatimiento")

GRAMMAR = Grammar(
    "calibrate",
    (
        Keyword(
            "DECK",
            msg("The model"),
            options=(
                Item("FILE", TEXT, msg("a flow deck or a *STUDY"), required=True),
                DECK_DIALECT,
                Item("ITMAX", COUNT, "in place of the flow deck's"),
                Item("X0", NUMBER, "the outer corner of the last row's first column", default=0.0),
                Item("Y0", NUMBER, "the same", default=0.0),
                Item("ROTATION", NUMBER, "of the grid about that corner, degrees anticlockwise", default=0.0),
                Item("SCALE", POSITIVE, "the deck's lengths in a map unit: 1000 for kilometres", default=1.0),
            ),
            required=True,
        ),
        Keyword(
            "ZONES",
            msg("A whole number for each node, row by row"),
            options=(
                Item("FILE", TEXT, msg("a CSV file, a workbook or an ESRI ASCII grid"), required=True),
                Item("SHEET", TEXT, "a workbook's sheet"),
            ),
        ),
        Keyword(
            "OBSERVED",
            msg("What was measured, in the flow deck's unit of length"),
            (Item("QUANTITY", ("HEAD", "DRAWDOWN"), msg("drawdown is from the initial head"), default="HEAD"),),
            (Item("XY", FLAG, "the first two columns are X and Y"),),
            (
                Item("ROW", NUMBER, "a node's row", headings=("fila", "i")),
                Item("COLUMN", NUMBER, "its column", headings=("col", "columna", "j")),
                Item("HOURS", NUMBER, "on the run's clock; by default its end", unit="h", headings=("horas", "time")),
                Item("VALUE", NUMBER, "the head or drawdown", required=True, headings=_VALUE_HEADINGS),
                Item(
                    "WEIGHT", NOT_NEGATIVE, "on the squared residual; 0 leaves it out", default=1.0, headings=("peso",)
                ),
                *place(required=False),
                Item("NAME", TEXT, "the well's name", headings=("nombre", "well", "pozo")),
            ),
            required=True,
            repeats=True,
        ),
        Keyword(
            "ADJUST",
            msg("A factor to fit. With none, the deck is only scored"),
            (Item("NAME", TEXT, msg("an array or a control value, such as PERM, SL, PUMP or QRE"), required=True),),
            (
                Item("ZONE", NUMBERS, "only in these zones"),
                Item("ROWS", NUMBERS, "only in these rows"),
                Item("COLUMNS", NUMBERS, "only in these columns"),
                Item("LOW", NUMBER, "least factor; a flow may have 0 or less", default=0.001),
                Item("HIGH", NUMBER, "greatest factor", default=1000.0),
                Item("START", NUMBER, "first guess; 1 by default, or the nearer bound"),
            ),
            repeats=True,
        ),
    ),
)
