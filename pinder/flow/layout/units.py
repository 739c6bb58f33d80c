"""The units and signs of a layout's values. The problem keeps the deck's lengths, and has its times in seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pinder.cards.unit_names import parse_unit, plain_unit
from pinder.cards.units import FOOT, HOUR
from pinder.flow.layout.source import Table

# Each quantity's powers of length and time, the names that it covers, and units to show in a hint.
_QUANTITIES = {
    "time": ((0, 1), ("TMAX", "DELT", "SUM"), "s, min, h, d, yr"),
    "pumping": ((3, -1), ("PUMP",), "m3/s, m3/d, L/s, ft3/d, cfs, gpm, gpd, mgd"),
    "transmissivity": ((2, -1), ("T",), "m2/s, m2/d, ft2/d, gpd/ft"),
    "conductivity": ((1, -1), ("PERM", "HYCOND"), "m/s, m/d, cm/s, ft/d, gpd/ft2"),
    "recharge": ((1, -1), ("QRE", "RECH"), "m/s, mm/yr, ft/d, in/yr, gpd/ft2"),
}
_TIMES = ("s", "min", "h", "d", "yr")
_QUANTITY_OF = {name: quantity for quantity, (_, names, _) in _QUANTITIES.items() for name in names}


@dataclass(frozen=True)
class Units:
    """`factors` turn a value as punched into the problem's unit and sign. `names` has the units of those it changes."""

    length: str
    factors: Mapping[str, float] = field(hash=False)
    names: Mapping[str, str] = field(hash=False)

    def factor(self, name: str) -> float:
        return self.factors.get(name, 1.0)

    def reworded(self, name: str, meaning: str) -> str:
        """A meaning from the vocabulary, in these units."""
        what, *rest = meaning.replace("; ", ", ; ").split(", ")
        if rest and name in self.names:
            rest[0] = self.names[name]
        elif rest and rest[0] in ("m", "m³", "1/m", "m/s", "m²/s", "m³/s"):
            rest[0] = rest[0].replace("m", self.length)
        if self.factor(name) < 0:
            rest[-1] = "positive in" if name == "PUMP" else "positive out"
        return ", ".join([what, *rest]).replace(", ; ", "; ")


def read_units(units: Table, signs: Table) -> Units:
    """From the tables `[units]` and `[positive]`."""
    units.allow(["length", *_QUANTITIES, *map(str.lower, _QUANTITY_OF)], "under [units]")
    signs.allow(("pumping", "recharge"), "under [positive]")
    metres = parse_unit(units.get("length", str, default="m"))
    if metres not in ((1.0, 1, 0), (FOOT, 1, 0)):
        raise units.fault("length", 'length should be "m" or "ft"')
    length = "m" if metres.size == 1 else "ft"
    stated = {key: _checked(units, key) for key in units.values if key != "length"}
    time = stated.get("time", "s")
    implied = {"time": time, "pumping": f"{length}3/{time}", "transmissivity": f"{length}2/{time}"}
    implied |= dict.fromkeys(("conductivity", "recharge"), f"{length}/{time}")
    if "transmissivity" in stated:
        implied["conductivity"] = _per_length(stated["transmissivity"], length)
    if "time" not in stated:
        implied["tmax"] = "h"

    factors, names = {}, {}
    for name, quantity in _QUANTITY_OF.items():
        written = next(each[key] for each in (stated, implied) for key in (name.lower(), quantity) if key in each)
        unit = parse_unit(written)
        assert unit
        factors[name] = float(f"{unit.size / metres.size**unit.length:.15g}")
        if factors[name] != (HOUR if name == "TMAX" else 1):
            names[name] = next((key for key in _TIMES if parse_unit(key) == unit), written)
    if signs.choice("pumping", "out", "in") == "in":
        factors["PUMP"] *= -1
    if signs.choice("recharge", "in", "out") == "out":
        factors["QRE"] *= -1
        factors["RECH"] *= -1
    return Units(length, factors, names)


def _per_length(transmissivity: str, length: str) -> str:
    """The conductivity that goes with a transmissivity."""
    if transmissivity.startswith(f"{length}2/"):
        return transmissivity.replace("2", "", 1)
    return f"{transmissivity}2" if transmissivity.endswith(f"/{length}") else f"{transmissivity}/{length}"


def _checked(units: Table, key: str) -> str:
    quantity = _QUANTITY_OF.get(key.upper(), key)
    powers, _, examples = _QUANTITIES[quantity]
    written = units.get(key, str)
    unit = parse_unit(written)
    if unit is None or (unit.length, unit.time) != powers or written.count("/") > 2:
        raise units.fault(key, f'"{written}" is no unit of {quantity} that pinder knows', f"for example: {examples}")
    return plain_unit(written)
