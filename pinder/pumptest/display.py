"""An analysis in the deck's own units, with its quantities named."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards import units
from pinder.pumptest.methods.records import Analysis, Pump, Screen
from pinder.pumptest.units import Units

_LENGTHS = (
    *("leakage_factor", "drainage_factor", "image_distance", "zero_distance", "distance", "length"),
    *("slope", "intercept", "drawdown", "steady", "rmse"),
)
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
    if quantity in _LENGTHS:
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


def size_of(quantity: str, given: Units) -> float:
    """What divides a value in metres and days to give it in the deck's units."""
    _, size = unit_of(quantity, given)
    return size


def label(quantity: str, given: Units, words: Mapping[str, Any]) -> str:
    """Its name in the language of `words`, the well that it belongs to if any, and its unit."""
    key, _, well = quantity.partition(" ")
    unit, _ = unit_of(key, given)
    text = words["quantities"][key]
    if well:
        text += f", {well}"
    if unit:
        text += f" ({unit.lower()})"
    return text


def screen_depths(screen: Screen | None, given: Units) -> dict[str, float]:
    """Its top and bottom; nothing for a well that is open to the whole aquifer."""
    if screen is None:
        return {}
    return {"top": screen.top / given.metres, "bottom": screen.bottom / given.metres}


def pump_sizes(pump: Pump, given: Units) -> dict[str, float]:
    """What the deck says of the pumped well's build."""
    radii = {"radius": pump.radius, "casing": pump.casing} if pump.is_described else {}
    sizes = {name: radius / given.metres for name, radius in radii.items() if radius}
    return sizes | screen_depths(pump.screen, given)


def quantity_rows(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The label, value and standard error of each result and each working."""
    shown = {**analysis.values, "rmse": analysis.rmse, **analysis.workings}
    if "intercept" in shown:  # the line's value where the abscissa is 1 in the deck's units
        shown["intercept"] += shown["slope"] * np.log10(size_of(analysis.abscissa, given))
    return [
        {
            "quantity": label(name, given, words).upper(),
            "value": value / size_of(name, given),
            "error": analysis.standard_errors.get(name, np.nan) / size_of(name, given),
        }
        for name, value in shown.items()
        if name != "own_window"
    ]
