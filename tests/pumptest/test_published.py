"""The field tests, against least-squares answers of other programs and the book's matches by eye."""

import re

import numpy as np
import pytest

from pinder.pumptest.methods.well_functions import boulton
from tests.support import DECKS, PUBLIC, four_figures, needs_public, run_text


def analysed(deck, method):
    """One METHOD card on a shipped deck's readings."""
    text = re.sub(r"METHOD.*\n", "", (DECKS / f"{deck}.deck").read_text()).replace("*END", f"METHOD {method}")
    return run_text(text).as_json()["analyses"][0]


def test_oude_korendijk_as_aqtesolv():
    found = analysed("oude-korendijk", "THEIS WELLS=H30,H90")
    assert four_figures(found["transmissivity"], found["storativity"], found["rmse"]) == [462.6, 1.779e-4, 0.05006]


def test_dalem_as_ttim():
    """ttim's copy of the readings has 0.230 d where the book has 0.250 d, at 120 m."""
    text = (DECKS / "dalem.deck").read_text().replace("0.25      0.125", "0.23      0.125")
    found = run_text(text).as_json()["analyses"][0]
    values = [found[name] for name in ("transmissivity", "storativity", "resistance", "rmse")]
    assert four_figures(*values) == [1677, 1.762e-3, 331.1, 0.005917]


def test_piedras_blancas_as_printed():
    found = analysed("piedras-blancas", "JACOB FROM=0 TO=1440")
    slope = found["workings"]["slope"] / 0.3048
    intercept = found["workings"]["intercept"] / 0.3048 - slope * np.log10(1440)
    assert (found["readings"], four_figures(intercept, slope, found["rmse"] / 0.3048)) == (69, [-7.687, 26.15, 4.802])
    listing = run_text((DECKS / "piedras-blancas.deck").read_text()).listing()
    assert all(text in listing for text in ("-7.6866", "26.148", "4.8023", "GPD/FT"))


def test_finca_charada():
    found = analysed("charada-test", "JACOB FROM=15 TO=720")
    assert (round(found["transmissivity"]), round(found["storativity"], 6)) == (2501, 7.39e-4)


@needs_public
@pytest.mark.parametrize(
    ("wells", "expected"), [("obs1", [123.0, 2.096e-5, 0.02782]), ("obs1,pumped3", [208.7, 6.836e-6, 0.2718])]
)
def test_gridley(wells, expected):
    rows = [line.split(",") for line in (PUBLIC / "gridley" / "drawdown.csv").read_text().splitlines()[1:]]
    text = "*PUMPTEST\nUNITS LENGTH=M TIME=D RATE=M3/D\nRATE 1199.218\n"
    for name, distance in {row[0]: row[1] for row in rows}.items():
        text += f"WELL {name} R={distance}\n" + "".join(f"{row[2]} {row[3]}\n" for row in rows if row[0] == name)
    found = run_text(f"{text}METHOD THEIS WELLS={wells}\n").as_json()["analyses"][0]
    assert [found["transmissivity"], found["storativity"], found["rmse"]] == pytest.approx(expected, rel=4e-4)
    if wells == "obs1":  # ttim's standard errors
        errors = [100 * found["standard_errors"][name] / found[name] for name in ("transmissivity", "storativity")]
        assert errors == pytest.approx([0.99, 1.94], rel=0.01)


def test_thiem_pairs_of_table_5():
    pairs = analysed("oude-korendijk", "THIEM")["pairs"]
    assert [pair["transmissivity"] for pair in pairs] == pytest.approx([396, 390, 353, 370, 295, 234], abs=1.3)


# The book's T, S and c. The manual explains each tolerance above 15%.
@pytest.mark.parametrize(
    ("deck", "method", "book", "tolerances"),
    [
        ("oude-korendijk", "THIEM", [343], [0.1]),
        ("oude-korendijk", "DUPUIT WELLS=H90,H215", [234 / (1 - (0.716 + 0.25) / 14)], [0.01]),
        ("oude-korendijk", "THEIS WELLS=H30,H90", [418, 1.7e-4], [0.15, 0.15]),
        ("oude-korendijk", "CHOW WELLS=H30 AT=3", [360, 2e-4], [0.05, 0.05]),
        ("oude-korendijk", "CHOW WELLS=H30", [360, 2e-4], [0.05, 0.05]),
        ("oude-korendijk", "JACOB WELLS=H30 FROM=1 TO=20", [401, 1.7e-4], [0.05, 0.05]),
        ("oude-korendijk", "JACOB-DISTANCE AT=140", [355, 4.5e-4], [0.15, 0.5]),
        ("oude-korendijk", "JACOB-COMPOSITE WELLS=H30,H90 FROM=4 TO=180", [438, 1.7e-4], [0.1, 0.1]),
        ("oude-korendijk-recovery", "RECOVERY FROM=835 TO=1010", [361], [0.1]),
        ("oude-korendijk-recovery", "RECOVERY", [361], [0.15]),
        ("charada-test", "JACOB FROM=15 TO=720", [2566, 7.18e-4], [0.05, 0.05]),
        ("dalem", "DEGLEE", [2114, None, 572], [0.1, None, 0.35]),
        ("dalem", "HANTUSH-JACOB", [2018, None, 478], [0.05, None, 0.3]),
        ("dalem", "ERNST WELLS=P30,P120 FALL=0.001 YIELD=0.1", [1500], [0.005]),
        ("dalem", "ERNST WELLS=P30,P60 FALL=0.001 YIELD=0.1", [1180], [0.005]),
        ("dalem", "WALTON WELLS=P90", [1729, 1.9e-3, 468], [0.05, 0.1, 0.35]),
        ("dalem", "HANTUSH1 WELLS=P90", [1665, 1.7e-3, 216], [0.05, 0.05, 0.15]),
        ("dalem", "HANTUSH1 WELLS=P90 SLOPE=0.072 AT=0.028", [1665, 1.7e-3, 216], [0.01, 0.03, 0.05]),
        ("dalem", "HANTUSH2", [1883, 1.7e-3], [0.05, 0.25]),
        ("dalem", "HANTUSH2 SLOPE=0.072,0.069,0.070,0.066", [1883, 1.7e-3, 579], [0.01, 0.1, 0.4]),
        ("dalem", "HANTUSH3", [1100, 3.1e-3, 77], [0.2, 0.65, 0.45]),
    ],
)
def test_against_the_matches_by_eye(deck, method, book, tolerances):
    found = analysed(deck, method)
    for name, value, tolerance in zip(("transmissivity", "storativity", "resistance"), book, tolerances, strict=False):
        assert value is None or found[name] == pytest.approx(value, rel=tolerance), name


def test_vennebulten_fits_far_closer_than_the_match_by_eye():
    result = run_text((DECKS / "vennebulten.deck").read_text().replace("METHOD    AUTO\n", ""))
    found, well = result.as_json()["analyses"][0], result.deck.test.wells[0]
    assert found["storativity"] == pytest.approx(5.4e-4, rel=0.1)
    assert found["transmissivity"] == pytest.approx(990, rel=0.6)
    for transmissivity in (990, 660):  # the book's early and late matches
        tau = transmissivity * well.time / (90**2 * 5.4e-4)
        by_eye = 873 / (4 * np.pi * transmissivity) * boulton(tau, 0.6, 5.4e-4 / 0.057)
        assert found["rmse"] < np.sqrt(np.mean((by_eye - well.drawdown) ** 2)) / 5
