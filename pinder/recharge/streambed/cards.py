"""The cards of a *STREAMBED deck."""

from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, POSITIVE, Grammar, Item, Keyword
from pinder.cards.units import CONDUCTIVITIES
from pinder.messages import msg
from pinder.recharge.grammar import HYDROGRAPH, HYDROGRAPH_GAP

GRAMMAR = Grammar(
    "streambed",
    (
        Keyword(
            "CHANNEL",
            msg("A trapezoidal section"),
            options=(
                Item("WIDTH", POSITIVE, msg("of the bed, all branches together, m"), True),
                Item("SIDE", NOT_NEGATIVE, msg("of the banks, horizontal over vertical"), True),
                Item("N", POSITIVE, msg("Manning's roughness"), True),
                Item("SLOPE", POSITIVE, msg("of the bed, m/m"), True),
                Item("BRANCHES", COUNT, "equal channels, each spreading a mound of its own", default=1),
            ),
            required=True,
        ),
        Keyword(
            "FLOW",
            msg("What enters the first reach, straight between rows"),
            options=(HYDROGRAPH_GAP,),
            columns=HYDROGRAPH,
        ),
        Keyword(
            "FLOOD",
            msg("Or a triangular flood, which lasts twice its time to peak"),
            options=(
                Item("VOLUME", POSITIVE, "m³", True),
                Item("LENGTH", POSITIVE, "of the stream above the first reach, m"),
                Item("PERCENT", POSITIVE, "the basin's mean slope, in per cent"),
                Item("PEAK", POSITIVE, "hours to the peak, in place of LENGTH and PERCENT"),
            ),
        ),
        Keyword(
            "REACH",
            msg("A stretch of the stream, in order downstream"),
            options=(
                Item("LENGTH", POSITIVE, "m", True),
                Item("K", POSITIVE, msg("hydraulic conductivity"), True),
                Item("UNIT", tuple(CONDUCTIVITIES), msg("of K"), True),
                Item("POROSITY", POSITIVE, msg("effective porosity μ, at most 1"), True),
                Item("WATERTABLE", POSITIVE, msg("its depth y below the bed, m"), True),
                Item("THICKNESS", POSITIVE, msg("m, from the bed to the aquifer's base"), True),
                Item("A", NOT_NEGATIVE, msg("the wetted strip is WIDTH + A h₀ wide"), True),
                Item("DEPTH", POSITIVE, "of water h₀, m; by default, Manning's for the mean flow that arrives"),
                Item("RISE", POSITIVE, "of the mound ΔH, m; by default y + h₀"),
                Item("HEAD", POSITIVE, "mean saturated thickness h, m; by default THICKNESS − y + ΔH/2"),
                Item("HOURS", POSITIVE, "of spreading, for the capacity only; by default, until FLOW ends"),
            ),
            required=True,
            repeats=True,
        ),
    ),
)
