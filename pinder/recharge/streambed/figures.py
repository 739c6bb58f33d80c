"""The finished numbers of a *STREAMBED deck, under their names in the JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.cards.tables.timeline import Timeline
from pinder.cards.units import HOUR
from pinder.recharge.flow_values import as_pump
from pinder.recharge.streambed.seepage import Bed, Channel
from pinder.recharge.streambed.soaking import Soaking, stream_budget
from pinder.recharge.timing import date_column


@dataclass(frozen=True, eq=False)
class StreamFigures:
    """`depths` is the table of the flow that enters, and `reaches` has a row for each of the `soakings`."""

    channel: Channel
    times: np.ndarray
    flows: np.ndarray
    timeline: Timeline
    duration: float
    depths: dict[str, Any]
    edges: np.ndarray
    soakings: list[Soaking]
    reaches: list[dict[str, Any]]
    infiltrated: float
    budget: Budget
    flow_deck: dict[str, float]


def stream_figures(
    channel: Channel,
    times: np.ndarray,
    flows: np.ndarray,
    edges: np.ndarray,
    soakings: list[Soaking],
    timeline: Timeline,
) -> StreamFigures:
    """PUMP is the mean over the flow's duration, not over a year."""
    duration = float(times[-1] - times[0])
    hours = times / HOUR
    depth = channel.depth(flows)
    depths = {
        **date_column(timeline, hours),
        "time_h": hours,
        "discharge_m3_s": flows,
        "depth_m": depth,
        "area_m2": channel.area(depth),
    }
    reaches = [_reach_row(number, soaking, duration) for number, soaking in enumerate(soakings, 1)]
    infiltrated = sum(row["infiltrated_m3"] for row in reaches)
    return StreamFigures(
        channel=channel,
        times=times,
        flows=flows,
        timeline=timeline,
        duration=duration,
        depths=depths,
        edges=edges,
        soakings=soakings,
        reaches=reaches,
        infiltrated=infiltrated,
        budget=stream_budget(times, flows, soakings),
        flow_deck=as_pump(infiltrated, duration),
    )


def _reach_row(number: int, soaking: Soaking, duration: float) -> dict[str, Any]:
    capacity = _capacity(soaking.bed, duration) if soaking.bed else {}
    infiltrated = float(soaking.saturating.sum() + soaking.spreading.sum())
    return {
        "reach": number,
        **capacity,
        "saturated_at_h": None if soaking.saturated_at is None else soaking.saturated_at / HOUR,
        "front_depth_m": soaking.front_depth,
        "infiltrated_m3": infiltrated,
        "passed_m3": float(soaking.passed.sum()),
        "pump_m3_s": as_pump(infiltrated, duration)["PUMP"],
    }


def _capacity(bed: Bed, duration: float) -> dict[str, float]:
    """The two stages in full, as if the water never ran short."""
    reach = bed.reach
    spreading_time = reach.spreading_time or max(duration - bed.saturation_time, 0)
    pores = bed.pore_volume * reach.length
    spread = float(bed.spread_volume(np.array(spreading_time))) * reach.length
    return {
        "length_m": reach.length,
        "conductivity_m_s": reach.conductivity,
        "depth_m": bed.depth,
        "saturation_h": bed.saturation_time / HOUR,
        "saturation_rate_m2_s": bed.saturation_rate,
        "saturation_m3": pores,
        "head_m": bed.head,
        "rise_m": bed.rise,
        "spreading_h": spreading_time / HOUR,
        "spreading_rate_m2_s": bed.spreading_rate(spreading_time),
        "spreading_m3": spread,
        "capacity_m3": pores + spread,
    }
