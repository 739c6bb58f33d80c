"""Dates, zero lines and tick labels on charts."""

from itertools import combinations, pairwise

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import pinder
from pinder.printing.charts import Chart, FieldMap, Series
from pinder.printing.plots import picture_uri
from pinder.printing.printer_plot import printer_plot
from tests.support import DECKS

DAYS = np.arange("2020-11-01", "2020-12-22", dtype="datetime64[D]")


@pytest.mark.parametrize(
    ("x", "log_x", "expected"),
    [
        (DAYS, False, "2020-12-01"),
        (np.linspace(1200, 4100, 9), True, "3000"),
        (1e5 + np.arange(9) / 900, False, "100000"),
    ],
)
def test_tick_labels_are_whole_and_stand_apart(monkeypatch, x, log_x, expected):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    picture_uri(Chart("", "", "", [Series(x, np.arange(x.size) + 1.0)], log_x=log_x, zero_line=True))
    [axes] = figures[0].axes
    labels = [label for label in axes.get_xticklabels(which="both") if label.get_text()]
    assert any(label.get_text().startswith(expected) for label in labels)
    assert not any(a.get_window_extent().overlaps(b.get_window_extent()) for a, b in pairwise(labels))
    assert axes.get_ylim()[0] <= 0


@pytest.mark.parametrize("height", [600, 2000, 4000])
def test_a_maps_numbers_and_legend_stand_clear(monkeypatch, height):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    x = np.linspace(0, 4000, 42)
    y = np.linspace(0, height, 42)
    rows, columns = np.mgrid[-20:21, -20:21]
    cone = 100 + np.log(np.hypot(rows, columns) + 0.2)
    well = Series(np.array([2000.0]), np.array([height / 2]), "well")
    picture_uri(FieldMap("", "distance", "", x, y, cone, [well]))
    axes = figures[0].axes[0]
    boxes = [label.get_window_extent() for label in axes.texts if label.get_visible()]
    assert len(boxes) >= 3
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert not any(box.contains(*axes.transData.transform((2000, height / 2))) for box in boxes)
    axes.get_tightbbox()  # puts the axis label in its place
    assert axes.get_legend().get_window_extent().y1 < axes.xaxis.label.get_window_extent().y0


@pytest.mark.parametrize(("width", "height"), [(8000, 1000), (1000, 6000)])
def test_a_contours_number_lies_along_it_on_a_narrow_map(monkeypatch, width, height):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    x = np.linspace(0, width, 61)
    y = np.linspace(0, height, 61)
    plane = y[1:, np.newaxis] - x[1:]  # its contours rise at 45 degrees
    picture_uri(FieldMap("", "", "", x, y, plane))
    slopes = [label.get_rotation() for label in figures[0].axes[0].texts]
    assert len(slopes) >= 3
    assert slopes == pytest.approx([45] * len(slopes), abs=1)


def test_the_printer_shows_dates_and_the_zero_line():
    lines = printer_plot(Chart("", "", "", [Series(DAYS, np.linspace(-1, 1, 51))], zero_line=True)).split("\n")
    assert lines[13].split()[0] == "0"
    assert lines[13].count("-") > 90
    assert lines[27].split()[::5] == ["2020-11-01", "2020-12-21"]


@pytest.mark.parametrize("setting", ["figure.autolayout", "figure.constrained_layout.use"])
def test_a_users_layout_setting_changes_no_report(setting):
    result = pinder.run(DECKS / "leaky.deck")
    usual = result.report()
    with matplotlib.rc_context({setting: True}):
        assert result.report() == usual
