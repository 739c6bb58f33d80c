"""The finished numbers of a *RAINFALL deck. Rain is in mm, areas in km² and volumes in m³."""

from dataclasses import dataclass

import numpy as np

from pinder.budget import Budget
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import MILLIMETRE
from pinder.recharge.rainfall.basin import Basin
from pinder.recharge.rainfall.monthly import MonthlyRain


@dataclass(frozen=True, eq=False)
class RainfallFigures:
    """`months` is empty without SERIES cards, and has no `runoff` without a `coefficient`."""

    weights: np.ndarray
    areal_rain: float
    coefficient: float | None
    factor: float
    stations: Columns
    months: dict[str, np.ndarray]
    budget: Budget


def rainfall_figures(
    basin: Basin, monthly: MonthlyRain | None, coefficient: float | None, factor: float
) -> RainfallFigures:
    """`coefficient` is the share of the rain that runs off, and `factor` multiplies every volume."""
    weights = basin.areas / (basin.areas.sum() or 1)
    areal_rain = float(weights @ basin.rain)
    stations: Columns = {
        "name": basin.names,
        "rain": basin.rain,
        "area": basin.areas,
        "weight": weights,
        "weighted_rain": weights * basin.rain,
    }
    months = {}
    if monthly:
        months["month"] = monthly.dates.astype(str)
        months["rain"] = weights @ monthly.rain
        if coefficient is not None:
            months["runoff"] = months["rain"] * basin.area * MILLIMETRE * factor * coefficient
    budget = _budget(basin, areal_rain, coefficient, factor)
    return RainfallFigures(weights, areal_rain, coefficient, factor, stations, months, budget)


def _budget(basin: Basin, areal_rain: float, coefficient: float | None, factor: float) -> Budget:
    """The rain summed polygon by polygon, against its fate over the basin as a whole."""
    rain = float(basin.areas @ basin.rain) * factor * MILLIMETRE
    volume = basin.area * areal_rain * factor * MILLIMETRE
    if coefficient is None:
        return Budget({"rain": rain}, {"areal_volume": volume})
    return Budget({"rain": rain}, {"runoff": volume * coefficient, "retained": volume * (1 - coefficient)})
