"""A chart in characters, as a line printer would draw it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.printing.charts import EPOCH, Chart, Series

_WIDTH = 101
_HEIGHT = 25
_MARGIN = 12
_DAYS_WITH_CLOCK = 5
_SYMBOLS = "*OX#@%&ABCDEFGHJKLMN"
_LINE = "."
_STYLE_SYMBOLS = {"line": _LINE, "dashed": _LINE, "faint": ","}


class _Trace(NamedTuple):
    """A series' points as positions along the axes, which for a logarithmic axis are logarithms."""

    series: Series
    symbol: str
    x: np.ndarray
    y: np.ndarray


class _Frame(NamedTuple):
    """The positions at the edges of the plot."""

    left: float
    right: float
    top: float
    bottom: float

    def columns(self, x: np.ndarray) -> np.ndarray:
        return (x - self.left) / (self.right - self.left) * (_WIDTH - 1)

    def rows(self, y: np.ndarray) -> np.ndarray:
        return np.rint((y - self.top) / (self.bottom - self.top) * (_HEIGHT - 1)).astype(int)


def printer_plot(chart: Chart) -> str:
    """Points get a symbol a group, lines are dotted, and points left out of a fit are commas."""
    traces = _traces(chart)
    if not traces:
        return ""
    traces.sort(key=lambda trace: trace.symbol != _LINE)  # points cover lines
    frame = _frame(chart, traces)
    canvas = np.full((_HEIGHT, _WIDTH), " ")
    if chart.zero_line:
        canvas[frame.rows(np.zeros(1))] = "-"
    for trace in traces:
        _draw(canvas, frame, trace)
    lines = [*_with_axes(canvas, frame, chart), *_legend(traces)]
    return "\n".join(lines).upper()


def _traces(chart: Chart) -> list[_Trace]:
    traces: list[_Trace] = []
    for series in chart.series:
        x, y = chart.drawable(series)
        if not x.size:
            continue
        group = len(traces) if series.group is None else series.group
        symbol = _STYLE_SYMBOLS.get(series.style, _SYMBOLS[group % len(_SYMBOLS)])
        x = np.log10(x) if chart.log_x else x
        y = np.log10(y) if chart.log_y else y
        traces.append(_Trace(series, symbol, x, y))
    return traces


def _frame(chart: Chart, traces: list[_Trace]) -> _Frame:
    left, right = _extent(np.concatenate([trace.x for trace in traces]))
    heights = [trace.y for trace in traces]
    if chart.zero_line:
        heights.append(np.zeros(1))
    low, high = _extent(np.concatenate(heights))
    return _Frame(left, right, low, high) if chart.downward else _Frame(left, right, high, low)


def _draw(canvas: np.ndarray, frame: _Frame, trace: _Trace) -> None:
    columns = frame.columns(trace.x)
    y = trace.y
    if trace.symbol == _LINE:  # a dot in every column that the line crosses
        order = np.argsort(columns)
        crossed = np.arange(np.ceil(columns.min()), columns.max() + 0.5)
        y = np.interp(crossed, columns[order], y[order])
        columns = crossed
    canvas[frame.rows(y), np.rint(columns).astype(int)] = trace.symbol


def _with_axes(canvas: np.ndarray, frame: _Frame, chart: Chart) -> Iterator[str]:
    yield " " * _MARGIN + chart.y_label
    for row, characters in enumerate(canvas.tolist()):
        position = frame.top + (frame.bottom - frame.top) * row / (_HEIGHT - 1)
        tick = f"{_label(position, chart.log_y)} +" if row % 4 == 0 else "I"
        yield (tick.rjust(_MARGIN + 1) + "".join(characters)).rstrip()
    yield " " * _MARGIN + "+" + "+-------------------" * 5 + "+"
    labels = _x_labels(chart, np.linspace(frame.left, frame.right, 6))
    yield ("    " + "".join(label.center(20) for label in labels)).rstrip()
    yield chart.x_label.center(2 * _MARGIN + _WIDTH).rstrip()


def _legend(traces: list[_Trace]) -> Iterator[str]:
    labelled = [trace for trace in traces if trace.series.label]
    entries = list(dict.fromkeys(f"{trace.symbol} {printable(trace.series.label)[:24]}" for trace in labelled))
    for start in range(0, len(entries), 4):
        yield " " * _MARGIN + "    ".join(entries[start : start + 4])


def _extent(values: np.ndarray) -> tuple[float, float]:
    low = float(values.min())
    high = float(values.max())
    is_flat = high - low <= 1e-12 * abs(low)
    spare = max(abs(low), 1) / 2 if is_flat else 0
    return low - spare, high + spare


def _x_labels(chart: Chart, positions: np.ndarray) -> list[str]:
    if not chart.is_dated:
        return [_label(position, chart.log_x) for position in positions]
    moments = EPOCH + np.rint(positions * 86400).astype("timedelta64[s]")
    shows_clock = np.ptp(positions) < _DAYS_WITH_CLOCK
    return [str(text).replace("T", " ") for text in np.datetime_as_string(moments, "m" if shows_clock else "D")]


def _label(position: float, is_log: bool) -> str:
    if is_log:
        return f"{10**position:z.3g}"
    return f"{position:z.3g}" if abs(position) < 1000 else f"{position:.5g}"
