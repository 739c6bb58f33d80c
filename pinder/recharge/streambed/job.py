"""The *STREAMBED deck: its cards, and the channel and reaches that they describe."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import CONDUCTIVITIES, HOUR
from pinder.printing.result import Result
from pinder.recharge.gaps import check_hydrograph
from pinder.recharge.grammar import HYDROGRAPH, HYDROGRAPH_GAP
from pinder.recharge.streambed.flood import Flood, hours_to_peak
from pinder.recharge.streambed.result import StreambedResult
from pinder.recharge.streambed.seepage import Channel, Reach
from pinder.recharge.streambed.soaking import soak_reaches

GRAMMAR = Grammar(
    "streambed",
    (
        Keyword(
            "CHANNEL",
            "A trapezoidal section",
            options=(
                Item("WIDTH", POSITIVE, "of the bed, all branches together, m", True),
                Item("SIDE", NOT_NEGATIVE, "of the banks, horizontal over vertical", True),
                Item("N", POSITIVE, "Manning's roughness", True),
                Item("SLOPE", POSITIVE, "of the bed, m/m", True),
                Item("BRANCHES", COUNT, "equal channels, each spreading a mound of its own", default=1),
            ),
            required=True,
        ),
        Keyword(
            "FLOW",
            "What enters the first reach, straight between rows",
            options=(HYDROGRAPH_GAP,),
            columns=HYDROGRAPH,
        ),
        Keyword(
            "FLOOD",
            "Or a triangular flood, which lasts twice its time to peak",
            options=(
                Item("VOLUME", POSITIVE, "m³", True),
                Item("LENGTH", POSITIVE, "of the stream above the first reach, m"),
                Item("PERCENT", POSITIVE, "the basin's mean slope, in per cent"),
                Item("PEAK", POSITIVE, "hours to the peak, in place of LENGTH and PERCENT"),
            ),
        ),
        Keyword(
            "REACH",
            "A stretch of the stream, in order downstream",
            options=(
                Item("LENGTH", POSITIVE, "m", True),
                Item("K", POSITIVE, "hydraulic conductivity", True),
                Item("UNIT", tuple(CONDUCTIVITIES), "of K", True),
                Item("POROSITY", POSITIVE, "effective porosity μ, at most 1", True),
                Item("WATERTABLE", POSITIVE, "its depth y below the bed, m", True),
                Item("THICKNESS", POSITIVE, "m, from the bed to the aquifer's base", True),
                Item("A", NOT_NEGATIVE, "the wetted strip is WIDTH + A h₀ wide", True),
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


@dataclass(frozen=True, eq=False)
class StreambedDeck(CompanionDeck):
    channel: Channel
    reaches: list[Reach]
    times: np.ndarray
    flows: np.ndarray
    flood: Flood | None = None


def build(script: Script) -> StreambedDeck:
    if "FLOW" in script and "FLOOD" in script:
        raise script.refusal(script["FLOOD"], "give FLOW or FLOOD, not both")
    if not script.all("FLOW", "FLOOD"):
        raise script.refusal(script["FLOW"], "a *STREAMBED deck needs a FLOW card, or a FLOOD")
    flood = _flood(script, script["FLOOD"]) if "FLOOD" in script else None
    times, flows = flood.hydrograph() if flood else _hydrograph(script, script["FLOW"])
    reaches = [_reach(script, reach) for reach in script.all("REACH")]
    script.stop_on_errors()
    card = script["CHANNEL"]
    channel = Channel(card["WIDTH"], card["SIDE"], card["N"], card["SLOPE"], card["BRANCHES"])
    return StreambedDeck(script, channel, reaches, times, flows, flood)


def _hydrograph(script: Script, card: Statement) -> tuple[np.ndarray, np.ndarray]:
    if len(card.table) < 2 or not card.table["DISCHARGE"].any():
        raise script.refusal(card, "FLOW needs two rows or more, and some water")
    check_hydrograph(script, card)
    return card.table["TIME"] * HOUR, card.table["DISCHARGE"]


def _flood(script: Script, card: Statement) -> Flood:
    if set(card.given) not in ({"VOLUME", "PEAK"}, {"VOLUME", "LENGTH", "PERCENT"}):
        raise script.refusal(card, "FLOOD needs either PEAK=, or both LENGTH= and PERCENT=")
    return Flood(card["VOLUME"], card.get("PEAK") or hours_to_peak(card["LENGTH"], card["PERCENT"]))


def _reach(script: Script, card: Statement) -> Reach:
    if card["POROSITY"] > 1:
        script.error(card, "POROSITY cannot be more than 1", "POROSITY", "give a fraction, not a percentage")
    if card["WATERTABLE"] > card["THICKNESS"]:
        script.error(card, "the water table is below the aquifer's base", "WATERTABLE", "THICKNESS counts from the bed")
    return Reach(
        length=card["LENGTH"],
        conductivity=card["K"] * CONDUCTIVITIES[card["UNIT"]],
        porosity=card["POROSITY"],
        water_table=card["WATERTABLE"],
        thickness=card["THICKNESS"],
        widening=card["A"],
        depth=card.get("DEPTH"),
        head=card.get("HEAD"),
        rise=card.get("RISE"),
        spreading_time=card["HOURS"] * HOUR if "HOURS" in card else None,
    )


def run(deck: StreambedDeck, options: Options, progress: Progress | None = None) -> Result:
    edges, soakings = soak_reaches(deck.channel, deck.reaches, deck.times, deck.flows)
    return StreambedResult(deck.script, deck.channel, deck.times, deck.flows, edges, soakings, deck.flood)
