"""Heads and balances against exact solutions and the flow model."""

import numpy as np
import pytest
from scipy.special import exp1

import pinder
from pinder.flow.layout import LAYOUTS
from tests.mesh.decks import deck, fixed, grid, table
from tests.support import DECKS, interior, make_deck, one_node, run_text


def manufactured_error(intervals):
    """h = sin πx sin πy under T = 1 + x, on nodes shaken off their grid."""
    _, numbers, x, y = grid(*[np.linspace(0, 1, intervals + 1)] * 2)
    rim = (x % 1 == 0) | (y % 1 == 0)
    x, y = np.array([x, y]) + np.random.default_rng(1).uniform(-0.2, 0.2, (2, x.size)) / intervals * ~rim
    exact = np.sin(np.pi * x) * np.sin(np.pi * y)
    source = 2 * np.pi**2 * (1 + x) * exact - np.pi * np.cos(np.pi * x) * np.sin(np.pi * y)
    text = deck(
        table("NODES", numbers, x, y),
        table("OUTLINE", [1, intervals + 1, x.size, x.size - intervals]),
        table("TRANSMISSIVITY", numbers, 1 + x),
        table("RECHARGE UNITS=M/D", numbers, source.round(12)),
        fixed(numbers[rim], 0),
    )
    return np.linalg.norm(run_text(text).heads[0] - exact) / intervals  # the discrete L2 norm


def test_second_order_on_a_manufactured_solution():
    orders = -np.diff(np.log2([manufactured_error(each) for each in (12, 24, 48)]))
    assert orders == pytest.approx(2, abs=0.1)


def test_drawdown_and_recovery_follow_theis():
    radii = 1.15 ** np.arange(66)
    radius, angle = (each.ravel() for each in np.meshgrid(radii, np.arange(32) * np.pi / 16, indexing="ij"))
    x, y = np.append(0, radius * np.cos(angle)).round(9), np.append(0, radius * np.sin(angle)).round(9)
    numbers, times = np.arange(1, x.size + 1), np.array([0.1, 0.3, 1, 1.5])
    aquifer = "TRANSMISSIVITY 500\nSTORAGE 1e-3\nINITIAL 50\nWELLS\n0 0 1000 - 1"
    mesh = table("NODES", numbers, x, y), table("OUTLINE", numbers[-32:])
    result = run_text(deck(*mesh, aquifer, table("TIMES STEPS=100", times)))
    near = (radius > 10) & (radius < 200)

    def theis(time):
        return 1000 / (4 * np.pi * 500) * exp1(radius[near] ** 2 * 1e-3 / (4 * 500 * time)) if time > 0 else 0

    for time, heads in zip(times, result.heads, strict=True):
        assert 50 - heads[1:][near] == pytest.approx(theis(time) - theis(time - 1), rel=0.01)
    assert (result.balance[-1]["storage"], result.balance[-1]["wells"]) == pytest.approx((1000, -1000))


def gap_to_flow_model(intervals):
    """The greatest difference 250 m or more from the well, in a square with a fixed rim and T growing to the north-east."""
    mesh, numbers, x, y = grid(*[np.linspace(0, 2000, intervals + 1)] * 2)
    rim, transmissivity = (x % 2000 == 0) | (y % 2000 == 0), 0.002 * np.exp((x + y / 2) / 1500)
    text = deck(
        mesh,
        table("TRANSMISSIVITY", numbers, transmissivity),
        fixed(numbers[rim], 0),
        "RECHARGE 5e-9 UNITS=M/S\nWELLS\n500 1000 0.05",
        units="UNITS LENGTH=M TIME=S RATE=M3/S T=M2/S",
    )
    shape, square, spacing = (intervals + 3,) * 2, (intervals + 1,) * 2, 2000 / intervals
    cells = make_deck(
        shape,
        next(layout for layout in LAYOUTS if "T" in [spec.name for spec in layout.arrays]),
        **{"DELX": spacing, "DELY": spacing, "NUMT": 1, "QRE": 5e-9},
        T=interior(shape, transmissivity.reshape(square)),
        RATE=interior(shape, -1.0 * rim.reshape(square)),
        PUMP=one_node(shape, intervals // 2 + 1, intervals // 4 + 1, 0.05),
    )
    differences = pinder.run(cells, solver="direct").head[-1, 1:-1, 1:-1].ravel() - run_text(text).heads[0]
    return np.abs(differences[np.hypot(x - 500, y - 1000) >= 250]).max()


def test_agreement_with_the_flow_model_improves_on_refinement():
    coarse, fine = gap_to_flow_model(16), gap_to_flow_model(32)
    assert coarse < 0.02
    assert fine < min(0.005, coarse / 3)


@pytest.mark.parametrize(
    ("units", "metre", "rate", "transmissivity"),
    [("MAP=M RATE=M3/D T=M2/D TIME=D", 1, 864, 432), ("MAP=KM RATE=L/S T=M2/S TIME=YR", 1e-3, 10, 0.005)],
)
def test_inflow_along_uneven_sides_gives_darcys_gradient(units, metre, rate, transmissivity):
    mesh, numbers, x, _ = grid(np.array([0, 300, 1000]) * metre, np.array([0, 50, 400]) * metre)
    cards = f"TRANSMISSIVITY {transmissivity}", fixed(numbers[x == 0], 1800), f"INFLOW {rate}\n3\n6\n9"
    result = run_text(deck(mesh, *cards, units=f"UNITS LENGTH=M {units}"))
    assert result.heads[0] - 1800 == pytest.approx(864 / 400 / 432 * x / metre)
    assert (result.balance[0]["inflow"], result.balance[0]["fixed_out"]) == pytest.approx((rate, -rate))


def test_a_closed_basin_in_feet_rises_by_recharge_over_storage():
    cards = "TRANSMISSIVITY 100\nSTORAGE 0.1\nINITIAL 0\nRECHARGE 30.48 UNITS=MM/YR\nTIMES\n365.25"
    result = run_text(deck(grid([0, 50, 90], [0, 70])[0], cards, units="UNITS LENGTH=FT TIME=D RATE=GPM T=GPD/FT"))
    assert result.heads == pytest.approx(1)
    assert result.balance[0]["storage"] == pytest.approx(-90 * 70 * 0.1)


def test_the_examples_balance_closes_on_terms_worked_from_its_cards():
    result, litres = pinder.run(DECKS / "synthetic-mesh.deck"), 365.25 * 86.4
    last = result.as_json()["balance"][-1]
    assert last["recharge"] == pytest.approx(46e6 * 0.010 * 5)
    assert (last["inflow"], last["wells"]) == pytest.approx((30 * 5 * litres, -(45 * 5 + 60 * 3) * litres))
    gains = sum(last[name] for name in ("storage", "recharge", "inflow", "fixed_in"))
    assert gains == pytest.approx(-last["wells"] - last["fixed_out"], rel=1e-10)
    assert result.warnings == []


def test_storage_that_varies_still_balances():
    cards = "TRANSMISSIVITY 9\nSTORAGE 0.1\n2 0.001\n5 0.3\nINITIAL 4\n1 9\nWELLS\n33 21 7\nTIMES\n10"
    assert run_text(deck(grid([0, 50, 90], [0, 70])[0], cards)).balance[0]["storage"] == pytest.approx(70)
