"""Starts, dates, rates from tables, rises and injection."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import pinder
from pinder.printing.environment import load_templates
from tests.pumptest.made_up import SAMPLINGS, theis

MINUTES = np.round(SAMPLINGS["short"] * 1440)
START = datetime(2024, 3, 25, 22, 30)


def rows(times, levels):
    return "".join(f"{time},{level:.6f}\n" for time, level in zip(times, levels, strict=True))


def dated(minutes, form="%Y-%m-%d %H:%M"):
    return [f"{START + timedelta(minutes=float(minute)):{form}}" for minute in minutes]


def drawdown(minutes, distance=40, stop=np.inf):
    return theis(minutes / 1440, distance) - theis((minutes - stop) / 1440, distance)


@pytest.fixture
def run(tmp_path):
    def run_cards(cards, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "test.deck").write_text(
            "*PUMPTEST\nUNITS LENGTH=M TIME=MIN RATE=M3/D\n" + cards.replace("; ", "\n")
        )
        return pinder.run(tmp_path / "test.deck")

    return run_cards


def assert_exact(result):
    values = result.analyses[0].values
    assert (values["transmissivity"], values["storativity"]) == pytest.approx((250, 2e-4), rel=1e-3)


@pytest.mark.parametrize("start", ['START "2024-03-25 22:30"', "START 25/03/2024 22:30", "START 22:30", "START 45"])
def test_loggers_that_began_at_different_times_share_the_start(run, start):
    near, far = np.append([-45, -10], MINUTES), np.append([-5, 0], MINUTES)
    result = run(
        f"{start}; RATE 800; RATE 0 FROM=00:30; WELL A R=40 FILE=a.csv; WELL B R=90 FILE=b.csv READS=HEIGHT; "
        'METHOD THEIS FROM=22:35 TO="2024-03-26 01:30"',
        a=rows(dated(near), 7 + drawdown(near, 40, 120)),
        b=rows(dated(far, "%H:%M"), 12 - drawdown(far, 90, 120)),
    )
    assert_exact(result)
    assert result.as_json()["start"] == "2024-03-25 22:30"
    assert "FROM 2024-03-25 22:35 TO 2024-03-26 01:30" in result.listing("en")
    record, _, log_log, residuals = result._pictures(load_templates().words("pumptest", "en", "m"))
    assert record.is_dated
    assert {series.style for series in log_log.series} >= {"points", "crosses"}
    assert residuals.zero_line


@pytest.mark.parametrize("start", ["START 09:00", 'START "2024-03-25 09:00"'])
def test_a_dated_start_leaves_elapsed_times_alone(run, start):
    assert_exact(run(f"{start}; RATE 800; WELL A R=40 FILE=a.csv; METHOD THEIS", a=rows(MINUTES, drawdown(MINUTES))))


@pytest.mark.parametrize("clock", [dated, lambda minutes: np.array(minutes) + 30])
def test_rates_from_a_table_give_the_start(run, clock):
    minutes = np.append(-20, MINUTES)
    result = run(
        "RATE FILE=rates.csv; WELL A R=40 FILE=a.csv; METHOD THEIS",
        rates="Time,Discharge (L/s)\n" + rows(clock([-30, 0, 50, 100]), np.array([0, 800, 800, 0]) / 86.4),
        a=rows(clock(minutes), 3 + drawdown(minutes, stop=100)),
    )
    assert_exact(result)


def test_rises_need_no_drawdown_at_the_stop(run):
    rises = drawdown(300) - drawdown(300 + MINUTES, stop=300)
    cards = "RATE 800; RATE 0 FROM=300; WELL A R=40 FILE=a.csv READS=RISE CLOCK=STOP; METHOD THEIS; METHOD RECOVERY"
    result = run(cards, a=rows(MINUTES, rises))
    assert_exact(result)
    assert result.analyses[1].values["transmissivity"] == pytest.approx(250, rel=0.02)


def test_injection_into_a_water_table_by_dupuit(run):
    rises = [np.sqrt(100 + 800 / (np.pi * 25) * np.log(300 / distance)) - 10 for distance in (10, 50)]
    wells = f"WELL A R=10 STEADY={-rises[0]}; WELL B R=50 STEADY={-rises[1]}"
    result = run(f"RATE -800; AQUIFER THICKNESS=10; {wells}; METHOD DUPUIT")
    assert result.analyses[0].values["transmissivity"] == pytest.approx(250)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("RATE 800; WELL A R=40 FILE=a.csv CLOCK=STOP", "needs the stop"),
        ("RATE 800; RATE 0 FROM=60; WELL A R=40 FILE=a.csv READS=RISE", "CLOCK=STOP"),
        ("RATE 800; WELL A R=40 FILE=a.csv READS=HEIGHT", "needs STATIC="),
        ("RATE 800; WELL A R=40 FILE=a.csv READS=CHANGE STATIC=3", "STATIC= goes with"),
        ("START 500; RATE 800; WELL A R=40 FILE=a.csv", "no readings after the start"),
        ("START 05/03/2024; RATE 800; WELL A R=40 FILE=a.csv", "either way round"),
        ("RATE 800; 1 0.2; WELL A R=40 FILE=a.csv", "not both"),
        ("RATE; WELL A R=40 FILE=a.csv", "needs VALUE"),
        ("RATE; 0 800; 0 900; WELL A R=40 FILE=a.csv", "later than"),
        ('RATE 800; RATE 0 FROM="2024-03-25 10:00"; WELL A R=40 FILE=a.csv', "no dates"),
    ],
)
def test_what_cannot_be_placed_is_refused(run, cards, message):
    with pytest.raises(pinder.DeckError, match=message):
        run(f"{cards}; METHOD THEIS", a=rows(MINUTES, drawdown(MINUTES)))
