import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import pinder
from pinder.export.files import write_mf6
from tests.export.test_export import needs_mf6, run_modflow
from tests.support import DATA, DECKS, run_text

MOC = DATA / "moc"
PERIODS = MOC / "t2-periods.dat"


def test_run_says_once_that_transport_is_not_computed(cli):
    ran = cli("run", PERIODS, "--lang", "en", "--report")
    listing = Path("t2-periods.lst").read_text("utf-8")
    record = json.loads(Path("t2-periods.json").read_text("utf-8"))
    assert ran.exit_code == 0
    assert [text.count("transport is not computed") for text in (ran.output, listing, str(record))] == [1, 1, 1]
    assert (record["dialect"], record["units"]["length"], record["steps"][11]["step_in_period"]) == ("moc", "ft", 1)
    assert ("HYDRAULIC HEAD (FT)" in listing, "(M)" in listing) == (True, False)


def test_a_step_that_reaches_itmax_stops_the_run_and_points_at_it(cli):
    ran = cli("run", MOC / "t5-itmax.dat")
    assert (ran.exit_code, "t5-itmax.dat:2:33-36: error: step 1 of period 1" in ran.stderr) == (3, True)
    assert cli("run", MOC / "t5-itmax.dat", "--card", "ITMAX=99").exit_code == 0
    assert "no such control value" in cli("run", PERIODS, "--card", "TMAX=9").stderr
    assert "has no effect" in cli("run", PERIODS, "--set", "step-growth=2").stderr


def test_check_names_each_card(cli):
    checked = cli("check", PERIODS, "--cards")
    assert checked.exit_code == 0
    assert all(text in checked.stdout for text in ("THCK row 12", "well 3 of period 2: X Y RATE CONC", "4 periods"))


def test_commands_that_cannot_take_it_say_why(cli):
    refused = cli("convert", PERIODS, "-o", "folder")
    assert (refused.exit_code, "cannot be converted" in refused.stderr) == (2, True)


def test_verify_measures_the_gap_to_the_converged_heads(cli):
    assert "in feet" in cli("verify", MOC / "t1-one.inp").stdout
    converged = pinder.run(MOC / "t1-one.inp", cards={"TOL": 1e-10, "ITMAX": 999})
    with np.load("t1-one.verify.npz") as errors:
        np.testing.assert_allclose(
            errors["iteration_error"], pinder.run(MOC / "t1-one.inp").head - converged.head, atol=1e-8
        )


@needs_mf6
@pytest.mark.parametrize(
    "path", [PERIODS, MOC / "t8-hole.inp", DECKS / "moc-wellfield.deck"], ids=lambda path: path.stem
)
@pytest.mark.parametrize("cards", [{}, {"S": 0, "NTIM": 2}], ids=["transient", "steady"])
def test_modflow_6_agrees_on_the_export(path, cards, tmp_path):
    deck = pinder.read(path, cards=cards)
    write_mf6(deck, tmp_path)
    steps, times, heads = run_modflow(tmp_path)
    ours = pinder.run(deck, solver="direct")
    assert steps == ours.step.tolist()
    np.testing.assert_allclose(times, ours.time, rtol=1e-12)
    wet = ~np.isnan(ours.head)
    np.testing.assert_allclose(heads[wet], ours.head[wet], rtol=0, atol=1e-6)
    assert "FEET" in (tmp_path / "flow.dis").read_text().upper()


def test_a_batch_runs_them_whatever_their_suffix(cli):
    Path("in").mkdir()
    for name in ("t1-one.dat", "t8-hole.inp"):
        shutil.copy(MOC / name, "in")
    assert cli("batch", "in", "-o", "out", "-j", 1, "--card", "TOL=0.01").exit_code == 0
    with Path("out/summary.csv").open(encoding="utf-8-sig") as summary:
        assert [row["status"] for row in csv.DictReader(summary)] == ["completed"] * 2


def test_a_study_takes_the_first_period_and_says_so():
    """Twice the wells of a linear aquifer give twice their drawdown."""
    study = run_text(
        f'*STUDY\nDECK FILE="{DECKS}/moc-wellfield.deck"\nPERIOD DAYS=90\nALTERNATIVES 0,1,2\n', solver="direct"
    )
    none, once, twice = study.heads[:, -1]
    np.testing.assert_allclose(twice - none, 2 * (once - none), atol=1e-7)
    assert np.nanmax(none - once) > 1
    assert all(text in study.listing("en") for text in ("only the first one's wells", "DRAWDOWN (FT)"))
