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
    """A deck that gives T alone gets a confined layer 1 thick, where a conductivity is a transmissivity."""
    # MODFLOW refuses a constant head below its cell, so nodes that start dry are left out from the first.
    active = model.aquifer & ~model.drained(model.initial_head)
    if model.base is None:
        return Layer(
            active=active | model.empty,
            top=np.zeros(active.shape),
            bottom=np.full(active.shape, -1.0),
            convertible=False,
            topless=np.zeros_like(active),
        )
    topless = active & (model.top == NO_TOP)
    highest_initial_head = model.initial_head[active].max(initial=0)
    highest_bed_head = model.bed.head[model.leaky].max(initial=0)
    made_up_top = np.ceil(max(highest_initial_head, highest_bed_head)) + _HEADROOM
    top = np.where(topless, made_up_top, model.top)
    return Layer(
        active=active,
        top=np.where(active, top, model.base + 1),
        bottom=model.base,
        convertible=True,
        topless=topless,
    )
