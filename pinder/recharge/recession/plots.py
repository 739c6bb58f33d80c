"""The charts in the report of a *RECESSION deck."""

from collections.abc import Mapping

import numpy as np

from pinder.printing.charts import Chart, Picture, Series
from pinder.recharge.recession.baseflow import YEAR
from pinder.recharge.recession.figures import RecessionFigures
from pinder.recharge.recession.separation import unbroken_stretches
from pinder.recharge.timing import axis_label, time_axis

_POINTS_ON_CURVE = 50


def recession_charts(figures: RecessionFigures, labels: Mapping[str, str]) -> list[Picture]:
    """One of the curves and one of the separation, where the deck has them."""
    charts: list[Picture] = []
    if figures.fit:
        charts.append(_fit_chart(figures, labels))
    elif figures.curves:
        charts.append(_given_curve_chart(figures, labels))
    if figures.separation:
        charts.append(_separation_chart(figures, figures.separation.base, labels))
    return charts


def _given_curve_chart(figures: RecessionFigures, labels: Mapping[str, str]) -> Chart:
    """It has no gaugings: without START, nothing ties their days to the curve's."""
    elapsed = np.linspace(0, YEAR - figures.basin["WET"], _POINTS_ON_CURVE)
    curve = Series(elapsed, figures.curves["given"].flow(elapsed), labels["given"], "dashed")
    return Chart(labels["recession"], labels["day"], labels["flow"], [curve], log_y=True)


def _fit_chart(figures: RecessionFigures, labels: Mapping[str, str]) -> Chart:
    days, flows, is_fitted = figures.record
    timeline = figures.calendar.timeline
    start = figures.calendar.start
    end = days[is_fitted][-1]
    elapsed = np.linspace(0, end - start, _POINTS_ON_CURVE)
    curve_days = time_axis(timeline, elapsed + start)
    series = []
    for name, curve in figures.curves.items():
        series.append(Series(curve_days, curve.flow(elapsed), labels[name], "line" if name == "fitted" else "dashed"))
    is_near = (days >= start - YEAR / 2) & (days <= end + YEAR / 2)
    is_left_out = is_near & ~is_fitted
    gauged_days = time_axis(timeline, days)
    series.append(Series(gauged_days[is_fitted], flows[is_fitted], labels["gauged"], group=-1))
    series.append(Series(gauged_days[is_left_out], flows[is_left_out], labels["left_out"], "faint", group=-1))
    return Chart(labels["recession"], axis_label(timeline, labels["day"]), labels["flow"], series, log_y=True)


def _separation_chart(figures: RecessionFigures, base: np.ndarray, labels: Mapping[str, str]) -> Chart:
    timeline = figures.calendar.timeline
    days = time_axis(timeline, figures.record.days)
    flows = figures.record.flows
    series = []
    for rows in unbroken_stretches(figures.calendar.is_gap):
        series.append(Series(days[rows], flows[rows], labels["gauged"], "line", group=0))
        series.append(Series(days[rows], base[rows], labels["base"], "line", group=1))
    title = labels["smoothed" if figures.method == "IH" else "separation"]
    is_positive = bool(flows.min() > 0)  # on a linear axis, floods flatten the base flow
    return Chart(title, axis_label(timeline, labels["day"]), labels["flow"], series, log_y=is_positive)
