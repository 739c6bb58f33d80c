"""The result of a *SOILWATER deck. Depths are in mm."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import as_pump, as_qre

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MILLIMETRE = 1e3  # that depth of water, in m³ per km²


class SoilwaterResult(CompanionResult):
    def __init__(self, script: Script, months: dict[str, np.ndarray], initial: float) -> None:
        super().__init__(script)
        self.months, self.initial, self.area = months, initial, script["BASIN"].get("AREA")
        self.count = len(months["month"])
        self.days = float(_MONTH_DAYS[months["month"] - 1].sum())
        self.percolation = float(months["percolation"].sum())
        if self.count % 12:
            self.remarks.append(Remark("part_year", script["MONTHS"], {"count": self.count}))
        if not self.percolation:
            self.remarks.append(Remark("no_percolation", script["MONTHS"]))

    @property
    def table(self) -> Columns:
        volume = {"volume": self.months["percolation"] * self.area * _MILLIMETRE} if self.area else {}
        return {"step": np.arange(1, self.count + 1), **self.months, **volume}

    @property
    def balance(self) -> dict[str, float]:
        terms = {name: float(self.months[name].sum()) for name in ("runoff", "evapotranspiration", "percolation")}
        terms["storage_change"] = float(self.months["moisture"][-1]) - self.initial
        rain = float(self.months["rain"].sum())
        return {"rain": rain, **terms, "residual": rain - sum(terms.values())}

    def _values(self) -> dict[str, Any]:
        soil, seconds = self.script["SOIL"], self.days * DAY
        volume = self.percolation * self.area * _MILLIMETRE if self.area else None
        return {
            "method": "Thornthwaite-Mather",
            "soil": {
                "capacity": soil["CAPACITY"],
                "wilting": soil.get("WILTING", 0.0),
                "initial": self.initial,
                "pan": self.script["MONTHS"].get("PAN", 1.0),
                "runoff_coefficient": self.script["RUNOFF"].get("COEFFICIENT", 0.0),
                "area": self.area,
            },
            "recharge": {
                "days": self.days,
                "depth": self.percolation,
                "yearly_depth": None if self.count % 12 else self.percolation * 12 / self.count,
                "volume": volume,
            },
            "balance": self.balance,
            "flow_deck": as_qre(self.percolation / 1000, seconds)
            | ({} if volume is None else as_pump(volume, seconds)),
        }

    def summary(self) -> list[str]:
        found = f"percolation {self.percolation:.5g} mm of {self.balance['rain']:.5g} mm of rain in {self.days:g} days"
        return ["*SOILWATER deck, by a Thornthwaite-Mather balance", found]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels, steps = words["plots"], np.arange(1, self.count + 1)
        flows = [
            Series(steps, self.months["percolation"], labels["percolation"], "bars"),
            Series(steps, self.months["rain"], labels["rain"], "line", -1),
            Series(steps, self.months["potential"], labels["potential"], "dashed", 1),
            Series(steps, self.months["evapotranspiration"], labels["evapotranspiration"], "line", 1),
        ]
        moisture = [
            Series(np.r_[0, steps], np.r_[self.initial, self.months["moisture"]], style="line"),
            Series(
                np.array([0, self.count]), np.full(2, self.script["SOIL"]["CAPACITY"]), labels["capacity"], "dashed", -1
            ),
        ]
        return [
            Chart(labels["balance"], labels["step"], "mm", flows),
            Chart(labels["moisture"], labels["step"], "mm", moisture),
        ]
