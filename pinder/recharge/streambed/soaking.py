"""A flow passing down the reaches, each taking what its bed can. In metres and seconds."""

from dataclasses import dataclass

import numpy as np

from pinder.budget import Budget
from pinder.recharge.streambed.seepage import Bed, Channel, Reach

_INTERVALS = 2000


@dataclass(frozen=True, eq=False)
class Soaking:
    """What one reach does with the flow. Arrays are volumes by interval. A reach that stays dry has no `bed`."""

    bed: Bed | None
    saturated_at: float | None
    saturating: np.ndarray
    spreading: np.ndarray
    passed: np.ndarray
    front_depth: float = 0.0

    @property
    def held(self) -> float:
        """The water in the pores above the front, when the flow ends."""
        return self.bed.volume_per_depth * self.front_depth if self.bed else 0.0


def soak_reaches(
    channel: Channel, reaches: list[Reach], times: np.ndarray, flows: np.ndarray
) -> tuple[np.ndarray, list[Soaking]]:
    """The edges of short intervals, and each reach in turn on what the one above it leaves."""
    edges = np.linspace(times[0], times[-1], _INTERVALS + 1)
    edges = np.union1d(edges, times)
    middles = (edges[1:] + edges[:-1]) / 2
    supply = np.interp(middles, times, flows) * np.diff(edges)
    soakings = []
    for reach in reaches:
        soakings.append(_soak(channel, reach, edges, supply))
        supply = soakings[-1].passed
    return edges, soakings


def stream_budget(times: np.ndarray, flows: np.ndarray, soakings: list[Soaking]) -> Budget:
    """The hydrograph's volume against the pores that the fronts have filled, the mounds, and what flows on."""
    outflows = {
        "saturation": sum(soaking.held for soaking in soakings),
        "spreading": sum(float(soaking.spreading.sum()) for soaking in soakings),
        "outflow": float(soakings[-1].passed.sum()),
    }
    return Budget({"inflow": float(np.trapezoid(flows, times))}, outflows)


def _soak(channel: Channel, reach: Reach, edges: np.ndarray, supply: np.ndarray) -> Soaking:
    if not supply.any():
        return Soaking(bed=None, saturated_at=None, saturating=supply, spreading=supply, passed=supply)
    flowing_time = np.diff(edges)[supply > 0].sum()
    mean_flow = supply.sum() / flowing_time
    depth = reach.depth or float(channel.depth(np.array(mean_flow)))
    bed = Bed(channel, reach, depth)
    saturating, front_depth, saturated_at = _saturate(bed, edges, supply)
    spreading = np.zeros_like(supply)
    if saturated_at is not None:
        since_saturation = np.maximum(edges - saturated_at, 0)
        room = np.diff(bed.spread_volume(since_saturation)) * reach.length
        spreading = np.clip(room, 0, supply - saturating)
    passed = supply - saturating - spreading
    return Soaking(bed, saturated_at, saturating, spreading, passed, front_depth)


def _saturate(bed: Bed, edges: np.ndarray, supply: np.ndarray) -> tuple[np.ndarray, float, float | None]:
    """The volume taken in each interval, the front's last depth, and when it met the water table.

    The bed's rate depends on how deep the front is, so a short supply holds the front back and keeps the rate high.
    """
    taken = np.zeros_like(supply)
    spans = np.diff(edges).tolist()
    front = 0.0
    for interval, offered in enumerate(supply.tolist()):
        span = spans[interval]
        age = bed.time_to_reach(front)
        room = max(bed.front_after(age + span) - front, 0.0) * bed.volume_per_depth
        unfilled = (bed.reach.water_table - front) * bed.volume_per_depth
        if offered and min(offered, room) >= unfilled:
            taken[interval] = unfilled
            needed = max(bed.saturation_time - age, span * unfilled / offered)
            return taken, bed.reach.water_table, float(edges[interval]) + needed
        taken[interval] = min(offered, room)
        front += min(offered, room) / bed.volume_per_depth
    return taken, front, None
