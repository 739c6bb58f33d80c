import numpy as np
import pytest
from pytest import approx

from pinder import DeckError
from tests.support import DECKS, run_text

SQUARE = "OUTLINE UNIT=KM\n0 0\n10 0\n10 10\n0 10\n"
ONE_STATION = "STATIONS\n1 1 100\n"


def example(name):
    return run_text((DECKS / f"{name}.deck").read_text())


def run(cards):
    return run_text("*RAINFALL\n" + cards)


def test_gamez_table_ii_1():
    found = example("santo-domingo-rain").as_json()
    assert round(found["basin"]["areal_rain"], 1) == 144.8
    printed = [13.57, 7.29, 18.08, 14.74, 13.24, 1.47, 6.75, 0.02, 23.48, 1.36]
    assert [round(100 * weight, 2) for weight in found["weights"]] == printed


def test_runoff_by_hand():
    balance = run(f"AREAS\n171 545.6\nRUNOFF COEFFICIENT=0.038 FACTOR={175 / 171}").as_json()["balance"]
    # 545.6 km² × 0.175 m, and 3.8% of it.
    assert balance == approx({"rain": 95_480_000, "runoff": 3_628_240, "retained": 91_851_760, "residual": 0}, abs=1e-6)


@pytest.mark.parametrize(
    ("cards", "areas"),
    [
        ("STATIONS\n1 5 1\n5 5 1\n" + SQUARE, [30, 70]),
        ("STATIONS\n0 0 1\n4 4 1\n" + SQUARE + "0 0\n", [8, 92]),
        ("STATIONS\n5 5 1\n13 5 1\n50 5 1\n" + SQUARE, [90, 10, 0]),
        # A U, of which the second station has both tips.
        ("STATIONS\n1.5 1 1\n1.5 3 1\nOUTLINE UNIT=KM\n0 0\n0 3\n1 3\n1 1\n2 1\n2 3\n3 3\n3 0\n", [5, 2]),
        (
            "STATIONS\n500100 2800500 1\n500500 2800500 1\n"
            "OUTLINE UNIT=M\n500000 2800000\n501000 2800000\n501000 2801000\n500000 2801000\n",
            [0.3, 0.7],
        ),
    ],
)
def test_polygons_by_hand(cards, areas):
    assert run(cards).table["area"] == approx(areas)


def test_polygons_agree_with_counting_nearest_stations():
    stations = np.random.default_rng(1).uniform(-1, 11, (15, 2))
    centres = (np.mgrid[:200, :200].reshape(2, -1).T + 0.5) / 20
    nearest = np.linalg.norm(centres[:, None] - stations, axis=2).argmin(axis=1)
    result = run("STATIONS\n" + "".join(f"{x} {y} 1\n" for x, y in stations) + SQUARE)
    # The count is good to a few dozen of its 40,000 cells.
    assert result.table["weight"] == approx(np.bincount(nearest, minlength=15) / len(centres), abs=1e-3)


@pytest.mark.parametrize("turn", [0, 0.3, 1])
def test_stations_on_a_grid_share_the_basin_equally(turn):
    def rows(points, rain=""):
        turned = (points @ [1, 1j]) * np.exp(1j * turn) + (500 + 2800j)
        return "".join(f"{point.real} {point.imag} {rain}\n" for point in turned)

    stations = rows(np.mgrid[1:10:2, 1:10:2].reshape(2, -1).T, 1)
    outline = rows(np.array([[0, 0], [10, 0], [10, 10], [0, 10]]))
    assert run(f"STATIONS\n{stations}OUTLINE UNIT=KM\n{outline}").table["area"] == approx([4] * 25)


@pytest.mark.parametrize("name", ["santo-domingo-rain", "synthetic-thiessen"])
def test_examples_close_and_claim_no_recharge(name):
    found = example(name).as_json()
    assert abs(found["balance"]["residual"]) < 1e-12 * found["balance"]["rain"]
    assert "flow_deck" not in found


def test_stations_in_other_coordinates_are_questioned():
    warnings = " ".join(run("STATIONS\n5000 5000 1\n9000 9000 2\n" + SQUARE).warnings)
    assert "same coordinates" in warnings and "without weight: 1" in warnings


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("", "either AREAS"),
        (ONE_STATION, "2:1-8.*either AREAS"),
        ("AREAS\n", "no rows"),
        ("AREAS\n100 0\n", "add up to nothing"),
        ("AREAS\n100 5\n- 7\n", "deck:4.*RAIN.*no value"),
        (ONE_STATION + "1 1 50\n" + SQUARE, "deck:4.*same place"),
        ("STATIONS\n500000 2800000 1\n" + SQUARE, "from the origin"),
        (ONE_STATION + "OUTLINE UNIT=KM\n0 0\n9 9\n9 0\n0 5\n", "deck:7.*from row 1"),
        (ONE_STATION + SQUARE + "0 0\n10 0\n10 10\n0 10\n", "meets the edge"),
        (ONE_STATION + "OUTLINE UNIT=KM\n0 0\n1 1\n2 2\n", "no area"),
        (ONE_STATION + "OUTLINE UNIT=KM\n0 0\n", "no area"),
    ],
)
def test_bad_decks_are_refused(cards, message):
    with pytest.raises(DeckError, match=message):
        run(cards)


@pytest.mark.parametrize(("lang", "words"), [("en", "IT IS NOT RECHARGE"), ("es", "NO ES RECARGA")])
def test_listing(lang, words):
    listing = example("santo-domingo-rain").listing(lang)
    assert words in listing and "San Javier" in listing
    assert max(map(len, listing.splitlines())) <= 132
