"""The finished numbers of a *SOILWATER deck. Depths are in mm, and volumes in m³."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pinder.budget import Budget
from pinder.cards.units import DAY
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import MILLIMETRE, as_pump, as_qre
from pinder.recharge.soilwater.record import Record

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


class Site(NamedTuple):
    """The soil and the land, under their names in the JSON."""

    capacity: float
    wilting: float
    initial: float
    pan: float
    runoff_coefficient: float
    area: float | None


@dataclass(frozen=True, eq=False)
class Totals:
    """The percolation of the whole record. A `yearly_depth` needs whole years, and a `volume` an area."""

    days: float
    depth: float
    yearly_depth: float | None
    volume: float | None
    budget: Budget
    flow_deck: dict[str, float]
    table: Columns


def record_totals(site: Site, record: Record, months: dict[str, np.ndarray]) -> Totals:
    """`months` has the columns of the monthly balance."""
    count = len(record.month)
    days = float(_MONTH_DAYS[record.month - 1].sum())
    depth = float(months["percolation"].sum())
    volume = depth * site.area * MILLIMETRE if site.area else None
    flow_deck: dict[str, float] = {}
    if record.has_evaporation:  # without it, the percolation is only an upper limit
        flow_deck |= as_qre(depth / 1000, days * DAY)
        if volume is not None:
            flow_deck |= as_pump(volume, days * DAY)
    return Totals(
        days=days,
        depth=depth,
        yearly_depth=depth * 12 / count if count % 12 == 0 else None,
        volume=volume,
        budget=_budget(site, months),
        flow_deck=flow_deck,
        table=_table(site, record, months),
    )


def _budget(site: Site, months: dict[str, np.ndarray]) -> Budget:
    outflows = {name: float(months[name].sum()) for name in ("runoff", "evapotranspiration", "percolation")}
    outflows["storage_change"] = float(months["moisture"][-1]) - site.initial
    return Budget({"rain": float(months["rain"].sum())}, outflows)


def _table(site: Site, record: Record, months: dict[str, np.ndarray]) -> Columns:
    table: dict[str, Any] = {"step": np.arange(1, len(record.month) + 1)}
    if record.dates is not None:
        table["date"] = record.dates.astype(str).tolist()
    table |= months
    if site.area:
        table["volume"] = months["percolation"] * site.area * MILLIMETRE
    return table
