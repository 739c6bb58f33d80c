"""The result of a *RAINFALL deck. Rain is in mm, areas in km² and volumes in m³."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.files import Writer, text_writer
from pinder.printing.tabular import Columns, csv_text
from pinder.recharge.rainfall.basin import Basin, Plan
from pinder.recharge.rainfall.figures import RainfallFigures
from pinder.recharge.rainfall.monthly import months_across
from pinder.recharge.rainfall.thiessen import rings_of

_MOST_NAMES_PLOTTED = 15
_LONGEST_NAME_PLOTTED = 20


class RainfallResult(CompanionResult):
    """`coefficient` is None without a RUNOFF card, and `plan` without an outline."""

    def __init__(
        self, script: Script, basin: Basin, plan: Plan | None, figures: RainfallFigures, remarks: list[Remark]
    ) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.basin = basin
        self.plan = plan
        self.weights = figures.weights
        self.areal_rain = figures.areal_rain
        self.coefficient = figures.coefficient
        self.factor = figures.factor
        self.months = figures.months
        self.balance = figures.budget.as_json()
        self._stations = figures.stations

    @property
    def table(self) -> Columns:
        return self._stations

    @property
    def _dates(self) -> np.ndarray:
        return self.months["month"].astype("datetime64[M]")

    def _data_files(self) -> dict[str, Writer]:
        files = super()._data_files()
        for name in ("rain", "runoff"):
            if name in self.months:
                by_year = months_across(self._dates, self.months[name])
                files[f".{name}.csv"] = text_writer(csv_text(by_year))
        return files

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if self.plan and self.plan.projection:
            values["projection"] = self.plan.projection.description
        basin = {"area": self.basin.area, "areal_rain": self.areal_rain}
        if self.coefficient is not None:
            basin |= {"coefficient": self.coefficient, "factor": self.factor, "runoff": self.balance["runoff"]}
        values |= {"basin": basin, "weights": self.weights, "balance": self.balance}
        if self.months:
            values["months"] = self.months
        return values

    def summary(self) -> list[Message]:
        lines = [
            msg("*RAINFALL deck"),
            msg("areal rain {depth:.5g} mm on {area:.6g} km2", depth=self.areal_rain, area=self.basin.area),
        ]
        if self.coefficient is not None:
            lines.append(msg("runoff {volume:.5g} m3", volume=self.balance["runoff"]))
        return lines

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        pictures: list[Picture] = [self._rain_chart(labels)]
        if self.plan:
            pictures.append(self._map(self.plan, labels))
        if self.months:
            rain = Series(self._dates.astype("datetime64[s]"), self.months["rain"], style="line")
            pictures.append(Chart(labels["months"], "", labels["rain"], [rain]))
        return pictures

    @property
    def _name_tags(self) -> list[str]:
        """Empty if there are so many that they would cover each other."""
        if len(self.basin.names) > _MOST_NAMES_PLOTTED:
            return []
        return [name[:_LONGEST_NAME_PLOTTED] for name in self.basin.names]

    def _rain_chart(self, labels: Mapping[str, str]) -> Chart:
        percent = 100 * self.weights
        series = [
            Series(percent, self.basin.rain, labels["stations"], tags=self._name_tags),
            Series(np.array([0, percent.max()]), np.full(2, self.areal_rain), labels["areal"], "dashed", group=-1),
        ]
        return Chart(labels["weights"], labels["weight"], labels["rain"], series)

    def _map(self, plan: Plan, labels: Mapping[str, str]) -> FieldMap:
        rings = [ring for cell in plan.cells for ring in rings_of(cell)]
        marks = [Series(ring[:, 0], ring[:, 1], labels["polygons"], "dashed") for ring in rings]
        outline = np.vstack([plan.outline, plan.outline[:1]])
        marks.append(Series(outline[:, 0], outline[:, 1], labels["outline"], "line"))
        x, y = plan.stations.T
        if self._name_tags:
            marks.append(Series(x, y, labels["stations"], "crosses", tags=self._name_tags))
        return FieldMap(labels["rain"], f"x ({plan.unit})", f"y ({plan.unit})", x, y, self.basin.rain, marks)
