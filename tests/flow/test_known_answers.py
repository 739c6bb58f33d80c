"""Against other programs and printed tables."""

import json

import numpy as np
import pytest
from scipy.special import exp1

import pinder
from tests.support import FLOW, FLOW_CASES, PUBLIC, needs_public

EXPECTED = json.loads((FLOW / "expected.json").read_text())


def assert_matches_modflow(name, result, tolerance):
    heads = np.loadtxt(FLOW / f"{name}.heads.csv", delimiter=",")
    np.testing.assert_allclose(np.nan_to_num(result.head[-1]), heads, rtol=0, atol=tolerance)
    assert result.step.tolist() == EXPECTED[name]["printed_steps"]
    assert result.time[-1] == pytest.approx(EXPECTED[name]["time"], rel=1e-12)
    if tolerance < 1e-3:
        for term, volume in EXPECTED[name]["balance"].items():
            assert result.balance[term] == pytest.approx(volume, rel=1e-4), term


@pytest.mark.parametrize("name", FLOW_CASES)
def test_iadi_gives_modflows_heads(name):
    result = pinder.run(FLOW / f"{name}.deck")
    assert (result.status, result.deck.dialect, result.warnings) == ("completed", EXPECTED[name]["dialect"], [])
    assert_matches_modflow(name, result, EXPECTED[name]["head_tolerance"])


@pytest.mark.parametrize("name", FLOW_CASES)
def test_direct_solver_gives_modflows_heads_whatever_err_is(name):
    assert_matches_modflow(name, pinder.run(FLOW / f"{name}.deck", solver="direct"), 1e-5)


@needs_public
@pytest.mark.parametrize("name", ["ex01", "ex08", "ex99", "nkmolerat"])
def test_repeats_the_iterations_of_the_moc_model(name):
    printed = json.loads((PUBLIC / "moc" / f"{name}.json").read_text())
    result = pinder.run(PUBLIC / "moc" / f"{name}.deck")
    assert result.records[0].iterations == printed["iterations"]
    assert [float(f"{value:.6g}") for value in result.iteration_parameters] == printed["iteration_parameters"]
    np.testing.assert_allclose(np.nan_to_num(result.head[-1]), printed["heads"], rtol=0, atol=1e-7)


def test_charada_prints_at_cabreras_times_and_follows_theis():
    result = pinder.run(FLOW / "charada.deck")
    assert [float(f"{minutes:.3g}") for minutes in result.time[3:8] / 60] == [7.14, 22.0, 67.2, 205, 627]
    transmissivity = 2566 / 86400
    theis = 0.159 / (4 * np.pi * transmissivity) * exp1(186**2 * 7.18e-4 / (4 * transmissivity * result.time))
    np.testing.assert_allclose(result.drawdown[:, 22, 28], theis, rtol=0, atol=0.02)
