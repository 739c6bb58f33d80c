"""The result of a *RECESSION deck. Flows are in m³/d per km², and volumes in m³ per km²."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import as_pump, as_qre
from pinder.recharge.recession.baseflow import YEAR, Curve, Fit, natermann_line, record_balance, yearly_balance

_MILLIMETRE, _METRE = 1e3, 1e6  # that depth of water, in m³ per km²
_NOTABLE_SHARE = 0.1
_FAR_EXTRAPOLATION = 3


class Record(NamedTuple):
    days: np.ndarray
    flows: np.ndarray
    is_fitted: np.ndarray


class RecessionResult(CompanionResult):
    def __init__(self, script: Script, record: Record, fit: Fit | None) -> None:
        super().__init__(script)
        self.record, self.fit, self.basin = record, fit, script["BASIN"]
        self.start = script["FIT"].get("START", 0.0)
        self.curves = {"fitted": fit.curve} if fit else {}
        if "CURVE" in script:
            self.curves["given"] = Curve(script["CURVE"]["ALPHA"], script["CURVE"]["Q0"])
        self.used = next(reversed(self.curves), None)
        self.balance: dict[str, dict[str, float]] = {}
        self.base: np.ndarray | None = None
        if self.used:
            self.balance["year"] = yearly_balance(self.curves[self.used], self.basin["WET"])
            self._question_year(self.balance["year"])
        if fit:
            self._question_fit(fit)
        if "SEPARATE" in script:
            self.base = natermann_line(record.days, record.flows, script["SEPARATE"].get("DRAINED", np.inf))
            self.balance["record"] = record_balance(record.days, record.flows, self.base)
            if not self.used and self._span < YEAR - 2:  # daily readings of one year span 364 days
                self.remarks.append(Remark("short_record", script["SEPARATE"], {"days": self._span}))

    @property
    def _span(self) -> float:
        return float(np.ptp(self.record.days))

    def _question_year(self, year: dict[str, float]) -> None:
        if (share := year["undrained"] / year["renewal"]) > _NOTABLE_SHARE:
            self.remarks.append(Remark("undrained", self.basin, {"percent": round(100 * share)}))
        if year["renewal"] / _MILLIMETRE > self.basin.get("RAIN", np.inf):
            self.remarks.append(Remark("above_rain", self.basin))

    def _question_fit(self, fit: Fit) -> None:
        card = self.script["FIT"]
        if fit.gaugings == 2:
            self.remarks.append(Remark("two_gaugings", card, severity="note"))
        if (ratio := fit.curve.q0 / self.record.flows[self.record.is_fitted].max()) > _FAR_EXTRAPOLATION:
            self.remarks.append(Remark("extrapolated", card, {"ratio": ratio}))
        given = self.curves.get("given")
        if given and not np.allclose(fit.curve, given, rtol=_NOTABLE_SHARE, atol=0):
            self.remarks.append(Remark("disagree", self.script["CURVE"], fit.curve._asdict()))

    @property
    def table(self) -> Columns:
        """The gaugings; or, if there are none, the curve through the dry season."""
        days, flows, is_fitted = self.record
        if not days.size:
            days = np.arange(0, YEAR - self.basin["WET"], 10)
            return {"day": days, "given": self.curves["given"].flow(days)}
        columns = {"day": days, "discharge": flows * self.basin["AREA"], "flow": flows}
        if self.fit:
            elapsed = np.where(is_fitted, days - self.start, np.nan)
            columns |= {name: curve.flow(elapsed) for name, curve in self.curves.items()}
        if self.base is not None:
            columns |= {"base_flow": self.base, "direct_runoff": flows - self.base}
        return columns

    def _curve_values(self, name: str) -> dict[str, Any]:
        curve = self.curves[name]
        renewal = curve.renewal(self.basin["WET"])
        fit = {"alpha_error": self.fit.alpha_error, "count": self.fit.gaugings} if self.fit and name == "fitted" else {}
        return {
            **curve._asdict(),
            **fit,
            "renewal": renewal,
            "renewal_mm": renewal / _MILLIMETRE,
            "renewal_m3": renewal * self.basin["AREA"],
            "percent_of_rain": 100 * renewal / _MILLIMETRE / self.basin["RAIN"] if "RAIN" in self.basin else None,
        }

    def _flow_deck(self) -> dict[str, float]:
        if self.used:
            volume, days = self.balance["year"]["renewal"], YEAR
        else:
            volume, days = self.balance["record"]["base_flow"], self._span
        return as_qre(volume / _METRE, days * DAY) | as_pump(volume * self.basin["AREA"], days * DAY)

    def _values(self) -> dict[str, Any]:
        return {
            "basin": {name.lower(): self.basin.get(name) for name in ("AREA", "WET", "RAIN")},
            "curves": {name: self._curve_values(name) for name in self.curves},
            "recharge_from": self.used or "separation",
            "balance": self.balance,
            "flow_deck": self._flow_deck(),
        }

    def summary(self) -> list[str]:
        lines = [
            f"{name} curve: alpha {curve.alpha:.4g} a day, renewal {curve.renewal(self.basin['WET']):.5g} m3/km2 a year"
            for name, curve in self.curves.items()
        ]
        if record := self.balance.get("record"):
            lines.append(f"base flow {record['base_flow']:.5g} of {record['streamflow']:.5g} m3/km2")
        return ["*RECESSION deck", *lines]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels, (days, flows, _) = words["plots"], self.record
        charts: list[Picture] = [self._recession_chart(labels)] if self.curves else []
        if self.base is not None:
            series = [Series(days, flows, labels["gauged"], "line"), Series(days, self.base, labels["base"], "dashed")]
            charts.append(Chart(labels["separation"], labels["day"], labels["flow"], series))
        return charts

    def _recession_chart(self, labels: Mapping[str, str]) -> Chart:
        days, flows, is_fitted = self.record
        along = np.linspace(0, days[is_fitted][-1] - self.start if self.fit else YEAR - self.basin["WET"], 50)
        series = [
            Series(along + self.start, curve.flow(along), labels[name], "line" if name == "fitted" else "dashed")
            for name, curve in self.curves.items()
        ]
        if self.fit:  # without START, nothing ties the gaugings' days to the curve's
            series.append(Series(days[is_fitted], flows[is_fitted], labels["gauged"], group=-1))
            series.append(Series(days[~is_fitted], flows[~is_fitted], labels["left_out"], "faint", -1))
        return Chart(labels["recession"], labels["day"], labels["flow"], series, log_y=True)
