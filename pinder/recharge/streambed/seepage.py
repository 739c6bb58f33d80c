"""Flow in a channel and seepage through its bed, in metres and seconds."""

import math
from dataclasses import dataclass

import numpy as np

_CAPILLARY_FACTOR = 1.2  # the source's allowance for suction at the wetting front
_SMALL_SIGMA = 1e-3  # below it the closed form of the spread volume cancels, and a series serves


@dataclass(frozen=True)
class Channel:
    """A trapezoid. `width` is the bed's, summed over the `branches` that run side by side."""

    width: float
    side: float
    roughness: float
    slope: float
    branches: int

    def area(self, depth: np.ndarray) -> np.ndarray:
        """Of the wetted section."""
        return (self.width + self.side * depth) * depth

    def depth(self, discharge: np.ndarray) -> np.ndarray:
        """Manning's uniform depth."""
        conveyance = discharge * self.roughness / math.sqrt(self.slope)
        depth = np.ones_like(discharge)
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
        """Of the strip through which the water sinks."""
        return self.channel.width + self.reach.widening * self.depth

    @property
    def pore_volume(self) -> float:
        """Under that strip, down to the water table."""
        return self.reach.porosity * self.wetted_width * self.reach.water_table

    @property
    def _alpha(self) -> float:
        return self.reach.water_table / (_CAPILLARY_FACTOR * self.depth)

    @property
    def volume_per_depth(self) -> float:
        """What the whole reach holds for each metre that the front sinks."""
        return self.reach.porosity * self.wetted_width * self.reach.length

    @property
    def _time_scale(self) -> float:
        return self.reach.porosity / self.reach.conductivity * _CAPILLARY_FACTOR * self.depth

    def time_to_reach(self, front: float) -> float:
        """How long the wetting front takes to sink so deep, if the water never runs short."""
        return self._time_scale * _growth(front / (_CAPILLARY_FACTOR * self.depth))

    def front_after(self, elapsed: float) -> float:
        """The inverse of `time_to_reach`, by Newton's method."""
        growth = elapsed / self._time_scale
        alpha = growth + math.sqrt(2 * growth)  # just above the root
        if not alpha:
            return 0.0
        for _ in range(5):
            alpha -= (_growth(alpha) - growth) * (1 + 1 / alpha)
        return alpha * _CAPILLARY_FACTOR * self.depth

    @property
    def saturation_time(self) -> float:
        """Until the front meets the water table, if the water never runs short."""
        return self.time_to_reach(self.reach.water_table)

    @property
    def saturation_rate(self) -> float:
        """As the front meets the water table, which is the least of the stage."""
        return self.reach.conductivity * self.wetted_width * (1 + 1 / self._alpha)

    @property
    def rise(self) -> float:
        """Of the mound, ΔH: by default, from the water table to the surface of the stream."""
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
        small = np.minimum(sigma, _SMALL_SIGMA)
        large = np.maximum(sigma, _SMALL_SIGMA)
        series = 1 - 4 * small / (3 * math.sqrt(math.pi)) + small**2 / 2
        closed = ((_erfcx(large) - 1) / large + 2 / math.sqrt(math.pi)) / large
        mean_over_first = np.where(sigma < _SMALL_SIGMA, series, closed)
        return self.channel.branches * self._first_spreading_rate * elapsed * mean_over_first


def _growth(alpha: float) -> float:
    """α − ln(1 + α): the time, without dimensions, in which the front sinks to α."""
    return alpha - math.log1p(alpha) if alpha > 1e-6 else alpha**2 / 2  # the difference cancels


def _erfcx(sigma: np.ndarray) -> np.ndarray:
    from scipy.special import erfcx  # slow to import, and checking a deck does not need it

    return erfcx(sigma)
