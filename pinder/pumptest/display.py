"""An analysis in the deck's own units, with its quantities named."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards import units
from pinder.pumptest.deck import Units
from pinder.pumptest.methods.records import Analysis, Pump, Screen

_LENGTHS = ("leakage_factor", "drainage_factor", "image_distance", "slope", "intercept", "drawdown", "steady", "rmse")
_TIMES = ("at", "zero_time", "first_time", "last_time", "time")
_RATE_TIME = {"M3/S": "S", "M3/H": "H", "M3/D": "D", "L/S": "S", "CFS": "S"}
_RATE_TIME |= {"L/MIN": "MIN", "M3/MIN": "MIN", "FT3/D": "D", "IGPM": "D"}


def unit_of(quantity: str, given: Units) -> tuple[str, float]:
    """The name of a quantity's unit in the listing, and its size in metres and days."""
    quantity = quantity.split(" ")[0]
    if quantity == "transmissivity":
        length = "FT" if given.length == "FT" else "M"
        name = "GPD/FT" if given.rate == "GPM" else f"{length}2/{_RATE_TIME[given.rate]}"
        return name, units.TRANSMISSIVITIES[name] * units.DAY
    if quantity in (*_LENGTHS, "zero_distance", "distance", "length"):
        return given.length, given.metres
    if quantity in _TIMES:
        return given.time, given.days
    others = {
        "scaled_time": (f"{given.time}/{given.length}2", given.days / given.metres**2),
        "leaked": (given.rate, given.cubic_metres_a_day),
        "rate": (given.rate, given.cubic_metres_a_day),
        "linear_loss": (f"{given.length}/({given.rate})", given.metres / given.cubic_metres_a_day),
        "well_loss": (f"{given.length}/({given.rate})2", given.metres / given.cubic_metres_a_day**2),
        "efficiency": ("%", 0.01),
        "resistance": ("D", 1.0),
        "delay_index": ("D", 1.0),
    }
    return others.get(quantity, ("", 1.0))


def label(quantity: str, given: Units, words: Mapping[str, Any]) -> str:
    key, _, well = quantity.partition(" ")
    unit = unit_of(key, given)[0]
    return words["quantities"][key] + (f", {well}" if well else "") + (f" ({unit.lower()})" if unit else "")


def screen_depths(screen: Screen | None, given: Units) -> dict[str, float]:
    """Its top and bottom; nothing for a well that is open to the whole aquifer."""
    return {name: depth / given.metres for name, depth in screen._asdict().items()} if screen else {}


def pump_sizes(pump: Pump, given: Units) -> dict[str, float]:
    """What the deck says of the pumped well's build."""
    radii = {"radius": pump.radius, "casing": pump.casing} if pump.is_described else {}
    return {name: size / given.metres for name, size in radii.items() if size} | screen_depths(pump.screen, given)


def quantity_rows(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> list[dict[str, Any]]:
    shown = {**analysis.values, "rmse": analysis.rmse, **analysis.workings}
    if "intercept" in shown:  # the line's value where the abscissa is 1 in the deck's units
        shown["intercept"] += shown["slope"] * np.log10(unit_of(analysis.abscissa, given)[1])
    return [
        {
            "quantity": label(name, given, words).upper(),
            "value": value / unit_of(name, given)[1],
            "error": analysis.standard_errors.get(name, np.nan) / unit_of(name, given)[1],
        }
        for name, value in shown.items()
        if name != "own_window"
    ]
