"""The checks of sense name a fault through noise, and are silent on clean readings."""

from dataclasses import replace
from itertools import cycle, islice, product
from math import comb, factorial

import numpy as np
import pytest
from scipy.special import k0, k1

from pinder.pumptest.methods.catalogue import analyse
from pinder.pumptest.methods.records import Request
from tests.pumptest.made_up import AMPLITUDE, CURVES, SAMPLINGS, made_up, theis

SIGNS = ("like_", "wild_", "pattern", "unlike_", "sign_reversed", "level_is_height", "recovery_clock")


def signs(test, method):
    return [finding.key for finding in analyse(test, Request(method)).findings if finding.key.startswith(SIGNS)]


@pytest.mark.parametrize(
    ("curve", "method", "options"),
    [
        ("confined", "THEIS", {"distances": (20, 150)}),
        ("confined", "JACOB", {}),
        ("recovery", "RECOVERY", {}),
        ("leaky", "WALTON", {}),
    ],
)
def test_clean_readings_draw_no_warning_in_19_trials_of_20(curve, method, options):
    random = np.random.default_rng(14)
    samplings = ["crew", "logger"] if curve == "recovery" else SAMPLINGS  # the short test ends before the stop
    trials = islice(cycle(product(samplings, ("tape", "relative", "weather"))), 20)
    warned = [trial for trial in trials if signs(made_up(curve, *trial, random, **options), method)]
    assert len(warned) <= 1, warned


@pytest.mark.parametrize("sampling", ["crew", "logger"])
@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ("barrier", "like_barrier"),
        ("river", "like_recharge"),
        ("leaky", "like_leakage"),
        (lambda time, _: theis(time - 0.01), "like_late_start"),
        (lambda time, _: theis(time) + 0.9, "like_wrong_datum"),
        (CURVES["recovery"], "like_forgotten_stop"),
        (lambda time, _: 10 - theis(time), "level_is_height"),
        (lambda time, _: -theis(time), "sign_reversed"),
    ],
)
def test_the_cause_is_named(curve, cause, sampling):
    assert cause in signs(made_up(curve, sampling, "tape", np.random.default_rng(2)), "THEIS")


@pytest.mark.parametrize("method", ["THEIS", "CHOW"])
def test_a_tide_is_no_pumping_test(method):
    test = made_up(lambda time, _: 0.3 + np.sin(24 * time), "logger", "tape", np.random.default_rng(2))
    assert signs(test, method) == ["unlike_a_test"]


@pytest.mark.parametrize("method", ["THEIS", "JACOB"])
@pytest.mark.parametrize(("row", "factor"), [(0, 10), (7, 0.1), (9, 1.3), (14, 10)])
def test_one_wild_reading_is_pointed_at(method, row, factor):
    test = made_up("confined", "short", "tape", np.random.default_rng(3))
    test.wells[0].drawdown[row] *= factor
    [wild] = [finding for finding in analyse(test, Request(method)).findings if finding.key == "wild_reading"]
    assert wild.values["time"] == test.wells[0].time[row]


@pytest.mark.parametrize("sampling", ["crew", "logger"])
@pytest.mark.parametrize("casing_radius", [0.05, 0.15, 0.4])
def test_jacob_leaves_out_casing_storage(casing_radius, sampling):
    """Papadopulos and Cooper's solution, by Stehfest's inversion, in a screen of radius 0.1 m."""

    def weight(k):
        terms = (j**7 * comb(6, j) * comb(2 * j, j) * comb(j, k - j) for j in range((k + 1) // 2, min(k, 6) + 1))
        return (-1) ** k * sum(terms) / factorial(6)

    def drawdown(time, _):
        p = np.log(2) / time[:, np.newaxis] * np.arange(1, 13)
        z = 0.1 * np.sqrt(p * 2e-4 / 250)
        transform = 2 * AMPLITUDE / p / (z * k1(z) / k0(z) + p * casing_radius**2 / (2 * 250))
        return transform @ [weight(k) for k in range(1, 13)] * np.log(2) / time

    test = made_up(drawdown, sampling, "tape", np.random.default_rng(4), distances=(0.1,))
    test = replace(test, wells=(replace(test.wells[0], is_pumped=True),))
    assert analyse(test, Request("JACOB")).values["transmissivity"] == pytest.approx(250, rel=0.03)


def test_auto_takes_true_delayed_yield_for_no_boundary():
    analysis = analyse(made_up("delayed", "crew", "tape", np.random.default_rng(5)), Request("AUTO"))
    assert analysis.model == "BOULTON"
    assert analysis.values["transmissivity"] == pytest.approx(250, rel=0.05)
