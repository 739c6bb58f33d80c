"""Recovering known factors, and saying what cannot be recovered."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest

import pinder
from pinder.calibration.punching import punch_calibrated
from pinder.dialects.job import problem_of
from tests.calibration.aquifers import FOUR_FACTORS, WELLS, factors, observed_in, rows_from, valley, write
from tests.support import DECKS
from tools.fetch_modflow import find_executable


@pytest.fixture(scope="module")
def truth():
    return observed_in(valley())


@pytest.fixture(scope="module")
def modflow_truth(tmp_path_factory):
    if not find_executable("mf6"):
        pytest.skip("needs MODFLOW")
    flopy = pytest.importorskip("flopy")
    from pinder.export.mf6 import build_simulation

    folder = tmp_path_factory.mktemp("modflow")
    build_simulation(problem_of(valley()), folder).write_simulation(silent=True)
    subprocess.run([find_executable("mf6")], cwd=folder, check=True, capture_output=True)
    with flopy.utils.HeadFile(folder / "flow.hds") as saved:
        return rows_from(saved.get_times(), saved.get_alldata()[:, 0])


@pytest.mark.parametrize("start", [(5, 5, 5, 5), (0.2, 0.2, 0.2, 0.2), (5, 0.2, 0.2, 5), (0.2, 5, 5, 0.2)])
def test_factors_are_recovered_from_modflows_heads(tmp_path, modflow_truth, start):
    result = pinder.run(write(tmp_path, valley(*start), modflow_truth, FOUR_FACTORS))
    np.testing.assert_allclose(factors(result), 1 / np.array(start), rtol=0.01)
    assert result.after["rmse"] < 0.01


def test_standard_errors_cover_the_truth_as_often_as_they_should(tmp_path, truth):
    """Of 160 errors, 68% should be within one standard error and 95% in the interval; the limits are three deviations."""
    scores, covered = [], []
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(0, 0.03, len(truth))
        rows = [(*row[:3], row[3] + error) for row, error in zip(truth, noise, strict=True)]
        flow = "flow.deck" if seed else valley()
        for entry in pinder.run(write(tmp_path, flow, rows, FOUR_FACTORS)).parameters:
            scores.append(abs(entry["factor"] - 1) / entry["standard_error"])
            covered.append(entry["interval"][0] < 1 < entry["interval"][1])
    assert 0.57 < np.mean(np.array(scores) < 1) < 0.79
    assert np.mean(covered) > 0.9


@pytest.mark.parametrize(
    ("cards", "named"),
    [
        ("ADJUST PERM\nADJUST QRE\n", "PERM and QRE cannot be told apart"),
        (
            "ZONES FILE=zones.csv\nADJUST PERM ZONE=1\nADJUST PERM ZONE=2\nADJUST QRE\n",
            "PERM ZONE=1, PERM ZONE=2 and QRE",
        ),
    ],
)
@pytest.mark.parametrize("noise", [0, 0.02])
def test_steady_heads_cannot_tell_conductivity_from_recharge(tmp_path, cards, named, noise):
    steady = {"storage": 0, "inflow": 0, "well": 0, "TMAX": 10}
    errors = np.random.default_rng(1).normal(0, noise, len(WELLS))
    rows = [
        (*row[:3], row[3] + error) for row, error in zip(observed_in(valley(QRE=8e-9, **steady)), errors, strict=True)
    ]
    result = pinder.run(write(tmp_path, valley(QRE=3e-9, **steady), rows, cards))
    assert any(named in warning and "not an answer" in warning for warning in result.warnings)
    assert {(entry["determined"], entry["standard_error"]) for entry in result.parameters} == {(False, None)}
    assert "QRE: not determined" in result.summary()
    assert "INDETERMINADO" in result.listing("es")


def test_a_known_well_tells_them_apart(tmp_path):
    steady = {"storage": 0, "inflow": 0, "well": 0.01, "TMAX": 10}
    rows = observed_in(valley(QRE=8e-9, **steady))
    result = pinder.run(write(tmp_path, valley(2, 2, QRE=2e-9, **steady), rows, "ADJUST PERM\nADJUST QRE\n"))
    np.testing.assert_allclose(factors(result), [0.5, 4], rtol=1e-3)
    assert all(entry["determined"] for entry in result.parameters)


def test_charada_beats_the_runs_of_1980_and_its_punched_deck_reruns(tmp_path):
    result = pinder.run(DECKS / "charada-calibration.deck")
    assert result.after["rmse"] < 0.122
    assert np.multiply(factors(result), [2566, 7.18e-4]) == pytest.approx([2484, 8.40e-4], rel=0.05)
    result.save(tmp_path, name="fitted")
    rerun = pinder.run(tmp_path / "fitted.pch", cards={"KTH": 1})
    minutes = [7.14, 22, 67.2, 205, 627, 1450]
    residuals = np.interp(minutes, rerun.time / 60, rerun.drawdown[:, 22, 28]) - [0.15, 0.55, 1.0, 1.51, 2.0, 2.25]
    assert np.sqrt(np.mean(residuals**2)) == pytest.approx(result.after["rmse"], abs=1e-6)


def test_a_start_that_dries_a_well_is_survived(tmp_path):
    rows = observed_in(valley(well=0.06))
    result = pinder.run(write(tmp_path, valley(0.2, 0.2, 0.2, well=0.06), rows, FOUR_FACTORS))
    assert result.status == "completed"
    assert result.before["rmse"] is None
    assert any("a well runs dry" in warning for warning in result.warnings)
    np.testing.assert_allclose(factors(result), [5, 5, 5, 1], rtol=0.01)


def test_no_trial_that_runs_is_an_error_with_nothing_punched(tmp_path, truth):
    result = pinder.run(write(tmp_path, valley(well=5), truth, "ADJUST SL HIGH=2\n"))
    assert (result.status, factors(result)) == ("well-dry", [None])
    assert ".pch" not in result.writers(report=True)
    assert "NO TRIAL REACHES" in result.listing("en")


def test_a_bound_and_an_idle_factor_are_named(tmp_path, truth):
    flow = valley(4, 4, SC=1e-4)
    result = pinder.run(write(tmp_path, flow, truth, "ADJUST PERM LOW=0.5\nADJUST SC\n"))
    conductivity, confined = result.parameters
    assert (conductivity["factor"], conductivity["bound"]) == (pytest.approx(0.5, rel=1e-3), "low")
    assert (confined["determined"], confined["standard_error"]) == (False, None)
    assert any("PERM ends on its lower bound" in warning for warning in result.warnings)
    assert any("SC is not determined" in warning for warning in result.warnings)


def test_a_flow_may_change_its_sign_and_a_weight_sets_a_blunder_aside(tmp_path):
    rows = [(*row, 1) for row in observed_in(valley(inflow=-0.5))] + [(4, 4, 100, 999, 0), (5, 5, 100, 99, 1e-12)]
    result = pinder.run(write(tmp_path, valley(), rows, "ADJUST PUMP ROWS=2 LOW=-5 HIGH=5\n"))
    assert factors(result) == pytest.approx([-0.5], rel=1e-3)


def test_rounding_a_boundarys_rates_keeps_their_total(tmp_path):
    result = pinder.run(
        write(tmp_path, valley(inflow=3), observed_in(valley(inflow=4)), "ADJUST PUMP ROWS=2 HIGH=1.15")
    )
    result.save(tmp_path / "out")
    rates = pinder.read(tmp_path / "out" / "fit.pch").arrays["PUMP"][1, 1:-1]
    assert set(rates) == {-0.03, -0.04}
    assert rates.sum() == pytest.approx(-12 * 0.0345, abs=0.005)


def test_a_loose_err_does_not_roughen_the_fit_but_is_reported(tmp_path, truth):
    result = pinder.run(write(tmp_path, valley(2, 2, 2, 2, ERR=5, LENGTH=1), truth, FOUR_FACTORS))
    np.testing.assert_allclose(factors(result), 0.5, rtol=1e-3)
    assert any("its own ERR" in warning for warning in result.warnings)
    result.save(tmp_path / "out")
    poor = pinder.run(tmp_path / "out" / "fit.pch").accuracy_warning
    [warning] = [finding for finding in result.diagnostics if "poor" in finding.message]
    assert (warning.severity, warning.message) == ("warning", f"in the calibrated deck, {poor.message}")
    assert "this answer is poor" in " ".join(result.listing("en").split())


def test_a_deck_that_is_only_scored_warns_as_its_plain_run_does(tmp_path, truth):
    path = write(tmp_path, valley(ERR=5, LENGTH=1), truth)
    poor = pinder.run(tmp_path / "flow.deck").accuracy_warning
    assert poor.message in [finding.message for finding in pinder.run(path).diagnostics]
    assert not any("poor" in warning for warning in pinder.run(path, solver="direct").warnings)


def test_rounding_in_the_punched_deck_is_only_a_note():
    flow = valley()
    exact = replace(flow, arrays=flow.arrays | {"PERM": flow.arrays["PERM"] * np.linspace(1, np.pi, 14)})
    findings = punch_calibrated(exact, flow).findings
    assert {finding.severity for finding in findings if "rounded" in finding.message} == {"note"}


def test_a_value_that_the_punched_deck_loses_is_a_warning():
    flow = pinder.read(DECKS / "valley.cards", dialect=DECKS / "valley.toml", cards={"LENGTH": 7})
    [lost] = [finding for finding in punch_calibrated(flow, flow).findings if "no card holds it" in finding.message]
    assert lost.severity == "warning"


@pytest.mark.parametrize(
    ("name", "dialect"), [("original-artesian.deck", None), ("valley.cards", DECKS / "valley.toml")]
)
def test_other_layouts_are_fitted_and_punched_as_they_are_laid_out(tmp_path, name, dialect):
    changed = pinder.read(DECKS / name, dialect=dialect)
    changed.arrays[changed.layout.outline] *= 1.5
    changed.arrays["PUMP"] *= 0.5
    known = pinder.run(changed, solver="direct")
    rows = rows_from(known.time, known.head, (np.argwhere(known.problem.model.free)[::7] + 1).tolist())
    options = f'DIALECT="{dialect}"' if dialect else ""
    result = pinder.run(write(tmp_path, f'"{DECKS / name}"', rows, "ADJUST PERM\nADJUST PUMP", deck_options=options))
    np.testing.assert_allclose(factors(result), [1.5, 0.5], rtol=1e-3)
    result.save(tmp_path / "out")
    punched = pinder.read(tmp_path / "out" / "fit.pch", dialect=dialect)
    np.testing.assert_allclose(*(problem_of(deck).model.conductivity for deck in (punched, changed)), rtol=2e-3)


def test_a_moc_deck_is_fitted_through_its_periods_and_punched(tmp_path):
    changed = pinder.read(DECKS / "moc-wellfield.deck")
    changed.arrays["T"] *= 1.6
    changed.control["S"] *= 0.5
    known = pinder.run(changed, solver="direct")
    wells = (np.argwhere(known.problem.model.free)[::9] + 1).tolist()
    path = write(
        tmp_path,
        f'"{DECKS / "moc-wellfield.deck"}"',
        rows_from(known.time, known.head, wells),
        "ADJUST T\nADJUST S\nADJUST PUMP\nADJUST LEAKANCE",
    )
    result = pinder.run(path)
    np.testing.assert_allclose(factors(result), [1.6, 0.5, 1, 1], rtol=0.01)
    result.save(tmp_path / "out")
    assert "(FT)" in result.listing("en")
    np.testing.assert_allclose(pinder.run(tmp_path / "out" / "fit.pch", solver="direct").head, known.head, atol=0.01)


def test_a_study_is_fitted_alone_and_in_a_batch(tmp_path, cli):
    (tmp_path / "model").mkdir()
    study = tmp_path / "model" / "study.deck"
    study.write_text("*STUDY\nDECK FILE=flow.deck\nPERIOD DAYS=60 PUMPING=2\nPERIOD DAYS=90 PUMPING=0 RECHARGE=3\n")
    pinder.punch(valley(QRE=4e-9), tmp_path / "model" / "flow.deck")
    rows = rows_from([60 * 86400, 150 * 86400], pinder.run(study, solver="direct").heads[0])
    pinder.punch(valley(3, 3, QRE=2e-9), tmp_path / "model" / "flow.deck")
    path = write(tmp_path, "model/study.deck", rows, "ADJUST PERM\nADJUST QRE\n")
    result = pinder.run(path)
    np.testing.assert_allclose(factors(result), [1 / 3, 2], rtol=1e-3)
    assert cli("batch", path, tmp_path / "model", "-o", "batch", "--jobs", 1).exit_code == 0
    [punched] = (tmp_path / "batch").rglob("fit.pch")
    assert pinder.read(punched).control["QRE"] == pytest.approx(4e-9, rel=1e-3)
