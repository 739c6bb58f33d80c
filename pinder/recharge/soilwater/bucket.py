"""Thornthwaite and Mather's soil store. Depths are in mm, and water is counted above the wilting point."""

import math
from typing import NamedTuple

import numpy as np

_HALVINGS = 55  # enough for every digit of a double


class Month(NamedTuple):
    evapotranspiration: float
    percolation: float
    water: float


def one_month(water: float, capacity: float, infiltration: float, demand: float) -> Month:
    """A surplus fills the soil and then percolates. A shortfall dries it in proportion to what it still holds."""
    surplus = infiltration - demand
    if surplus >= 0:
        return Month(demand, max(water + surplus - capacity, 0.0), min(water + surplus, capacity))
    return Month(infiltration - water * math.expm1(surplus / capacity), 0.0, water * math.exp(surplus / capacity))


def all_months(water: float, capacity: float, infiltration: np.ndarray, demand: np.ndarray) -> list[Month]:
    months = []
    for entering, wanted in zip(infiltration.tolist(), demand.tolist(), strict=True):
        months.append(one_month(water, capacity, entering, wanted))
        water = months[-1].water
    return months


def cyclic_water(capacity: float, infiltration: np.ndarray, demand: np.ndarray) -> float:
    """The starting water that the record returns to. Halving finds it even where repeating the record would crawl."""
    low, high = 0.0, capacity
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if all_months(middle, capacity, infiltration, demand)[-1].water >= middle:
            low = middle
        else:
            high = middle
    return low
