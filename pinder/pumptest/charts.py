"""The plots of a pumping test, in the deck's units."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.printing.charts import Chart, Series
from pinder.pumptest.deck import PumpTestDeck
from pinder.pumptest.display import label, size_of
from pinder.pumptest.methods.derivative import log_derivative
from pinder.pumptest.methods.records import Analysis, Trace

_BLACK = -1
_CYCLES_SHOWN = 4  # on the log-log plot, where a curve's foot falls away without end


def record_chart(deck: PumpTestDeck, words: Mapping[str, Any]) -> Chart:
    """Every well's drawdown against the date."""
    given = deck.units
    names = words["plots"]
    series = [
        Series(deck.timeline.dates(well.time / given.days), well.drawdown / given.metres, well.name)
        for well in deck.test.wells
    ]
    y_label = label("drawdown", given, words)
    return Chart(names["record"].capitalize(), names["date"], y_label, series, downward=True, zero_line=True)


def semilog_chart(analysis: Analysis, deck: PumpTestDeck, words: Mapping[str, Any]) -> Chart:
    """The readings and the fit against the logarithm of the method's abscissa."""
    names = words["plots"]
    series = []
    for group, (well, x, observed, fitted) in enumerate(_traces(analysis, deck)):
        unused = np.isnan(fitted)
        series += [
            Series(x[~unused], observed[~unused], well or names["observed"], "points", group),
            Series(x[unused], observed[unused], names["unused"], "faint", group),
            Series(x, fitted, names["fitted"], "line", _BLACK),
        ]
    x_label = label(analysis.abscissa, deck.units, words)
    start = deck.date_at(0)
    if analysis.abscissa == "time" and start:
        x_label += f" {names['since']} {start}"
    y_label = label("drawdown", deck.units, words)
    return Chart(_title(analysis, names["semilog"]), x_label, y_label, series, log_x=True, downward=True)


def analysis_charts(analysis: Analysis, deck: PumpTestDeck, words: Mapping[str, Any]) -> list[Chart]:
    """The semilog plot; the log-log plot with the derivative, if there are readings during pumping; the residuals."""
    names = words["plots"]
    semilog = semilog_chart(analysis, deck, words)
    charts = [semilog]
    if derivatives := _derivatives(analysis, deck, names):
        least = max(np.nanmax(series.y, initial=0) for series in semilog.series) / 10**_CYCLES_SHOWN
        shown = [_above(least, series) for series in (*semilog.series, *derivatives)]
        title = _title(analysis, f"{names['loglog']}, {names['derivative']} ds/d ln t")
        charts.append(replace(semilog, title=title, series=shown, log_y=True, downward=False))
    residuals = [
        Series(trace.x, trace.observed - trace.fitted, trace.well, "points", group)
        for group, trace in enumerate(_traces(analysis, deck))
    ]
    y_label = f"{names['residuals']} ({deck.units.length.lower()})"
    title = _title(analysis, names["residuals"])
    return [*charts, Chart(title, semilog.x_label, y_label, residuals, log_x=True, zero_line=True)]


def _above(least: float, series: Series) -> Series:
    return replace(series, y=np.where(series.y > least, series.y, np.nan))


def _derivatives(analysis: Analysis, deck: PumpTestDeck, names: Mapping[str, str]) -> list[Series]:
    if analysis.abscissa != "time":
        return []
    series = []
    for group, trace in enumerate(_traces(analysis, deck)):
        pumping = trace.x * deck.units.days <= deck.test.first_change * (1 + 1e-9)
        if not pumping.any():
            continue
        time = trace.x[pumping]
        of_readings = log_derivative(time, trace.observed[pumping])
        of_fit = log_derivative(time, trace.fitted[pumping])
        series.append(Series(time, of_readings, names["derivative"], "crosses", group))
        series.append(Series(time, of_fit, f"{names['fitted']}, {names['derivative']}", "dashed", _BLACK))
    return series


def _traces(analysis: Analysis, deck: PumpTestDeck) -> list[Trace]:
    unit = size_of(analysis.abscissa, deck.units)
    metres = deck.units.metres
    return [Trace(well, x / unit, observed / metres, fitted / metres) for well, x, observed, fitted in analysis.traces]


def _title(analysis: Analysis, plot: str) -> str:
    model = "" if analysis.model in ("", analysis.method) else f" ({analysis.model})"
    return f"{analysis.method}{model}: {plot}"
