"""Likely causes of a misfit. Each is Theis's curve with one thing more, fitted to a summary of the readings."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods.curves import fit_model
from pinder.pumptest.methods.fitting import Fit, Predictor, best_starts, least_squares
from pinder.pumptest.methods.inversion import period_of
from pinder.pumptest.methods.models import MODELS, predictor
from pinder.pumptest.methods.records import IMAGE_SIGNS, Finding, NotApplicable, PumpingTest, Request

_ROUGH = 5e-3
_CASING_RADIUS = 1.0  # metres: a well this near is the pumped one, whether or not it says so


class Cause(NamedTuple):
    """What to tell the user, and the fit that supports it. The fit's first two parameters are T and S."""

    finding: Finding
    fit: Fit


def rough_fit(test: PumpingTest, model: str = "THEIS") -> Fit:
    """A model's fit to a sample of the readings, with a line source."""
    return fit_as_built(test.idealised(), model)


def fit_as_built(test: PumpingTest, model: str = "THEIS") -> Fit:
    """The same, with any casing and screens that the deck gives."""
    return fit_model(test, Request(model), model, is_rough=True)


def possible_causes(test: PumpingTest, theis: Fit, in_aquifer: bool) -> list[Cause]:
    """The faults of the record or the well that may apply, and those `in_aquifer` if asked; the closest fit first."""
    suspects = _IN_THE_RECORD + _IN_THE_AQUIFER if in_aquifer else _IN_THE_RECORD
    causes = []
    for suspect in suspects:
        try:
            cause = suspect(test, theis)
        except NotApplicable:
            continue
        if cause is not None:
            causes.append(cause)
    return sorted(causes, key=lambda cause: cause.fit.squares)


def _observed(test: PumpingTest) -> np.ndarray:
    return np.concatenate([well.drawdown for well in test.wells])


def _times(test: PumpingTest) -> np.ndarray:
    return np.concatenate([well.time for well in test.wells])


def _by_reading(test: PumpingTest, by_well: Iterable[float]) -> np.ndarray:
    return np.repeat(list(by_well), [well.time.size for well in test.wells])


def _theis(test: PumpingTest) -> Predictor:
    return predictor(test, test.wells, MODELS["THEIS"])


def _fit_extended(test: PumpingTest, theis: Fit, predict: Predictor, extras: Iterable[Iterable[float]]) -> Fit:
    """Fit Theis's parameters and further ones, from the best of some trial values of those."""
    nearest = min(well.distance for well in test.wells)
    # The misfit may have thrown S far off, so also try those that bring the cone to a well among its readings.
    storativities = np.log(np.quantile(_times(test), 0.25) / nearest**2) + np.array([-1, -5])
    aquifers = [theis.logs, *(np.array([0, storativity, *theis.logs[2:]]) for storativity in storativities)]
    trials = [np.array([*aquifer, *extra]) for extra in extras for aquifer in aquifers]
    if _times(test).size <= trials[0].size:
        raise NotApplicable("too_few")
    amplitude = np.arange(trials[0].size) < 2
    start = best_starts(predict, _observed(test), trials, amplitude)[0]
    return least_squares(predict, _observed(test), start, _ROUGH)


def _boundary(kind: str, test: PumpingTest, _: Fit) -> Cause | None:
    if test.image_sign:
        return None
    bounded = replace(test, image_sign=IMAGE_SIGNS[kind])
    return Cause(Finding(f"like_{kind.lower()}", {}), fit_as_built(bounded))


def _leakage(test: PumpingTest, _: Fit) -> Cause:
    return Cause(Finding("like_leakage", {}), fit_as_built(test, "WALTON"))


def _wrong_datum(test: PumpingTest, theis: Fit) -> Cause | None:
    """Each well's readings are off by a constant, in units of Q/4πT."""
    count = len(theis.logs)
    curve = _theis(test)
    unit = test.rates[0] / (4 * np.pi)

    def predict(logs: np.ndarray) -> np.ndarray:
        return curve(logs[:count]) + _by_reading(test, logs[count:]) * unit / np.exp(logs[0])

    first_readings = np.array([well.drawdown[0] for well in test.wells]) * np.exp(theis.logs[0]) / unit
    fit = _fit_extended(test, theis, predict, [np.zeros(len(test.wells)), first_readings])
    offsets = fit.logs[count:] * unit / np.exp(fit.logs[0])
    # An offset far below all of a well's readings is no datum: it only hides that the wells disagree.
    lowest = [min(well.drawdown.min(), 0) - well.drawdown.max() / 4 for well in test.wells]
    if (offsets < lowest).any():
        return None
    worst = int(np.abs(offsets).argmax())
    return Cause(Finding("like_wrong_datum", {"well": test.wells[worst].name, "length": offsets[worst]}), fit)


