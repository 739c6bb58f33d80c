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
from pinder.messages import Message, msg

_DEEP_TOP = -998.0  # with a base one lower, the deepest that four columns hold
_STORAGE = ("S", "SC", "SL")
_LENGTH_POWERS = {"T": 2, "PUMP": 3} | dict.fromkeys(_STORAGE, 0)


class Scaled(NamedTuple):
    """An array as values and a multiplier, kept apart so that the values keep their few digits."""

    values: np.ndarray
    scale: float


def zeros(deck: FlowDeck) -> Scaled:
    """What stands for an array that the deck does not have."""
    return Scaled(np.zeros(deck.shape), 1.0)


def length_ratio(deck: FlowDeck, layout: Layout) -> float:
    """The deck's unit of length, in the layout's."""
    return LENGTHS[deck.length_unit.upper()] / LENGTHS[layout.program.units.length.upper()]


def arrays_for(deck: FlowDeck, model: Model, layout: Layout) -> tuple[dict[str, Scaled], list[Diagnostic]]:
    """In seconds and the layout's unit of length, with warnings. Raises DeckError if it has no room for the aquifer."""
    arrays = _in_units_of(deck, model, layout)
    held = {*layout.specs, *layout.fixed_arrays}
    confined, unconfined = (arrays[name] for name in storage_arrays(deck))
    has_top = (model.aquifer & (deck.scaled("TOPE") != 0)).any()
    remarks = []
    if "T" in arrays and layout.outline == "PERM":
        if "TOPE" not in held:
            raise _no_artesian_aquifer(deck, layout)
        remarks.append(_turn_into_slab(arrays, layout.program.units.length))
    elif "PERM" in arrays and (layout.outline == "T" or (has_top and "TOPE" not in held)):
        remarks.append(_turn_artesian(deck, model, layout, arrays))
        unconfined = confined
    elif not has_top:
        arrays.pop("TOPE", None)
        if "SC" not in held or "SC" not in arrays:
            confined = unconfined
    elif held.isdisjoint(("SC", "SL")) and not np.allclose(model.confined_storage, model.specific_yield, atol=0):
        message = msg("a {layout} deck has one storage coefficient, and this deck two", layout=layout.description)
        raise refusal(message, deck.file)

    storage = {"SC": confined, "SL": unconfined, "S": confined if "SL" in held else unconfined}
    arrays = {name: array for name, array in arrays.items() if name not in _STORAGE}
    arrays |= {name: array for name, array in storage.items() if name in held}
    if not model.leaky.any():
        for name in {"RATE", "WTABLE"} - layout.specs.keys():
            arrays.pop(name, None)
    marker = layout.program.constant_head
    values, scale = arrays.get(marker, zeros(deck))
    arrays[marker] = Scaled(np.where(model.constant_head, -1.0, values), scale)
    return arrays, [Diagnostic("warning", remark, deck.file) for remark in remarks]


def _in_units_of(deck: FlowDeck, model: Model, layout: Layout) -> dict[str, Scaled]:
    """The deck's own arrays, with positive multipliers and no marks of constant heads."""
    program = deck.layout.program
    ratio = length_ratio(deck, layout)
    arrays = {}
    for name, values in deck.arrays.items():
        if name == program.constant_head:
            values = np.maximum(values, 0)
        scale = deck.multiplier(name) * program.units.factor(name) * ratio ** _LENGTH_POWERS.get(name, 1)
        if scale == 0:
            arrays[name] = Scaled(0 * values, 1.0)
        else:
            arrays[name] = Scaled(values * math.copysign(1, scale), abs(scale))
    values, scale = arrays[deck.layout.outline]
    scale *= deck.control.get("FACTX", 1.0) / layout.fixed_values.get("FACTX", 1.0)
    arrays[deck.layout.outline] = Scaled(values * model.aquifer, scale)
    return arrays


def _turn_into_slab(arrays: dict[str, Scaled], unit: str) -> Message:
    """Put in place of T a layer so deep that no head falls to its top. Returns what to tell the user."""
    transmissivity = arrays.pop("T")
    heads = arrays["STRT"]
    lowest_head = heads.values.min() * heads.scale
    power = math.ceil(math.log10(max(-lowest_head, 1) / 100))
    thickness = 10.0 ** max(0, power)
    inside = transmissivity.values != 0
    arrays["PERM"] = Scaled(transmissivity.values, transmissivity.scale / thickness)
    arrays["TOPE"] = Scaled(_DEEP_TOP * inside, thickness)
    arrays["BOTTOM"] = Scaled((_DEEP_TOP - 1) * inside, thickness)
    return msg(
        "T is given as the PERM of a made-up slab {thickness:g} {unit} thick, with its top at {top:g} {unit}",
        thickness=thickness,
        top=_DEEP_TOP * thickness,
        unit=unit,
    )


def _turn_artesian(deck: FlowDeck, model: Model, layout: Layout, arrays: dict[str, Scaled]) -> Message:
    """Put T in place of PERM, TOPE and BOTTOM. Returns what to tell the user."""
    if "TOPE" not in arrays:
        raise refusal(msg("a {layout} deck cannot hold a water-table aquifer", layout=layout.description), deck.file)
    unconfined = model.aquifer & (model.initial_head < model.top)
    if unconfined.any():
        remark = msg(
            "this node is unconfined, while other nodes have a top; a {dialect} aquifer is all artesian or all water table",
            dialect=layout.dialect,
        )
        raise DeckError([deck.at_values("error", "TOPE", unconfined, remark)])
    if layout.outline != "T":
        raise _no_artesian_aquifer(deck, layout)
    thickness = np.where(model.aquifer, model.top - deck.scaled("BOTTOM"), 0) * length_ratio(deck, layout)
    is_uniform = np.ptp(thickness[model.aquifer]) == 0
    common = float(thickness.max()) if is_uniform else 1.0  # goes into the multiplier
    conductivity = arrays.pop("PERM")
    del arrays["TOPE"], arrays["BOTTOM"]
    arrays["T"] = Scaled(conductivity.values * thickness / common, conductivity.scale * common)
    return msg("the aquifer becomes artesian throughout; the results agree only while the heads stay above its top")


def _no_artesian_aquifer(deck: FlowDeck, layout: Layout) -> DeckError:
    message = msg("a {layout} deck has neither T nor TOPE, for an artesian aquifer", layout=layout.description)
    return refusal(message, deck.file)
