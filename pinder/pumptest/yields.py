"""A step test's losses and the predicted drawdowns, as tables and plots in the deck's units."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.printing.charts import Chart, Series
from pinder.printing.tabular import Columns, by_column
from pinder.pumptest.display import label
from pinder.pumptest.methods.records import Analysis
from pinder.pumptest.units import Units


def step_table(analysis: Analysis, given: Units) -> Columns:
    """The losses at each rate, with the efficiency in percent."""
    sizes = {"rate": given.cubic_metres_a_day, "efficiency": 0.01}
    return by_column([_scaled(step, sizes, given) for step in analysis.steps])


def prediction_table(analysis: Analysis, given: Units) -> Columns:
    """A row for each PREDICT card that the analysis could answer."""
    sizes = {"rate": given.cubic_metres_a_day, "time": given.days}
    return by_column([_scaled(prediction.at_end, sizes, given) for prediction in analysis.predictions])


def _scaled(row: Mapping[str, float], sizes: Mapping[str, float], given: Units) -> dict[str, float]:
    """Whatever `sizes` does not name is a length."""
    return {name: value / sizes.get(name, given.metres) for name, value in row.items()}


def yield_charts(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> list[Chart]:
    """Drawdown against the rate, for a step test; and each prediction against time, between its limits."""
    charts = []
    if analysis.steps:
        charts.append(_loss_chart(analysis, given, words))
    if analysis.predictions:
        charts.append(_prediction_chart(analysis, given, words))
    return charts


def _loss_chart(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> Chart:
    table = step_table(analysis, given)
    order = np.argsort(table["rate"])
    rate = np.take(table["rate"], order)
    linear = np.take(table["linear"], order)
    quadratic = np.take(table["quadratic"], order)
    series = [Series(rate, linear, "BQ", "dashed", 0), Series(rate, linear + quadratic, "BQ + CQ²", "line", 1)]
    title = f"{analysis.method}: {words['plots']['losses']}"
    return Chart(title, label("rate", given, words), label("drawdown", given, words), series, downward=True)


def _prediction_chart(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> Chart:
    series = []
    for group, prediction in enumerate(analysis.predictions):
        time = prediction.time / given.days
        rate = prediction.target.rate / given.cubic_metres_a_day
        distance = prediction.target.distance / given.metres
        name = f"{rate:g} {given.rate.lower()}, {distance:g} {given.length.lower()}"
        series.append(Series(time, prediction.drawdown / given.metres, name, "line", group))
        for limit in (prediction.drawdown - prediction.margin, prediction.drawdown + prediction.margin):
            series.append(Series(time, limit / given.metres, "", "dashed", group))
    title = f"{analysis.method}: {words['plots']['predicted']}"
    return Chart(title, label("time", given, words), label("drawdown", given, words), series, log_x=True, downward=True)
