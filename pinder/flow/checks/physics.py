"""Values that can be computed with, but that no aquifer has. The usual cause is a multiplier or a unit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import LENGTHS
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model
from pinder.messages import EMPTY, Message, joined, msg, verbatim


class Bound(NamedTuple):
    """The greatest size of a quantity, in metres and seconds. `lengths` is the power of length in its unit."""

    quantity: Message
    most: float
    lengths: int = 0
    unit: Message = EMPTY  # with a field for the deck's unit of length

    def limit(self, length_unit: str) -> float:
        """The bound for a deck in `m` or `ft`."""
        return self.most / LENGTHS[length_unit.upper()] ** self.lengths

    def remark(self, value: float, length_unit: str) -> Message:
        """What to say of a value that passes the bound."""
        return msg(
            "{quantity} of {value:.4g}{unit} is not physically possible (at most {limit:.3g}{unit})",
            quantity=self.quantity,
            value=value,
            unit=self.unit.filled(length=length_unit),
            limit=self.limit(length_unit),
        )


_SPEED = verbatim(" {length}/s")
STORAGE = Bound(msg("a storage coefficient"), 1)
TRANSMISSIVITY = Bound(msg("a transmissivity"), 100, 2, verbatim(" {length}²/s"))
LOCAL_FLUX = Bound(msg("a recharge"), 1e-3, 1, _SPEED)
WELL = Bound(msg("a well"), 100, 3, verbatim(" {length}³/s"))
ELEVATION = Bound(msg("an elevation"), 30_000, 1, verbatim(" {length}"))  # room for a deck in feet run as metres
_CONDUCTIVITY = Bound(msg("a conductivity"), 1, 1, _SPEED)  # clean gravel
_ARRAYS = {
    "SL": Bound(msg("a specific yield"), 1),
    "SC": STORAGE,
    "S": STORAGE,
    "PERM": _CONDUCTIVITY,
    "T": TRANSMISSIVITY,
    "PUMP": WELL,
    "RECH": LOCAL_FLUX,
    "STRT": ELEVATION,
    "BOTTOM": ELEVATION,
    "WTABLE": ELEVATION,
}
_CONTROL_VALUES = {
    "QRE": Bound(msg("a recharge"), 1e-6, 1, _SPEED),  # 30 m a year: over twice the greatest rainfall
    "HYCOND": _CONDUCTIVITY,
    "SS": Bound(msg("a specific storage"), 1, -1, msg(" per {length}")),
}
_MAY_MARK_CONSTANT_HEADS = ("S", "SC", "SL")  # by a negative value of any size, in some programs


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    """A warning for each control value or array that passes its bound."""
    yield from _control_values(deck)
    yield from _arrays(deck, model)


def _control_values(deck: FlowDeck) -> Iterator[Diagnostic]:
    for name, bound in _CONTROL_VALUES.items():
        value = deck.converted(name)
        if abs(value) > bound.limit(deck.length_unit):
            message = joined(": ", [name, bound.remark(value, deck.length_unit)])
            hint = msg("is it in another unit, such as a depth a year or a day?")
            yield deck.at_control("warning", name, message, hint)


def _arrays(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    unit = deck.length_unit
    for name, bound in _ARRAYS.items():
        if name not in deck.arrays:
            continue
        values = deck.converted(name)
        sizes = values if name in _MAY_MARK_CONSTANT_HEADS else np.abs(values)
        if sizes.max() <= bound.limit(unit):
            continue
        too_large = model.aquifer & (sizes > bound.limit(unit))
        if not too_large.any():
            continue
        remark = bound.remark(values[too_large][0], unit)
        if multiplier := deck.layout.multiplier_of(name):
            remark = msg(
                "with its multiplier {multiplier} at {value:g}, {remark}",
                multiplier=multiplier,
                value=deck.multiplier(name),
                remark=remark,
            )
        yield deck.at_values("warning", name, too_large, remark)
