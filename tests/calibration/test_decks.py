"""Scoring, placing observations, the outputs, and bad input."""

import json

import numpy as np
import openpyxl
import pytest

import pinder
from pinder.calibration.misfit import Misfit
from pinder.calibration.pictures import report_pictures
from pinder.printing.environment import load_templates
from tests.calibration.aquifers import FOUR_FACTORS, ZONES, factors, observed_in, valley, write
from tests.support import interior

TANK = {"DELX": [100] * 3, "DELY": [100] * 3, "PERM": interior((3, 3)), "STRT": 10, "SL": 0.1}
TANK |= {"PUMP": interior((3, 3), 0.001), "TMAX": 240, "DELT": 36_000}
# It falls 0.0864 m a day, so these are off by 0.1, -0.3 and 0.
TANK_ROWS = [(2, 2, 24, 9.8136), (2, 2, 48, 10.1272), (2, 2, 0, 10)]
TANK_MISFIT = {"mean": -0.2 / 3, "mae": 0.4 / 3, "rmse": (0.1 / 3) ** 0.5, "largest": 0.3}


def test_with_no_factor_the_deck_is_only_scored(tmp_path):
    result = pinder.run(write(tmp_path, pinder.build(**TANK), TANK_ROWS))
    record = result.as_json()
    assert record["before"] == record["after"] == pytest.approx(TANK_MISFIT)
    assert record["parameters"] == []
    assert ".pch" not in result.writers()
    drawdowns = pinder.run(write(tmp_path, "flow.deck", [(2, 2, 24, 0)], observed="DRAWDOWN"))
    assert drawdowns.after["mean"] == pytest.approx(0.0864)


def test_compare_gives_the_same_statistics(tmp_path, cli):
    pinder.punch(pinder.build(**TANK), tmp_path / "tank.deck")
    (tmp_path / "levels.csv").write_text(
        "row,column,hours,head\n" + "".join("{},{},{},{}\n".format(*row) for row in TANK_ROWS)
    )
    assert "RMSE 0.1826" in cli("compare", "tank.deck", "levels.csv", "-o", "out").output
    record = json.loads((tmp_path / "out" / "tank.compare.json").read_text())
    assert record["misfit"] == pytest.approx(TANK_MISFIT | {"count": 3})


def test_cabreras_two_runs_have_their_known_errors():
    observed = np.array([0.15, 0.55, 1.00, 1.51, 2.00, 2.25])
    runs = np.array([[0.09, 0.40, 0.66, 1.20, 1.61, 1.97], [0.20, 0.50, 0.85, 1.40, 1.80, 2.15]])
    assert [round(Misfit.of(run - observed).rmse, 3) for run in runs] == [0.279, 0.122]


@pytest.mark.parametrize(
    ("options", "x", "y"),
    [("", 730, 1250), ("X0=500 Y0=20 SCALE=1000", 500.73, 21.25), ("ROTATION=90 X0=5000", 3750, 730)],
)
def test_a_place_between_nodes_lies_on_their_plane(tmp_path, options, x, y):
    rows, columns = np.indices(ZONES.shape)
    flow = valley(STRT=50 + (200 * columns + 100) * 0.001 + (2300 - 200 * rows) * 0.002)
    inline = pinder.run(write(tmp_path, flow, [(x, y, 0, 0)], observed="HEAD XY", deck_options=options))
    (tmp_path / "levels.csv").write_text(f"x,y,hours,value\n{x},{y},0,0\n")
    from_file = pinder.run(write(tmp_path, flow, [], observed="HEAD FILE=levels.csv", deck_options=options))
    for result in (inline, from_file):
        assert result.table["simulated"] == pytest.approx([50 + 0.73 + 2.5])
        assert (result.table["row"][0], result.table["column"][0]) == (6, 4)


