"""Flow in a channel and seepage through its bed, in metres and seconds."""

import math
from dataclasses import dataclass

import numpy as np

_CAPILLARY_FACTOR = 1.2  # the source's allowance for suction at the wetting front
_INTERVALS = 2000


@dataclass(frozen=True)
class Channel:
    """A trapezoid. `width` is the bed's, summed over the `branches` that run side by side."""

    width: float
    side: float
    roughness: float
    slope: float
    branches: int

    def area(self, depth: np.ndarray) -> np.ndarray:
        return (self.width + self.side * depth) * depth

    def depth(self, discharge: np.ndarray) -> np.ndarray:
        """Manning's uniform depth."""
        conveyance, depth = discharge * self.roughness / math.sqrt(self.slope), np.ones_like(discharge)
        for _ in range(130):  # each pass leaves at most 0.7 of the error in ln(depth), whatever the section
            perimeter = self.width + 2 * depth * math.hypot(1, self.side)
            depth = np.sqrt(depth * conveyance**0.6 * perimeter**0.4 / (self.width + self.side * depth))
        return depth


@dataclass(frozen=True)
class Reach:
    """None leaves a value to be worked out from the flow."""

    length: float
    conductivity: float
    porosity: float
    water_table: float
    thickness: float
    widening: float
    depth: float | None
    head: float | None
    rise: float | None
    spreading_time: float | None


@dataclass(frozen=True)
class Bed:
    """What a metre of a reach can take in, under a steady `depth` of water."""

    channel: Channel
    reach: Reach
    depth: float

    @property
    def wetted_width(self) -> float:
        return self.channel.width + self.reach.widening * self.depth

    @property
    def pore_volume(self) -> float:
        return self.reach.porosity * self.wetted_width * self.reach.water_table

    @property
    def _alpha(self) -> float:
        return self.reach.water_table / (_CAPILLARY_FACTOR * self.depth)

    @property
    def saturation_time(self) -> float:
        alpha = self._alpha
        growth = alpha - math.log1p(alpha) if alpha > 1e-6 else alpha**2 / 2  # the difference cancels
        return self.reach.porosity / self.reach.conductivity * _CAPILLARY_FACTOR * self.depth * growth

    @property
    def saturation_rate(self) -> float:
        """As the front meets the water table, which is the least of the stage."""
        return self.reach.conductivity * self.wetted_width * (1 + 1 / self._alpha)

    @property
    def rise(self) -> float:
        return self.reach.rise or self.reach.water_table + self.depth

    @property
    def head(self) -> float:
        """The mound's mean saturated thickness."""
        return self.reach.head or self.reach.thickness - self.reach.water_table + self.rise / 2

    @property
    def _contact(self) -> float:
        half_width = self.channel.width / self.channel.branches / 2
        return math.tanh(half_width / self.reach.thickness) / self.reach.thickness

    @property
    def _first_spreading_rate(self) -> float:
        return 2 * self.reach.conductivity * self.head * self.rise * self._contact

    def _sigma(self, elapsed: np.ndarray) -> np.ndarray:
        return self._contact * np.sqrt(self.reach.conductivity * self.head / self.reach.porosity * elapsed)

    def spreading_rate(self, elapsed: float) -> float:
        """From one branch: 2 K h ΔH N(σ) / √(πat), with √t cancelled so that it holds at t = 0."""
        return self._first_spreading_rate * float(_erfcx(self._sigma(np.array(elapsed))))

    def spread_volume(self, elapsed: np.ndarray) -> np.ndarray:
        """The rate's integral, from all the branches."""
        sigma = self._sigma(elapsed)
        small, large = np.minimum(sigma, 1e-3), np.maximum(sigma, 1e-3)  # the closed form cancels near 0
        series = 1 - 4 * small / (3 * math.sqrt(math.pi)) + small**2 / 2
        closed = ((_erfcx(large) - 1) / large + 2 / math.sqrt(math.pi)) / large
        return self.channel.branches * self._first_spreading_rate * elapsed * np.where(sigma < 1e-3, series, closed)


def _erfcx(sigma: np.ndarray) -> np.ndarray:
    from scipy.special import erfcx  # slow to import, and checking a deck does not need it

    return erfcx(sigma)


@dataclass(frozen=True, eq=False)
class Soaking:
    """What one reach does with the flow. Arrays are volumes by interval. A reach that stays dry has no `bed`."""

    bed: Bed | None
    saturated_at: float | None
    saturating: np.ndarray
    spreading: np.ndarray
    passed: np.ndarray


def soak_reaches(
    channel: Channel, reaches: list[Reach], times: np.ndarray, flows: np.ndarray
) -> tuple[np.ndarray, list[Soaking]]:
    """The edges of short intervals, and each reach in turn on what the one above it leaves."""
    edges = np.linspace(times[0], times[-1], _INTERVALS + 1)
    edges = np.union1d(edges, times)
    supply = np.interp((edges[1:] + edges[:-1]) / 2, times, flows) * np.diff(edges)
    soakings = []
    for reach in reaches:
        soakings.append(_soak(channel, reach, edges, supply))
        supply = soakings[-1].passed
    return edges, soakings


def _soak(channel: Channel, reach: Reach, edges: np.ndarray, supply: np.ndarray) -> Soaking:
    if not supply.any():
        return Soaking(None, None, supply, supply, supply)
    spans = np.diff(edges)
    mean_flow = supply.sum() / spans[supply > 0].sum()
    bed = Bed(channel, reach, reach.depth or float(channel.depth(np.array(mean_flow))))
    pores = bed.pore_volume * reach.length
    # At the stage's mean rate, until the pores are full: a short supply delays the stage's end.
    offered = np.minimum(supply, pores / bed.saturation_time * spans)
    filled = np.append(0, np.cumsum(offered))
    saturating = np.clip(pores - filled[:-1], 0, offered)
    if filled[-1] <= pores:
        return Soaking(bed, None, saturating, np.zeros_like(supply), supply - saturating)
    saturated_at = float(np.interp(pores, filled, edges))
    room = np.diff(bed.spread_volume(np.maximum(edges - saturated_at, 0))) * reach.length
    spreading = np.clip(room, 0, supply - saturating)
    return Soaking(bed, saturated_at, saturating, spreading, supply - saturating - spreading)
