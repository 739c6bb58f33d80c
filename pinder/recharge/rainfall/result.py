"""The result of a *RAINFALL deck. Rain is in mm, areas in km² and volumes in m³."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.cards.keywords.script import Script
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.companion import CompanionResult
from pinder.printing.files import Writer, text_writer
from pinder.printing.tabular import Columns, csv_text
from pinder.recharge.flow_values import MILLIMETRE
from pinder.recharge.rainfall.basin import Basin, Plan
from pinder.recharge.rainfall.checks import question_basin, question_plan
from pinder.recharge.rainfall.monthly import MonthlyRain, months_across
from pinder.recharge.rainfall.thiessen import rings_of


class RainfallResult(CompanionResult):
    """`coefficient` is None without a RUNOFF card, and `plan` without an outline."""

    def __init__(self, script: Script, basin: Basin, plan: Plan | None, monthly: MonthlyRain | None = None) -> None:
        super().__init__(script)
        self.basin = basin
        self.plan = plan
        self.weights = basin.areas / (basin.areas.sum() or 1)
        self.areal_rain = float(self.weights @ basin.rain)
        self.coefficient = script["RUNOFF"].get("COEFFICIENT")
        self.factor = script["RUNOFF"]["FACTOR"]
        self.months = self._areal_months(monthly) if monthly else {}
        self.balance = self._budget().as_json()
        self.remarks += question_basin(script, basin)
        if plan:
            self.remarks += question_plan(script, basin, plan)

    @property
    def table(self) -> Columns:
        return {
            "name": self.basin.names,
            "rain": self.basin.rain,
            "area": self.basin.areas,
            "weight": self.weights,
            "weighted_rain": self.weights * self.basin.rain,
        }

    def _areal_months(self, monthly: MonthlyRain) -> dict[str, np.ndarray]:
        months = {"month": monthly.dates.astype(str), "rain": self.weights @ monthly.rain}
        if self.coefficient is not None:
            months["runoff"] = months["rain"] * self.basin.area * MILLIMETRE * self.factor * self.coefficient
        return months

    @property
    def _dates(self) -> np.ndarray:
        return self.months["month"].astype("datetime64[M]")

    def _data_files(self) -> dict[str, Writer]:
        files = super()._data_files()
        for name in ("rain", "runoff"):
            if name in self.months:
                files[f".{name}.csv"] = text_writer(csv_text(months_across(self._dates, self.months[name])))
        return files

    def _budget(self) -> Budget:
        """The rain summed polygon by polygon, against its fate over the basin as a whole."""
        rain = float(self.basin.areas @ self.basin.rain) * self.factor * MILLIMETRE
        volume = self.basin.area * self.areal_rain * self.factor * MILLIMETRE
        if self.coefficient is None:
            terms = {"areal_volume": volume}
        else:
            terms = {"runoff": volume * self.coefficient, "retained": volume * (1 - self.coefficient)}
        return Budget({"rain": rain}, terms)

    def _values(self) -> dict[str, Any]:
        runoff = {"coefficient": self.coefficient, "factor": self.factor, "runoff": self.balance.get("runoff")}
        projection = self.plan.projection if self.plan else None
        return {
            **({"projection": projection.description} if projection else {}),
            "basin": {
                "area": self.basin.area,
                "areal_rain": self.areal_rain,
                **(runoff if self.coefficient is not None else {}),
            },
            "weights": self.weights,
            "balance": self.balance,
            **({"months": self.months} if self.months else {}),
        }

    def summary(self) -> list[str]:
        runoff = [f"runoff {self.balance['runoff']:.5g} m3"] if self.coefficient is not None else []
        return ["*RAINFALL deck", f"areal rain {self.areal_rain:.5g} mm on {self.basin.area:.6g} km2", *runoff]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        pictures: list[Picture] = [self._rain_chart(labels)]
        if self.plan:
            pictures.append(self._map(self.plan, labels))
        if self.months:
            rain = Series(self._dates.astype("datetime64[s]"), self.months["rain"], style="line")
            pictures.append(Chart(labels["months"], "", labels["rain"], [rain]))
        return pictures

    def _rain_chart(self, labels: Mapping[str, str]) -> Chart:
        percent = 100 * self.weights
        series = [
            Series(percent, self.basin.rain, labels["stations"]),
            Series(np.array([0, percent.max()]), np.full(2, self.areal_rain), labels["areal"], "dashed", -1),
        ]
        return Chart(labels["weights"], labels["weight"], labels["rain"], series)

    def _map(self, plan: Plan, labels: Mapping[str, str]) -> FieldMap:
        rings = [ring for cell in plan.cells for ring in rings_of(cell)]
        marks = [Series(ring[:, 0], ring[:, 1], labels["polygons"], "dashed") for ring in rings]
        outline = np.vstack([plan.outline, plan.outline[:1]])
        marks.append(Series(outline[:, 0], outline[:, 1], labels["outline"], "line"))
        x, y = plan.stations.T
        return FieldMap(labels["rain"], f"x ({plan.unit})", f"y ({plan.unit})", x, y, self.basin.rain, marks)
