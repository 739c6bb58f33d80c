"""Charts and maps as pictures, through Matplotlib."""

import base64
import contextlib
import io
import warnings
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from pinder.cards.diagnostics import printable
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.ticks import label_axes, label_contours, label_logarithms, thin_crowded_labels

_STYLES: dict[str, dict[str, Any]] = {
    "points": {"marker": "o", "markersize": 3.5, "linestyle": ""},
    "faint": {"marker": "o", "markersize": 3.5, "linestyle": "", "markerfacecolor": "none", "alpha": 0.55},
    "crosses": {"marker": "x", "markersize": 4, "linestyle": ""},
    "line": {"linewidth": 1.4},
    "dashed": {"linewidth": 1, "linestyle": "--"},
}
_MOST_LEGEND_ENTRIES = 14
_BELOW_AXIS_LABEL = 4.5  # in heights of the legend's type


def picture_uri(picture: Picture) -> str:
    """A PNG picture as a `data:` address."""
    figure = Figure(figsize=(6.4, 5.6 if isinstance(picture, FieldMap) else 4.2), layout="constrained")
    FigureCanvasAgg(figure)  # keeps one renderer, and with it the sizes of the texts already measured
    axes = figure.add_subplot()
    png = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # missing glyphs, empty logarithmic axes
        if isinstance(picture, Chart):
            _draw_chart(axes, picture)
        else:
            _draw_map(axes, picture)
        axes.set_title(_literal(picture.title), fontsize=10)
        axes.set(xlabel=_literal(picture.x_label), ylabel=_literal(picture.y_label))
        if picture.downward:
            axes.invert_yaxis()
        _lay_out(axes)
        thin_crowded_labels(axes)
        label_contours(axes)
        figure.savefig(png, format="png", dpi=110, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()


def _lay_out(axes: Any) -> None:
    """Matplotlib would do this by drawing the whole figure unseen, which takes far longer."""
    with contextlib.suppress(ValueError):  # as it does: the axes then stay where they are
        axes.figure.get_layout_engine().execute(axes.figure)
    axes.apply_aspect()


def _literal(text: str) -> str:
    """Users' text is not Matplotlib's mathematics."""
    return printable(text)[:100].replace("$", r"\$")


def _legend(axes: Any, entries: dict[str, Any], **placing: Any) -> None:
    shown = [(label, handle) for label, handle in entries.items() if label][:_MOST_LEGEND_ENTRIES]
    if shown:
        axes.legend([handle for _, handle in shown], [_literal(label) for label, _ in shown], fontsize=8, **placing)


def _draw_chart(axes: Any, chart: Chart) -> None:
    entries: dict[str, Any] = {}
    for number, series in enumerate(chart.series):
        x, y = chart.drawable(series)
        if x.size:
            entries.setdefault(series.label, _draw_series(axes, series, x, y, number))
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    if chart.zero_line:
        axes.axhline(0, color="black", linewidth=0.8)
    label_axes(axes, chart)
    axes.grid(True, which="both", linewidth=0.4, alpha=0.4)
    _legend(axes, entries)


def _draw_series(axes: Any, series: Series, x: np.ndarray, y: np.ndarray, number: int) -> Any:
    group = number if series.group is None else series.group
    colour = "black" if group < 0 else f"C{group % 10}"
    if series.style == "bars":
        return axes.bar(x, y, width=0.8 * np.diff(x).min() if x.size > 1 else 0.8, color=colour, alpha=0.6)
    for tag, *point in zip(series.tags, x, y, strict=False):
        axes.annotate(_literal(tag), point, (0, 4), textcoords="offset points", ha="center", fontsize=6, color=colour)
    lone = {"marker": "o"} if x.size == 1 else {}
    return axes.plot(x, y, color=colour, **_STYLES[series.style] | lone)[0]


def _draw_map(axes: Any, field: FieldMap) -> None:
    values = np.ma.masked_invalid(field.values)
    is_log = field.log_colours and values.count() > 0 and 0 < 3 * values.min() < values.max()
    painted = _paint(axes, field, values, _colours(field, values, is_log))
    if field.contoured and values.count() > 3 and values.max() > values.min():
        _draw_contours(axes, field, values, _contour_levels(field, values, is_log))
    scale = axes.figure.colorbar(painted, ax=axes, shrink=0.85)
    if is_log:
        label_logarithms(scale.ax.yaxis)
    else:
        scale.formatter.set_useOffset(False)
    entries = {mark.label: _draw_series(axes, mark, mark.x, mark.y, -1) for mark in field.marks if mark.x.size}
    _legend(
        axes,
        entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=_BELOW_AXIS_LABEL,
        ncols=3,
        frameon=False,
    )
    elongation = np.ptp(field.x) / (np.ptp(field.y) or 1)
    axes.set_aspect("equal" if 0.1 < elongation < 10 else "auto")
    axes.locator_params(nbins=5)
    axes.ticklabel_format(style="plain", useOffset=False)


def _colours(field: FieldMap, values: np.ma.MaskedArray, is_log: bool) -> dict[str, Any]:
    if field.signed:
        reach = float(np.abs(values).max()) if values.count() else 0.0
        return {"cmap": "RdBu_r", "vmin": -reach or -1, "vmax": reach or 1}
    if is_log:
        return {"cmap": "viridis", "norm": LogNorm(values.min(), values.max())}
    return {"cmap": "viridis"}


def _paint(axes: Any, field: FieldMap, values: np.ma.MaskedArray, colours: dict[str, Any]) -> Any:
    if field.triangles is not None:
        return axes.tripcolor(field.x, field.y, field.triangles, values, shading="gouraud", **colours)
    if values.ndim == 2:
        return axes.pcolormesh(field.x, field.y, values, **colours)
    size = float(np.clip(40000 / max(values.size, 1), 1, 60))
    rim = 0.4 if field.signed else 0  # or a value near zero is white on white
    return axes.scatter(field.x, field.y, c=values, s=size, marker="s", linewidths=rim, edgecolors="grey", **colours)


def _contour_levels(field: FieldMap, values: np.ma.MaskedArray, is_log: bool) -> np.ndarray:
    low = values.min()
    high = values.max()
    if is_log:
        steps = (1, 2, 5) if high < 1000 * low else (1,)
        return np.array(LogLocator(subs=steps).tick_values(low, high))
    levels = np.array(MaxNLocator(9).tick_values(low, high))
    if field.signed:  # the zero contour traces rounding noise
        return levels[np.abs(levels) > 1e-9 * max(high, -low)]
    return levels


def _draw_contours(axes: Any, field: FieldMap, values: np.ma.MaskedArray, levels: np.ndarray) -> None:
    lines = {"levels": levels, "colors": "black", "linewidths": 0.5}
    if field.triangles is not None:
        axes.tricontour(field.x, field.y, field.triangles, values, **lines)
    elif values.ndim == 2 and min(values.shape) > 1:
        axes.contour(_centres(field.x), _centres(field.y), values, **lines)


def _centres(edges: np.ndarray) -> np.ndarray:
    if edges.ndim == 1:
        return (edges[:-1] + edges[1:]) / 2
    return (edges[:-1, :-1] + edges[1:, 1:]) / 2
