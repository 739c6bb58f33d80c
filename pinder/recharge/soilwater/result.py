"""The result of a *SOILWATER deck. Depths are in mm."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.soilwater.figures import Site, Totals
from pinder.recharge.soilwater.record import Record


class SoilwaterResult(CompanionResult):
    """`months` has the columns of the balance, and `percolation` is their sum over `days`."""

    def __init__(
        self,
        script: Script,
        site: Site,
        record: Record,
        months: dict[str, np.ndarray],
        totals: Totals,
        remarks: list[Remark],
    ) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.site = site
        self.initial = site.initial
        self.area = site.area
        self.dates = record.dates
        self.has_evaporation = record.has_evaporation
        self.count = len(record.month)
        self.months = months
        self.days = totals.days
        self.percolation = totals.depth
        self.balance = totals.budget.as_json()
        self._totals = totals

    @property
    def table(self) -> Columns:
        return self._totals.table

    def _values(self) -> dict[str, Any]:
        totals = self._totals
        return {
            "method": "Thornthwaite-Mather",
            "soil": self.site._asdict(),
            "recharge": {
                "days": totals.days,
                "depth": totals.depth,
                "yearly_depth": totals.yearly_depth,
                "volume": totals.volume,
            },
            "balance": self.balance,
            "flow_deck": totals.flow_deck,
        }

    def summary(self) -> list[Message]:
        totals = msg(
            "percolation {depth:.5g} mm of {rain:.5g} mm of rain in {days:g} days",
            depth=self.percolation,
            rain=self.balance["rain"],
            days=self.days,
        )
        return [msg("*SOILWATER deck, by a Thornthwaite-Mather balance"), totals]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        ends = np.arange(self.count + 1)
        middles = ends[1:]
        time_label = labels["step"]
        if self.dates is not None:
            ends = (self.dates[0] + ends).astype("datetime64[D]")
            middles = ends[:-1] + 14
            time_label = ""
        flows = [
            Series(middles, self.months["percolation"], labels["percolation"], "bars"),
            Series(middles, self.months["rain"], labels["rain"], "line", group=-1),
            Series(middles, self.months["potential"], labels["potential"], "dashed", group=1),
            Series(middles, self.months["evapotranspiration"], labels["evapotranspiration"], "line", group=1),
        ]
        moisture = [
            Series(ends, np.r_[self.initial, self.months["moisture"]], style="line"),
            Series(ends[[0, -1]], np.full(2, self.site.capacity), labels["capacity"], "dashed", group=-1),
        ]
        return [
            Chart(labels["balance"], time_label, "mm", flows),
            Chart(labels["moisture"], time_label, "mm", moisture),
        ]
