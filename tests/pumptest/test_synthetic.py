"""Known parameters, recovered from readings made with closed forms and quadrature."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1, k0

import pinder
from pinder.pumptest.methods import well_functions
from tests.support import run_text

TRANSMISSIVITY = st.floats(0, 4).map(lambda power: 10**power)
STORATIVITY = st.floats(-5.5, -1.5).map(lambda power: 10**power)
TAU = np.logspace(-0.7, 4, 30)
UNITS = {  # in metres and days, from their definitions
    **{"M": 1, "FT": 0.3048, "S": 1 / 86400, "MIN": 1 / 1440, "H": 1 / 24, "D": 1, "M3/D": 1, "M3/H": 24},
    **{"M3/S": 86400, "L/S": 86.4, "GPM": 3.785411784 * 1.44, "CFS": 0.028316846592 * 86400},
}


def deck(wells, methods, rates=((0, 500),), more="", units=("M", "D", "M3/D")):
    """`wells` maps a distance to its times and drawdowns, all in metres and days."""
    length, time, rate = (UNITS[name] for name in units)
    text = "*PUMPTEST\nUNITS LENGTH={} TIME={} RATE={}\n".format(*units) + more + "\n"
    text += "".join(f"RATE {value / rate:.17g} FROM={start / time:.17g}\n" for start, value in rates)
    for distance, (times, drawdowns, *options) in wells.items():
        text += f"WELL P{distance} R={distance / length:.17g} {' '.join(options)}\n"
        text += "".join(f"{t / time:.17g} {s / length:.17f}\n" for t, s in zip(times, drawdowns, strict=True))
    return text + "".join(f"METHOD {method}\n" for method in methods)


def analyses(*given, **more):
    return run_text(deck(*given, **more)).as_json()["analyses"]


def theis(transmissivity, storativity, distance, times, rate=500):
    return (
        rate
        / (4 * np.pi * transmissivity)
        * exp1(distance**2 * storativity / (4 * transmissivity * np.maximum(times, 1e-20)))
    )


def leaky(transmissivity, storativity, factor, distance, times):
    def integrand(log):
        return np.exp(-np.exp(log) - (distance / factor) ** 2 / 4 * np.exp(-log))

    limits = np.log(distance**2 * storativity / (4 * transmissivity * times))
    return 500 / (4 * np.pi * transmissivity) * np.array([quad(integrand, limit, 6, limit=200)[0] for limit in limits])


@settings(max_examples=10)
@given(TRANSMISSIVITY, STORATIVITY)
def test_confined_methods(transmissivity, storativity):
    times = TAU * 30**2 * storativity / transmissivity
    wells = {r: (times, theis(transmissivity, storativity, r, times)) for r in (30, 60)}
    exact, *approximate = analyses(wells, ["THEIS", "JACOB", "JACOB-DISTANCE", "JACOB-COMPOSITE", "CHOW", "THIEM"])
    assert (exact["transmissivity"], exact["storativity"]) == pytest.approx((transmissivity, storativity), rel=1e-6)
    for found in approximate:
        assert found["transmissivity"] == pytest.approx(transmissivity, rel=0.02), found["method"]
        assert found.get("storativity", storativity) == pytest.approx(storativity, rel=0.02), found["method"]
        assert "u_too_large" not in found["findings"]


@settings(max_examples=10)
@given(TRANSMISSIVITY, STORATIVITY, st.floats(200, 600))
def test_leaky_methods(transmissivity, storativity, factor):
    times = np.logspace(-1, 4, 50) * 20**2 * storativity / transmissivity
    wells = {r: (times, leaky(transmissivity, storativity, factor, r, times)) for r in (20, 40, 60)}
    methods = {"WALTON": 1e-5, "DEGLEE": 1e-4, "HANTUSH1": 0.03, "HANTUSH2": 0.03, "HANTUSH3": 0.06}
    for found, tolerance in zip(analyses(wells, methods), methods.values(), strict=True):
        values = found["transmissivity"], found.get("storativity", storativity), found["leakage_factor"]
        assert values == pytest.approx((transmissivity, storativity, factor), rel=tolerance), found["method"]


@settings(max_examples=4)
@given(TRANSMISSIVITY, st.floats(-6.5, -2.5).map(lambda power: 10**power), st.sampled_from(["BOULTON", "NEUMAN"]))
def test_delayed_yield(transmissivity, storativity, method):
    function = getattr(well_functions, method.lower())  # checked against quadrature on its own
    drawdowns = 500 / (4 * np.pi * transmissivity) * function(TAU, 0.4, 1 / 80)
    [found] = analyses(
        {30: (TAU * 30**2 * storativity / transmissivity, drawdowns)}, [method], more="AQUIFER THICKNESS=15"
    )
    values = found["transmissivity"], found["storativity"], found["specific_yield"]
    assert values == pytest.approx((transmissivity, storativity, 80 * storativity), rel=1e-4)
    assert found.get("anisotropy", 0.1) == pytest.approx(0.4 * 15**2 / 30**2, rel=1e-4)


@cache
def noisy_leaky_wells():
    times = np.logspace(-3, 0.3, 25)
    noise = np.random.default_rng(1).normal(1, 0.01, 25)
    return {r: (times, leaky(300, 2e-4, 500, r, times) * noise) for r in (20, 50, 90)}


@cache
def leaky_analyses_in(*units):
    methods = ["THEIS", "WALTON", "JACOB", "CHOW", "THIEM", "HANTUSH-JACOB", "ERNST"]
    return analyses(noisy_leaky_wells(), methods, units=units)


@settings(max_examples=7)
@given(st.sampled_from(["M", "FT"]), st.sampled_from(["S", "MIN", "H"]), st.sampled_from(list(UNITS)[6:]))
def test_the_same_answer_in_any_units(length, time, rate):
    for found, metric in zip(leaky_analyses_in(length, time, rate), leaky_analyses_in("M", "D", "M3/D"), strict=True):
        for name in ("transmissivity", "storativity", "resistance", "rmse"):
            assert found.get(name, 0) == pytest.approx(metric.get(name, 0), rel=1e-5), (found["method"], name)


def test_stepped_rates_and_recovery_with_readings_at_the_changes():
    rates, times = ((0, 300), (0.25, 700), (0.5, 0)), np.linspace(0, 1, 41)
    drawdowns = sum(
        theis(250, 1e-4, 20, times - start, change) for start, change in ((0, 300), (0.25, 400), (0.5, -700))
    )
    curve, line, leaky_fit = analyses({20: (times, drawdowns)}, ["THEIS", "RECOVERY", "WALTON"], rates)
    assert (curve["transmissivity"], curve["storativity"]) == pytest.approx((250, 1e-4), rel=1e-7)
    assert line["transmissivity"] == pytest.approx(250, rel=0.002)
    assert (leaky_fit["resistance"], "undetermined" in leaky_fit["findings"]) == (None, True)


@pytest.mark.parametrize(("kind", "sign"), [("BARRIER", 1), ("RECHARGE", -1)])
@pytest.mark.parametrize(("boundary", "well"), [("DISTANCE=200", "ANGLE=60"), ("", "IMAGE=385.8756"), ("", "")])
def test_a_boundary_given_or_fitted(kind, sign, boundary, well):
    times, image = np.logspace(-4, 0.5, 30), np.sqrt(400**2 + 30**2 - 400 * 30)
    drawdowns = theis(250, 1e-4, 30, times) + sign * theis(250, 1e-4, image, times)
    [found] = analyses({30: (times, drawdowns, well)}, ["THEIS"], more=f"BOUNDARY {kind} {boundary}")
    assert (found["transmissivity"], found["storativity"]) == pytest.approx((250, 1e-4), rel=1e-5)
    assert found.get("image_distance P30", image) == pytest.approx(image, rel=1e-5)


def test_the_unconfined_correction():
    times = np.logspace(-2, 1, 20)
    drawdowns = 10 - np.sqrt(100 - 20 * theis(100, 0.1, 10, times))
    [found] = analyses({10: (times, drawdowns)}, ["THEIS"], more="AQUIFER UNCONFINED THICKNESS=10")
    assert found["flow_deck"]["PERM"] == pytest.approx(10 / 86400, rel=1e-7)


def test_hantush_jacob_and_ernst_on_de_glees_profile():
    wells = {r: ([], [], f"STEADY={500 / (2 * np.pi * 300) * k0(r / 900)}") for r in (5, 10, 20, 40, 300)}
    line, ernst = analyses(wells, ["HANTUSH-JACOB", "ERNST"])
    assert (line["transmissivity"], line["leakage_factor"], line["window"][1]) == pytest.approx(
        (300, 900, 40), rel=0.01
    )
    assert ernst["transmissivity"] == pytest.approx(300, rel=0.01)


@pytest.mark.parametrize("model", ["THEIS", "WALTON"])
def test_auto_picks_the_model_that_made_the_readings(model):
    times = np.logspace(-3.5, 0, 20)
    drawdowns = leaky(300, 2e-4, 400 if model == "WALTON" else 1e9, 30, times) + np.random.default_rng(3).normal(
        0, 0.002, 20
    )
    [found] = analyses({30: (times, drawdowns)}, ["AUTO"])
    assert (found["model"], len(found["ranking"])) == (model, 4)
    assert np.all(np.diff([each["workings"]["aic"] for each in found["ranking"]]) >= 0)


def test_standard_errors_match_the_scatter_of_repeated_tests():
    times, random = np.logspace(-2, 0, 30), np.random.default_rng(5)
    runs = [
        analyses({20: (times, theis(300, 2e-4, 20, times) + random.normal(0, 0.01, 30))}, ["THEIS", "JACOB FROM=0"])
        for _ in range(120)
    ]
    for method in zip(*runs, strict=True):
        for name in ("transmissivity", "storativity"):
            stated = np.mean([found["standard_errors"][name] for found in method])
            assert stated == pytest.approx(np.std([found[name] for found in method]), rel=0.2)


def test_a_method_that_cannot_be_applied_says_why():
    wells = {30: ([0.1, 0.2, 0.4], [1.0, 1.1, 1.2])}
    result = run_text(deck(wells, ["THEIS", "WALTON", "THIEM", "RECOVERY"]))
    assert [each["transmissivity"] is None for each in result.as_json()["analyses"]] == [False, True, True, True]
    assert all(words in "".join(result.warnings) for words in ("too few readings", "too few wells", "never stops"))
    assert "FALTAN LECTURAS" in result.listing()
    with pytest.raises(pinder.DeckError, match="no drawdown"):
        run_text(deck({30: ([0.1, 0.2, 0.4], [-1.0, -1.1, -1.2])}, ["THEIS"]))
