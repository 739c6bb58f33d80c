"""The units and signs of a layout's values. The problem keeps the deck's lengths, and has its times in seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pinder.cards.unit_names import Unit, parse_unit, plain_unit
from pinder.cards.units import FOOT, HOUR
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, POSITIVE_IN, POSITIVE_OUT
from pinder.flow.layout.source import Table
from pinder.messages import Message, msg


class _Quantity(NamedTuple):
    noun: Message
    powers: tuple[int, int]  # of length and time
    names: tuple[str, ...]
    examples: str


_TIMES = ("s", "min", "h", "d", "yr")
_QUANTITIES = {
    "time": _Quantity(msg("time"), (0, 1), ("TMAX", "DELT", "SUM"), ", ".join(_TIMES)),
    "pumping": _Quantity(msg("pumping"), (3, -1), ("PUMP",), "m3/s, m3/d, L/s, ft3/d, cfs, gpm, gpd, mgd"),
    "transmissivity": _Quantity(msg("transmissivity"), (2, -1), ("T",), "m2/s, m2/d, ft2/d, gpd/ft"),
    "conductivity": _Quantity(msg("conductivity"), (1, -1), ("PERM", "HYCOND"), "m/s, m/d, cm/s, ft/d, gpd/ft2"),
    "recharge": _Quantity(msg("recharge"), (1, -1), ("QRE", "RECH"), "m/s, mm/yr, ft/d, in/yr, gpd/ft2"),
}
_QUANTITY_OF = {name: key for key, quantity in _QUANTITIES.items() for name in quantity.names}
_LENGTH_NAMES = {Unit(1.0, 1, 0): "m", Unit(FOOT, 1, 0): "ft"}


@dataclass(frozen=True)
class Units:
    """`factors` turn a value as punched into the problem's unit and sign. `names` has the units of those it changes."""

    length: str
    factors: Mapping[str, float] = field(hash=False)
    names: Mapping[str, str] = field(hash=False)

    def factor(self, name: str) -> float:
        return self.factors.get(name, 1.0)

    def reworded(self, name: str, meaning: Message) -> Message:
        """The usual meaning of a value or array, in these units and signs. Any other meaning is left as it is."""
        usual = ARRAYS.get(name) or CONTROL_VALUES.get(name)
        if usual is None or meaning != usual.text:
            return meaning
        unit = self.names.get(name, usual.unit)
        if name not in self.names and "m" in unit:
            unit = unit.replace("m", self.length)
        sign = usual.sign
        if self.factor(name) < 0:
            sign = POSITIVE_IN if sign == POSITIVE_OUT else POSITIVE_OUT
        return usual._replace(unit=unit, sign=sign).text


def read_units(units: Table, signs: Table) -> Units:
    """From the tables `[units]` and `[positive]`."""
    units.allow(["length", *_QUANTITIES, *map(str.lower, _QUANTITY_OF)], msg("under [units]"))
    signs.allow(("pumping", "recharge"), msg("under [positive]"))
    length_unit = parse_unit(units.get("length", str, default="m"))
    if length_unit is None or length_unit not in _LENGTH_NAMES:
        raise units.fault("length", msg('length should be "m" or "ft"'))
    length = _LENGTH_NAMES[length_unit]
    stated = {key: _stated_unit(units, key) for key in units.values if key != "length"}
    written_units = _implied_units(stated, length) | stated

    factors = {}
    names = {}
    for name, quantity in _QUANTITY_OF.items():
        written = written_units.get(name.lower(), written_units[quantity])
        unit = parse_unit(written)
        assert unit
        factor = unit.size / length_unit.size**unit.length
        factors[name] = float(f"{factor:.15g}")
        usual_factor = HOUR if name == "TMAX" else 1
        if factors[name] != usual_factor:
            names[name] = _short_name(unit, written)
    if signs.choice("pumping", "out", "in") == "in":
        factors["PUMP"] *= -1
    if signs.choice("recharge", "in", "out") == "out":
        factors["QRE"] *= -1
        factors["RECH"] *= -1
    return Units(length, factors, names)


def _implied_units(stated: Mapping[str, str], length: str) -> dict[str, str]:
    """What holds for a quantity that the file does not name."""
    time = stated.get("time", "s")
    implied = {
        "time": time,
        "pumping": f"{length}3/{time}",
        "transmissivity": f"{length}2/{time}",
        "conductivity": f"{length}/{time}",
        "recharge": f"{length}/{time}",
    }
    if "transmissivity" in stated:
        implied["conductivity"] = _per_length(stated["transmissivity"], length)
    if "time" not in stated:
        implied["tmax"] = "h"
    return implied


def _per_length(transmissivity: str, length: str) -> str:
    """The conductivity that goes with a transmissivity: m/d with m2/d, and gpd/ft2 with gpd/ft."""
    if transmissivity.startswith(f"{length}2/"):
        return transmissivity.replace("2", "", 1)
    if transmissivity.endswith(f"/{length}"):
        return f"{transmissivity}2"
    return f"{transmissivity}/{length}"


def _short_name(unit: Unit, written: str) -> str:
    for symbol in _TIMES:
        if parse_unit(symbol) == unit:
            return symbol
    return written


def _stated_unit(units: Table, key: str) -> str:
    """`key` names a quantity, or one value that has a unit of its own."""
    quantity = _QUANTITIES[_QUANTITY_OF.get(key.upper(), key)]
    written = units.get(key, str)
    unit = parse_unit(written)
    if unit is None or (unit.length, unit.time) != quantity.powers or written.count("/") > 2:
        message = msg('"{unit}" is no unit of {quantity} that pinder knows', unit=written, quantity=quantity.noun)
        raise units.fault(key, message, msg("for example: {examples}", examples=quantity.examples))
    return plain_unit(written)
