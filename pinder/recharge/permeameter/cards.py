"""The cards of a *PERMEAMETER deck."""

from pinder.cards.keywords.grammar import NOT_NEGATIVE, NUMBER, POSITIVE, TEXT, Grammar, Item, Keyword
from pinder.messages import msg

GRAMMAR = Grammar(
    "permeameter",
    (
        Keyword(
            "TEST",
            msg("One hole and its readings. Depths are in m below the ground"),
            (Item("NAME", TEXT, msg("of the site"), True),),
            (
                Item("DEPTH", POSITIVE, msg("of the hole"), True),
                Item("WATER", NOT_NEGATIVE, msg("depth to the water held in it"), True),
                Item("RADIUS", POSITIVE, "m; or give GRAVEL, DENSITY and TOP"),
                Item("GRAVEL", POSITIVE, "kg poured into the hole"),
                Item("DENSITY", POSITIVE, "of the loose gravel, kg/m³"),
                Item("TOP", NOT_NEGATIVE, "depth to the gravel"),
                Item("FROM", NOT_NEGATIVE, msg("minute at which the straight stretch starts"), True, dated=True),
                Item("TO", POSITIVE, "minute at which it ends; by default the last", dated=True),
                Item("CELSIUS", NUMBER, "the water's temperature; by default the mean of all the readings"),
                Item("POROSITY", POSITIVE, "effective porosity, for the limits on volume"),
                Item("WATERTABLE", POSITIVE, "its depth, to check that the formula applies"),
            ),
            (
                Item("TIME", NOT_NEGATIVE, "minutes", True, unit="min", dated=True),
                Item("VOLUME", NOT_NEGATIVE, "m³ used since the start", True, unit="m3", headings=("volumen",)),
                Item("TEMPERATURE", NUMBER, "°C", unit="°C", headings=("temperatura", "temp", "celsius")),
            ),
            required=True,
            repeats=True,
        ),
    ),
)
