"""The result of a *SOILWATER deck. Depths are in mm."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pinder.budget import Budget
from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import MILLIMETRE, as_pump, as_qre
from pinder.recharge.soilwater.checks import question_months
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


class SoilwaterResult(CompanionResult):
    """`months` has the columns of the balance, and `percolation` is their sum over `days`."""

    def __init__(self, script: Script, site: Site, record: Record, months: dict[str, np.ndarray]) -> None:
        super().__init__(script)
        self.site = site
        self.months = months
        self.initial = site.initial
        self.area = site.area
        self.dates = record.dates
        self.has_evaporation = record.evaporation is not None
        self.count = len(months["month"])
        self.days = float(_MONTH_DAYS[months["month"] - 1].sum())
        self.percolation = float(months["percolation"].sum())
        outflows = {name: float(months[name].sum()) for name in ("runoff", "evapotranspiration", "percolation")}
        outflows["storage_change"] = float(months["moisture"][-1]) - site.initial
        self.balance = Budget({"rain": float(months["rain"].sum())}, outflows).as_json()
        self.remarks += question_months(script, months, self.has_evaporation)

    @property
    def table(self) -> Columns:
        dates = {} if self.dates is None else {"date": self.dates.astype(str).tolist()}
        volume = {"volume": self.months["percolation"] * self.area * MILLIMETRE} if self.area else {}
        return {"step": np.arange(1, self.count + 1), **dates, **self.months, **volume}

    def _values(self) -> dict[str, Any]:
        seconds = self.days * DAY
        volume = self.percolation * self.area * MILLIMETRE if self.area else None
        flow_deck = as_qre(self.percolation / 1000, seconds)
        if volume is not None:
            flow_deck |= as_pump(volume, seconds)
        return {
            "method": "Thornthwaite-Mather",
            "soil": self.site._asdict(),
            "recharge": {
                "days": self.days,
                "depth": self.percolation,
                "yearly_depth": None if self.count % 12 else self.percolation * 12 / self.count,
                "volume": volume,
            },
            "balance": self.balance,
            "flow_deck": flow_deck if self.has_evaporation else {},
        }

    def summary(self) -> list[str]:
        totals = f"percolation {self.percolation:.5g} mm of {self.balance['rain']:.5g} mm of rain in {self.days:g} days"
        return ["*SOILWATER deck, by a Thornthwaite-Mather balance", totals]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        ends = np.arange(self.count + 1)
        middles = ends[1:]
        time_label = labels["step"]
        if self.dates is not None:
            ends = (self.dates[0] + ends).astype("datetime64[D]")
            middles = ends[:-1] + 14
            time_label = ""
        flows = [
            Series(middles, self.months["percolation"], labels["percolation"], "bars"),
            Series(middles, self.months["rain"], labels["rain"], "line", -1),
            Series(middles, self.months["potential"], labels["potential"], "dashed", 1),
            Series(middles, self.months["evapotranspiration"], labels["evapotranspiration"], "line", 1),
        ]
        moisture = [
            Series(ends, np.r_[self.initial, self.months["moisture"]], style="line"),
            Series(ends[[0, -1]], np.full(2, self.site.capacity), labels["capacity"], "dashed", -1),
        ]
        return [
            Chart(labels["balance"], time_label, "mm", flows),
            Chart(labels["moisture"], time_label, "mm", moisture),
        ]
