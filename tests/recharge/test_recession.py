import math
import subprocess
import sys

import pytest
from pytest import approx

from pinder import DeckError
from tests.support import DECKS, run_text

BASIN = "BASIN AREA=1 WET=120\n"
FLOWS = "FLOWS UNIT=M3/D\n"


def example(name):
    return run_text((DECKS / f"{name}.deck").read_text())


def run(cards):
    return run_text("*RECESSION\n" + cards)


@pytest.mark.parametrize(("name", "printed"), [("sipanau", 4394), ("ishuararuhu", 6808)])
def test_ortiz_curves_give_his_renewal(name, printed):
    found = example(name).as_json()
    assert (found["recharge_from"], round(found["curves"]["given"]["renewal"])) == ("given", printed)


def test_sipanau_alpha_from_the_specific_flows_that_ortiz_plotted():
    fitted = run(BASIN + "FLOWS UNIT=L/S\n57 0.18\n134 0.07\nFIT START=0").as_json()["curves"]["fitted"]
    assert round(fitted["alpha"], 4) == 0.0123
    # He read q0 from a graph, as 0.36 l/s/km²: half of its last digit is 1.4%.
    assert (fitted["q0"], fitted["renewal"]) == approx((31.1, 4394), rel=0.014)


def test_ishuararuhu_gaugings_contradict_the_printed_alpha():
    result = example("ishuararuhu")
    assert result.as_json()["curves"]["fitted"]["alpha"] == approx(math.log(2) / 77)  # the flow halves in 77 days
    assert any("over 10%" in warning for warning in result.warnings)
    assert not any("over 10%" in warning for warning in example("sipanau").warnings)


def test_fit_keeps_to_its_days_and_gives_a_standard_error():
    rows = "".join(f"{day} {math.exp(log)}\n" for day, log in [(0, 9), (20, 3), (30, 2.3), (40, 1), (50, 7)])
    fitted = run(BASIN + FLOWS + rows + "FIT START=10 TO=40").as_json()["curves"]["fitted"]
    # By hand: ln q = 4.1 − 0.1 t, with residuals −0.1, 0.2 and −0.1.
    assert (fitted["alpha"], fitted["q0"], fitted["alpha_error"]) == approx((0.1, math.exp(4.1), (0.06 / 200) ** 0.5))


@pytest.mark.parametrize("alpha", [1e-4, 0.0123, 5])
def test_the_year_closes(alpha):
    year = run(BASIN + f"CURVE ALPHA={alpha} Q0=30").as_json()["balance"]["year"]
    assert (year["wet_outflow"], year["dry_outflow"]) == approx((1800, 30 / alpha * (1 - math.exp(-245.25 * alpha))))
    assert abs(year["residual"]) < 1e-12 * year["renewal"]


def test_recharge_for_a_flow_deck():
    expected = {"QRE": 4394.46e-6 / 31_557_600, "PUMP": -4394.46 * 4.5 / 31_557_600}
    assert example("sipanau").as_json()["flow_deck"] == approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("flows", "option", "base"),
    [
        ([2, 10, 6, 5, 12, 7], "", [2, 3, 4, 5, 6, 7]),
        ([1, 9, 9, 9, 5, 5, 4], "", [1, 1.5, 2, 2.5, 3, 3.5, 4]),
        ([0, 1, 20, 9], "", [0, 1, 6, 9]),
        ([0, 30, 15, 9, 6, 4], "DRAINED=2", [0, 3, 6, 9, 6, 4]),
    ],
)
def test_natermann_line_by_hand(flows, option, base):
    rows = "".join(f"{day} {flow}\n" for day, flow in enumerate(flows))
    assert run(BASIN + FLOWS + rows + f"SEPARATE {option}").table["base_flow"] == approx(base)


def test_the_record_closes():
    found = run("BASIN AREA=1\n" + FLOWS + "0 2\n1 10\n4 6\nSEPARATE").as_json()
    assert found["balance"]["record"] == approx({"streamflow": 30, "base_flow": 16, "direct_runoff": 14, "residual": 0})
    assert found["flow_deck"]["PUMP"] == approx(-4 / 86400)
    assert "not a yearly mean" in found["warnings"][0]


@pytest.mark.parametrize(
    ("cards", "warning"),
    [
        (BASIN + FLOWS + "1 4\n2 2\n3 0\nFIT START=0", "no flow left out"),
        (BASIN + FLOWS + "10 4\n11 2\nFIT START=0", "1024 times"),
        (BASIN + "CURVE ALPHA=0.003 Q0=207", "has not drained"),
        ("BASIN AREA=1 WET=120 RAIN=4\nCURVE ALPHA=0.0123 Q0=31.1", "more than the rain"),
    ],
)
def test_doubts_are_voiced(cards, warning):
    assert warning in " ".join(run(cards).warnings)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        (BASIN, "needs a FIT, CURVE or SEPARATE"),
        ("BASIN AREA=1\nCURVE ALPHA=1 Q0=1", "2:1-5.*needs WET="),
        ("BASIN AREA=1 WET=400\nCURVE ALPHA=1 Q0=1", "2:14-20.*no dry season"),
        (BASIN + "SEPARATE", "at least 3"),
        (BASIN + FLOWS + "2 4\n2 3\nFIT START=0", "deck:5.*later than"),
        (BASIN + FLOWS + "1 3\n2 3\n7 3\nFIT START=0", "does not fall"),
        (BASIN + FLOWS + "1 4\n2 3\nFIT START=2", "its days hold 1"),
        (BASIN + FLOWS + "1 4\n2 3\nFIT START=2 FROM=1", "before START"),
        (BASIN + FLOWS + "1 4\n2 3\nFIT START=-9999", "too long before"),
    ],
)
def test_bad_decks_are_refused(cards, message):
    with pytest.raises(DeckError, match=message):
        run(cards)


@pytest.mark.parametrize(("lang", "words"), [("en", "NATERMANN'S LINE"), ("es", "LINEA DE NATERMANN")])
def test_listing(lang, words):
    listing = example("synthetic-baseflow").listing(lang)
    assert words in listing and "QRE" in listing
    assert max(map(len, listing.splitlines())) <= 132


def test_reading_loads_no_heavy_package():
    paths = [str(DECKS / f"synthetic-{name}.deck") for name in ("baseflow", "thiessen", "soilwater")]
    script = f"import sys, pinder; list(map(pinder.read, {paths})); print({{'numba', 'pandas', 'matplotlib'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
