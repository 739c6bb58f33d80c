"""The well permeameter against Gámez (1984), V.2 and annex 1."""

import math

import pytest

from pinder import DeckError
from pinder.recharge.permeameter.well import viscosity
from tests.support import DECKS, run_text

# Two litres a minute from minute 10 to minute 30.
HOLE = """*PERMEAMETER
TEST A DEPTH=1.1 WATER=0.1 RADIUS=0.05 FROM=10 TO=30 CELSIUS=20
0 0
10 0.40
20 0.42
30 0.44
40 0.45
"""


@pytest.fixture(scope="module")
def ihuagil():
    return run_text((DECKS / "ihuagil-permeameter.deck").read_text())


def test_the_three_sites_are_within_2_percent_of_slopes_read_from_graphs(ihuagil):
    assert ihuagil.table["k20_m_d"] == pytest.approx([0.37, 1.34, 0.30], rel=0.02)


@pytest.mark.parametrize(("celsius", "printed"), [(10, 1.3077), (15, 1.1404), (20, 1.0050), (25, 0.8937), (30, 0.8007)])
def test_viscosity_is_that_of_the_printed_table(celsius, printed):
    assert viscosity(celsius) == pytest.approx(printed, abs=2e-4)  # a formula stands in for the table


def test_conductivity_agrees_with_the_formula_in_feet_a_year():
    feet_a_year = 525600 * (math.asinh(20) - 1) / (1 / 0.3048) ** 2 * (0.002 / 0.3048**3) / (2 * math.pi)
    assert run_text(HOLE).table["k20_m_d"] == pytest.approx([feet_a_year * 0.3048 / 365])


def test_a_straight_stretch_balances_exactly():
    expected = {"supplied": 0.45, "before": 0.40, "steady": 0.04, "after": 0.01, "residual": 0}
    assert run_text(HOLE).as_json()["balance"] == pytest.approx(expected)


def test_field_tests_balance_within_the_litre_they_were_read_to(ihuagil):
    assert max(abs(test["balance"]["residual"]) for test in ihuagil.as_json()["tests"]) < 0.001


def test_departures_from_the_method_are_warned_of(ihuagil):
    keys = ["proportions", "too_little", "proportions", "too_much", "too_little"]
    assert [remark.key for remark in ihuagil.remarks] == keys
    assert run_text(HOLE.replace("TO=30", "TO=30 POROSITY=0.2")).warnings == []
    assert "off the line" in run_text(HOLE.replace("FROM=10", "FROM=0")).warnings[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("WATER=0.1", "WATER=1.1", "2:18-26: error: WATER must be less"),
        ("RADIUS=0.05", "GRAVEL=5", "either RADIUS"),
        ("RADIUS=0.05", "RADIUS=5", "too shallow"),
        ("TO=30", "TO=20", "three readings"),
        ("TO=30", "WATERTABLE=3", "more than 3 m below"),
        ("CELSIUS=20", "", "needs CELSIUS"),
        ("CELSIUS=20", "CELSIUS=77", "from 0 to 60"),
        ("20 0.42", "20 0.02", "VOLUME is less"),
        ("20 0.42", "10 0.42", "TIME must be greater"),
        ("0.42\n30 0.44", "0.40\n30 0.40", "no water enters"),
    ],
)
def test_bad_decks_are_refused(old, new, message):
    with pytest.raises(DeckError, match=message):
        run_text(HOLE.replace(old, new))


@pytest.mark.parametrize(("lang", "heading"), [("es", "PRUEBA PRESA"), ("en", "TEST PRESA")])
def test_listing(ihuagil, lang, heading):
    lines = ihuagil.listing(lang).splitlines()
    assert heading in lines
    assert max(map(len, lines)) <= 132
