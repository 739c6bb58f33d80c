"""Air lift against Table II of the USAID appendix, and a case worked by hand."""

import pytest

from pinder import DeckError
from tests.support import DECKS, run_text

FEET = "*AIRLIFT\nUNITS LENGTH=FT RATE=GPM\n"
LIFTS = (20, 30, 40, 50, 60, 80, 100, 125, 150, 175, 200, 250, 300, 350, 400, 450, 500, 550, 600, 650, 700)
PERCENTS = (65,) * 6 + (60, 55, 55, 50, 50, 50, 45, 45) + (40,) * 7
PRESSURES = (25, 37, 49, 62, 74, 99, 108, 120, 144, 152, 173, 216, 236, 275, 289, 325, 361, 397, 433, 469, 505)


def well(options, units=FEET):
    return run_text(f"{units}WELL A {options}\n")


def test_the_21_pressures_of_table_ii():
    rows = zip(LIFTS, PERCENTS, strict=True)
    cards = "".join(f"WELL A STATIC=0 DRAWDOWN={lift} RATE=1 SUBMERGENCE={percent}\n" for lift, percent in rows)
    result = run_text(FEET + cards)
    assert result.table["starting_psi"] == pytest.approx(PRESSURES, abs=0.6)
    assert "poor" not in {remark.key for remark in result.remarks}


def test_a_case_worked_by_hand():
    # 306 ft under water is ten atmospheres, so the logarithm is 1 and the air is L/C.
    [row] = well("STATIC=80 DRAWDOWN=22 RATE=100 LINE=408 AIR=OUTSIDE").as_json()["wells"]
    expected = {
        "submergence_percent": 75,
        "starting_psi": 141.99,
        "running_psi": 132.47,
        "air_ft3_gal": 102 / 366,
        "air_ft3_min": 27.869,
        "least_line_in": 0.4614,
        "greatest_line_in": 0.5328,
        "least_pipe_in": 2.0494,
        "greatest_pipe_in": 6.414,
    }
    assert {key: row[key] for key in expected} == pytest.approx(expected, rel=3e-4)


def test_metric_units():
    result = well("STATIC=10 DRAWDOWN=5 RATE=6.30902 LINE=40", "*AIRLIFT\nUNITS LENGTH=M RATE=L/S\n")
    [row] = result.rows
    assert row["starting_kpa"] == pytest.approx(30 * 9.8, rel=2e-3)
    assert row["rate_gpm"] == pytest.approx(100)
    assert row["constant"] == pytest.approx((285 + 306) / 2)
    assert "(KPA)" in result.listing(lang="es")


@pytest.mark.parametrize(
    ("options", "keys"),
    [
        ("", []),
        ("SUBMERGENCE=60", ["under_best"]),
        ("SUBMERGENCE=30", ["poor", "below_table"]),
        ("SUBMERGENCE=80", ["above_table"]),
        ("SUBMERGENCE=80 C=370", []),
    ],
)
def test_remarks(options, keys):
    assert [remark.key for remark in well(f"STATIC=40 DRAWDOWN=10 RATE=50 {options}").remarks] == keys


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("LINE=50", "air line does not reach below the pumping level, 50 ft"),
        ("LINE=150 SUBMERGENCE=60", "not both"),
        ("SUBMERGENCE=0.6", "over 1 and under 100"),
        ("SUBMERGENCE=100", "over 1 and under 100"),
        ("DEPTH=45", "well does not reach"),
        ("DEPTH=100", "150 ft is longer than the well"),
    ],
)
def test_errors_are_located(options, message):
    with pytest.raises(DeckError, match=message) as refused:
        well(f"STATIC=40 DRAWDOWN=10 RATE=50 {options}")
    assert refused.value.diagnostics[0].card == 3


def test_the_example_lists_in_both_languages():
    result = run_text((DECKS / "synthetic-airlift.deck").read_text())
    assert "STARTING PRESSURE (PSI)" in result.listing(lang="en")
    assert "PRESION DE ARRANQUE (PSI)" in result.listing(lang="es")
