"""The finite-difference equations (Cabrera 1980, eqs. 4 to 6) as they stand at the current step."""

import numpy as np

from pinder.flow.numerics import layers as layer
from pinder.flow.numerics.balance import TERMS, in_and_out
from pinder.flow.numerics.model import Model

# A constant transmissivity is a slab of unit thickness far below any head, so that one kernel serves every aquifer.
_SLAB_TOP = -(2.0**50)


class WellDrained(Exception):
    """Pumped nodes reached their base."""

    def __init__(self, nodes: np.ndarray) -> None:
        self.nodes = nodes


class Equations:
    """Coefficients for the solvers. `flat_layers` is the same stack with each grid flattened."""

    def __init__(self, model: Model, split_storage: bool = True) -> None:
        self.model = model
        self.layers = np.zeros((layer.LAYER_COUNT, *model.area.shape))
        self.flat_layers = self.layers.reshape(layer.LAYER_COUNT, -1)
        self.layers[layer.BASE] = _SLAB_TOP - 1 if model.base is None else model.base
        self.layers[layer.TOP] = _SLAB_TOP if model.base is None else model.top
        self.layers[layer.YIELD] = model.specific_yield * model.area
        self.layers[layer.CONFINED_STORAGE] = model.confined_storage * model.area
        self._split_storage = split_storage
        self._bed_thicknesses, self._bed_kinds = np.unique(model.bed.thickness[model.leaky], return_inverse=True)
        self._bed_factor = np.ones(self._bed_thicknesses.shape)
        self.emptied = model.empty
        self.pumping = np.zeros(model.shape)
        self.recharge: float | np.ndarray = 0.0
        self.set_wet(model.aquifer | model.empty)

    def set_stresses(self, pumping: np.ndarray, recharge: float | np.ndarray) -> None:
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
        self.layers[layer.ACROSS] = doubled * aspect
        self.layers[layer.DOWN] = doubled / aspect * model.anisotropy
        self.layers[layer.FREE] = self.free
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
        model, bed = self.model, self.model.bed
        if bed.specific_storage > 0 and self._bed_thicknesses.size:
            self._bed_factor = bed.factor(self._bed_thicknesses, end_time)
            self._update_supply()
        if not self._split_storage:
            storage = np.where(head > self.layers[layer.TOP], model.confined_storage, model.specific_yield)
            self.layers[layer.YIELD] = self.layers[layer.CONFINED_STORAGE] = storage * model.area

    def drop_drained(self, head: np.ndarray) -> bool:
        """Take nodes at or below their base out of the aquifer. Raises WellDrained if one of them is pumped."""
        drained = self.wet & self.model.drained(head)
        if not drained.any():
            return False
        if (pumped := drained & (self.node_pumping > 0)).any():
            raise WellDrained(pumped)
        self.set_wet(self.wet & ~drained)
        return True

    def conductances(self, head: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the faces to the next column, (rows, columns − 1), and to the next row, (rows − 1, columns): eq. 5."""
        thickness = np.maximum(np.minimum(head, self.layers[layer.TOP]) - self.layers[layer.BASE], 0)
        across, down = self.layers[layer.ACROSS] * thickness, self.layers[layer.DOWN] * thickness
        return _in_series(across[:, :-1], across[:, 1:]), _in_series(down[:-1], down[1:])

    def _update_supply(self) -> None:
        model, leaky = self.model, self.model.leaky
        if self._bed_thicknesses.size:
            steady = model.bed.conductivity / model.bed.thickness[leaky] * model.area[leaky] * self.wet[leaky]
            factor, initial = self._bed_factor[self._bed_kinds], model.initial_head[leaky]
            self.layers[layer.LEAKANCE][leaky] = steady * factor
            self.layers[layer.BED_SUPPLY][leaky] = steady * ((factor - 1) * initial + model.bed.head[leaky])
        self.layers[layer.SUPPLY] = self.node_recharge - self.node_pumping + self.layers[layer.BED_SUPPLY]


def _in_series(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    total = first + second
    return first * second / np.where(total > 0, total, 1)


def _fixed_faces(free: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """For each face between a free and a fixed node: their flat indices, and the layer that joins them."""
    width, held = free.shape[1], np.flatnonzero(fixed)[:, np.newaxis]
    beside, joining = held + np.array([-1, 1, -width, width]), np.array([layer.ACROSS] * 2 + [layer.DOWN] * 2)
    return np.stack(np.broadcast_arrays(beside, held, joining), axis=-1)[free.take(beside, mode="clip")]
