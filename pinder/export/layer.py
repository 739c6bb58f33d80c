"""The aquifer as the one layer of a MODFLOW model."""

from dataclasses import dataclass

import numpy as np

from pinder.flow.numerics.model import NO_TOP, Model

_HEADROOM = 1000.0


@dataclass(frozen=True, eq=False)
class Layer:
    """A `convertible` layer's transmissivity follows its saturated thickness. `topless` cells have a made-up top."""

    active: np.ndarray
    top: np.ndarray
    bottom: np.ndarray
    convertible: bool
    topless: np.ndarray


def build_layer(model: Model) -> Layer:
    # MODFLOW refuses a constant head below its cell, so nodes that start dry are left out from the first.
    active = model.aquifer & ~model.drained(model.initial_head)
    if model.base is None:
        active = active | model.empty
        # At unit thickness a conductivity is a transmissivity.
        return Layer(active, np.zeros(active.shape), np.full(active.shape, -1.0), False, np.zeros_like(active))
    topless = active & (model.top == NO_TOP)
    highest = max(model.initial_head[active].max(initial=0), model.bed.head[model.leaky].max(initial=0))
    top = np.where(topless, np.ceil(highest) + _HEADROOM, model.top)
    return Layer(active, np.where(active, top, model.base + 1), model.base, True, topless)
