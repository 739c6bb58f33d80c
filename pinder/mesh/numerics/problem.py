"""What is to be solved, and what comes of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pinder.budget import Budget
from pinder.mesh.numerics.geometry import Mesh


class Wells(NamedTuple):
    """Each well draws `rate` from three `nodes` by their `weights`, from `start` to `stop`."""

    nodes: np.ndarray
    weights: np.ndarray
    rate: np.ndarray
    start: np.ndarray
    stop: np.ndarray

    def rates_after(self, time: float) -> np.ndarray:
        """In the period that begins at `time`."""
        is_pumping = (self.start <= time) & (time < self.stop)
        return np.where(is_pumping, self.rate, 0.0)


class Inflow(NamedTuple):
    """A total rate, spread evenly along a path of boundary nodes."""

    path: np.ndarray
    rate: float


@dataclass(frozen=True, eq=False)
class Problem:
    """Fields are nodal. `fixed` is NaN where the head is free. With no `times`, the flow is steady."""

    mesh: Mesh
    transmissivity: np.ndarray
    storage: np.ndarray
    recharge: np.ndarray
    initial: np.ndarray
    fixed: np.ndarray
    wells: Wells
    inflows: list[Inflow]
    times: np.ndarray
    steps: int
    anisotropy: float = 1.0  # Ty over Tx, which is `transmissivity`

    @property
    def is_steady(self) -> bool:
        """Whether no time is asked for."""
        return not self.times.size

    @property
    def period_ends(self) -> np.ndarray:
        """The times asked for, and those at which a well starts or stops."""
        switches = np.concatenate([self.wells.start, self.wells.stop])
        is_within_run = (switches > 0) & (switches < self.times.max(initial=0))
        return np.union1d(self.times, switches[is_within_run])


class Solution(NamedTuple):
    """A row of `heads` and a balance for each time, of volumes since time 0; or one if steady, of rates."""

    heads: np.ndarray
    balances: list[Budget]
