"""The cards of a *RECESSION deck."""

from pinder.cards.keywords.grammar import NOT_NEGATIVE, NUMBER, POSITIVE, Grammar, Item, Keyword, UnitOf
from pinder.cards.units import RATES
from pinder.messages import msg
from pinder.recharge.grammar import FLOW_HEADINGS, RAIN_HEADINGS

_DAY = Item("DAY", NUMBER, "days from any origin", True, unit="d", headings=("dia", "days"), dated=True)

GRAMMAR = Grammar(
    "recession",
    (
        Keyword(
            "BASIN",
            msg("The catchment above the gauge"),
            options=(
                Item("AREA", POSITIVE, "km²", True),
                Item("WET", NOT_NEGATIVE, "days of the rainy season; FIT and CURVE need it"),
                Item("RAIN", POSITIVE, "mm a year, to check the recharge and give it as a share"),
            ),
            required=True,
        ),
        Keyword(
            "FLOWS",
            msg("Gaugings, in order of time"),
            options=(Item("UNIT", tuple(RATES), msg("the unit of FLOW"), True),),
            columns=(
                _DAY,
                Item("FLOW", NOT_NEGATIVE, "discharge", True, unit=UnitOf("", "UNIT"), headings=FLOW_HEADINGS),
            ),
        ),
        Keyword(
            "FIT",
            msg("Fit Maillet's curve to the gaugings"),
            options=(
                Item("START", NUMBER, msg("the day of q₀, when free drainage begins"), True, dated=True),
                Item("FROM", NUMBER, "first day fitted; by default START", dated=True),
                Item("TO", NUMBER, "last day fitted; by default the last gauging", dated=True),
            ),
        ),
        Keyword(
            "CURVE",
            msg("A curve already known. It gives the renewal, and a FIT is shown beside it"),
            options=(
                Item("ALPHA", POSITIVE, msg("α, per day"), True),
                Item("Q0", POSITIVE, msg("q₀, m³/d per km²"), True),
            ),
        ),
        Keyword(
            "SEPARATE",
            msg("Base flow under a line through the minima of FLOWS"),
            options=(
                Item("METHOD", ("NATERMANN", "IH"), "every minimum, or smoothed minima", default="NATERMANN"),
                Item("DRAINED", POSITIVE, "days after a peak from which all flow is base flow; by default never"),
                Item("GAP", POSITIVE, "the most days between gaugings that make no gap"),
            ),
        ),
        Keyword(
            "RAINS",
            msg("Daily rain, for the effective rain. Dry days may be left out"),
            options=(Item("THRESHOLD", NOT_NEGATIVE, msg("mm that can evaporate in a day"), True),),
            columns=(_DAY, Item("RAIN", NOT_NEGATIVE, "mm", True, unit="mm/d", headings=RAIN_HEADINGS)),
        ),
        Keyword(
            "ROCK",
            msg("A part of the basin whose yield is known"),
            options=(
                Item("AREA", POSITIVE, "km²", True),
                Item("YIELD", NOT_NEGATIVE, msg("L/s per km², on the day of DIFFERENCE"), True),
            ),
            repeats=True,
        ),
        Keyword(
            "DIFFERENCE",
            msg("The yield of the rest of the basin"),
            options=(Item("DAY", NUMBER, msg("of a gauging in FLOWS"), True, dated=True),),
        ),
    ),
)
