"""The finite-difference equations (Cabrera 1980, eqs. 4 to 6) as they stand at the current step."""

from functools import cached_property

import numpy as np

from pinder.flow.numerics import coefficients as coefficient
from pinder.flow.numerics.balance import TERMS, in_and_out
from pinder.flow.numerics.model import Model

# A constant transmissivity is a slab of unit thickness far below any head, so that one kernel serves every aquifer.
_SLAB_TOP = -(2.0**50)


class WellDrained(Exception):
    """Pumped nodes reached their base."""

    def __init__(self, nodes: np.ndarray) -> None:
        self.nodes = nodes


class Equations:
    """Coefficients for the solvers. The kernels hold `flat_coefficients` and `flat_free`, which change in place."""

    def __init__(self, model: Model, split_storage: bool = True) -> None:
        self.model = model
        self.coefficients = np.zeros((coefficient.COUNT, *model.area.shape))
        self.flat_coefficients = self.coefficients.reshape(coefficient.COUNT, -1)
        self.flat_free = np.zeros(model.area.size, bool)
        self.coefficients[coefficient.BASE] = _SLAB_TOP - 1 if model.base is None else model.base
        self.coefficients[coefficient.TOP] = _SLAB_TOP if model.base is None else model.top
        self.coefficients[coefficient.YIELD] = model.specific_yield * model.area
        self.coefficients[coefficient.CONFINED_STORAGE] = model.confined_storage * model.area
        self._split_storage = split_storage
        self.is_leaky = bool(model.leaky.any())
        self._bed_factor: float | np.ndarray = 1.0  # at each leaky node
        self.emptied = model.empty
        self.pumping = np.zeros(model.shape)
        self.recharge: float | np.ndarray = 0.0
        self.set_wet(model.aquifer | model.empty)

    def set_stresses(self, pumping: np.ndarray, recharge: float | np.ndarray) -> None:
        """Pumping and recharge act on free nodes only."""
        self.pumping = pumping
        self.recharge = recharge
        self.node_recharge = recharge * self.model.area * self.free
        self.node_pumping = pumping * self.free
        self.stress_rates = np.zeros((len(TERMS), 2))  # laid out as a Balance's volumes
        self.stress_rates[TERMS.index("recharge")] = in_and_out(self.node_recharge)
        self.stress_rates[TERMS.index("pumping")] = in_and_out(-self.node_pumping)
        self._update_supply()

    def set_wet(self, wet: np.ndarray) -> None:
        """Make `wet` the nodes that conduct water. Those of them that are not emptied are `watered`."""
        model = self.model
        self.wet = wet
        self.wet_count = np.count_nonzero(wet)
        self.watered = wet & ~self.emptied
        self.free = model.free & self.watered
        aspect = model.row_heights[:, np.newaxis] / model.column_widths
        doubled = 2 * model.conductivity * wet
        self.coefficients[coefficient.ACROSS] = doubled * aspect
        self.coefficients[coefficient.DOWN] = doubled / aspect * model.anisotropy
        self.flat_free[:] = self.free.ravel()
        self.leaky_nodes = np.flatnonzero(self.free & model.leaky)
        self.fixed_faces = _fixed_faces(self.free, wet & ~self.free)
        self.set_stresses(self.pumping, self.recharge)

    def empty(self, nodes: np.ndarray) -> None:
        """Hold these nodes at a head of zero from now on."""
        self.emptied = self.emptied | nodes
        self.set_wet(self.wet)

    def starting_head(self, previous: np.ndarray) -> np.ndarray:
        """A new array to iterate on."""
        return previous.copy() if self.model.pore_depth is None else np.where(self.emptied, 0.0, previous)

    def begin_step(self, head: np.ndarray, end_time: float) -> None:
        """Update the coefficients that depend on the time, or on the heads at the step's start."""
        model = self.model
        bed = model.bed
        if self.is_leaky and bed.specific_storage > 0:
            distinct, which = self._bed_thicknesses
            self._bed_factor = bed.factor(distinct, end_time)[which]
            self._update_supply()
        if not self._split_storage:
            storage = np.where(head > self.coefficients[coefficient.TOP], model.confined_storage, model.specific_yield)
            self.coefficients[coefficient.YIELD] = self.coefficients[coefficient.CONFINED_STORAGE] = (
                storage * model.area
            )

    def drop_drained(self, head: np.ndarray) -> bool:
        """Take nodes at or below their base out of the aquifer. Raises WellDrained if one of them is pumped."""
        drained = self.wet & self.model.drained(head)
        if not drained.any():
            return False
        pumped = drained & (self.node_pumping > 0)
        if pumped.any():
            raise WellDrained(pumped)
        self.set_wet(self.wet & ~drained)
        return True

    def capacity(self, head: np.ndarray) -> np.ndarray:
        """The volume that each node releases for a unit fall from these heads."""
        is_confined = head > self.coefficients[coefficient.TOP]
        return np.where(
            is_confined, self.coefficients[coefficient.CONFINED_STORAGE], self.coefficients[coefficient.YIELD]
        )

    def conductances(self, head: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the faces to the next column, (rows, columns − 1), and to the next row, (rows − 1, columns): eq. 5."""
        water_level = np.minimum(head, self.coefficients[coefficient.TOP])
        thickness = np.maximum(water_level - self.coefficients[coefficient.BASE], 0)
        across = self.coefficients[coefficient.ACROSS] * thickness
        down = self.coefficients[coefficient.DOWN] * thickness
        return _in_series(across[:, :-1], across[:, 1:]), _in_series(down[:-1], down[1:])

    @cached_property
    def _bed_thicknesses(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct ones, so that each one's factor is worked out once; and which of them each leaky node has."""
        return np.unique(self.model.bed.thickness[self.model.leaky], return_inverse=True)

    def _update_supply(self) -> None:
        model = self.model
        leaky = model.leaky
        if self.is_leaky:
            steady = model.bed.conductivity / model.bed.thickness[leaky] * model.area[leaky] * self.wet[leaky]
            factor = self._bed_factor
            initial = model.initial_head[leaky]
            self.coefficients[coefficient.LEAKANCE][leaky] = steady * factor
            self.coefficients[coefficient.BED_SUPPLY][leaky] = steady * ((factor - 1) * initial + model.bed.head[leaky])
        self.coefficients[coefficient.SUPPLY] = (
            self.node_recharge - self.node_pumping + self.coefficients[coefficient.BED_SUPPLY]
        )


def _in_series(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    total = first + second
    return first * second / np.where(total > 0, total, 1)


def _fixed_faces(free: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """For each face between a free and a fixed node: their flat indices, and the coefficient that joins them."""
    width = free.shape[1]
    fixed_nodes = np.flatnonzero(fixed)
    neighbours = fixed_nodes[:, np.newaxis] + np.array([-1, 1, -width, width])
    which_fixed, side = free.take(neighbours, mode="clip").nonzero()
    faces = np.empty((len(side), 3), np.int64)
    faces[:, 0] = neighbours[which_fixed, side]
    faces[:, 1] = fixed_nodes[which_fixed]
    faces[:, 2] = np.where(side < 2, coefficient.ACROSS, coefficient.DOWN)
    return faces
