"""Reading and running a *STREAMBED deck."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import CONDUCTIVITIES, HOUR
from pinder.messages import msg
from pinder.printing.result import Result
from pinder.recharge.gaps import check_hydrograph
from pinder.recharge.streambed.cards import GRAMMAR
from pinder.recharge.streambed.checks import question_channel, question_reaches
from pinder.recharge.streambed.figures import stream_figures
from pinder.recharge.streambed.flood import Flood, hours_to_peak
from pinder.recharge.streambed.result import StreambedResult
from pinder.recharge.streambed.seepage import Channel, Reach
from pinder.recharge.streambed.soaking import soak_reaches

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class StreambedDeck(CompanionDeck):
    """`flows` enter the first reach at `times`, in m³/s and seconds. They come from FLOW, or from the `flood`."""

    channel: Channel
    reaches: list[Reach]
    times: np.ndarray
    flows: np.ndarray
    flood: Flood | None = None


def build(script: Script) -> StreambedDeck:
    """Raises DeckError unless there is one flow, and reaches that can take it."""
    if "FLOW" in script and "FLOOD" in script:
        raise script.refusal(script["FLOOD"], msg("give FLOW or FLOOD, not both"))
    if not script.all("FLOW", "FLOOD"):
        raise script.refusal(script["FLOW"], msg("a *STREAMBED deck needs a FLOW card, or a FLOOD"))
    flood = _flood(script, script["FLOOD"]) if "FLOOD" in script else None
    times, flows = flood.hydrograph() if flood else _hydrograph(script, script["FLOW"])
    reaches = [_reach(script, reach) for reach in script.all("REACH")]
    script.stop_on_errors()
    card = script["CHANNEL"]
    channel = Channel(card["WIDTH"], card["SIDE"], card["N"], card["SLOPE"], card["BRANCHES"])
    return StreambedDeck(script, channel, reaches, times, flows, flood)


def _hydrograph(script: Script, card: Statement) -> tuple[np.ndarray, np.ndarray]:
    if len(card.table) < 2 or not card.table["DISCHARGE"].any():
        raise script.refusal(card, msg("FLOW needs two rows or more, and some water"))
    check_hydrograph(script, card)
    return card.table["TIME"] * HOUR, card.table["DISCHARGE"]


def _flood(script: Script, card: Statement) -> Flood:
    if set(card.given) not in ({"VOLUME", "PEAK"}, {"VOLUME", "LENGTH", "PERCENT"}):
        raise script.refusal(card, msg("FLOOD needs either PEAK=, or both LENGTH= and PERCENT="))
    peak_hours = card["PEAK"] if "PEAK" in card else hours_to_peak(card["LENGTH"], card["PERCENT"])
    return Flood(card["VOLUME"], peak_hours)


def _reach(script: Script, card: Statement) -> Reach:
    if card["POROSITY"] > 1:
        hint = msg("give a fraction, not a percentage")
        script.error(card, msg("POROSITY cannot be more than 1"), "POROSITY", hint)
    if card["WATERTABLE"] > card["THICKNESS"]:
        hint = msg("THICKNESS counts from the bed")
        script.error(card, msg("the water table is below the aquifer's base"), "WATERTABLE", hint)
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
    """Pass the flow down the reaches, each taking what its bed can."""
    script = deck.script
    edges, soakings = soak_reaches(deck.channel, deck.reaches, deck.times, deck.flows)
    figures = stream_figures(deck.channel, deck.times, deck.flows, edges, soakings, script["FLOW"].table.timeline)
    section = dict(script["CHANNEL"].given)
    remarks = [*question_channel(script["CHANNEL"]), *question_reaches(script.all("REACH"), soakings)]
    return StreambedResult(script, section, deck.flood, figures, remarks)
