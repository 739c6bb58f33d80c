"""Time steps, conventions, stops and restarts."""

import numpy as np
import pytest

import pinder
from pinder.flow.layout import LAYOUTS
from tests.support import FLOW, interior, make_deck, one_node

SHAPE = (5, 6)


def small(**more):
    given = {"STRT": 10, "PERM": interior(SHAPE, 1e-4), "SL": 0.1, "PUMP": one_node(SHAPE, 2, 2, 0.001)}
    return make_deck(SHAPE, **given | more)


@pytest.mark.parametrize(
    ("conventions", "hours"),
    [
        ({}, [2, 6, 14]),
        ({"first-step": "given"}, [1, 3, 7, 15]),
        ({"last-step": "clip"}, [2, 6, 10]),
        ({"last-step": "before"}, [2, 6]),
    ],
)
def test_time_steps(conventions, hours):
    result = pinder.run(small(TMAX=10.0, KTH=1), conventions={"step-growth": 2} | conventions)
    assert (result.time / 3600).tolist() == hours


def test_convergence_is_tested_by_cycle_or_by_iteration():
    deck = FLOW / "fan.deck"
    assert set(pinder.run(deck).steps["iterations"]) == {5}
    assert pinder.run(deck, conventions={"convergence": "iteration"}).steps["iterations"][0] == 1
    assert set(pinder.run(deck, cards={"ITMAX": 3, "TMAX": 1}).steps["iterations"]) == {3}
    given = pinder.run(deck, conventions={"iteration-parameters": "0.001,0.01,0.1,1"})
    assert given.iteration_parameters.tolist() == [0.001, 0.01, 0.1, 1]
    assert given.steps["iterations"][0] == 4


def test_a_step_that_does_not_converge_stops_the_run():
    result = pinder.run(FLOW / "fan-tight.deck", cards={"ITMAX": 5})
    converged = result.steps["converged"].tolist()
    assert (result.status, converged[-1], all(converged[:-1])) == ("not-converged", False, True)
    assert result.step[-1] == len(converged) < 44
    assert result.restart_deck().control["SUM"] == pytest.approx(result.steps["time"].iloc[-2])
    assert "NO HAY CONVERGENCIA" in result.listing()


@pytest.mark.parametrize("solver", ["iadi", "direct"])
def test_a_dry_well_stops_the_run_or_is_shut(solver):
    deck = small(PUMP=one_node(SHAPE, 2, 2, 0.1))
    stopped = pinder.run(deck, solver=solver)
    assert (stopped.status, stopped.events[0].nodes) == ("well-dry", ((3, 3),))
    assert stopped.step[-1] == stopped.events[0].step - 1
    assert stopped.head[-1, 2, 2] > 0

    shut = pinder.run(deck, conventions={"dry-well": "shut"}, solver=solver)
    assert shut.status == "completed"
    assert shut.balance["pumping"] == pytest.approx(-0.1 * stopped.time[-1])
    assert shut.head[-1, 2, 2] > stopped.head[-1, 2, 2]
    assert not shut.restart_deck().arrays["PUMP"].any()


def test_a_well_dry_from_the_start_still_gives_files(tmp_path):
    result = pinder.run(small(BOTTOM=one_node(SHAPE, 2, 2, 11)))
    assert (result.status, result.head.shape) == ("well-dry", (0, *SHAPE))
    assert len(result.save(tmp_path)) == 4


@pytest.mark.parametrize("solver", ["iadi", "direct"])
def test_a_node_that_drains_leaves_the_aquifer(solver):
    result = pinder.run(small(BOTTOM=one_node(SHAPE, 1, 1, 9.9), QRE=-1e-7), solver=solver)
    assert (result.status, [event.nodes for event in result.events]) == ("completed", [((2, 2),)])
    assert np.isnan(result.head[-1]).sum() == 19
    assert result.balance["percent_error"] == pytest.approx(0, abs=1e-5)
    assert np.isnan(pinder.run(result.restart_deck()).head[-1, 1, 1])


def test_a_live_outer_ring_keeps_its_heads():
    result = pinder.run(small(PERM=1e-4, TMAX=5000.0))
    assert (result.head[-1, 0] == 10).all()
    assert result.balance["constant_head"] > 0
    assert "outer ring" in result.warnings[0]


@pytest.mark.parametrize("solver", ["iadi", "direct"])
def test_pumping_a_closed_aquifer_without_storage_does_not_converge(solver):
    deck = make_deck(SHAPE, LAYOUTS[1], T=interior(SHAPE, 0.01), PUMP=one_node(SHAPE, 2, 2, 0.01), ITMAX=50)
    result = pinder.run(deck, solver=solver)
    assert result.status == "not-converged"
    assert "zero storage" in result.warnings[0]


@pytest.mark.parametrize("conventions", [{}, {"first-step": "given"}])
@pytest.mark.parametrize("name", ["fan-tight", "original-watertable"])
def test_a_run_split_by_punch_equals_the_unbroken_run(name, conventions, tmp_path):
    whole = pinder.run(FLOW / f"{name}.deck", conventions=conventions)
    pinder.run(FLOW / f"{name}.deck", cards={"TMAX": 300}, conventions=conventions).save(tmp_path)
    rest = pinder.run(tmp_path / f"{name}.pch", cards={"TMAX": 2000}, conventions=conventions)
    assert rest.time[-1] == pytest.approx(whole.time[-1], rel=1e-11)
    np.testing.assert_allclose(rest.head[-1], whole.head[-1], rtol=0, atol=1e-6)
    for term in ("storage", "recharge", "constant_head", "pumping"):
        assert rest.balance[term] == pytest.approx(whole.balance[term], rel=1e-6)


def test_the_punched_deck_keeps_only_the_cards_of_unchanged_arrays(tmp_path):
    deck = pinder.read(FLOW / "fan.deck")
    deck.arrays["PERM"] *= 2
    pinder.run(deck, cards={"TMAX": 1}).save(tmp_path)
    np.testing.assert_array_equal(pinder.read(tmp_path / "fan.pch").arrays["PERM"], deck.arrays["PERM"])
    assert (tmp_path / "fan.pch").read_text().splitlines()[-82:] == (FLOW / "fan.deck").read_text().splitlines()[-82:]


def test_a_restart_says_that_leakage_history_is_lost():
    rest = pinder.run(pinder.run(FLOW / "leaky.deck").restart_deck(), cards={"TMAX": 3000})
    assert any("transient leakage" in warning for warning in rest.warnings)
