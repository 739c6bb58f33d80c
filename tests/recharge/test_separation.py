"""Smoothed minima by hand, gaps, and the checks of sense."""

import numpy as np
import pytest
from pytest import approx

from pinder import DeckError
from pinder.recharge.recession.separation import Line, separate
from tests.support import run_text


def separated(flows, options="", days=None, basin="AREA=1"):
    days = range(len(flows)) if days is None else days
    rows = "".join(f"{day} {flow:.5g}\n" for day, flow in zip(days, flows, strict=True))
    return run_text(f"*RECESSION\nBASIN {basin}\nFLOWS UNIT=M3/D\n{rows}SEPARATE {options}")


def blocks(*minima):
    return np.array([[50, 50, least, 50, 50] for least in minima]).ravel()


def stream(seed, noise, days_between_storms=30, days=730):
    """Storms through a quick store and a slow one, gauged with relative errors."""
    rng = np.random.default_rng(seed)
    storms = rng.exponential(3e4, days) * (rng.random(days) < 1 / days_between_storms)
    lags = np.arange(300)
    response = np.exp(-lags / 50) / 50 + np.exp(-lags / 1.5) / 2
    return (np.convolve(storms, response)[:days] + 300) * rng.lognormal(0, noise, days)


def test_smoothed_minima_by_hand():
    # 0.9 × 30 is above a neighbour, so the line runs from day 7 to day 17, and on to 22, where 0.9 × 21 is not.
    result = separated(blocks(20, 10, 30, 20, 21, 40), "METHOD=IH")
    assert result.base[[7, 12, 17, 22]] == approx([10, 15, 20, 21])
    assert np.isnan(result.base[[6, 23]]).all()
    assert result.as_json()["separation"]["base_flow_index"] == approx((150 + 102.5) / (600 + 50 + 15.5))


def test_hourly_readings_are_averaged_by_days():
    flows = np.repeat(blocks(20, 10, 30, 20, 21, 40), 24) + np.tile([5, -5], 360)
    result = separated(flows, "METHOD=IH", np.arange(720) / 24)
    assert result.base[12 * 24 + 12] == approx(15)


def test_nothing_crosses_a_gap_unless_asked():
    days = [*range(10), *range(20, 30)]
    assert separated([5] * 20, days=days).balance["record"]["streamflow"] == 90
    assert separated([5] * 20, "GAP=11", days).balance["record"]["streamflow"] == 145


def test_a_season_absent_from_every_year():
    days = [*range(200), *range(365, 565), *range(730, 930)]
    result = separated([5] * 600, days=days)
    assert result.separation.days_of_year == approx(199.5, abs=1)  # counted by whole days
    assert "days of the year have no base flow" in " ".join(result.warnings)


def test_the_residual_shows_a_line_that_the_readings_do_not_follow():
    def between_readings(days, flows):
        return Line(np.array([0, 0.5, 2]), np.array([1.0, 3, 1]))

    budget = separate(np.arange(3.0), np.full(3, 4.0), np.zeros(2, bool), between_readings).budget
    assert budget.residual == approx(2 / 3)


@pytest.mark.parametrize(
    ("flows", "options", "days", "message"),
    [
        ([3, 2, 1], "METHOD=IH", [0, 10, 20], "a flow for each day"),
        ([3, 2, 1], "METHOD=IH", None, "two turning points"),
        ([3, 2, 1], "METHOD=IH DRAINED=2", None, "belongs to Natermann"),
        ([3, 2, 1], "GAP=0.5", None, "no unbroken stretch"),
        ([3, 2, 1], "", [0, 1, 1e20], "spans over"),
    ],
)
def test_refusals(flows, options, days, message):
    with pytest.raises(DeckError, match=message):
        separated(flows, options, days)


def test_a_dry_stream_has_no_index():
    assert separated([0] * 30, "METHOD=IH").as_json()["separation"]["base_flow_index"] is None


def test_a_noisy_daily_record_is_questioned():
    assert "METHOD=IH" in " ".join(separated(stream(1, 0.3)).warnings)


@pytest.mark.parametrize("method", ["NATERMANN", "IH"])
def test_clean_records_draw_no_warning(method):
    trials = [separated(stream(seed, 0.03), f"METHOD={method}", basin="AREA=1 RAIN=1500") for seed in range(20)]
    assert sum(not trial.warnings for trial in trials) >= 19


def test_clean_climates_draw_no_warning():
    rng = np.random.default_rng(0)
    season = 1 + 0.8 * np.cos(np.arange(36) * np.pi / 6)
    clean = 0
    for _ in range(20):
        months = zip(rng.gamma(4, 25 * season), 70 * (2 - season) * rng.normal(1, 0.1, 36), strict=True)
        rows = "".join(f"{step % 12 + 1} {rain:.1f} {demand:.1f}\n" for step, (rain, demand) in enumerate(months))
        clean += not run_text("*SOILWATER\nSOIL CAPACITY=100 CYCLE\nMONTHS\n" + rows).warnings
    assert clean >= 19


CHANNEL = (
    "*STREAMBED\nCHANNEL WIDTH=9 SIDE=2 N=0.03 SLOPE={}\n"
    "REACH LENGTH=9 K={} UNIT=M/S POROSITY=0.1 WATERTABLE=5 THICKNESS=9 A=3\nFLOW\n"
)
SOIL = "*SOILWATER\nSOIL CAPACITY={} INITIAL=0\nMONTHS\n"


@pytest.mark.parametrize(
    ("deck", "warning"),
    [
        ("*RECESSION\nBASIN AREA=1\nFLOWS UNIT=M3/S\n0 9\n1 8\n2 7\nSEPARATE", "rain of any basin"),
        ("*RAINFALL\nAREAS\n41000 5", "any year on record"),
        ("*RAINFALL\nAREAS\n410 5E7", "larger than any basin"),
        ("*RAINFALL\nAREAS\n410 5\nRUNOFF COEFFICIENT=0.1 FACTOR=102", "not a percentage"),
        (SOIL.format(100) + "1 5200 50", "5200 mm of rain"),
        (SOIL.format(100) + "1 50 1500", "evaporate 1500 mm"),
        (SOIL.format(100) + "".join(f"{month} 50 4\n" for month in range(1, 13)), "not mm a day"),
        (SOIL.format(0.3) + "1 50 40", "not a fraction"),
        (CHANNEL.format(2, 1e-5) + "0 1\n1 1", "SLOPE is 2"),
        (CHANNEL.format(0.01, 3) + "0 1\n1 1", "clean gravel"),
        (CHANNEL.format(0.01, 1e-5) + "".join(f"{hour} 1\n" for hour in (*range(9), 30, 31)), "gap of 22 hours"),
        ("*ROUTING\nSTORAGE\n0 0\n9 1E6\nSPILLWAY CREST=2 LENGTH=2 C=3.33\nROUTE LEVEL=2 HOURS=1 STEP=1", "for feet"),
    ],
)
def test_impossible_values_are_questioned(deck, warning):
    assert warning in " ".join(run_text(deck).warnings)
