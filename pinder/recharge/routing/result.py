"""The result of a *ROUTING deck: the outflow hydrograph, and the efficiency by year."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY, HOUR, YEAR
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import as_pump
from pinder.recharge.routing.operation import Operation
from pinder.recharge.routing.pool import Hydrograph, Passage
from pinder.recharge.timing import axis_label, date_column, time_axis

_TOLERATED_STEP_ERROR = 0.02
_BEST_WEIR = 2.5  # m^0.5/s; a high ogee crest gives about 2.2


class RoutingResult(CompanionResult):
    def __init__(
        self, script: Script, inflow: Hydrograph, passage: Passage, step_error: float, operation: Operation | None
    ) -> None:
        super().__init__(script)
        self.inflow = inflow
        self.passage = passage
        self.step_error = step_error
        self.operation = operation
        self.balance = passage.balance(inflow)
        self.timeline = script["INFLOW"].table.timeline
        self.years = script["RUNOFF"].table["YEAR"].tolist() if operation else []
        self.works = {card.keyword.name: dict(card.given) for card in script.all("SPILLWAY", "GATE")}
        for card in script.all("SPILLWAY", "GATE"):
            if card["C"] > _BEST_WEIR:
                self.remarks.append(Remark("weir_in_feet", card, {"coefficient": card["C"]}))
        if step_error > _TOLERATED_STEP_ERROR:
            self.remarks.append(Remark("coarse", script["ROUTE"], {"percent": 100 * step_error}))
        if abs(self.balance["residual"]) > 1e-6 * max(map(abs, self.balance.values())):
            self.remarks.append(Remark("unbalanced", script["ROUTE"], {"volume": self.balance["residual"]}))
        if inflow.times[-1] > passage.times[-1]:
            self.remarks.append(Remark("cut_short", script["ROUTE"], {"hours": inflow.times[-1] / HOUR}))

    @property
    def table(self) -> Columns:
        passage = self.passage
        return {
            **date_column(self.timeline, passage.times / HOUR),
            "time_h": passage.times / HOUR,
            "inflow_m3_s": self.inflow.at(passage.times),
            "level_m": passage.level,
            "storage_m3": passage.storage,
            "spillway_m3_s": passage.spillway,
            "gate_m3_s": passage.gate,
            "outflow_m3_s": passage.outflow,
        }

    def summary(self) -> list[str]:
        outflow, days = self.passage.outflow, self.passage.times[-1] / DAY
        lines = ["*ROUTING deck", f"outflow {outflow.max():.4g} m3/s at most, {outflow[-1]:.3g} after {days:.3g} days"]
        if self.operation:
            lines.append(f"the gate releases {self._efficiency(self.operation)['of_totals']:.1%} of the runoff")
        return lines

    def _values(self) -> dict[str, Any]:
        passage = self.passage
        values: dict[str, Any] = {
            "routing": {
                "peak_outflow_m3_s": passage.outflow.max(),
                "peak_time_h": passage.times[passage.outflow.argmax()] / HOUR,
                "highest_level_m": passage.level.max(),
                "final_outflow_m3_s": passage.outflow[-1],
                "final_storage_m3": passage.storage[-1],
                "step_error": self.step_error,
            },
            "balance": self.balance,
        }
        if operation := self.operation:
            values["years"] = self._years(operation)
            values["efficiency"] = self._efficiency(operation) | {"balance": operation.balance()}
            values["flow_deck"] = as_pump(float(operation.released.mean()), YEAR)
        return values

    def _years(self, operation: Operation) -> dict[str, np.ndarray]:
        return {
            "year": np.array([int(year) for year in self.years]),
            "runoff_m3": operation.runoff,
            "evaporated_m3": operation.evaporated,
            "spilled_m3": operation.spilled,
            "released_m3": operation.released,
            "efficiency": operation.efficiencies,
        }

    @staticmethod
    def _efficiency(operation: Operation) -> dict[str, Any]:
        return {
            "mean_runoff_m3": operation.runoff.mean(),
            "mean_released_m3": operation.released.mean(),
            "of_totals": operation.released.sum() / operation.runoff.sum(),
            "mean_of_years": np.nanmean(operation.efficiencies),
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"works": self.works}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        table = self.table
        labels = words["plots"]
        hours = time_axis(self.timeline, self.passage.times / HOUR)
        time_label = axis_label(self.timeline, labels["hours"])
        flows = [
            Series(hours, np.asarray(table[f"{name}_m3_s"]), labels[name], "line")
            for name in ("inflow", "spillway", "gate")
            if np.any(table[f"{name}_m3_s"])
        ]
        charts: list[Picture] = [
            Chart(labels["flows"], time_label, "m³/s", flows),
            Chart(labels["level"], time_label, "m", [Series(hours, self.passage.level, style="line")]),
        ]
        if self.operation:
            shares = Series(self.operation.runoff / 1e6, 100 * self.operation.efficiencies)
            charts.append(Chart(labels["efficiency"], labels["runoff"], "%", [shares]))
        return charts
