import math

import pytest
from pytest import approx

from pinder import DeckError
from tests.support import DECKS, run_text

SOIL = "SOIL CAPACITY=100 INITIAL=50\n"
# Worked by hand: month, rain and potential evapotranspiration, in mm.
BY_HAND = SOIL + "MONTHS\n11 120 40\n12 10 60\n1 0 50\n2 80 50\n3 100 20\n"


def example():
    return run_text((DECKS / "synthetic-soilwater.deck").read_text())


def run(cards):
    return run_text("*SOILWATER\n" + cards)


def test_months_by_hand():
    table = run(BY_HAND).table
    assert table["moisture"] == approx([100, 60.653, 36.788, 66.788, 100], abs=5e-4)
    assert table["evapotranspiration"] == approx([40, 49.347, 23.865, 50, 20], abs=5e-4)
    assert table["percolation"] == approx([30, 0, 0, 0, 46.788], abs=5e-4)


def test_balance_and_flow_deck_by_hand():
    found = run(BY_HAND + "BASIN AREA=2").as_json()
    terms = {"rain": 310, "runoff": 0, "evapotranspiration": 183.212, "percolation": 76.788, "storage_change": 50}
    assert found["balance"] == approx(terms | {"residual": 0}, abs=5e-4)
    seconds = 151.25 * 86400
    assert found["flow_deck"] == approx({"QRE": 0.076788 / seconds, "PUMP": -153_576 / seconds}, rel=1e-5, abs=0)
    assert found["recharge"]["yearly_depth"] is None
    assert "not a yearly mean" in found["warnings"][0]


def test_wilting_point_pan_and_runoff():
    table = run(
        "SOIL CAPACITY=160 WILTING=60 INITIAL=110\nRUNOFF COEFFICIENT=0.2\nMONTHS PAN=0.5\n1 150 80\n2 12.5 120"
    ).table
    # The first two months above, with 60 mm that never moves.
    assert table["moisture"] == approx([160, 120.653], abs=5e-4)
    assert (table["runoff"], table["percolation"]) == (approx([30, 2.5]), approx([30, 0]))


def test_cycle_finds_the_start_of_a_soil_that_never_fills():
    idle = "".join(f"{month} 5 5\n" for month in range(3, 13))
    found = run("SOIL CAPACITY=100 CYCLE\nMONTHS\n1 10 0\n2 0 50\n" + idle).as_json()
    assert found["soil"]["initial"] == approx(10 / (math.exp(0.5) - 1))  # w = (w + 10) exp(−0.5)
    assert found["flow_deck"] == {"QRE": 0}
    assert "hide single storms" in found["warnings"][0]


def test_example_closes_and_ends_as_it_began():
    balance = example().as_json()["balance"]
    assert (balance["residual"], balance["storage_change"]) == approx((0, 0), abs=1e-10)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("SOIL CAPACITY=100\nMONTHS\n1 1 1", "either INITIAL= or CYCLE"),
        ("SOIL CAPACITY=100 CYCLE\nMONTHS\n1 1 1", "2:19-23.*whole years"),
        ("SOIL CAPACITY=100 INITIAL=101\nMONTHS\n1 1 1", "2:19-29.*INITIAL must be"),
        ("SOIL CAPACITY=100 WILTING=100 INITIAL=100\nMONTHS\n1 1 1", "less than CAPACITY"),
        (SOIL + "MONTHS", "has 0 rows"),
        (SOIL + "MONTHS\n1 10 0 5", "YEAR needs four digits"),
        (SOIL + "MONTHS\n13 1 1", "from 1 to 12"),
        (SOIL + "MONTHS\n1 1 1\n2 - 1\n3 1 1", "deck:6.*does not follow"),
    ],
)
def test_bad_decks_are_refused(cards, message):
    with pytest.raises(DeckError, match=message):
        run(cards)


@pytest.mark.parametrize(("lang", "words"), [("en", "NOT GARCIA'S MODEL"), ("es", "NO ES EL MODELO DE GARCIA")])
def test_listing_says_whose_method_it_is(lang, words):
    listing = example().listing(lang)
    assert words in listing and "THORNTHWAITE-MATHER" in listing
    assert max(map(len, listing.splitlines())) <= 132
