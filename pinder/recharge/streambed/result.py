"""The result of a *STREAMBED deck: what each reach could take in, and what it does take of the flow."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import HOUR
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column
from pinder.recharge.flow_values import as_pump
from pinder.recharge.streambed.flood import Flood
from pinder.recharge.streambed.seepage import Bed, Channel
from pinder.recharge.streambed.soaking import Soaking, stream_budget
from pinder.recharge.timing import axis_label, date_column, time_axis

_LARGEST = {"N": 0.3, "SLOPE": 0.3}  # beyond the roughest and the steepest of streams
_COARSEST_GRAVEL = 0.1  # m/s


class StreambedResult(CompanionResult):
    def __init__(
        self,
        script: Script,
        channel: Channel,
        times: np.ndarray,
        flows: np.ndarray,
        edges: np.ndarray,
        soakings: list[Soaking],
        flood: Flood | None = None,
    ) -> None:
        super().__init__(script)
        self.channel = channel
        self.times = times
        self.flows = flows
        self.flood = flood
        self.edges = edges
        self.soakings = soakings
        self.budget = stream_budget(times, flows, soakings)
        self.duration = float(times[-1] - times[0])
        self.reaches = [self._reach(number, soaking) for number, soaking in enumerate(soakings, 1)]
        self.timeline = script["FLOW"].table.timeline
        self.section = dict(script["CHANNEL"].given)
        for item, largest in _LARGEST.items():
            if self.section[item] > largest:
                self.remarks.append(
                    Remark("no_such_channel", script["CHANNEL"], {"item": item, "value": self.section[item]})
                )
        for card, row in zip(script.all("REACH"), self.reaches, strict=True):
            if row.get("conductivity_m_s", 0) > _COARSEST_GRAVEL:
                self.remarks.append(Remark("too_permeable", card, {"reach": row["reach"]}))
            if "capacity_m3" not in row:
                self.remarks.append(Remark("dry", card, {"reach": row["reach"]}))
            elif row["saturated_at_h"] is None:
                self.remarks.append(Remark("unsaturated", card, {"reach": row["reach"]}, "note"))

    def _reach(self, number: int, soaking: Soaking) -> dict[str, Any]:
        infiltrated = float(soaking.saturating.sum() + soaking.spreading.sum())
        return {
            "reach": number,
            **(self._capacity(soaking.bed) if soaking.bed else {}),
            "saturated_at_h": None if soaking.saturated_at is None else soaking.saturated_at / HOUR,
            "front_depth_m": soaking.front_depth,
            "infiltrated_m3": infiltrated,
            "passed_m3": float(soaking.passed.sum()),
            "pump_m3_s": as_pump(infiltrated, self.duration)["PUMP"],
        }

    def _capacity(self, bed: Bed) -> dict[str, float]:
        """The two stages in full, as if the water never ran short."""
        reach = bed.reach
        spreading_time = reach.spreading_time or max(self.duration - bed.saturation_time, 0)
        pores = bed.pore_volume * reach.length
        spread = float(bed.spread_volume(np.array(spreading_time))) * reach.length
        return {
            "length_m": reach.length,
            "conductivity_m_s": reach.conductivity,
            "depth_m": bed.depth,
            "saturation_h": bed.saturation_time / HOUR,
            "saturation_rate_m2_s": bed.saturation_rate,
            "saturation_m3": pores,
            "head_m": bed.head,
            "rise_m": bed.rise,
            "spreading_h": spreading_time / HOUR,
            "spreading_rate_m2_s": bed.spreading_rate(spreading_time),
            "spreading_m3": spread,
            "capacity_m3": pores + spread,
        }

    @property
    def table(self) -> Columns:
        return by_column(self.reaches)

    @property
    def _infiltrated(self) -> float:
        return sum(row["infiltrated_m3"] for row in self.reaches)

    def summary(self) -> list[str]:
        return ["*STREAMBED deck", f"{self._infiltrated:.4g} m3 infiltrate, of {self.budget.entered:.4g} m3"]

    def _values(self) -> dict[str, Any]:
        depth = self.channel.depth(self.flows)
        hours = self.times / HOUR
        flow = {**date_column(self.timeline, hours), "time_h": hours, "discharge_m3_s": self.flows}
        return {
            "depths": flow | {"depth_m": depth, "area_m2": self.channel.area(depth)},
            **({"flood": self.flood._asdict() | {"peak_m3_s": self.flood.peak_m3_s}} if self.flood else {}),
            "reaches": self.reaches,
            "duration_h": self.duration / HOUR,
            "balance": self.budget.as_json(),
            "flow_deck": as_pump(self._infiltrated, self.duration),
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"channel": self.section}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        time_label = axis_label(self.timeline, labels["hours"])
        hours = time_axis(self.timeline, self.times / HOUR)
        middles = time_axis(self.timeline, (self.edges[1:] + self.edges[:-1]) / 2 / HOUR)
        spans = np.diff(self.edges)
        flows = [Series(hours, self.flows, labels["inflow"], "line", -1)]
        for number, soaking in enumerate(self.soakings, 1):
            flows.append(
                Series(middles, (soaking.saturating + soaking.spreading) / spans, f"{labels['reach']} {number}", "line")
            )
        flows.append(Series(middles, self.soakings[-1].passed / spans, labels["outflow"], "dashed", -1))
        depths = Series(hours, self.channel.depth(self.flows), style="line")
        return [
            Chart(labels["flows"], time_label, "m³/s", flows),
            Chart(labels["depth"], time_label, "m", [depths]),
        ]
