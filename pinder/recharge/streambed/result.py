"""The result of a *STREAMBED deck: what each reach could take in, and what it does take of the flow."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import HOUR
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column
from pinder.recharge.streambed.figures import StreamFigures
from pinder.recharge.streambed.flood import Flood
from pinder.recharge.timing import axis_label, time_axis

_SLIVER = 1e-9  # of the duration; the rate in so short an interval is rounding noise, and would draw a spike


class StreambedResult(CompanionResult):
    """`reaches` has the main table's rows, and `section` the values of the CHANNEL card. Times are in seconds."""

    def __init__(
        self,
        script: Script,
        section: dict[str, float],
        flood: Flood | None,
        figures: StreamFigures,
        remarks: list[Remark],
    ) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.section = section
        self.flood = flood
        self.channel = figures.channel
        self.times = figures.times
        self.flows = figures.flows
        self.timeline = figures.timeline
        self.duration = figures.duration
        self.edges = figures.edges
        self.soakings = figures.soakings
        self.reaches = figures.reaches
        self.budget = figures.budget
        self._figures = figures

    @property
    def table(self) -> Columns:
        return by_column(self.reaches)

    def summary(self) -> list[Message]:
        totals = msg(
            "{infiltrated:.4g} m3 infiltrate, of {inflow:.4g} m3",
            infiltrated=self._figures.infiltrated,
            inflow=self.budget.entered,
        )
        return [msg("*STREAMBED deck"), totals]

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {"depths": self._figures.depths}
        if self.flood:
            values["flood"] = self.flood._asdict() | {"peak_m3_s": self.flood.peak_m3_s}
        return values | {
            "reaches": self.reaches,
            "duration_h": self.duration / HOUR,
            "balance": self.budget.as_json(),
            "flow_deck": self._figures.flow_deck,
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"channel": self.section}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        time_label = axis_label(self.timeline, labels["hours"])
        hours = time_axis(self.timeline, self.times / HOUR)
        spans = np.diff(self.edges)
        is_shown = spans > _SLIVER * self.duration
        spans = spans[is_shown]
        middles = time_axis(self.timeline, (self.edges[:-1][is_shown] + spans / 2) / HOUR)
        flows = [Series(hours, self.flows, labels["inflow"], "line", group=-1)]
        for number, soaking in enumerate(self.soakings, 1):
            infiltration = (soaking.saturating + soaking.spreading)[is_shown] / spans
            flows.append(Series(middles, infiltration, f"{labels['reach']} {number}", "line"))
        outflow = self.soakings[-1].passed[is_shown] / spans
        flows.append(Series(middles, outflow, labels["outflow"], "dashed", group=-1))
        depths = Series(hours, self._figures.depths["depth_m"], style="line")
        return [
            Chart(labels["flows"], time_label, "m³/s", flows),
            Chart(labels["depth"], time_label, "m", [depths]),
        ]
