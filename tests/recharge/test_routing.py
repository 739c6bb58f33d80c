"""Routing against Gámez (1984), IV.3 and IV.5, and against closed forms."""

import math

import numpy as np
import pytest

from pinder import DeckError
from pinder.recharge.routing.pool import Gate, Weir
from tests.support import DECKS, run_text

IHUAGIL = (DECKS / "ihuagil-routing.deck").read_text()
# Upright walls round 1e5 m².
TANK = "*ROUTING\nSTORAGE\n0 0\n10 1E6\n"
WEIR = "SPILLWAY CREST=5 LENGTH=10 C=2\n"
GATE = "GATE SILL=1 WIDTH=1 HEIGHT=1 CD=0.6 C=2\n"
ROUTE = "ROUTE LEVEL=5 HOURS=10 STEP=0.1\n"
DRY_YEAR = " 0" * 12 + "\n"


@pytest.fixture(scope="module")
def ihuagil():
    return run_text(IHUAGIL)


def test_the_gate_empties_the_dam_as_printed(ihuagil):
    table = ihuagil.table
    # The printed 2.574 is 0.05% over the source's own formula.
    assert table["gate_m3_s"][0] == pytest.approx(0.635 * 0.5 * math.sqrt(2 * 9.81 * 3.3465), rel=1e-4)
    # The text's "36 days". Its table has 0.188 eleven hours later, but its steps do not close.
    assert round(np.interp(36 * 24, table["time_h"], table["gate_m3_s"]), 2) == 0.19
    # The source solved each step by trial, on a graph: 1% of the storage.
    assert table["storage_m3"][[1, 9, 19, 35]] == pytest.approx([4771490, 3124447, 1591137, 654328], rel=0.01)


def test_the_spillway_starts_as_printed():
    table = run_text(IHUAGIL.replace("LEVEL=117 HOURS=875 STEP=25", "LEVEL=121.54 HOURS=1 STEP=0.25")).table
    assert round(table["spillway_m3_s"][0], 2) == 1683.19
    assert table["storage_m3"][1:] == pytest.approx([14810205, 13644272, 12633133, 11760722], rel=0.01)


def test_a_tank_drains_over_a_weir_as_the_closed_form_says():
    table = run_text(TANK + WEIR + "ROUTE LEVEL=6 HOURS=5 STEP=0.02").table
    assert table["level_m"] - 5 == pytest.approx((1 + 20 * table["time_h"] * 3600 / 2e5) ** -2, rel=1e-4)


@pytest.mark.parametrize("coefficient", [1.0, 2.0, 3.0])
def test_a_gate_passes_from_weir_to_orifice_without_a_jump(coefficient):
    gate = Gate(Weir(0, 1, coefficient), 1, 0.635)
    rises = np.diff([gate.discharge(level) for level in np.arange(0, 3, 0.001)])
    assert 0 <= rises.min() <= rises.max() < 0.005


def test_a_flood_with_its_peak_inside_a_step_balances():
    balance = run_text(TANK + WEIR + GATE + ROUTE + "INFLOW\n1 0\n2.03 50\n5 0").as_json()["balance"]
    assert balance["inflow"] == pytest.approx(50 * 4 * 3600 / 2)
    assert min(balance["spilled"], balance["released"]) > 1e5
    assert abs(balance["residual"]) < 1e-4


def test_the_dam_balances_and_its_runoff_too(ihuagil):
    found = ihuagil.as_json()
    assert abs(found["balance"]["residual"]) < 1e-4
    assert abs(found["efficiency"]["balance"]["residual"]) < 1e-4
    # Within a point of both printed figures, 80.4% and 80.9%; the evaporation comes from the same tables.
    assert 0.799 < found["efficiency"]["of_totals"] < 0.814


def test_months_worked_by_hand():
    # 100 is dead and 500 is full. January: 700 − 10, spill 190, release 400. February: 80 left. March: 130, release 30.
    months = (
        "EVAPORATION 10,20" + ",0" * 10 + " SCALE=1E3\nRUNOFF SCALE=1E3\n2000 700 0 50" + " 0" * 9 + "\n2001" + DRY_YEAR
    )
    found = run_text(TANK + WEIR + GATE + ROUTE + months).as_json()
    assert found["years"]["released_m3"] == [430e3, 0]
    assert found["years"]["spilled_m3"] == [190e3, 0]
    assert found["years"]["efficiency"] == [pytest.approx(430 / 750), None]
    assert found["flow_deck"]["PUMP"] == pytest.approx(-215e3 / 31557600)


def test_a_curve_too_flat_to_resolve_is_warned_of():
    deck = "*ROUTING\nSTORAGE\n0 0\n10 1E30\n" + WEIR + "ROUTE LEVEL=6 HOURS=1 STEP=1"
    assert "balance misses" in run_text(deck).warnings[0]


def test_a_coarse_step_and_a_flood_cut_short_are_warned_of():
    coarse, cut = run_text(TANK + WEIR + "ROUTE LEVEL=5 HOURS=4 STEP=2\nINFLOW\n0 0\n1 50\n5 0").warnings
    assert "shorter STEP" in coarse
    assert "ends before the INFLOW" in cut


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        (ROUTE, "no outlet"),
        ("9 2E6\n" + WEIR + ROUTE, "LEVEL must be greater"),
        (WEIR + "ROUTE LEVEL=11 HOURS=1 STEP=1", "6:7-14: error: LEVEL is 11, outside"),
        (WEIR + "ROUTE LEVEL=6 HOURS=1E9 STEP=1", "the most is 10,000"),
        (WEIR + "ROUTE LEVEL=9 HOURS=99 STEP=99", "STEP is too long"),
        (WEIR + ROUTE + "INFLOW\n0 900\n9 900", "above the STORAGE table"),
        (GATE.replace("0.6", "6") + ROUTE, "CD cannot"),
        (GATE + ROUTE + "RUNOFF\n2000" + DRY_YEAR, "RUNOFF needs a GATE, and a SPILLWAY"),
        (WEIR + GATE + ROUTE + "RUNOFF\n2000" + " 1" * 12 + "\n2002" + DRY_YEAR, "YEAR must be"),
        (WEIR + ROUTE + "EVAPORATION 1,2", "twelve volumes"),
    ],
)
def test_bad_decks_are_refused(cards, message):
    with pytest.raises(DeckError, match=message):
        run_text(TANK + cards)


@pytest.mark.parametrize(("lang", "heading"), [("es", "EFICIENCIA ANUAL"), ("en", "YEARLY EFFICIENCY")])
def test_listing(ihuagil, lang, heading):
    lines = ihuagil.listing(lang).splitlines()
    assert heading in lines
    assert max(map(len, lines)) <= 132
