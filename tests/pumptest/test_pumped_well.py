"""Decks with CASING, SKIN, SCREEN, STEP and PREDICT."""

import numpy as np
import pytest
from scipy.special import exp1

from pinder import DeckError
from tests.support import DECKS, PUBLIC, needs_public, run_text

HEAD = "*PUMPTEST\nUNITS LENGTH=M TIME=D RATE=M3/D\n"
TIMES = np.geomspace(0.005, 1, 12)
STEP_DECK = (DECKS / "synthetic-step-test.deck").read_text()
SCREENED_DECK = (DECKS / "synthetic-screened-well.deck").read_text()


def theis(time, distance, rate=800):
    return rate / (4 * np.pi * 250) * exp1(distance**2 * 2e-4 / (4 * 250 * np.maximum(time, 1e-20)))


def well(card, drawdown, time=TIMES):
    return f"WELL {card}\n" + "".join(f"{t:.9g} {s:.7g}\n" for t, s in zip(time, drawdown, strict=True))


def analyses(text):
    return run_text(text).as_json()["analyses"]


def public(card, name):
    lines = (PUBLIC / "well-tests" / name).read_text().replace(",", " ").splitlines()
    seconds, drawdown = np.loadtxt(lines).T
    return well(card, drawdown, seconds / 86400)


OBSERVED = "RATE 800\n" + well("OW R=30", theis(TIMES, 30))


@needs_public
def test_clarks_step_test_as_hytool():
    rates = "".join(f"RATE {q} FROM={k / 8}\n" for k, q in enumerate([1306, 1693, 2423, 3261, 4094, 5019]))
    [fit] = analyses(HEAD + rates + public("PW R=0.2 PUMPED", "eha_ds1.dat") + "METHOD STEP")
    assert [fit["transmissivity"] / 86400, fit["well_loss"] * 86400**2] == pytest.approx([2.5e-3, 980], rel=0.1)


@needs_public
def test_hall_and_chens_large_well_as_hytool():
    cards = "RATE 436.009\nPUMP RADIUS=0.6096 CASING=0.6096\n" + public("OW R=3.048", "pca_ds1.dat")
    fits = analyses(HEAD + cards + "METHOD THEIS\nMETHOD THEIS SKIN")
    assert [fit["transmissivity"] / 86400 for fit in fits] == pytest.approx([1.1e-3, 8.8e-4], rel=0.1)


@needs_public
def test_moenchs_water_table_case():
    cards = "RATE 172.8\nAQUIFER THICKNESS=10 UNCONFINED\n"
    cards += public("PW R=0.1 PUMPED CASING=0.1 SCREEN=5,10", "moench_pumped.txt")
    for name, distance, depth in [("ps1", 3.16, 1), ("pd1", 3.16, 7.5), ("ps2", 31.6, 1), ("pd2", 31.6, 7.5)]:
        cards += public(f"{name} R={distance} SCREEN={depth}", f"moench_{name}.txt")
    [fit] = analyses(HEAD + cards + "METHOD NEUMAN")
    assert [fit["transmissivity"], fit["specific_yield"], fit["anisotropy"]] == pytest.approx(
        [86.4, 0.2, 0.5], rel=0.05
    )
    assert "not_corrected" in fit["findings"]


def test_the_step_example_gives_back_its_losses():
    result = run_text(STEP_DECK)
    [fit] = result.as_json()["analyses"]
    linear = theis(1 / 24, 0.15, 1)
    assert [fit["transmissivity"], fit["well_loss"], fit["linear_loss"]] == pytest.approx([250, 1e-6, linear], rel=0.01)
    expected = [linear / (linear + 1e-6 * rate * 86.4) for rate in (5, 10, 15, 20)]
    assert [step["efficiency"] for step in fit["steps"]] == pytest.approx(expected, rel=0.005)
    assert fit["predictions"][0]["drawdown"] == pytest.approx(theis(1, 0.15, 1036.8) + 1e-6 * 1036.8**2, rel=0.005)
    assert "storativity" not in fit


