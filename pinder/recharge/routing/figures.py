"""The finished numbers of a *ROUTING deck, under their names in the JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pinder.cards.tables.timeline import Timeline
from pinder.cards.units import HOUR, YEAR
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import as_pump
from pinder.recharge.routing.operation import Operation
from pinder.recharge.routing.pool import Hydrograph, Passage
from pinder.recharge.timing import date_column


@dataclass(frozen=True, eq=False)
class FloodFigures:
    """A flood's passage through the pool: the `table` of its steps, and the `highlights` at its peak and its end."""

    inflow: Hydrograph
    passage: Passage
    timeline: Timeline
    table: Columns
    highlights: dict[str, float]
    balance: dict[str, float]


@dataclass(frozen=True, eq=False)
class YearlyFigures:
    """The dam's operation: the `table` of its years, and the `efficiency` of them all."""

    operation: Operation
    table: dict[str, np.ndarray]
    efficiency: dict[str, Any]
    flow_deck: dict[str, float]


def flood_figures(inflow: Hydrograph, passage: Passage, step_error: float, timeline: Timeline) -> FloodFigures:
    """`timeline` is that of the INFLOW table, which may give the steps their dates."""
    hours = passage.times / HOUR
    outflow = passage.outflow
    table: Columns = {
        **date_column(timeline, hours),
        "time_h": hours,
        "inflow_m3_s": inflow.at(passage.times),
        "level_m": passage.level,
        "storage_m3": passage.storage,
        "spillway_m3_s": passage.spillway,
        "gate_m3_s": passage.gate,
        "outflow_m3_s": outflow,
    }
    highlights = {
        "peak_outflow_m3_s": outflow.max(),
        "peak_time_h": hours[outflow.argmax()],
        "highest_level_m": passage.level.max(),
        "final_outflow_m3_s": outflow[-1],
        "final_storage_m3": passage.storage[-1],
        "step_error": step_error,
    }
    return FloodFigures(inflow, passage, timeline, table, highlights, passage.balance(inflow))


def yearly_figures(years: np.ndarray, operation: Operation) -> YearlyFigures:
    """PUMP is the gate's mean release, as if all of it soaked in."""
    table = {
        "year": np.array([int(year) for year in years]),
        "runoff_m3": operation.runoff,
        "evaporated_m3": operation.evaporated,
        "spilled_m3": operation.spilled,
        "released_m3": operation.released,
        "efficiency": operation.efficiencies,
    }
    efficiency = {
        "mean_runoff_m3": operation.runoff.mean(),
        "mean_released_m3": operation.released.mean(),
        "of_totals": operation.released.sum() / operation.runoff.sum(),
        "mean_of_years": np.nanmean(operation.efficiencies),
        "balance": operation.balance(),
    }
    return YearlyFigures(operation, table, efficiency, as_pump(float(operation.released.mean()), YEAR))
