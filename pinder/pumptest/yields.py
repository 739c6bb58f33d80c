"""A step test's losses and the predicted drawdowns, as tables and plots in the deck's units."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.printing.charts import Chart, Series
from pinder.printing.tabular import Columns, by_column
from pinder.pumptest.deck import Units
from pinder.pumptest.display import label
from pinder.pumptest.methods.records import Analysis


def step_table(analysis: Analysis, given: Units) -> Columns:
    """The losses at each rate, with the efficiency in percent."""
    sizes = {"rate": given.cubic_metres_a_day, "efficiency": 0.01}
    rows = [{name: value / sizes.get(name, given.metres) for name, value in step.items()} for step in analysis.steps]
    return by_column(rows)


def prediction_table(analysis: Analysis, given: Units) -> Columns:
    """A row for each PREDICT card that the analysis could answer."""
    sizes = {"rate": given.cubic_metres_a_day, "time": given.days}
    rows = [prediction.at_end for prediction in analysis.predictions]
    return by_column([{name: value / sizes.get(name, given.metres) for name, value in row.items()} for row in rows])


def yield_charts(analysis: Analysis, given: Units, words: Mapping[str, Any]) -> list[Chart]:
    """Drawdown against the rate, for a step test; and each prediction against time, between its limits."""
    names = words["plots"]
    y_label = label("drawdown", given, words)
    charts = []
    if analysis.steps:
        table = step_table(analysis, given)
        order = np.argsort(table["rate"])
        rate, linear, quadratic = (np.array(table[name])[order] for name in ("rate", "linear", "quadratic"))
        series = [Series(rate, linear, "BQ", "dashed", 0), Series(rate, linear + quadratic, "BQ + CQ²", "line", 1)]
        title = f"{analysis.method}: {names['losses']}"
        charts.append(Chart(title, label("rate", given, words), y_label, series, downward=True))
    series = []
    for group, prediction in enumerate(analysis.predictions):
        time = prediction.time / given.days
        rate_text = f"{prediction.target.rate / given.cubic_metres_a_day:g} {given.rate.lower()}"
        distance_text = f"{prediction.target.distance / given.metres:g} {given.length.lower()}"
        series.append(Series(time, prediction.drawdown / given.metres, f"{rate_text}, {distance_text}", "line", group))
        for limit in (prediction.drawdown - prediction.margin, prediction.drawdown + prediction.margin):
            series.append(Series(time, limit / given.metres, "", "dashed", group))
    if series:
        title = f"{analysis.method}: {names['predicted']}"
        charts.append(Chart(title, label("time", given, words), y_label, series, log_x=True, downward=True))
    return charts
