"""The well permeameter far above the water table, in metres, seconds and °C."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.budget import Budget

_LOW_POROSITY = 0.1
_HIGH_POROSITY = 0.35


def viscosity(celsius: float) -> float:
    """Of water, in centipoise, by Bingham's formula for its fluidity."""
    shifted = celsius - 8.435
    return 100 / (2.1482 * (shifted + math.sqrt(8078.4 + shifted**2)) - 120)


def radius_from_gravel(mass: float, density: float, height: float) -> float:
    """Of the cylinder that this mass of loose gravel fills to that height."""
    return math.sqrt(mass / density / (math.pi * height))


def shape_factor(head: float, radius: float) -> float:
    """The formula means nothing unless this is positive."""
    return math.asinh(head / radius) - 1


@dataclass(frozen=True, eq=False)
class WellTest:
    """`volumes` are cumulative, and `steady` marks the readings of the straight stretch."""

    head: float
    radius: float
    temperature: float
    porosity: float | None
    times: np.ndarray
    volumes: np.ndarray
    steady: np.ndarray

    @cached_property
    def discharge(self) -> float:
        """The least-squares slope of the straight stretch."""
        times = self.times[self.steady]
        volumes = self.volumes[self.steady]
        centred = times - times.mean()
        return float(centred @ (volumes - volumes[0]) / (centred @ centred))

    @property
    def line(self) -> np.ndarray:
        """The fitted volume at each reading; NaN outside the straight stretch."""
        mean_time = self.times[self.steady].mean()
        mean_volume = self.volumes[self.steady].mean()
        fitted = mean_volume + self.discharge * (self.times - mean_time)
        return np.where(self.steady, fitted, np.nan)

    @property
    def viscosity_ratio(self) -> float:
        """The water's viscosity in the test, over that at 20 °C."""
        return viscosity(self.temperature) / viscosity(20)

    @property
    def conductivity(self) -> float:
        """At 20 °C."""
        as_tested = shape_factor(self.head, self.radius) * self.discharge / (2 * math.pi * self.head**2)
        return as_tested * self.viscosity_ratio

    @property
    def valid_volumes(self) -> tuple[float, float]:
        """The least and most water that a test should use. An unknown porosity narrows both ends."""
        bulb = (self.head * math.sqrt(2 / shape_factor(self.head, self.radius))) ** 3
        least = 2.09 * (self.porosity or _HIGH_POROSITY) * bulb
        most = 15 * (self.porosity or _LOW_POROSITY) * bulb
        return least, most

    @property
    def budget(self) -> Budget:
        """The residual is the water that the fitted discharge fails to explain."""
        times = self.times[self.steady]
        volumes = self.volumes[self.steady]
        uses = {
            "before": float(volumes[0]),
            "steady": self.discharge * float(times[-1] - times[0]),
            "after": float(self.volumes[-1] - volumes[-1]),
        }
        return Budget({"supplied": float(self.volumes[-1])}, uses)

    def balance(self) -> dict[str, float]:
        """The budget's terms and residual."""
        return self.budget.as_json()
