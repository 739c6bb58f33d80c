"""Hantush's three methods for transient leaky flow (Kruseman and de Ridder, 3.4.2 to 3.4.4).

On semilog paper the curve has its inflection at half the steady drawdown, where u = r/2L and the slope a log cycle is
ln 10 × Q exp(−r/L) / (4πT).
"""

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import (
    at_first_rate,
    for_each_well,
    geometric_mean,
    local_slope,
    require_two_distances,
    time_of,
)
from pinder.pumptest.methods.fitting import best_starts, invert, least_squares
from pinder.pumptest.methods.lines import LN10
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well
from pinder.pumptest.methods.steady import levelled_drawdown

_REACH = 0.6  # log cycles on each side of the inflection


def _leaky_values(transmissivity: float, storativity: float, factor: float) -> dict[str, float]:
    return {
        "transmissivity": transmissivity,
        "storativity": storativity,
        "resistance": factor**2 / transmissivity,
        "leakage_factor": factor,
    }


def _storativity(transmissivity: float, factor: float, well: Well, inflection_time: float) -> float:
    return 2 * transmissivity * inflection_time / (factor * well.distance)


def _tangent(request: Request, well: Well, time: float) -> tuple[float, Trace]:
    """The slope at the inflection, unless the card gives it, and the line with that slope."""
    tangent = local_slope(well, time, _inflection_powers(well, time), _REACH)
    slope = request.slopes.get(well.name, tangent.slope)
    if slope <= 0:
        raise NotApplicable("wrong_slope", well=well.name)
    line = np.where(tangent.near, tangent.drawdown + slope * np.log10(well.time / time), np.nan)
    return slope, Trace(well.name, well.time, well.drawdown, line)


def _inflection_powers(well: Well, time: float) -> tuple[int, ...]:
    """The curve is odd about its inflection, but a cubic needs readings on both sides of it."""
    return (0, 1, 3) if well.time[0] < time / 2 and well.time[-1] > 2 * time else (0, 1)


@for_each_well
def first_method(test: PumpingTest, request: Request, well: Well) -> Analysis:
    """In one well, the drawdown over the slope at the inflection is exp(r/L) K₀(r/L) / ln 10."""
    analysis = Analysis(request.method, [well.name])
    well = at_first_rate(test, request, well)
    steady = levelled_drawdown(test, request, well, analysis)
    time = request.at or time_of(well, steady / 2)
    if np.isnan(time) or not well.time.size:
        raise NotApplicable("no_inflection")
    slope, trace = _tangent(request, well, time)
    r_over_l = invert(special.k0e, LN10 * steady / 2 / slope, 1e-30, 50)
    transmissivity = LN10 * test.rates[0] * np.exp(-r_over_l) / (4 * np.pi * slope)
    factor = well.distance / r_over_l
    analysis.values = _leaky_values(transmissivity, _storativity(transmissivity, factor, well, time), factor)
    analysis.workings = {"steady": steady, "at": time, "slope": slope}
    analysis.traces = [trace]
    return analysis


def _timed_wells(test: PumpingTest, request: Request) -> list[Well]:
    wells = [at_first_rate(test, request, well) for well in test.wells]
    return [well for well in wells if len(set(well.time)) > 2]


def _inflection_time(well: Well, steady: float) -> float:
    """That of the first reading, if the readings do not pass through half the steady drawdown."""
    time = time_of(well, steady / 2)
    return well.time[0] if np.isnan(time) else time


def second_method(test: PumpingTest, request: Request) -> Analysis:
    """The logarithm of the steepest slope falls along a line with distance."""
    wells = _timed_wells(test, request)
    distances = [well.distance for well in wells]
    require_two_distances(distances)
    analysis = Analysis(request.method, [well.name for well in wells])
    slopes = []
    for well in wells:
        steady = levelled_drawdown(test, request, well, analysis)
        slope, trace = _tangent(request, well, _inflection_time(well, steady))
        slopes.append(slope)
        analysis.traces.append(trace)
        analysis.workings[f"slope {well.name}"] = slope
    decay, log_slope_at_pump = np.polyfit(distances, np.log(slopes), 1)
    if not decay < -1e-12 or log_slope_at_pump > 100:
        raise NotApplicable("slopes_do_not_fall")
    transmissivity = LN10 * test.rates[0] / (4 * np.pi * np.exp(log_slope_at_pump))
    factor = -1 / decay
    storativities = []
    for well in wells:
        half_steady = test.rates[0] * special.k0(well.distance / factor) / (4 * np.pi * transmissivity)
        time = time_of(well, half_steady)
        if not np.isnan(time):
            storativities.append(_storativity(transmissivity, factor, well, time))
    if not storativities:
        analysis.find("undetermined", quantity="storativity")
    storativity = geometric_mean(storativities) if storativities else np.nan
    analysis.values = _leaky_values(transmissivity, storativity, factor)
    if max(distances) < 0.2 * factor:
        analysis.find("slopes_alike")
    return analysis


def _late_readings(request: Request, well: Well, steady: float) -> np.ndarray:
    """Those after four times the inflection's time; or all, if FROM has chosen them."""
    if request.start is not None:
        return np.ones(well.time.shape, bool)
    if well.drawdown.max() < steady / 2:
        return np.zeros(well.time.shape, bool)
    return well.time > 4 * _inflection_time(well, steady)


def third_method(test: PumpingTest, request: Request) -> Analysis:
    """After four times the inflection's time, s_m − s = Q W(q) / (4πT) with q = Tt / (SL²)."""
    wells = _timed_wells(test, request)
    analysis = Analysis(request.method, [well.name for well in wells])
    rate = test.rates[0]
    steady = {well: levelled_drawdown(test, request, well, analysis) for well in wells}
    late = {well: _late_readings(request, well, steady[well]) for well in wells}
    count = sum(int(late[well].sum()) for well in wells)
    if count < 3:
        raise NotApplicable("too_few", count=count, needed=3)
    times = np.concatenate([well.time[late[well]] for well in wells])
    to_go = np.concatenate([steady[well] - well.drawdown[late[well]] for well in wells])

    def remaining(logs: np.ndarray, time: np.ndarray = times) -> np.ndarray:
        return rate * special.exp1(time / np.exp(logs[1])) / (4 * np.pi * np.exp(logs[0]))

    shapes = [np.array([0, np.log(times.max()) + power]) for power in np.arange(-10, 6, 0.5)]
    starts = best_starts(remaining, to_go, shapes, amplitude=np.array([1, 0]))
    fit = least_squares(remaining, to_go, starts[0])
    fit.report(analysis, {"transmissivity": (1,)})
    transmissivity, time_scale = np.exp(fit.logs)
    factors = []
    for well in wells:
        r_over_l = invert(special.k0, 2 * np.pi * transmissivity * steady[well] / rate, 1e-30, 50)
        factors.append(well.distance / r_over_l)
    factor = geometric_mean(factors)
    analysis.values = _leaky_values(transmissivity, transmissivity * time_scale / factor**2, factor)
    analysis.workings["own_window"] = request.start is None
    for well in wells:
        fitted = np.where(late[well], steady[well] - remaining(fit.logs, well.time), np.nan)
        analysis.traces.append(Trace(well.name, well.time, well.drawdown, fitted))
        q = well.time[late[well]] / time_scale
        if q.size and q[0] < 0.9 * 2 * well.distance / factor:
            analysis.find("q_too_small", well=well.name)
    return analysis