@pytest.mark.parametrize(("language", "words"), [("en", "QUADRATIC LOSS CQ2"), ("es", "PERDIDA CUADRATICA CQ2")])
def test_the_steps_are_listed(language, words):
    assert words in run_text(STEP_DECK).listing(language)


@pytest.mark.parametrize(("skin", "loss"), [(8, 2e-6), (-2, 2e-6), (3, 0)])
def test_a_step_test_with_an_observation_well(skin, loss):
    time = np.concatenate([TIMES, 1 + TIMES])
    rate = np.repeat([400, 1000], TIMES.size)
    in_pump, outside = (theis(time, r, 400) + theis(time - 1, r, 600) for r in (0.1, 30))
    in_pump += skin * rate / (2 * np.pi * 250) + loss * rate**2
    wells = well("PW R=0.1 PUMPED", in_pump, time) + well("OW R=30", outside, time)
    [fit] = analyses(HEAD + "RATE 400\nRATE 1000 FROM=1\n" + wells + "METHOD STEP")
    assert [fit["transmissivity"], fit["storativity"], fit["skin"]] == pytest.approx([250, 2e-4, skin], rel=0.005)
    assert fit["well_loss"] == pytest.approx(loss, abs=1e-8)


def test_one_reading_a_step_gives_the_loss_with_a_caution():
    time = np.arange(1, 6) / 10
    drawdown = sum(theis(time - step / 10, 0.1, 300) for step in range(5)) + 1e-6 * (3000 * time) ** 2
    rates = "".join(f"RATE {300 * (step + 1)} FROM={step / 10}\n" for step in range(5))
    [fit] = analyses(HEAD + rates + well("PW R=0.1 PUMPED", drawdown.round(2), time) + "METHOD STEP")
    assert fit["well_loss"] == pytest.approx(1e-6, rel=0.1)
    assert "one_reading_a_step" in fit["findings"]


def test_a_barrier_is_still_named_when_the_casing_is_given():
    readings = well("OW R=30", theis(TIMES, 30) + theis(TIMES, 400))
    [fit] = analyses(HEAD + "RATE 800\nPUMP RADIUS=0.1 CASING=0.05\n" + readings + "METHOD THEIS")
    assert "like_barrier" in fit["findings"]


def test_the_screened_example_and_a_method_that_cannot_follow_it():
    fit, line = analyses(SCREENED_DECK.replace("*END", "METHOD JACOB WELLS=LEJOS"))
    values = [fit[name] for name in ("transmissivity", "storativity", "anisotropy", "skin")]
    assert values == pytest.approx([150, 5e-4, 0.2, 2], rel=0.02)
    assert {"casing_ignored", "screen_ignored", "no_prediction"} <= set(line["findings"])


def test_one_far_well_does_not_give_the_anisotropy():
    cards = "RATE 800\nAQUIFER THICKNESS=10\nPUMP SCREEN=0,5\n" + well("OW R=30", theis(TIMES, 30))
    [fit] = analyses(HEAD + cards + "METHOD THEIS")
    assert fit["transmissivity"] == pytest.approx(250, rel=1e-3)
    assert fit["findings"] == ["isotropy_assumed"]


def test_predictions_cover_the_truth_about_as_often_as_they_claim():
    random = np.random.default_rng(1)
    covered = 0
    for _ in range(60):
        readings = well("OW R=30", theis(TIMES, 30) + random.normal(0, 0.01, TIMES.size))
        [fit] = analyses(HEAD + "RATE 800\n" + readings + "METHOD THEIS\nPREDICT RATE=1200 TIME=5 R=200")
        [prediction] = fit["predictions"]
        covered += prediction["low"] < theis(5, 200, 1200) < prediction["high"]
        assert prediction["standard_error"] < 0.03
    assert covered >= 53


