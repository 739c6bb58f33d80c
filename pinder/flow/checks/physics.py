"""Values that can be computed with, but that no aquifer has. The usual cause is a multiplier or a unit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import LENGTHS
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model


class Bound(NamedTuple):
    """The greatest size of a quantity, in metres and seconds. `lengths` is the power of length in its unit."""

    quantity: str
    most: float
    lengths: int = 0
    unit: str = ""

    def limit(self, length_unit: str) -> float:
        return self.most / LENGTHS[length_unit.upper()] ** self.lengths

    def remark(self, value: float, length_unit: str) -> str:
        unit = self.unit.replace("m", length_unit)
        return f"{self.quantity} of {value:.4g}{unit} is not physically possible (at most {self.limit(length_unit):.3g}{unit})"


STORAGE = Bound("a storage coefficient", 1)
TRANSMISSIVITY = Bound("a transmissivity", 100, 2, " m²/s")
LOCAL_FLUX = Bound("a recharge", 1e-3, 1, " m/s")
WELL = Bound("a well", 100, 3, " m³/s")
ELEVATION = Bound("an elevation", 30_000, 1, " m")  # room for a deck in feet that is run as metres
_CONDUCTIVITY = Bound("a conductivity", 1, 1, " m/s")  # clean gravel
_ARRAYS = {
    "SL": Bound("a specific yield", 1),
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
    "QRE": Bound("a recharge", 1e-6, 1, " m/s"),  # 30 m a year: over twice the greatest rainfall
    "HYCOND": _CONDUCTIVITY,
    "SS": Bound("a specific storage", 1, -1, " per m"),
}


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    unit = deck.length_unit
    for name, bound in _CONTROL_VALUES.items():
        value = deck.converted(name)
        if abs(value) > bound.limit(unit):
            hint = "is it in another unit, such as a depth a year or a day?"
            yield deck.at_control("warning", name, f"{name}: {bound.remark(value, unit)}", hint)
    for name, bound in _ARRAYS.items():
        if name not in deck.arrays:
            continue
        values = deck.converted(name)
        sizes = values if name in ("S", "SC", "SL") else np.abs(values)  # some programs mark constant heads there
        where = model.aquifer & (sizes > bound.limit(unit))
        if where.any():
            remark = bound.remark(values[where][0], unit)
            if multiplier := deck.layout.multiplier_of(name):
                remark = f"with its multiplier {multiplier} at {deck.multiplier(name):g}, {remark}"
            yield deck.at_values("warning", name, where, remark)
