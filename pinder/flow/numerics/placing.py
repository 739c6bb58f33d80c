"""Where a node lies on the grid, and where an observed time lies in a run."""

from collections.abc import Sequence

import numpy as np

from pinder.flow.numerics.timesteps import TimeStep

_TIME_SLACK = 1e-5  # of the run's last time, which a listing prints to six figures


def node_positions(spacings: np.ndarray) -> np.ndarray:
    """Distances from the grid's first edge to the centres of cells of these sizes."""
    return np.cumsum(spacings) - spacings / 2


def step_bounds(steps: Sequence[TimeStep]) -> list[float]:
    """The time at the start of the first step, then at the end of each, in seconds."""
    return [steps[0].time - steps[0].dt, *(step.time for step in steps)]


def time_in_run(time: np.ndarray | float, steps: Sequence[TimeStep]) -> np.ndarray:
    """A time that misses the run only by rounding moves to the run's start or end. One further off becomes NaN."""
    start = steps[0].time - steps[0].dt
    end = steps[-1].time
    is_outside = (time < start - _TIME_SLACK * end) | (time > end * (1 + _TIME_SLACK))
    return np.where(is_outside, np.nan, np.clip(time, start, end))