def test_a_prediction_follows_the_boundary_or_says_that_it_cannot():
    cards = "RATE 800\nBOUNDARY BARRIER\n" + well("OW R=30", theis(TIMES, 30) + theis(TIMES, 400)) + "METHOD THEIS\n"
    cards += "".join(f"PREDICT RATE=800 TIME=3 {place}\n" for place in ("R=30", "R=90 IMAGE=300", "R=90"))
    [fit] = analyses(HEAD + cards)
    expected = [theis(3, 30) + theis(3, 400), theis(3, 90) + theis(3, 300)]
    assert [prediction["drawdown"] for prediction in fit["predictions"]] == pytest.approx(expected, rel=1e-4)
    assert fit["findings"] == ["prediction_unplaced"]


def test_an_unconfined_prediction_is_a_real_drawdown():
    def real(corrected):
        return 10 - np.sqrt(100 - 20 * corrected)

    cards = "RATE 800\nAQUIFER THICKNESS=10 UNCONFINED\n" + well("OW R=30", real(theis(TIMES, 30))) + "METHOD THEIS\n"
    [fit] = analyses(HEAD + cards + "PREDICT RATE=1000 TIME=2 R=10\nPREDICT RATE=9000 TIME=2 R=10")
    assert [one["drawdown"] for one in fit["predictions"]] == pytest.approx([real(theis(2, 10, 1000))], rel=1e-4)
    assert fit["findings"] == ["prediction_dry"]


def test_efficiency_from_the_distance_line():
    wells = well("PW R=0.1 PUMPED", theis(TIMES, 0.1) / 0.7) + well("NEAR R=10", theis(TIMES, 10))
    fits = analyses(HEAD + OBSERVED + wells + "METHOD JACOB-DISTANCE WELLS=OW,NEAR\nMETHOD JACOB-DISTANCE")
    assert [fit["workings"]["efficiency"] for fit in fits] == pytest.approx([0.7, 0.7], rel=1e-3)


def test_boultons_gamma():
    fit = next(one for one in analyses((DECKS / "vennebulten.deck").read_text()) if one["method"] == "BOULTON")
    assert fit["workings"]["gamma"] == pytest.approx(1 + fit["specific_yield"] / fit["storativity"])


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("PUMP SCREEN=5,10", "3:6-16: error: SCREEN= needs AQUIFER THICKNESS="),
        ("PUMP SCREEN=5,12\nAQUIFER THICKNESS=10", "ends below the aquifer"),
        ("PUMP SCREEN=-1,5\nAQUIFER THICKNESS=10", "begins above the aquifer"),
        ("PUMP SCREEN=8,5\nAQUIFER THICKNESS=10", "its top, then"),
        ("PUMP SCREEN=5\nAQUIFER THICKNESS=10", "a top and a bottom"),
        ("PUMP CASING=0.1", "needs RADIUS="),
        ("PUMP RADIUS=40", "lies within the pumped well"),
        ("PUMP RADIUS=0.2\nWELL PW R=0.1 PUMPED STEADY=3", "differs from"),
        ("WELL P R=5 CASING=0.1 STEADY=3", "for the pumped well only"),
        ("METHOD STEP", "at least two different rates"),
        ("METHOD STEP", "marked PUMPED"),
        ("METHOD JACOB SKIN", "cannot fit a SKIN"),
        ("METHOD THEIS SKIN", "SKIN shows only"),
        ("WELL PW R=0.1 PUMPED\n1 2\nMETHOD THEIS SKIN WELLS=PW", "cannot be told from S"),
        ("PREDICT RATE=1 TIME=1 R=5", "needs a curve fit"),
        ("PUMP RADIUS=0.2\nPREDICT RATE=1 TIME=1 R=0.1", "give its radius, 0.2"),
    ],
)
def test_bad_cards(cards, message):
    with pytest.raises(DeckError, match=message):
        run_text(f"{HEAD}{cards}\n{OBSERVED}METHOD JACOB")
