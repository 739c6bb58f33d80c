"""Dates, zero lines and tick labels on charts."""

from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import pinder
from pinder.printing.charts import Chart, Series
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
