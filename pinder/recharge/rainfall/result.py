"""The result of a *RAINFALL deck. Rain is in mm, areas in km² and volumes in m³."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns

_MILLIMETRE = 1e3  # that depth of water, in m³ per km²


class Basin(NamedTuple):
    """`area` is the outline's own, where there is one, so that the balance tests the polygons."""

    names: list[str]
    rain: np.ndarray
    areas: np.ndarray
    area: float


class Plan(NamedTuple):
    stations: np.ndarray
    outline: np.ndarray
    polygons: list[np.ndarray]


class RainfallResult(CompanionResult):
    def __init__(self, script: Script, basin: Basin, plan: Plan | None) -> None:
        super().__init__(script)
        self.basin, self.plan = basin, plan
        self.weights = basin.areas / (basin.areas.sum() or 1)
        self.areal_rain = float(self.weights @ basin.rain)
        self.coefficient, self.factor = script["RUNOFF"].get("COEFFICIENT"), script["RUNOFF"].get("FACTOR", 1.0)
        if plan:
            self._question_plan(plan)

    def _question_plan(self, plan: Plan) -> None:
        card = self.script["STATIONS"]
        if unused := int((self.weights == 0).sum()):
            self.remarks.append(Remark("no_weight", card, {"count": unused}, "note"))
        gaps = np.maximum(plan.outline.min(axis=0) - plan.stations, plan.stations - plan.outline.max(axis=0))
        if gaps.max(axis=1).min() > np.ptp(plan.outline, axis=0).max():
            self.remarks.append(Remark("far_away", card))

    @property
    def table(self) -> Columns:
        return {
            "name": self.basin.names,
            "rain": self.basin.rain,
            "area": self.basin.areas,
            "weight": self.weights,
            "weighted_rain": self.weights * self.basin.rain,
        }

    @property
    def balance(self) -> dict[str, float]:
        """The rain summed polygon by polygon, against its fate over the basin as a whole."""
        rain = float(self.basin.areas @ self.basin.rain) * self.factor * _MILLIMETRE
        volume = self.basin.area * self.areal_rain * self.factor * _MILLIMETRE
        if self.coefficient is None:
            terms = {"areal_volume": volume}
        else:
            terms = {"runoff": volume * self.coefficient, "retained": volume * (1 - self.coefficient)}
        return {"rain": rain, **terms, "residual": rain - sum(terms.values())}

    def _values(self) -> dict[str, Any]:
        runoff = {"coefficient": self.coefficient, "factor": self.factor, "runoff": self.balance.get("runoff")}
        return {
            "basin": {
                "area": self.basin.area,
                "areal_rain": self.areal_rain,
                **(runoff if "RUNOFF" in self.script else {}),
            },
            "weights": self.weights,
            "balance": self.balance,
        }

    def summary(self) -> list[str]:
        runoff = [f"runoff {self.balance['runoff']:.5g} m3"] if "RUNOFF" in self.script else []
        return ["*RAINFALL deck", f"areal rain {self.areal_rain:.5g} mm on {self.basin.area:.6g} km2", *runoff]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        return [self._rain_chart(labels), *([self._map(self.plan, labels)] if self.plan else [])]

    def _rain_chart(self, labels: Mapping[str, str]) -> Chart:
        percent = 100 * self.weights
        series = [
            Series(percent, self.basin.rain, labels["stations"]),
            Series(np.array([0, percent.max()]), np.full(2, self.areal_rain), labels["areal"], "dashed", -1),
        ]
        return Chart(labels["weights"], labels["weight"], labels["rain"], series)

    def _map(self, plan: Plan, labels: Mapping[str, str]) -> FieldMap:
        marks = [_ring(polygon, labels["polygons"], "dashed") for polygon in plan.polygons if len(polygon)]
        marks.append(_ring(plan.outline, labels["outline"], "line"))
        unit = self.script["OUTLINE"]["UNIT"].lower()
        x, y = plan.stations.T
        return FieldMap(labels["rain"], f"x ({unit})", f"y ({unit})", x, y, self.basin.rain, marks)


def _ring(polygon: np.ndarray, label: str, style: Literal["line", "dashed"]) -> Series:
    x, y = np.vstack([polygon, polygon[:1]]).T
    return Series(x, y, label, style)
