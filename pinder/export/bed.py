"""Leakage through the confining bed as general-head boundaries.

With C = area × K′/b, the inflow C [(h₀ − h) f + H − h₀] is that of a conductance C f to a head h₀ + (H − h₀) / f.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pinder.flow.numerics.model import Model
from pinder.flow.numerics.timesteps import TimeStep


class Boundary(NamedTuple):
    """One value for each leaky cell. The inflow is conductance × (head − h) + remainder."""

    head: np.ndarray
    conductance: np.ndarray
    remainder: np.ndarray


def boundaries(model: Model, cells: np.ndarray, steps: Sequence[TimeStep]) -> Iterator[tuple[int, Boundary]]:
    """The boundary at the first step and at each step that changes it, with the step's index from 0."""
    bed = model.bed
    initial = model.initial_head[cells]
    thickness = bed.thickness[cells]
    steady_conductance = bed.conductivity / thickness * model.area[cells]
    previous_factor = np.empty(0)
    for index, step in enumerate(steps):
        factor = bed.factor(thickness, step.time)
        if np.array_equal(factor, previous_factor):
            continue
        previous_factor = factor
        conductance = steady_conductance * factor
        head = initial + (bed.head[cells] - initial) / factor
        # MODFLOW refuses a boundary head below a convertible cell, so the part below becomes a fixed flow.
        allowed_head = head if model.base is None else np.where(head > model.base[cells], head, initial)
        yield index, Boundary(allowed_head, conductance, conductance * (head - allowed_head))
