"""The air-lift formulas, in the source's units: feet, US gallons a minute and psi."""

import math
from dataclasses import dataclass

import numpy as np

FEET_A_PSI = 2.31
ATMOSPHERE = 34.0  # feet of water
CUBIC_FEET_A_GALLON = 231 / 12**3
BEST_SUBMERGENCE = 200 / 3
# Table I: C by per cent of submergence, for an air line outside or inside the discharge pipe.
SUBMERGENCES = (45, 50, 55, 60, 65, 70, 75)
_CONSTANTS = {"OUTSIDE": (246, 272, 296, 318, 348, 358, 366), "INSIDE": (214, 238, 262, 285, 306, 322, 330)}
# Table II: from each lift on, the least submergence that it advises.
_LEAST_SUBMERGENCE = {0: 55, 40: 50, 100: 45, 150: 40, 300: 37, 450: 35}
_AIR_SPEEDS = (40.0, 30.0)  # ft/s
_FASTEST_MIXTURE = 30.0
_SLOWEST_MIXTURE = 1.2


@dataclass(frozen=True)
class AirLift:
    """Depths are below the outlet. `line` is the air line's length, and `placing` is INSIDE or OUTSIDE."""

    static: float
    lift: float
    line: float
    rate: float
    placing: str
    given_constant: float | None = None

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
        return (self.line - self.static) / FEET_A_PSI

    @property
    def running_pressure(self) -> float:
        """At the foot of the air line, so without its friction."""
        return self.submerged / FEET_A_PSI

    @property
    def constant(self) -> float:
        """C, straight between the columns of Table I and level beyond them."""
        return self.given_constant or float(np.interp(self.submergence, SUBMERGENCES, _CONSTANTS[self.placing]))

    @property
    def air_a_gallon(self) -> float:
        """Cubic feet of free air for each gallon of water."""
        return self.lift * math.log(10) / (self.constant * math.log1p(self.submerged / ATMOSPHERE))

    @property
    def free_air(self) -> float:
        """Cubic feet a minute."""
        return self.air_a_gallon * self.rate

    @property
    def compressed_air(self) -> float:
        """Cubic feet a minute at the running pressure, by Boyle's law."""
        return self.free_air * ATMOSPHERE / (self.submerged + ATMOSPHERE)

    @property
    def line_bores(self) -> list[float]:
        """The air line's least and greatest, in inches."""
        return [_bore(self.compressed_air, speed) for speed in _AIR_SPEEDS]

    @property
    def pipe_bores(self) -> list[float]:
        """The discharge pipe's least, set by the speed at the outlet, and greatest, set by that at the foot."""
        water = self.rate * CUBIC_FEET_A_GALLON
        bores = (_bore(water + self.free_air, _FASTEST_MIXTURE), _bore(water + self.compressed_air, _SLOWEST_MIXTURE))
        obstruction = self.line_bores[1] if self.placing == "INSIDE" else 0.0
        return [math.hypot(bore, obstruction) for bore in bores]


def _bore(cubic_feet_a_minute: float, feet_a_second: float) -> float:
    return 12 * math.sqrt(4 / math.pi * cubic_feet_a_minute / 60 / feet_a_second)
