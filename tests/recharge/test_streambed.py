"""Streambed seepage against Gámez (1984), IV.4.1, and against quadrature."""

import math

import numpy as np
import pytest

from pinder import DeckError
from pinder.recharge.streambed.seepage import Channel
from tests.support import DECKS, four_figures, run_text

SAN_LUIS = (DECKS / "ihuagil-streambed.deck").read_text()
REACH = "REACH LENGTH=1000 K=1 UNIT=M/D POROSITY=0.2 WATERTABLE=5 THICKNESS=20 A=2\n"


def steady(discharge, hours, reaches=REACH):
    return (
        f"*STREAMBED\nCHANNEL WIDTH=10 SIDE=0 N=0.03 SLOPE=0.001\nFLOW\n0 {discharge}\n{hours} {discharge}\n{reaches}"
    )


@pytest.fixture(scope="module")
def san_luis():
    return run_text(SAN_LUIS)


def test_depths_are_as_printed(san_luis):
    depths = san_luis.as_json()["depths"]["depth_m"]
    assert [round(depths[row], 3) for row in (0, 1, 2, 13, 18)] == [0.251, 0.248, 0.245, 0.182, 0.102]


@pytest.mark.parametrize(("width", "side"), [(1000, 0), (0.01, 0), (0.01, 5), (16, 2.14)])
def test_depth_inverts_manning_in_any_section(width, side):
    depth = np.array([0, 1e-4, 0.3, 40])
    area = width * depth + side * depth**2
    discharge = area * (area / (width + 2 * depth * math.sqrt(1 + side**2))) ** (2 / 3) * 0.002**0.5 / 0.028
    assert Channel(width, side, 0.028, 0.002, 1).depth(discharge) == pytest.approx(depth, rel=1e-12)


def test_saturation_is_as_printed(san_luis):
    first, second = san_luis.reaches
    # The source writes "339 h = 1 216 800 s", and those seconds are 338 h.
    assert round(first["saturation_h"]) == 1216800 / 3600
    assert four_figures(first["saturation_rate_m2_s"]) == [6.666e-5]
    assert round(second["saturation_h"], 2) == 341.41


def test_spreading_follows_the_formula_and_is_near_the_figure_from_tables(san_luis):
    spread = 4e-6 * 65.25 / 0.1 * 2041200
    sigma = math.sqrt(spread) * math.tanh(4 / 90) / 90
    shape = math.sqrt(math.pi) * sigma * math.exp(sigma**2) * math.erfc(sigma)
    rate = san_luis.reaches[0]["spreading_rate_m2_s"]
    assert rate == pytest.approx(2 * 4e-6 * 65.25 * 50.3 / math.sqrt(math.pi * spread) * shape)
    assert rate == pytest.approx(1.27145e-5, rel=0.025)


@pytest.mark.parametrize("seconds", [100, 2e6, 1e10])
def test_spread_volume_is_the_integral_of_both_branches_rates(san_luis, seconds):
    bed = san_luis.soakings[0].bed
    nodes, weights = np.polynomial.legendre.leggauss(30)
    roots = (nodes + 1) / 2  # t = seconds × root², which takes out the kink at 0
    integral = seconds * np.sum(weights * roots * [bed.spreading_rate(seconds * root**2) for root in roots])
    assert bed.spread_volume(np.array(seconds)) == pytest.approx(2 * integral, rel=1e-8)


def test_no_more_infiltrates_than_the_dam_releases(san_luis):
    found = san_luis.as_json()
    balance = found["balance"]
    assert sum(reach["capacity_m3"] for reach in found["reaches"]) == pytest.approx(5.503e6, rel=0.01)
    assert balance["inflow"] == pytest.approx(5e6 - 654328, rel=0.01)
    assert balance["saturation"] == pytest.approx(0.1 * 50 * 20000 * (16.588 + 16.357))
    assert balance["outflow"] >= 0
    assert abs(balance["residual"]) < 1e-4


def test_with_ample_water_a_reach_takes_its_capacity():
    [reach] = run_text(steady(5, 200)).reaches
    assert reach["infiltrated_m3"] == pytest.approx(reach["capacity_m3"])
    assert reach["saturated_at_h"] == pytest.approx(reach["saturation_h"])


def test_the_front_is_where_the_saturation_formula_puts_it():
    [reach] = run_text(steady(5000, 3, REACH.replace("A=2", "A=2 DEPTH=0.5"))).reaches
    alpha = reach["infiltrated_m3"] / (0.2 * 11 * 1000) / 0.6
    assert 24 * 0.2 * 0.6 * (alpha - math.log(1 + alpha)) == pytest.approx(3)


def test_a_trickle_all_goes_into_the_first_reach():
    result = run_text(steady(0.01, 10, REACH * 2))
    assert result.as_json()["flow_deck"]["PUMP"] == pytest.approx(-0.01)
    assert [remark.key for remark in result.remarks] == ["unsaturated", "dry"]
    assert "NO WATER ARRIVES AT REACH 2" in result.listing("en")


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (steady(0, 1), "some water"),
        (steady(1, 0), "TIME must be greater"),
        (steady(1, 1, REACH.replace("0.2", "20")), "6:32-42: error: POROSITY"),
        (steady(1, 1, REACH.replace("=5", "=50")), "below the aquifer's base"),
        (steady(1, 1, REACH.replace("UNIT=M/D", "")), "needs UNIT="),
    ],
)
def test_bad_decks_are_refused(deck, message):
    with pytest.raises(DeckError, match=message):
        run_text(deck)


@pytest.mark.parametrize(("lang", "heading"), [("es", "BALANCE DE AGUA (M3)"), ("en", "WATER BALANCE (M3)")])
def test_listing(san_luis, lang, heading):
    lines = san_luis.listing(lang).splitlines()
    assert heading in lines
    assert max(map(len, lines)) <= 132
