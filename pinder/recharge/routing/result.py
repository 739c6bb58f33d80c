"""The result of a *ROUTING deck: the outflow hydrograph, and the efficiency by year."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY, HOUR
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.routing.figures import FloodFigures, YearlyFigures
from pinder.recharge.timing import axis_label, time_axis


class RoutingResult(CompanionResult):
    """`works` has the dimensions of each outlet. `operation` is None without a RUNOFF table."""

    def __init__(
        self,
        script: Script,
        works: dict[str, dict[str, float]],
        flood: FloodFigures,
        yearly: YearlyFigures | None,
        remarks: list[Remark],
    ) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.works = works
        self.inflow = flood.inflow
        self.passage = flood.passage
        self.timeline = flood.timeline
        self.step_error = flood.highlights["step_error"]
        self.balance = flood.balance
        self.operation = yearly.operation if yearly else None
        self.years = yearly.table["year"].tolist() if yearly else []
        self._flood = flood
        self._yearly = yearly

    @property
    def table(self) -> Columns:
        return self._flood.table

    def summary(self) -> list[Message]:
        outflows = msg(
            "outflow {peak:.4g} m3/s at most, {final:.3g} after {days:.3g} days",
            peak=self._flood.highlights["peak_outflow_m3_s"],
            final=self._flood.highlights["final_outflow_m3_s"],
            days=self.passage.times[-1] / DAY,
        )
        lines = [msg("*ROUTING deck"), outflows]
        if self._yearly:
            share = self._yearly.efficiency["of_totals"]
            lines.append(msg("the gate releases {share:.1%} of the runoff", share=share))
        return lines

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {"routing": self._flood.highlights, "balance": self.balance}
        if self._yearly:
            values["years"] = self._yearly.table
            values["efficiency"] = self._yearly.efficiency
            values["flow_deck"] = self._yearly.flow_deck
        return values

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"works": self.works}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        hours = time_axis(self.timeline, self.passage.times / HOUR)
        time_label = axis_label(self.timeline, labels["hours"])
        flows = []
        for name in ("inflow", "spillway", "gate"):
            discharge = np.asarray(self.table[f"{name}_m3_s"])
            if discharge.any():
                flows.append(Series(hours, discharge, labels[name], "line"))
        charts: list[Picture] = [
            Chart(labels["flows"], time_label, "m³/s", flows),
            Chart(labels["level"], time_label, "m", [Series(hours, self.passage.level, style="line")]),
        ]
        if self.operation:
            shares = Series(self.operation.runoff / 1e6, 100 * self.operation.efficiencies)
            charts.append(Chart(labels["efficiency"], labels["runoff"], "%", [shares]))
        return charts
