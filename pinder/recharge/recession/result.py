"""The result of a *RECESSION deck. Flows are in m³/d per km², and volumes in m³ per km²."""

from collections.abc import Iterator, Mapping
from typing import Any

from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.recession.figures import RecessionFigures
from pinder.recharge.recession.plots import recession_charts

_CURVE_SUMMARIES = {
    "fitted": msg("fitted curve: alpha {alpha:.4g} a day, renewal {renewal:.5g} m3/km2 a year"),
    "given": msg("given curve: alpha {alpha:.4g} a day, renewal {renewal:.5g} m3/km2 a year"),
}


class RecessionResult(CompanionResult):
    """`curves` has the `fitted` and the `given` one, and `used` names that which gives the renewal."""

    def __init__(
        self, script: Script, figures: RecessionFigures, yields: Mapping[str, Any], remarks: list[Remark]
    ) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.basin = figures.basin
        self.record = figures.record
        self.calendar = figures.calendar
        self.start = figures.calendar.start
        self.fit = figures.fit
        self.curves = figures.curves
        self.used = figures.used
        self.method = figures.method
        self.separation = figures.separation
        self.base = figures.separation.base if figures.separation else None
        self.mean_recharge = figures.mean_recharge
        self.balance = {name: budget.as_json() for name, budget in figures.budgets.items()}
        self.yields = yields
        self._figures = figures

    @property
    def table(self) -> Columns:
        """The gaugings; or, if there are none, the curve through the dry season."""
        return self._figures.table

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {
            "basin": {name.lower(): self.basin.get(name) for name in ("AREA", "WET", "RAIN")},
            "curves": self._figures.renewals,
        }
        if self.separation:
            values["separation"] = self._figures.base_flow
        return {
            **values,
            **self.yields,
            "recharge_from": self.used or "separation",
            "balance": self.balance,
            "flow_deck": self._figures.flow_deck,
        }

    def summary(self) -> list[Message]:
        lines = [msg("*RECESSION deck")]
        for name, curve in self._figures.renewals.items():
            lines.append(_CURVE_SUMMARIES[name].filled(alpha=curve["alpha"], renewal=curve["renewal"]))
        if self.separation:
            base = self.balance["record"]["base_flow"]
            total = self.balance["record"]["streamflow"]
            lines.append(msg("base flow {base:.5g} of {total:.5g} m3/km2", base=base, total=total))
            if total:
                lines.append(msg("base-flow index {index:.3f}", index=self.separation.index))
        return [*lines, *self._yield_summaries()]

    def _yield_summaries(self) -> Iterator[Message]:
        if rain := self.yields.get("effective_rain"):
            yield msg(
                "effective rain {effective:.5g} of {measured:.5g} mm",
                effective=rain["effective_mm"],
                measured=rain["measured_mm"],
            )
        if rest := self.yields.get("difference"):
            yield msg(
                "by difference: {rate:.3g} L/s/km2, {depth:.3g} mm a year",
                rate=rest["yield_l_s_km2"],
                depth=rest["mm_a_year"],
            )

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return recession_charts(self._figures, words["plots"])
