"""Thornthwaite and Mather's soil store. Depths are in mm, and water is counted above the wilting point."""

import math
from typing import NamedTuple

import numpy as np

_HALVINGS = 55  # enough for every digit of a double


class Month(NamedTuple):
    """What left the soil during a month, and the `water` in it at the end."""

    evapotranspiration: float
    percolation: float
    water: float


def one_month(water: float, capacity: float, infiltration: float, demand: float) -> Month:
    """A surplus fills the soil and then percolates. A shortfall dries it in proportion to what it still holds."""
    surplus = infiltration - demand
    if surplus >= 0:
        overflow = max(water + surplus - capacity, 0.0)
        return Month(evapotranspiration=demand, percolation=overflow, water=min(water + surplus, capacity))
    drawn = -water * math.expm1(surplus / capacity)
    kept = water * math.exp(surplus / capacity)
    return Month(evapotranspiration=infiltration + drawn, percolation=0.0, water=kept)


def all_months(water: float, capacity: float, infiltration: np.ndarray, demand: np.ndarray) -> list[Month]:
    """Each month in turn, from the `water` held before the first."""
    months = []
    for entering, wanted in zip(infiltration.tolist(), demand.tolist(), strict=True):
        months.append(one_month(water, capacity, entering, wanted))
        water = months[-1].water
    return months


def cyclic_water(capacity: float, infiltration: np.ndarray, demand: np.ndarray) -> float:
    """The starting water that the record returns to. Halving finds it even where repeating the record would crawl."""
    low = 0.0
    high = capacity
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        last_month = all_months(middle, capacity, infiltration, demand)[-1]
        if last_month.water >= middle:
            low = middle
        else:
            high = middle
    return low
