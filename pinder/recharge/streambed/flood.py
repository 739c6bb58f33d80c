"""A triangular flood where no dam holds it back, after Gámez (1984)."""

import math
from typing import NamedTuple

import numpy as np

from pinder.cards.units import HOUR

_ROWS = 11


def hours_to_peak(length: float, percent_slope: float) -> float:
    """For a stream of that length in metres above the site."""
    return 0.005 * (length / math.sqrt(percent_slope)) ** 0.64


class Flood(NamedTuple):
    """It falls for as long as it rose."""

    volume_m3: float
    peak_h: float

    @property
    def peak_m3_s(self) -> float:
        return self.volume_m3 / (self.peak_h * HOUR)

    def hydrograph(self) -> tuple[np.ndarray, np.ndarray]:
        """Seconds, and m³/s."""
        shares = np.linspace(0, 2, _ROWS)  # of the time to peak
        times = shares * self.peak_h * HOUR
        flows = (1 - np.abs(shares - 1)) * self.peak_m3_s
        return times, flows