def test_zones_may_be_an_esri_grid_or_a_workbook(tmp_path):
    path = write(tmp_path, valley(2, 0.5), observed_in(valley()), FOUR_FACTORS)
    header = "ncols 14\nnrows 12\nxllcorner 0\nyllcorner 0\ncellsize 200\nNODATA_value -9999"
    np.savetxt(tmp_path / "zones.csv", ZONES, "%d", header=header, comments="")
    assert factors(pinder.run(path)) == pytest.approx([0.5, 2, 1, 1], rel=1e-3)
    book = openpyxl.Workbook()
    for row in ZONES.tolist():
        book.active.append(row)
    book.save(tmp_path / "zones.xlsx")
    path.write_text(path.read_text().replace("zones.csv", "zones.xlsx"))
    np.testing.assert_array_equal(pinder.read(path).adjustments[1].where, ZONES == 2)


@pytest.mark.parametrize(("lang", "profile"), [("en", "ROW 3, AT"), ("es", "FILA 3, A LAS")])
def test_progress_listing_and_report(tmp_path, lang, profile):
    calls = []
    path = write(tmp_path, valley(2, 2), observed_in(valley()), "ADJUST PERM\n")
    result = pinder.run(pinder.read(path), progress=lambda done, total: calls.append((done, total)))
    assert len(calls) > 5
    assert all(done <= total for done, total in calls)
    assert calls[-1][0] == calls[-1][1]
    listing = result.listing(lang)
    assert profile in listing
    assert max(map(len, listing.splitlines())) <= 132
    words = load_templates().words("calibrate", lang)
    assert len(report_pictures(result.deck, result.calibration, words)) == 2 + 6 + 12


@pytest.mark.parametrize(
    ("row", "cards", "card", "message"),
    [
        ((1, 1, 24, 50), "", 4, "outside the aquifer"),
        ((13, 2, 24, 50), "", 4, "ROW is from 1 to 12"),
        ((3, 3, 9000, 50), "", 4, "outside the run, from 0 to"),
        ((3, 3, -1, 50), "", 4, "outside the run"),
        (("-", "-", 24, 50), "", 4, "needs a ROW and a COLUMN, or X and Y"),
        ((3, 3, 24, 50, 0), "", 3, "weight of 0"),
        ((3, 3, 24, 50), "ZONES FILE=zones.csv\nADJUST PERM ZONE=3", 6, "zone 3 is empty"),
        ((3, 3, 24, 50), "ADJUST PERM ZONE=1", 5, "needs a ZONES card"),
        ((3, 3, 24, 50), "ADJUST PERM\nADJUST SL", 6, "more factors than observations"),
        ((3, 3, 24, 50), "ADJUST PREM", 5, "no PREM"),
        ((3, 3, 24, 50), "ADJUST TMAX", 5, "no TMAX that a factor can adjust"),
        ((3, 3, 24, 50), "ADJUST QRE", 5, "QRE is zero"),
        ((3, 3, 24, 50), "ADJUST QRE ROWS=3", 5, "one QRE for the whole grid"),
        ((3, 3, 24, 50), "ADJUST PUMP ROWS=4", 5, "zero at every node chosen"),
        ((3, 3, 24, 50), "ADJUST PERM LOW=0", 5, "LOW must be positive"),
        ((3, 3, 24, 50), "ADJUST PERM LOW=3 HIGH=2", 5, "must be below HIGH"),
        ((3, 3, 24, 50), "ADJUST PERM HIGH=2 START=3", 5, "START must be from"),
    ],
)
def test_bad_input_is_located(tmp_path, row, cards, card, message):
    with pytest.raises(pinder.DeckError, match=message) as raised:
        pinder.read(write(tmp_path, valley(), [row], cards))
    error = raised.value.diagnostics[-1]
    assert (error.file.endswith("fit.deck"), error.card, bool(error.columns)) == (True, card, True)


def test_zones_of_another_size_name_their_file(tmp_path):
    path = write(tmp_path, valley(), [(3, 3, 24, 50)], "ZONES FILE=zones.csv\nADJUST PERM ZONE=1")
    np.savetxt(tmp_path / "zones.csv", ZONES[1:], "%d", ",")
    with pytest.raises(pinder.DeckError, match=r"zones\.csv.*11 rows"):
        pinder.read(path)
