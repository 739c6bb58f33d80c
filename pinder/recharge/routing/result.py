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

_TOLERATED_STEP_ERROR = 0.02


class RoutingResult(CompanionResult):
    def __init__(
        self, script: Script, inflow: Hydrograph, passage: Passage, step_error: float, operation: Operation | None
    ) -> None:
        super().__init__(script)
        self.inflow, self.passage, self.step_error, self.operation = inflow, passage, step_error, operation
        if step_error > _TOLERATED_STEP_ERROR:
            self.remarks.append(Remark("coarse", script["ROUTE"], {"percent": 100 * step_error}))
        balance = passage.balance(inflow)
        if abs(balance["residual"]) > 1e-6 * max(map(abs, balance.values())):
            self.remarks.append(Remark("unbalanced", script["ROUTE"], {"volume": balance["residual"]}))
        if inflow.times[-1] > passage.times[-1]:
            self.remarks.append(Remark("cut_short", script["ROUTE"], {"hours": inflow.times[-1] / HOUR}))

    @property
    def table(self) -> Columns:
        passage = self.passage
        return {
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
            "balance": passage.balance(self.inflow),
        }
        if operation := self.operation:
            values["years"] = self._years(operation)
            values["efficiency"] = self._efficiency(operation) | {"balance": operation.balance()}
            values["flow_deck"] = as_pump(float(operation.released.mean()), YEAR)
        return values

    def _years(self, operation: Operation) -> dict[str, np.ndarray]:
        return {
            "year": np.array([int(year) for year in self.script["RUNOFF"].table["YEAR"]]),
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
        return {"works": {card.keyword.name: card.given for card in self.script.all("SPILLWAY", "GATE")}}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        table, labels = self.table, words["plots"]
        hours = self.passage.times / HOUR
        flows = [
            Series(hours, np.asarray(table[f"{name}_m3_s"]), labels[name], "line")
            for name in ("inflow", "spillway", "gate")
            if np.any(table[f"{name}_m3_s"])
        ]
        charts: list[Picture] = [
            Chart(labels["flows"], labels["hours"], "m³/s", flows),
            Chart(labels["level"], labels["hours"], "m", [Series(hours, self.passage.level, style="line")]),
        ]
        if self.operation:
            shares = Series(self.operation.runoff / 1e6, 100 * self.operation.efficiencies)
            charts.append(Chart(labels["efficiency"], labels["runoff"], "%", [shares]))
        return charts
