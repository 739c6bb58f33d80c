"""The cards of a *MESH deck, and the limits on its size."""

from pinder.cards.keywords.grammar import (
    COUNT,
    FRACTION,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    TEXT,
    WHOLE,
    Grammar,
    Item,
    Keyword,
    UnitOf,
    place,
)
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.units import LENGTHS, TRANSMISSIVITIES
from pinder.mesh import units
from pinder.messages import Message, msg

MOST_ROWS = {"NODES": 250_000, "TRIANGLES": 500_000, "OUTLINE": 100_000, "HOLE": 100_000, "WELLS": 5000, "TIMES": 200}
LARGEST_NODE_NUMBER = 999_999_999
MOST_STEPS = 20_000
MOST_NODE_PERIODS = 1_000_000
MOST_NODE_STEPS = 50_000_000


def map_unit(script: Script, card: Statement | None = None) -> str:
    """The unit of X and Y."""
    return script["UNITS"].get("MAP") or script["UNITS"].get("LENGTH", "")


_NODE = Item("NODE", WHOLE, "a node's number", required=True)
_PLACE = place(map_unit)
_LENGTH = UnitOf("UNITS", "LENGTH")
_TIME = UnitOf("UNITS", "TIME")
_FIELD_UNITS = {"T": UnitOf("UNITS", "T"), "HEAD": _LENGTH, "R": UnitOf("", "UNITS")}


def _field(name: str, meaning: Message, column: str, kind: str, *options: Item) -> Keyword:
    """A card with a value at every node: one for all, and rows for those that differ."""
    everywhere = Item("VALUE", kind, msg("at every node that has no row"))
    at_node = Item(column, kind, "the value there", required=True, unit=_FIELD_UNITS.get(column, ""))
    return Keyword(name, meaning, values=(everywhere,), options=options, columns=(_NODE, at_node))


GRAMMAR = Grammar(
    "mesh",
    (
        Keyword(
            "UNITS",
            msg("The units of the deck and of its results"),
            options=(
                Item("LENGTH", tuple(LENGTHS), msg("of heads"), required=True),
                Item("TIME", tuple(units.TIMES), msg("of times; YR is 365.25 days"), required=True),
                Item("RATE", tuple(units.RATES), msg("of wells and inflows"), required=True),
                Item("T", tuple(TRANSMISSIVITIES), msg("of transmissivity, kriged or given"), required=True),
                Item("MAP", tuple(units.MAP_LENGTHS), "of X and Y; LENGTH by default"),
            ),
            required=True,
        ),
        Keyword("NODES", msg("The nodes, in any order"), columns=(_NODE, *_PLACE), required=True),
        Keyword(
            "TRIANGLES",
            msg("The elements, clockwise or anticlockwise"),
            columns=tuple(Item(name, WHOLE, "the node at a corner", required=True) for name in "ABC"),
        ),
        Keyword(
            "OUTLINE",
            msg("Instead of TRIANGLES: the boundary's corners, in order"),
            options=(Item("SPACING", POSITIVE, "add nodes this far apart, on the sides and inside"),),
            columns=(_NODE,),
        ),
        Keyword("HOLE", msg("A hole's corners, in order"), columns=(_NODE,), repeats=True),
        _field("TRANSMISSIVITY", msg("Transmissivity"), "T", POSITIVE),
        Keyword(
            "KRIGED",
            msg("Instead of TRANSMISSIVITY: the CSV file of a *KRIGE deck"),
            options=(
                Item("FILE", TEXT, msg("the file, with a row at each node's place"), required=True),
                Item(
                    "USE",
                    ("MEDIAN", "MEAN", "UNBIASED", "ESTIMATE"),
                    msg("ESTIMATE only with no transform"),
                    required=True,
                ),
                Item("TOLERANCE", POSITIVE, "how far a row may be from its node; a millionth of the mesh by default"),
            ),
        ),
        Keyword(
            "ANISOTROPY",
            msg("Makes the transmissivity, given or kriged, that along X"),
            (Item("RATIO", POSITIVE, msg("Ty over Tx"), required=True),),
        ),
        _field("STORAGE", msg("Storage coefficient; needed with TIMES"), "S", FRACTION),
        _field("INITIAL", msg("Heads at time 0, from which drawdown is measured; needed with TIMES"), "HEAD", NUMBER),
        Keyword(
            "FIXED", msg("Fixed heads"), columns=(_NODE, Item("HEAD", NUMBER, "its head", required=True, unit=_LENGTH))
        ),
        _field(
            "RECHARGE",
            msg("Areal recharge, positive into the aquifer"),
            "R",
            NUMBER,
            Item("UNITS", tuple(units.RECHARGES), msg("of the recharge"), required=True),
        ),
        Keyword(
            "INFLOW",
            msg("Flow across a stretch of boundary; the rows are all its nodes, in order"),
            (Item("RATE", NUMBER, msg("the total, positive into the aquifer, spread by length"), required=True),),
            columns=(_NODE,),
            repeats=True,
        ),
        Keyword(
            "WELLS",
            msg("Wells, anywhere in the mesh; rows at one place add up"),
            columns=(
                *_PLACE,
                Item("RATE", NUMBER, "positive out of the aquifer", required=True, unit=UnitOf("UNITS", "RATE")),
                Item("FROM", NOT_NEGATIVE, "when it starts; 0 by default", unit=_TIME),
                Item("TO", POSITIVE, "when it stops; never by default", unit=_TIME),
                Item("NAME", TEXT, "its name; by default its number"),
            ),
        ),
        Keyword(
            "TIMES",
            msg("Makes the flow transient"),
            options=(Item("STEPS", COUNT, "equal steps in each period", default=20),),
            columns=(Item("TIME", POSITIVE, "a time at which to give the heads", required=True, unit=_TIME),),
        ),
    ),
)
