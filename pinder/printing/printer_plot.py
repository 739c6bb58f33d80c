"""A chart in characters, as a line printer would draw it."""

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.printing.charts import EPOCH, Chart

_WIDTH, _HEIGHT = 101, 25
_MARGIN = 12
_DAYS_WITH_CLOCK = 5
_SYMBOLS = "*OX#@%&ABCDEFGHJKLMN"


def printer_plot(chart: Chart) -> str:
    """Points get a symbol a group, lines are dotted, and points left out of a fit are commas."""
    drawn = [(series, *chart.drawable(series)) for series in chart.series]
    scaled = [
        (series, np.log10(x) if chart.log_x else x, np.log10(y) if chart.log_y else y)
        for series, x, y in drawn
        if x.size
    ]
    if not scaled:
        return ""
    left, right = _extent(np.concatenate([x for _, x, _ in scaled]))
    heights = [y for _, _, y in scaled]
    low, high = _extent(np.concatenate([*heights, [0.0]] if chart.zero_line else heights))
    top, bottom = (low, high) if chart.downward else (high, low)
    canvas, legend = np.full((_HEIGHT, _WIDTH), " "), []
    if chart.zero_line:
        canvas[round(top / (top - bottom) * (_HEIGHT - 1))] = "-"
    for number, (series, x, y) in sorted(
        enumerate(scaled), key=lambda each: each[1][0].style not in ("line", "dashed")
    ):
        columns = (x - left) / (right - left) * (_WIDTH - 1)
        symbol = _SYMBOLS[(number if series.group is None else series.group) % len(_SYMBOLS)]
        symbol = {"line": ".", "dashed": ".", "faint": ","}.get(series.style, symbol)
        if symbol == ".":
            order = np.argsort(columns)
            along = np.arange(np.ceil(columns.min()), columns.max() + 0.5)
            columns, y = along, np.interp(along, columns[order], y[order])
        canvas[np.rint((y - top) / (bottom - top) * (_HEIGHT - 1)).astype(int), np.rint(columns).astype(int)] = symbol
        if series.label:
            legend.append(f"{symbol} {printable(series.label)[:24]}")
    lines = [f"{'':{_MARGIN}}{chart.y_label}"]
    for row, characters in enumerate(canvas.tolist()):
        tick = f"{_label(top + (bottom - top) * row / (_HEIGHT - 1), chart.log_y)} +" if row % 4 == 0 else "I"
        lines.append((tick.rjust(_MARGIN + 1) + "".join(characters)).rstrip())
    ticks = "".join(label.center(20) for label in _x_labels(chart, np.linspace(left, right, 6)))
    lines += [" " * _MARGIN + "+" + "+-------------------" * 5 + "+", f"    {ticks}".rstrip()]
    lines.append(chart.x_label.center(2 * _MARGIN + _WIDTH).rstrip())
    entries = list(dict.fromkeys(legend))
    lines += [" " * _MARGIN + "    ".join(entries[start : start + 4]) for start in range(0, len(entries), 4)]
    return "\n".join(lines).upper()


def _extent(values: np.ndarray) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    spare = max(abs(low), 1) / 2 if high - low <= 1e-12 * abs(low) else 0
    return low - spare, high + spare


def _x_labels(chart: Chart, positions: np.ndarray) -> list[str]:
    if not chart.is_dated:
        return [_label(position, chart.log_x) for position in positions]
    moments = EPOCH + np.rint(positions * 86400).astype("timedelta64[s]")
    shows_clock = np.ptp(positions) < _DAYS_WITH_CLOCK
    return [str(text).replace("T", " ") for text in np.datetime_as_string(moments, "m" if shows_clock else "D")]


def _label(position: float, is_log: bool) -> str:
    return f"{10**position if is_log else position:z.3g}" if is_log or abs(position) < 1000 else f"{position:.5g}"