def _late_start(test: PumpingTest, theis: Fit) -> Cause:
    """The pump started some time after time 0."""

    def predict(logs: np.ndarray) -> np.ndarray:
        starts = np.append(np.exp(logs[-1]), test.rate_starts[1:])
        curve = _theis(replace(test, rate_starts=starts))
        return curve(logs[:-1])

    times = _times(test)
    delays = np.geomspace(times.min() / 2, min(times.max(), test.first_change) / 2, 6)
    fit = _fit_extended(test, theis, predict, np.log(delays)[:, np.newaxis])
    return Cause(Finding("like_late_start", {"time": np.exp(fit.logs[-1])}), fit)


def _forgotten_stop(test: PumpingTest, theis: Fit) -> Cause | None:
    """The pump stopped, though no RATE card says so."""
    well = max(test.wells, key=lambda well: well.drawdown.max())
    peak = int(well.drawdown.argmax())
    recovers = well.drawdown[-1] <= 0.9 * well.drawdown[peak]
    peaks_under_last_rate = well.time[peak] > test.rate_starts[-1]
    if test.rates[-1] == 0 or not (recovers and peaks_under_last_rate):
        return None

    def predict(logs: np.ndarray) -> np.ndarray:
        starts = np.append(test.rate_starts, np.exp(logs[-1]))
        curve = _theis(replace(test, rate_starts=starts, rates=np.append(test.rates, 0)))
        return curve(logs[:-1])

    stops = np.linspace(well.time[peak], well.time[min(peak + 1, well.time.size - 1)], 4)
    fit = _fit_extended(test, theis, predict, np.log(stops)[:, np.newaxis])
    return Cause(Finding("like_forgotten_stop", {"time": np.exp(fit.logs[-1])}), fit)


def _well_loss(test: PumpingTest, theis: Fit) -> Cause | None:
    """In the pumped well, a further drawdown as the square of the rate."""
    is_pumped = [well.is_pumped or well.distance < _CASING_RADIUS for well in test.wells]
    if not any(is_pumped) or (test.rates.size == 1 and all(is_pumped)):  # alone at one rate, S absorbs any loss
        return None
    rate = test.rates[period_of(_times(test), test.rate_starts)]
    loss = _by_reading(test, is_pumped) * rate * np.abs(rate) / test.rates.max() / (4 * np.pi)
    curve = _theis(test)

    def predict(logs: np.ndarray) -> np.ndarray:
        return curve(logs[:-1]) + loss * np.exp(logs[-1] - logs[0])

    return Cause(Finding("like_well_loss", {}), _fit_extended(test, theis, predict, [[0], [2]]))


def _casing_storage(test: PumpingTest, theis: Fit) -> Cause | None:
    """The aquifer's share of the rate grows from 0 to 1. This imitates the shape of storage; it is no model of it."""
    if test.pump.casing or not any(well.is_near_pump for well in test.wells):
        return None
    curve = _theis(test)
    times = _times(test)

    def predict(logs: np.ndarray) -> np.ndarray:
        sharpness = 1 + np.exp(logs[-1])
        from_casing = np.exp(-sharpness * np.log1p(times / np.exp(logs[-2]) / sharpness))
        return curve(logs[:-2]) * (1 - from_casing)

    delays = np.geomspace(times.min() / 10, times.max() / 10, 5)
    fit = _fit_extended(test, theis, predict, [[np.log(delay), 0] for delay in delays])
    return Cause(Finding("like_casing_storage", {}), fit)


Suspect = Callable[[PumpingTest, Fit], Cause | None]
_IN_THE_RECORD: tuple[Suspect, ...] = (_wrong_datum, _late_start, _forgotten_stop, _well_loss, _casing_storage)
_IN_THE_AQUIFER: tuple[Suspect, ...] = (_leakage, *(partial(_boundary, kind) for kind in IMAGE_SIGNS))
