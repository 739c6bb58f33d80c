"""Against closed-form solutions."""

import numpy as np
import pytest
from scipy.integrate import quad

import pinder
from pinder.flow.layout import LAYOUTS
from pinder.flow.numerics.leakage import leakage_factor
from tests.support import interior, make_deck, one_node

ARTESIAN = LAYOUTS[1]


def between_rivers(intervals, **options):
    """The largest error against Dupuit's ellipse, for rivers at 20 m and 12 m, 1 km apart."""
    shape, conductivity, recharge = (3, intervals + 3), 1e-4, 2e-8
    rivers = one_node(shape, 1, 1, -1) + one_node(shape, 1, -2, -1)
    head = interior(shape, np.linspace(20, 12, intervals + 1))
    deck = make_deck(
        shape, DELX=1000 / intervals, STRT=head, RATE=rivers, PERM=interior(shape, conductivity), QRE=recharge, NUMT=1
    )
    x = np.linspace(0, 1000, intervals + 1)
    dupuit = np.sqrt(20**2 + (12**2 - 20**2) * x / 1000 + recharge / conductivity * x * (1000 - x))
    result = pinder.run(deck, **options)
    assert result.status == "completed"
    return np.abs(result.head[-1, 1, 1:-1] - dupuit).max(), [event.kind for event in result.events]


def test_dupuit_flow_between_two_rivers():
    error, events = between_rivers(40, conventions={"iteration-parameters": "0.02,0.1,1"})
    assert (error < 1e-3, events) == (True, [])


def test_an_overshoot_is_not_taken_for_a_dry_node():
    error, events = between_rivers(40)
    assert (error < 1e-3, events) == (True, ["overshot"])


def test_second_order_in_space():
    errors = np.array([between_rivers(intervals, solver="direct")[0] for intervals in (10, 20, 40)])
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), 2, atol=0.05)


def test_second_order_in_two_dimensions():
    def error(intervals):
        shape, wave = (intervals + 3, intervals + 3), np.sin(np.linspace(0, np.pi, intervals + 1))
        exact, fixed = interior(shape, np.outer(wave, wave).round(14)), interior(shape, -1)
        fixed[2:-2, 2:-2] = 0
        spacing = 1000 / intervals
        injection = 0.01 * 2 * (np.pi / 1000) ** 2 * exact * spacing**2
        deck = make_deck(
            shape, ARTESIAN, DELX=spacing, DELY=spacing, RATE=fixed, T=interior(shape, 0.01), PUMP=-injection, NUMT=1
        )
        return np.nanmax(np.abs(pinder.run(deck).head[-1] - exact))

    assert np.log2(error(16) / error(32)) == pytest.approx(2, abs=0.02)


def test_hantush_leaky_well():
    half = np.concatenate([np.full(12, 10.0), 10 * 1.3 ** np.arange(1, 18)])
    spacing = np.concatenate([half[::-1], [10.0], half])
    shape, centre = (len(spacing),) * 2, len(half)
    transmissivity, storage, leakance, rate = 0.01, 1e-3, 1e-7, 0.05
    deck = make_deck(
        shape,
        ARTESIAN,
        **{"DELX": spacing, "DELY": spacing, "T": interior(shape, transmissivity), "S": storage},
        **{"RATE": interior(shape, 10), "HYCOND": 10 * leakance, "PUMP": one_node(shape, centre, centre, rate)},
        **{"DELT": 1.0, "TMAX": 24.0, "KTH": 30, "ERR": 1e-7},
    )
    result = pinder.run(deck, conventions={"step-growth": 1.05})
    beta = 100 * np.sqrt(leakance / transmissivity)
    for time, drawdown in zip(result.time[2:], result.drawdown[2:, centre, centre + 10], strict=True):
        u = 100**2 * storage / (4 * transmissivity * time)
        well_function = quad(lambda y: np.exp(-y - beta**2 / (4 * y)) / y, u, np.inf)[0]
        assert drawdown == pytest.approx(rate / (4 * np.pi * transmissivity) * well_function, abs=0.01)
    assert drawdown > 0.9


def test_leakage_factor_is_either_series_summed_in_full():
    tau, n = np.logspace(-3, 2, 41), np.arange(1, 2000)[:, np.newaxis]
    np.testing.assert_allclose(leakage_factor(tau), 1 + 2 * np.exp(-(n**2) * np.pi**2 * tau).sum(0), rtol=1e-13)
    np.testing.assert_allclose(leakage_factor(tau), (1 + 2 * np.exp(-(n**2) / tau).sum(0)) / np.sqrt(np.pi * tau))


@pytest.mark.parametrize("divisor", [2, 3])
def test_transient_leakage_into_one_cell(divisor):
    """With no storage the bed alone feeds the well; early on f = 1/√(πτ)."""
    shape = (3, 3)
    given = {"T": interior(shape), "RATE": interior(shape, 10), "PUMP": interior(shape, 1e-3), "STRT": 5, "WTABLE": 5}
    deck = make_deck(shape, ARTESIAN, HYCOND=1e-8, SS=1e-3, NUMT=3, **given)
    result = pinder.run(deck, conventions={"leakage-divisor": divisor})
    tau = 1e-8 * result.time[-1] / (divisor * 10**2 * 1e-3)
    assert result.drawdown[-1, 1, 1] == pytest.approx(1e-3 / (1e4 * 1e-9) * np.sqrt(np.pi * tau))


@pytest.mark.parametrize("solver", ["iadi", "direct"])
@pytest.mark.parametrize(("switch", "head"), [("split", 20 - (45 - 10) / 1000), ("start", 21 - 45 / 10)])
def test_a_head_that_crosses_the_top(solver, switch, head):
    """45 m³ from a cell that yields 10 m³ a metre above its top, 1 m down, and 1000 m³ a metre below."""
    shape = (3, 3)
    given = {"PERM": interior(shape), "STRT": 21, "TOPE": 20, "SC": 1e-3, "SL": 0.1, "PUMP": interior(shape, 0.01)}
    result = pinder.run(make_deck(shape, NUMT=1, **given), conventions={"storage-switch": switch}, solver=solver)
    assert result.head[-1, 1, 1] == pytest.approx(head)
    assert result.balance["storage"] == pytest.approx(45)
