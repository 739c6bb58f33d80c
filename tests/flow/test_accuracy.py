"""Answers that are poor, steps that fail and values that are impossible are all told as what they are."""

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import pinder
from pinder.export.files import write_mf6
from pinder.flow import accuracy
from pinder.flow.numerics import direct
from tests.export.test_export import needs_mf6, run_modflow
from tests.support import DATA, DECKS, interior, make_deck, one_node
from tools.random_aquifers import verdict

AWKWARD = DATA / "awkward" / "flow"
POOR = AWKWARD / "wrong-heads-unconfined.deck"


def test_a_poor_answer_is_kept_and_warned_of_everywhere(cli):
    ran = cli("run", POOR)
    record = json.loads(Path(f"{POOR.stem}.json").read_text("utf-8"))
    assert (ran.exit_code, record["accuracy"]["is_poor"]) == (0, True)
    assert record["largest_drawdown"]["value"] == pytest.approx(13.015, abs=5e-4)  # as released
    assert record["accuracy"]["head_error"]["size"] == pytest.approx(2.5, abs=0.05)  # from MODFLOW 6
    for text in (
        ran.stderr,
        " ".join(record["warnings"]),
        " ".join(Path(f"{POOR.stem}.lst").read_text("utf-8").split()),
    ):
        assert all(words in text for words in ("-8.5%", "2.5 m", "pinder verify", "--solver direct"))
    assert cli("run", POOR, "--solver", "direct").stderr == ""


def test_a_large_run_is_judged_by_its_balance_alone(monkeypatch):
    monkeypatch.setattr(accuracy, "_MOST_NODE_STEPS", 100)
    result = pinder.run(POOR)
    assert (result.accuracy.head_error, "-8.5%" in result.accuracy_warning.message) == (None, True)


def test_a_study_of_a_poor_deck_warns_at_its_limit():
    historical = pinder.run(AWKWARD / "limit-study.deck")
    assert [("poor" in warning, "--solver direct" in warning) for warning in historical.warnings] == [(True, True)] * 2


def test_no_poor_random_aquifer_goes_unwarned():
    tally = Counter(map(verdict, range(20)))
    assert tally["POOR AND SILENT"] == tally["good, but warned"] == 0
    assert tally["poor and warned"] > 0


@needs_mf6
def test_a_thin_edge_does_not_stop_the_run(tmp_path):
    deck = pinder.read(AWKWARD / "thin-edge-false-stop.deck")
    result = pinder.run(deck)
    write_mf6(deck, tmp_path)
    assert result.status == "completed"
    assert np.nanmax(np.abs(run_modflow(tmp_path)[2] - result.head)) < 0.01


def test_the_decks_tolerance_is_enough_for_the_hidden_direct_solve(monkeypatch):
    monkeypatch.setattr(direct, "MOST_ITERATIONS", 9)
    result = pinder.run(AWKWARD / "steady-drains-wet-nodes.deck")
    assert (result.status, sum("within the deck's tolerance" in warning for warning in result.warnings)) == (
        "completed",
        1,
    )


@pytest.mark.parametrize("solver", ["iadi", "direct"])
def test_steady_flow_keeps_nodes_wet_where_the_equations_do(solver):
    result = pinder.run(AWKWARD / "steady-drains-wet-nodes.deck", solver=solver)
    aquifer = result.model.aquifer
    assert (result.head[-1][aquifer] > result.model.base[aquifer]).all()
    assert abs(result.balance["percent_error"]) < 1e-6


def test_a_well_that_starts_low_finds_the_upper_solution():
    """One cell beside a river: 2 K b 20 / (b + 20) x (20 - b) = Q, of which b starts below the lower root."""
    shape = (3, 4)
    given = {"PERM": interior(shape, 1e-4), "RATE": one_node(shape, 1, 1, -1), "PUMP": one_node(shape, 1, 2, 0.01)}
    result = pinder.run(make_deck(shape, STRT=20 - one_node(shape, 1, 2, 19), NUMT=1, **given), solver="direct")
    upper = brentq(lambda b: 2e-4 * b * 20 / (b + 20) * (20 - b) - 0.01, 9, 20)
    assert result.head[-1, 1, 2] == pytest.approx(upper, abs=1e-7)


def test_divergence_is_told_from_slow_convergence(cli):
    diverging = AWKWARD / "iadi-diverges.deck"
    ran = cli("run", diverging)
    assert (ran.exit_code, "diverges" in ran.stderr, "ITMAX" in ran.stderr) == (3, True, False)
    assert pinder.run(diverging, solver="direct").status == "completed"
    assert pinder.run(diverging, cards={"LENGTH": 8}).status == "completed"

    slow = pinder.run(POOR, cards={"ERR": 1e-4, "ITMAX": 7})
    needed = int(re.search(r"converges in (\d+)", slow.diagnostics[-1].hint)[1])
    again = pinder.run(POOR, cards={"ERR": 1e-4, "ITMAX": 500})
    assert again.records[len(slow.records) - 1].iterations == needed


def test_a_tolerance_below_rounding_is_not_called_divergence():
    result = pinder.run(DECKS / "fan.deck", cards={"ERR": 1e-29})
    [event] = result.events
    assert (event.kind, event.amount < 1e-12) == ("not-converged", True)
    assert "ERR 1e-29" in result.warnings[-1]


@pytest.mark.parametrize(
    ("name", "words"), [("sy-15", "multiplier FSL at 1, a specific yield of 15"), ("qre-120", "QRE: a recharge of 120")]
)
def test_impossible_values(name, words):
    [warning] = pinder.read(AWKWARD / f"{name}.deck").diagnostics
    assert (warning.severity, words in warning.message, warning.columns is None) == ("warning", True, False)


def test_impossible_heads():
    assert "which no aquifer does" in pinder.run(AWKWARD / "qre-120.deck", solver="direct").warnings[-1]


def test_verify_gives_a_figure_or_says_why_not(cli):
    assert re.search(r"good to about \d", cli("verify", AWKWARD / "verify-dash.deck").stdout)
    shape = (3, 3)
    dry_at_once = make_deck(shape, STRT=1, PERM=interior(shape, 1e-4), SL=0.01, PUMP=interior(shape))
    pinder.punch(dry_at_once, "dry.deck")
    assert "cannot be measured" in cli("verify", "dry.deck").stdout
