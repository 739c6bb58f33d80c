"""Factors on the values of a deck of Pinder's program: see `pinder.dialects.registry.factors_of`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pinder.cards.fields import Format
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.building import punchable
from pinder.flow.editing.rounding import nearest_value, round_to_field
from pinder.flow.layout.names import MULTIPLIERS
from pinder.flow.punch import punch
from pinder.messages import EMPTY, Message, msg

Change = tuple[str, float, np.ndarray | None]
"""A name, its factor, and the nodes that it applies to; None for all."""

_COARSE_ROUNDING = 0.002
_CONTROL_VALUES = ("QRE", "HYCOND", "SS", "ANISO", "FACTX", "FACTY", *MULTIPLIERS.keys() - {"FACX", "FACY"})


def adjustable(deck: FlowDeck) -> dict[str, np.ndarray | float]:
    """The values that a factor would multiply, of those that the layout has cards for."""
    arrays = {spec.name: deck.scaled(spec.name) for spec in deck.layout.arrays if deck.arrays[spec.name].ndim == 2}
    marked = deck.layout.program.constant_head
    if marked in arrays:
        arrays[marked] = np.maximum(arrays[marked], 0)
    return arrays | {name: deck.control[name] for name in deck.layout.fields if name in _CONTROL_VALUES}


def indivisible(deck: FlowDeck, name: str, where: np.ndarray) -> Message:
    """Why a factor cannot apply at only some nodes; empty if it can."""
    if name not in deck.arrays or deck.layout.specs[name].is_one_number:
        return msg("this deck has one {name} for the whole grid, so it cannot differ by place", name=name)
    return EMPTY


def multiplied(deck: FlowDeck, changes: Iterable[Change]) -> FlowDeck:
    """A factor on a whole array goes into its multiplier if it has one, so that its cards stay as they are."""
    control = dict(deck.control)
    arrays = dict(deck.arrays)
    for name, factor, where in changes:
        if name not in arrays:
            control[name] *= factor
        elif where is None and deck.layout.owns_multiplier(name):
            control[str(deck.layout.multiplier_of(name))] *= factor
        else:
            values = arrays[name]
            chosen = np.full(values.shape, True) if where is None else where
            if name == deck.layout.program.constant_head:  # its marks stay as they are
                chosen = np.where(values < 0, False, chosen)
            arrays[name] = np.where(chosen, values * factor, values)
    return replace(deck, control=control, arrays=arrays)


def punched(deck: FlowDeck) -> tuple[FlowDeck, str]:
    """The nearest deck that cards can hold, and those cards. Raises DeckError."""
    control = dict(deck.control)
    for name, field in deck.layout.fields.items():
        if name in _CONTROL_VALUES:
            control[name] = nearest_value(control[name], field.format)
    exact = replace(deck, control=control, cards=None, origin=deck.file)
    nearest = punchable(exact)
    if "PUMP" in deck.layout.specs and nearest.multiplier("PUMP") == deck.multiplier("PUMP"):
        rates = _with_totals_kept(deck.arrays["PUMP"], deck.layout.specs["PUMP"].format)
        with_totals = punchable(replace(nearest, arrays=nearest.arrays | {"PUMP": rates}))
        nearest = replace(with_totals, reading_notes=nearest.reading_notes)
    return nearest, punch(nearest)


def _with_totals_kept(rates: np.ndarray, field_format: Format) -> np.ndarray:
    """A narrow field may hold one digit of a rate. Of equal rates, as along a boundary, some go up and some down."""
    rounded = round_to_field(rates, field_format)
    is_coarse = np.abs(rounded - rates) > _COARSE_ROUNDING * np.abs(rates)
    for rate in np.unique(rates[is_coarse]):
        owed = 0.0
        for node in np.flatnonzero(rates == rate):
            rounded.flat[node] = round_to_field(np.array([rate + owed]), field_format)[0]
            owed += rate - rounded.flat[node]
    return rounded
