"""The grid, the aquifer and its boundaries: what does not change during a run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinder.flow.numerics.leakage import leakage_factor

NO_TOP = 1e200


@dataclass(frozen=True, eq=False)
class ConfiningBed:
    """A leaky bed over the nodes whose `thickness` is positive, under a fixed `head`."""

    thickness: np.ndarray
    head: np.ndarray
    conductivity: float
    specific_storage: float
    time_divisor: float = 2.0

    def factor(self, thickness: np.ndarray, time: float) -> np.ndarray:
        """f(τ) for parts of the bed of these thicknesses; 1 if it stores no water."""
        if self.specific_storage == 0:
            return np.ones(thickness.shape)
        diffusion_time = self.time_divisor * thickness**2 * self.specific_storage / self.conductivity
        return leakage_factor(time / np.maximum(diffusion_time, 1e-200))


@dataclass(frozen=True, eq=False)
class Model:
    """Arrays are (rows, columns). Where `base` is None, `conductivity` is a transmissivity that never changes.

    `conductivity` is along a row, and `anisotropy` times it is that along a column. `outline` marks the aquifer, where
    its conductivity does not. With `pore_depth`, a node that has released that depth of water is emptied: from then on
    its neighbours see a head of zero there.
    """

    column_widths: np.ndarray
    row_heights: np.ndarray
    initial_head: np.ndarray
    conductivity: np.ndarray
    base: np.ndarray | None
    top: np.ndarray
    confined_storage: np.ndarray
    specific_yield: np.ndarray
    constant_head: np.ndarray
    bed: ConfiningBed
    anisotropy: float | np.ndarray = 1.0
    outline: np.ndarray | None = None
    pore_depth: np.ndarray | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_heights), len(self.column_widths)

    @cached_property
    def area(self) -> np.ndarray:
        return np.outer(self.row_heights, self.column_widths)

    @cached_property
    def aquifer(self) -> np.ndarray:
        """Nodes with conductivity and with room between base and top."""
        inside = self.conductivity > 0 if self.outline is None else self.outline
        return inside if self.base is None else inside & (self.top > self.base)

    @cached_property
    def outer_ring(self) -> np.ndarray:
        ring = np.ones(self.conductivity.shape, bool)
        ring[1:-1, 1:-1] = False
        return ring

    @cached_property
    def empty(self) -> np.ndarray:
        """Nodes that are emptied from the start: outside the aquifer, yet with open faces."""
        if self.pore_depth is None:
            return np.zeros(self.shape, bool)
        return (self.conductivity > 0) & ~self.aquifer

    @cached_property
    def fixed(self) -> np.ndarray:
        """Aquifer nodes that keep their initial head."""
        return self.aquifer & (self.constant_head | self.outer_ring)

    @cached_property
    def free(self) -> np.ndarray:
        """Aquifer nodes whose head is solved for. Only these have wells, recharge and leakage."""
        return self.aquifer & ~self.fixed

    @cached_property
    def leaky(self) -> np.ndarray:
        return self.free & (self.bed.thickness > 0) & (self.bed.conductivity > 0)

    def storage_at(self, head: np.ndarray) -> np.ndarray:
        """The coefficient in force at these heads."""
        return np.where(head > self.top, self.confined_storage, self.specific_yield)

    def drained(self, head: np.ndarray) -> np.ndarray:
        """Aquifer nodes whose head is at or below their base."""
        return np.zeros(head.shape, bool) if self.base is None else self.aquifer & (head <= self.base)

    def out_of_pores(self, head: np.ndarray) -> np.ndarray:
        """Nodes that have released all their `pore_depth` in falling to these heads."""
        if self.pore_depth is None:
            return np.zeros(self.shape, bool)
        return self.confined_storage * (self.initial_head - head) >= self.pore_depth

    def stored_water(self, head: np.ndarray) -> np.ndarray:
        """The volume each node would give up in draining to its base (Cabrera 1980, eqs. 24 to 26)."""
        if self.base is None:
            raise ValueError("an aquifer given by its transmissivity has no base")
        by_gravity = self.specific_yield * np.maximum(np.minimum(head, self.top) - self.base, 0)
        by_pressure = self.confined_storage * np.maximum(head - self.top, 0)
        return (by_gravity + by_pressure) * self.area * self.aquifer


def unanchored(free: np.ndarray, fixed: np.ndarray, holding: np.ndarray) -> np.ndarray:
    """Free nodes in a connected part with no fixed head and no `holding` node (one with storage or leakage)."""
    if not (free & ~holding).any():
        return np.zeros(free.shape, bool)
    from scipy import ndimage

    parts, _ = ndimage.label(free | fixed)
    return free & ~np.isin(parts, parts[fixed | (free & holding)])
