"""The air-lift formulas, in the source's units: feet, US gallons a minute and psi."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

FEET_PER_PSI = 2.31
ATMOSPHERE = 34.0  # feet of water
CUBIC_FEET_PER_GALLON = 231 / 12**3
BEST_SUBMERGENCE = 200 / 3  # per cent

# Table I: C by per cent of submergence, for an air line outside or inside the discharge pipe.
SUBMERGENCES = (45, 50, 55, 60, 65, 70, 75)
_CONSTANTS = {"OUTSIDE": (246, 272, 296, 318, 348, 358, 366), "INSIDE": (214, 238, 262, 285, 306, 322, 330)}

# Table II: from each lift on, the least submergence that it advises.
_LEAST_SUBMERGENCE = {0: 55, 40: 50, 100: 45, 150: 40, 300: 37, 450: 35}

# Speeds, in feet a second.
_FASTEST_AIR = 40.0
_SLOWEST_AIR = 30.0
_FASTEST_MIXTURE = 30.0
_SLOWEST_MIXTURE = 1.2


class Bores(NamedTuple):
    """The range of inside diameters that will do, in inches."""

    least: float
    greatest: float


def line_length(lift: float, submergence: float) -> float:
    """Of an air line with this per cent under water while pumping, in the unit of `lift`."""
    return lift / (1 - submergence / 100)


@dataclass(frozen=True)
class AirLift:
    """One installation. Depths are below the outlet.

    static           the depth to the water at rest
    lift             the depth to the water while pumping
    line             the air line's length
    rate             of water
    placing          INSIDE or OUTSIDE the discharge pipe
    given_constant   C, in place of Table I's
    """

    static: float
    lift: float
    line: float
    rate: float
    placing: str
    given_constant: float | None = None

    def with_submergence(self, percent: float) -> "AirLift":
        """The same well with a longer or shorter air line."""
        return replace(self, line=line_length(self.lift, percent))

    @property
    def submerged(self) -> float:
        """The length of air line under water while pumping."""
        return self.line - self.lift

    @property
    def submergence(self) -> float:
        """Per cent, while pumping."""
        return 100 * self.submerged / self.line

    @property
    def least_submergence(self) -> float:
        """The least that Table II advises for this lift."""
        return min(percent for lift, percent in _LEAST_SUBMERGENCE.items() if lift <= self.lift)

    @property
    def starting_pressure(self) -> float:
        """To drive the water out of the air line."""
        return (self.line - self.static) / FEET_PER_PSI

    @property
    def running_pressure(self) -> float:
        """At the foot of the air line, so without its friction."""
        return self.submerged / FEET_PER_PSI

    @property
    def constant(self) -> float:
        """C, straight between the columns of Table I and level beyond them."""
        if self.given_constant is not None:
            return self.given_constant
        return float(np.interp(self.submergence, SUBMERGENCES, _CONSTANTS[self.placing]))

    @property
    def air_per_gallon(self) -> float:
        """Cubic feet of free air for each gallon of water: lift / (C log10((submerged + 34) / 34))."""
        return self.lift * math.log(10) / (self.constant * math.log1p(self.submerged / ATMOSPHERE))

    @property
    def free_air(self) -> float:
        """Cubic feet a minute."""
        return self.air_per_gallon * self.rate

    @property
    def compressed_air(self) -> float:
        """Cubic feet a minute at the running pressure, by Boyle's law."""
        return self.free_air * ATMOSPHERE / (self.submerged + ATMOSPHERE)

    @property
    def line_bores(self) -> Bores:
        """Of the air line."""
        return Bores(_bore(self.compressed_air, _FASTEST_AIR), _bore(self.compressed_air, _SLOWEST_AIR))

    @property
    def pipe_bores(self) -> Bores:
        """Of the discharge pipe. The speed at the outlet sets the least, and that at the foot the greatest."""
        water = self.rate * CUBIC_FEET_PER_GALLON
        least = _bore(water + self.free_air, _FASTEST_MIXTURE)
        greatest = _bore(water + self.compressed_air, _SLOWEST_MIXTURE)
        # An air line inside the pipe takes up some of its area.
        obstruction = self.line_bores.greatest if self.placing == "INSIDE" else 0.0
        return Bores(math.hypot(least, obstruction), math.hypot(greatest, obstruction))


def _bore(cubic_feet_per_minute: float, feet_per_second: float) -> float:
    """In inches, of the pipe that carries this flow at this speed."""
    return 12 * math.sqrt(4 / math.pi * cubic_feet_per_minute / 60 / feet_per_second)
