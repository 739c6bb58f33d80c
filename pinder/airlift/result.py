"""The result of an *AIRLIFT deck. `CompanionResult` makes the files from what these methods give."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.airlift.figures import Figures
from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column

# Their fields are keys of a well's figures.
_METRIC_SUMMARY = msg(
    "{name}: {submergence_percent:.3g}% submerged, starts at {starting_kpa:.4g} kPa, "
    "needs {air_m3_min:.3g} m3/min of free air"
)
_CUSTOMARY_SUMMARY = msg(
    "{name}: {submergence_percent:.3g}% submerged, starts at {starting_psi:.4g} psi, "
    "needs {air_ft3_min:.4g} ft3/min of free air"
)


class AirliftResult(CompanionResult):
    """`rows` has each well's figures, under keys that end in their unit. `curves` are for the first few wells."""

    def __init__(
        self, script: Script, rows: list[Figures], curves: list[Figures], remarks: list[Remark], is_metric: bool
    ) -> None:
        super().__init__(script)
        self.rows = rows
        self.curves = curves
        self.remarks += remarks
        self.is_metric = is_metric

    @property
    def table(self) -> Columns:
        """The CSV file, with a row for each well."""
        return by_column(self.rows)

    def summary(self) -> list[Message]:
        """What the terminal shows."""
        line = _METRIC_SUMMARY if self.is_metric else _CUSTOMARY_SUMMARY
        wells = [line.filled(**row) for row in self.rows]
        return [msg("*{kind} deck", kind="AIRLIFT"), *wells]

    def _values(self) -> dict[str, Any]:
        """For the JSON and the listing."""
        return {"wells": self.rows}

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        """For the listing alone: the section of es.toml or en.toml that labels the figures to print."""
        return {"system": "metric" if self.is_metric else "customary"}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        """For the report."""
        labels = words["plots"]
        air = "air_m3_min" if self.is_metric else "air_ft3_min"
        pressure = "starting_kpa" if self.is_metric else "starting_psi"
        return [
            Chart(labels["air"], labels["submergence"], labels[air], self._series(air)),
            Chart(labels["pressure"], labels["submergence"], labels[pressure], self._series(pressure)),
        ]

    def _series(self, key: str) -> list[Series]:
        """Each well's curve against submergence, with a point of the same colour for the deck's own air line."""
        series = []
        for group, curves in enumerate(self.curves):
            row = self.rows[group]
            series.append(Series(curves["submergence_percent"], curves[key], row["name"], "line", group))
            series.append(Series(np.array([row["submergence_percent"]]), np.array([row[key]]), group=group))
        return series
