"""Against what the MOC program printed: for our own decks from stored numbers, and for third-party ones from the printouts."""

import json
import re

import numpy as np
import pytest

import pinder
from pinder.moc.figures import balance_figures, printed_head
from tests.support import DATA, PUBLIC, needs_public

MOC = DATA / "moc"
OWN_DECKS = sorted([*MOC.glob("*.dat"), *MOC.glob("*.inp")])
HALF_OF_THE_SEVENTH_DECIMAL = 0.5e-7 + 1e-12


def assert_heads_as_printed(result, heads):
    ours = [printed_head(result.run, index) for index in range(len(result.step))]
    np.testing.assert_allclose(ours, heads, rtol=0, atol=HALF_OF_THE_SEVENTH_DECIMAL)


@pytest.mark.parametrize("path", OWN_DECKS, ids=lambda path: path.name)
def test_our_decks_in_both_formats(path):
    printed = json.loads(path.with_suffix(".json").read_text())
    result = pinder.run(path)
    assert result.deck.variant == {".dat": "fixed", ".inp": "free"}[path.suffix]
    assert result.status == ("not-converged" if "itmax" in path.name else "completed")
    assert [record.iterations for record in result.records if record.converged] == printed["iterations"]
    np.testing.assert_allclose(result.iteration_parameters, printed["parameters"], rtol=5e-6)
    np.testing.assert_allclose(result.time, printed["seconds"], rtol=5e-5)
    assert_heads_as_printed(result, printed["heads"])
    for index, expected in enumerate(printed["balances"]):
        figures = balance_figures(result.run, index)
        ours = [*figures["cumulative"].values(), *figures["rates"].values()]
        np.testing.assert_allclose(np.delete(ours, [7, 8]), np.delete(expected, [7, 8]), rtol=5e-5)
        assert ours[7] == pytest.approx(expected[7], rel=5e-5, abs=0.2)  # rounding, under a leakance of 1


@pytest.mark.parametrize("name", ["t1-one", "t2-periods", "t4-wide", "t7-emptied"])
def test_hydrographs(name):
    result = pinder.run(MOC / f"{name}.dat")
    periods = np.array([record.period for record in result.records])
    ours = [np.array(point["head"])[periods == number] for number in np.unique(periods) for point in result.hydrographs]
    printed = json.loads((MOC / f"{name}.json").read_text())["hydrograph_heads"]
    np.testing.assert_allclose(np.concatenate(ours), printed, rtol=0, atol=0.05 + 1e-9)


@needs_public
@pytest.mark.parametrize("name", ["ex01", "ex01d", "ex03a", "ex08", "nkmolerat", "made/t9-simple"])
def test_third_party_course_problems(name):
    result = pinder.run(PUBLIC / "moc" / f"{name}.inp")
    text = (PUBLIC / "moc" / f"{name}.out").read_text()
    assert [record.iterations for record in result.records] == list(
        map(int, re.findall(r"OF ITERATIONS = *(\d+)", text))
    )
    heads = np.array(re.findall(r"-?\d*\.\d{7}(?![\dE])", text), float).reshape(-1, *result.deck.shape)
    assert_heads_as_printed(result, heads[1:])
    assert [finding for finding in result.diagnostics if finding.severity != "note"] == []


@needs_public
@pytest.mark.parametrize("name", ["ex09", "ex21"])
def test_course_problems_that_start_at_their_answer(name):
    result = pinder.run(PUBLIC / "moc" / f"{name}.inp")
    assert (result.status, result.records[0].iterations) == ("completed", 1)
