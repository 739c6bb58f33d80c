"""A deck's arrays as another layout would have them: T or PERM, with a top or without, in feet or metres."""

import math
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.units import LENGTHS
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import Layout
from pinder.flow.numerics.model import Model
from pinder.flow.physical import storage_arrays

_DEEP_TOP = -998.0
_STORAGE = ("S", "SC", "SL")
_LENGTH_POWERS = {"T": 2, "PUMP": 3} | dict.fromkeys(_STORAGE, 0)


class Scaled(NamedTuple):
    """An array as values and a multiplier, kept apart so that the values keep their few digits."""

    values: np.ndarray
    scale: float


def length_ratio(deck: FlowDeck, layout: Layout) -> float:
    return LENGTHS[deck.length_unit.upper()] / LENGTHS[layout.program.units.length.upper()]


def arrays_for(deck: FlowDeck, model: Model, layout: Layout) -> tuple[dict[str, Scaled], list[Diagnostic]]:
    """In seconds and the layout's unit of length, with warnings. Raises DeckError if it has no room for the aquifer."""
    ratio, held = length_ratio(deck, layout), {*layout.specs, *layout.fixed_arrays}
    arrays = {}
    for name, values in deck.arrays.items():
        scale = deck.multiplier(name) * deck.layout.program.units.factor(name) * ratio ** _LENGTH_POWERS.get(name, 1)
        values = np.maximum(values, 0) if name == deck.layout.program.constant_head else values
        arrays[name] = Scaled(values * math.copysign(1, scale), abs(scale) or 1.0) if scale else Scaled(0 * values, 1.0)
    values, scale = arrays[deck.layout.outline]
    scale *= deck.control.get("FACTX", 1.0) / layout.fixed_values.get("FACTX", 1.0)
    arrays[deck.layout.outline] = Scaled(values * model.aquifer, scale)
    confined, unconfined = (arrays[name] for name in storage_arrays(deck))
    has_top = (model.aquifer & (deck.scaled("TOPE") != 0)).any()
    remark = ""
    if "T" in arrays and layout.outline == "PERM":
        if "TOPE" not in held:
            raise refusal(f"a {layout.description} deck has neither T nor TOPE, for an artesian aquifer", deck.file)
        remark = _as_slab(arrays, layout.program.units.length)
    elif "PERM" in arrays and (layout.outline == "T" or (has_top and "TOPE" not in held)):
        remark = _as_artesian(deck, model, layout, arrays)
        unconfined = confined
    elif not has_top:
        arrays.pop("TOPE", None)
        confined = unconfined if "SC" not in held or "SC" not in arrays else confined
    elif held.isdisjoint(("SC", "SL")) and not np.allclose(model.confined_storage, model.specific_yield, atol=0):
        raise refusal(f"a {layout.description} deck has one storage coefficient, and this deck two", deck.file)
    storage = {"SC": confined, "SL": unconfined, "S": confined if "SL" in held else unconfined}
    arrays = {name: each for name, each in arrays.items() if name not in _STORAGE}
    arrays |= {name: each for name, each in storage.items() if name in held}
    if not model.leaky.any():
        arrays = {name: each for name, each in arrays.items() if name not in ("RATE", "WTABLE") or name in layout.specs}
    marker = layout.program.constant_head
    values, scale = arrays.get(marker, Scaled(np.zeros(deck.shape), 1.0))
    arrays[marker] = Scaled(np.where(model.constant_head, -1.0, values), scale)
    return arrays, [Diagnostic("warning", remark, deck.file)] if remark else []


def _as_slab(arrays: dict[str, Scaled], unit: str) -> str:
    transmissivity, heads = arrays.pop("T"), arrays["STRT"]
    depth = 10.0 ** max(0, math.ceil(math.log10(max(-heads.values.min() * heads.scale, 1) / 100)))
    inside = transmissivity.values != 0
    arrays["PERM"] = Scaled(transmissivity.values, transmissivity.scale / depth)
    arrays["TOPE"] = Scaled(_DEEP_TOP * inside, depth)
    arrays["BOTTOM"] = Scaled((_DEEP_TOP - 1) * inside, depth)
    return (
        f"T is given as the PERM of a made-up slab {depth:g} {unit} thick, with its top at {_DEEP_TOP * depth:g} {unit}"
    )


def _as_artesian(deck: FlowDeck, model: Model, layout: Layout, arrays: dict[str, Scaled]) -> str:
    if "TOPE" not in arrays:
        raise refusal(f"a {layout.description} deck cannot hold a water-table aquifer", deck.file)
    if (unconfined := model.aquifer & (model.initial_head < model.top)).any():
        remark = (
            f"unconfined, while other nodes have a top; a {layout.dialect} aquifer is all artesian or all water table"
        )
        raise DeckError([deck.at_values("error", "TOPE", unconfined, f"this node is {remark}")])
    if layout.outline != "T":
        raise refusal(f"a {layout.description} deck has neither T nor TOPE, for an artesian aquifer", deck.file)
    thickness = np.where(model.aquifer, model.top - deck.scaled("BOTTOM"), 0) * length_ratio(deck, layout)
    common = float(thickness.max()) if np.ptp(thickness[model.aquifer]) == 0 else 1.0
    conductivity = arrays.pop("PERM")
    del arrays["TOPE"], arrays["BOTTOM"]
    arrays["T"] = Scaled(conductivity.values * thickness / common, conductivity.scale * common)
    return "the aquifer becomes artesian throughout; the results agree only while the heads stay above its top"
