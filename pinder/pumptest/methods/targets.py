"""A drawdown to be predicted, and its prediction. Metres and days."""

from typing import NamedTuple

import numpy as np


class Target(NamedTuple):
    """What a PREDICT card asks for."""

    rate: float
    time: float
    distance: float
    image_distance: float | None
    is_pumped: bool


class Prediction(NamedTuple):
    """Drawdown up to the target's time. `margin` is half the width of its 95% interval."""

    target: Target
    time: np.ndarray
    drawdown: np.ndarray
    error: np.ndarray
    margin: np.ndarray

    @property
    def at_end(self) -> dict[str, float]:
        """At the time asked for, as the JSON gives it."""
        return {
            "rate": self.target.rate,
            "time": self.target.time,
            "distance": self.target.distance,
            "drawdown": self.drawdown[-1],
            "standard_error": self.error[-1],
            "low": self.drawdown[-1] - self.margin[-1],
            "high": self.drawdown[-1] + self.margin[-1],
        }
