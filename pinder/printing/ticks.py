"""The labels of axes and contours: dates, plain numbers on logarithmic scales, and none that overlap."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.contour import ContourSet

from pinder.printing.charts import Chart

_GAP = 4  # pixels between neighbouring labels


def label_axes(axes: Any, chart: Chart) -> None:
    """Choose the ticks of a chart whose series are drawn."""
    for axis, is_log in ((axes.xaxis, chart.log_x), (axes.yaxis, chart.log_y)):
        if is_log:
            label_logarithms(axis)
        else:
            axis.get_major_formatter().set_useOffset(False)
    if chart.is_dated:
        _label_dates(axes.xaxis)


def label_logarithms(axis: Any) -> None:
    """Plain numbers at round values."""
    low, high = sorted(axis.get_view_interval())
    cycles = np.log10(high / low)
    if cycles < 0.7:
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    elif cycles < 2.5:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def _label_dates(axis: Any) -> None:
    """Months go by number, which reads the same in either language."""
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    axis.set_major_locator(locator)
    days = ["%Y", "%Y-%m", "%Y-%m-%d"]
    formats = [*days, "%H:%M", "%H:%M", "%H:%M:%S"]
    at_rollover = [*days, "%m-%d", "%H:%M", "%H:%M:%S"]
    in_corner = ["", "", "", "%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%d"]
    axis.set_major_formatter(dates.ConciseDateFormatter(locator, None, formats, in_corner, at_rollover))


def thin_crowded_labels(axes: Any) -> None:
    """Drop every other tick along the x axis of a figure that is laid out, until the labels stand clear of each other."""
    low, high = sorted(axes.get_xlim())
    while True:
        labels = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
        boxes = [label.get_window_extent() for label in labels]
        if not any(left.x1 + _GAP > right.x0 for left, right in pairwise(boxes)):
            return
        axes.set_xticks([label.get_position()[0] for label in labels[::2]])


def label_contours(axes: Any) -> None:
    """In a figure that is laid out, since a label's slope and its gap in the line are measured on the page."""
    for drawn in axes.collections:
        if isinstance(drawn, ContourSet):
            _hide_covered(axes, axes.clabel(drawn, fontsize=7, fmt="%g"))


def _hide_covered(axes: Any, labels: list[Any]) -> None:
    """A number that runs into another, or under a mark, would be misread."""
    marks = [axes.transData.transform(line.get_xydata()) for line in axes.lines]
    taken: list[Any] = []
    for label in labels:
        box = label.get_window_extent()
        is_under_mark = any(map(box.padded(_GAP / 2).count_contains, marks))
        if is_under_mark or box.count_overlaps(taken):
            label.set_visible(False)
        else:
            taken.append(box)
