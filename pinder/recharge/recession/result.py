"""The result of a *RECESSION deck. Flows are in m³/d per km², and volumes in m³ per km²."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import MILLIMETRE, as_pump, as_qre
from pinder.recharge.recession.baseflow import YEAR, Curve, Fit, yearly_budget
from pinder.recharge.recession.checks import question_curve, question_fit, question_separation
from pinder.recharge.recession.record import Calendar, Record
from pinder.recharge.recession.separation import Separation
from pinder.recharge.timing import axis_label, date_column, time_axis


class RecessionResult(CompanionResult):
    """`curves` has the `fitted` and the `given` one, and `used` names that which gives the renewal."""

    def __init__(
        self,
        script: Script,
        record: Record,
        calendar: Calendar,
        fit: Fit | None,
        separation: Separation | None,
        yields: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(script)
        self.record = record
        self.calendar = calendar
        self.fit = fit
        self.separation = separation
        self.yields = yields or {}
        self.basin = dict(script["BASIN"].given)
        self.start = calendar.start
        self.method = script["SEPARATE"]["METHOD"]
        self.base = separation.base if separation else None
        self.curves = {"fitted": fit.curve} if fit else {}
        if "CURVE" in script:
            self.curves["given"] = Curve(script["CURVE"]["ALPHA"], script["CURVE"]["Q0"])
        self.used = next(reversed(self.curves), None)
        self.balance: dict[str, dict[str, float]] = {}
        self.mean_recharge = separation.mean_base_flow if separation else 0.0
        if self.used:
            year = yearly_budget(self.curves[self.used], self.basin["WET"])
            self.balance["year"] = year.as_json()
            self.mean_recharge = year.entered / YEAR
            self.remarks += question_curve(script, year)
        if fit:
            self.remarks += question_fit(script, record, fit, self.curves.get("given"))
        if separation:
            self.balance["record"] = separation.budget.as_json()
            self.remarks += question_separation(script, record, calendar, separation)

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
        return {**date_column(self.calendar.timeline, days), **columns}

    def _percent_of_rain(self, depth: float) -> float | None:
        return 100 * depth / self.basin["RAIN"] if "RAIN" in self.basin else None

    def _curve_values(self, name: str) -> dict[str, Any]:
        curve = self.curves[name]
        renewal = curve.renewal(self.basin["WET"])
        values: dict[str, Any] = curve._asdict()
        if self.fit and name == "fitted":
            values |= {"alpha_error": self.fit.alpha_error, "count": self.fit.gaugings}
            if self.calendar.timeline.has_dates:
                values["start"] = self.calendar.timeline.label(self.start)
        return values | {
            "renewal": renewal,
            "renewal_mm": renewal / MILLIMETRE,
            "renewal_m3": renewal * self.basin["AREA"],
            "percent_of_rain": self._percent_of_rain(renewal / MILLIMETRE),
        }

    def _separation_values(self, separation: Separation) -> dict[str, Any]:
        yearly_depth = separation.mean_base_flow * YEAR / MILLIMETRE
        return {
            "method": self.method,
            "base_flow_index": separation.index,
            "days": separation.days,
            "gap_days": float(np.diff(self.record.days) @ self.calendar.is_gap),
            "mm_a_year": yearly_depth,
            "percent_of_rain": self._percent_of_rain(yearly_depth),
        }

    def _values(self) -> dict[str, Any]:
        daily_depth = self.mean_recharge / MILLIMETRE / 1000
        return {
            "basin": {name.lower(): self.basin.get(name) for name in ("AREA", "WET", "RAIN")},
            "curves": {name: self._curve_values(name) for name in self.curves},
            **({"separation": self._separation_values(self.separation)} if self.separation else {}),
            **self.yields,
            "recharge_from": self.used or "separation",
            "balance": self.balance,
            "flow_deck": as_qre(daily_depth, DAY) | as_pump(self.mean_recharge * self.basin["AREA"], DAY),
        }

    def summary(self) -> list[str]:
        lines = [
            f"{name} curve: alpha {curve.alpha:.4g} a day, renewal {curve.renewal(self.basin['WET']):.5g} m3/km2 a year"
            for name, curve in self.curves.items()
        ]
        if self.separation:
            record = self.balance["record"]
            lines.append(f"base flow {record['base_flow']:.5g} of {record['streamflow']:.5g} m3/km2")
            if record["streamflow"]:
                lines.append(f"base-flow index {self.separation.index:.3f}")
        if rain := self.yields.get("effective_rain"):
            lines.append("effective rain {effective_mm:.5g} of {measured_mm:.5g} mm".format(**rain))
        if rest := self.yields.get("difference"):
            lines.append("by difference: {yield_l_s_km2:.3g} L/s/km2, {mm_a_year:.3g} mm a year".format(**rest))
        return ["*RECESSION deck", *lines]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        charts: list[Picture] = [self._recession_chart(labels)] if self.curves else []
        if self.base is not None:
            charts.append(self._separation_chart(self.base, labels))
        return charts

    def _separation_chart(self, base: np.ndarray, labels: Mapping[str, str]) -> Chart:
        timeline = self.calendar.timeline
        days = time_axis(timeline, self.record.days)
        series = []
        for rows in np.split(np.arange(len(days)), np.flatnonzero(self.calendar.is_gap) + 1):
            series.append(Series(days[rows], self.record.flows[rows], labels["gauged"], "line", 0))
            series.append(Series(days[rows], base[rows], labels["base"], "line", 1))
        title = labels["smoothed" if self.method == "IH" else "separation"]
        is_positive = bool(self.record.flows.min() > 0)  # on a linear axis, floods flatten the base flow
        return Chart(title, axis_label(timeline, labels["day"]), labels["flow"], series, log_y=is_positive)

    def _recession_chart(self, labels: Mapping[str, str]) -> Chart:
        days, flows, is_fitted = self.record
        if not self.fit:  # without START, nothing ties the gaugings' days to the curve's
            elapsed = np.linspace(0, YEAR - self.basin["WET"], 50)
            curve = Series(elapsed, self.curves["given"].flow(elapsed), labels["given"], "dashed")
            return Chart(labels["recession"], labels["day"], labels["flow"], [curve], log_y=True)
        timeline = self.calendar.timeline
        elapsed = np.linspace(0, days[is_fitted][-1] - self.start, 50)
        along = time_axis(timeline, elapsed + self.start)
        series = [
            Series(along, curve.flow(elapsed), labels[name], "line" if name == "fitted" else "dashed")
            for name, curve in self.curves.items()
        ]
        is_shown = (days >= self.start - YEAR / 2) & (days <= days[is_fitted][-1] + YEAR / 2)
        is_left_out = is_shown & ~is_fitted
        gauged = time_axis(timeline, days)
        series.append(Series(gauged[is_fitted], flows[is_fitted], labels["gauged"], group=-1))
        series.append(Series(gauged[is_left_out], flows[is_left_out], labels["left_out"], "faint", -1))
        return Chart(labels["recession"], axis_label(timeline, labels["day"]), labels["flow"], series, log_y=True)
