"""Hantush's three methods for transient leaky flow (Kruseman and de Ridder, 3.4.2 to 3.4.4).

On semilog paper the curve has its inflection at half the steady drawdown, where u = r/2L and the slope a log cycle is
ln 10 × Q exp(−r/L) / (4πT).
"""

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import at_first_rate, for_each_well, geometric_mean, local_slope, time_of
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


def _tangent(request: Request, well: Well, time: float, powers: tuple[int, ...]) -> tuple[float, Trace]:
    drawdown, slope, near = local_slope(well, time, powers, _REACH)
    slope = request.slopes.get(well.name, slope)
    if slope <= 0:
        raise NotApplicable("wrong_slope", well=well.name)
    line = np.where(near, drawdown + slope * np.log10(well.time / time), np.nan)
    return slope, Trace(well.name, well.time, well.drawdown, line)


def _inflection_powers(well: Well, time: float) -> tuple[int, ...]:
    """The curve is odd about its inflection, but a cubic needs readings on both sides of it."""
    return (0, 1, 3) if well.time[0] < time / 2 and well.time[-1] > 2 * time else (0, 1)


@for_each_well
def first_method(test: PumpingTest, request: Request, well: Well) -> Analysis:
    analysis, well = Analysis(request.method, [well.name]), at_first_rate(test, request, well)
    steady = levelled_drawdown(test, request, well, analysis)
    time = request.at or time_of(well, steady / 2)
    if np.isnan(time) or not well.time.size:
        raise NotApplicable("no_inflection")
    slope, trace = _tangent(request, well, time, _inflection_powers(well, time))
    ratio = invert(special.k0e, LN10 * steady / 2 / slope, 1e-30, 50)
    transmissivity, factor = LN10 * test.rates[0] * np.exp(-ratio) / (4 * np.pi * slope), well.distance / ratio
    analysis.values = _leaky_values(transmissivity, _storativity(transmissivity, factor, well, time), factor)
    analysis.workings, analysis.traces = {"steady": steady, "at": time, "slope": slope}, [trace]
    return analysis


def _timed_wells(test: PumpingTest, request: Request) -> list[Well]:
    wells = [at_first_rate(test, request, well) for well in test.wells]
    return [well for well in wells if len(set(well.time)) > 2]


def second_method(test: PumpingTest, request: Request) -> Analysis:
    """The logarithm of the steepest slope falls along a line with distance."""
    wells = _timed_wells(test, request)
    if len({well.distance for well in wells}) < 2:
        raise NotApplicable("too_few_wells", count=len({well.distance for well in wells}), needed=2)
    analysis, slopes = Analysis(request.method, [well.name for well in wells]), []
    for well in wells:
        time = time_of(well, levelled_drawdown(test, request, well, analysis) / 2)
        time = well.time[0] if np.isnan(time) else time  # the inflection came before the first reading
        slope, trace = _tangent(request, well, time, _inflection_powers(well, time))
        slopes.append(slope)
        analysis.traces.append(trace)
        analysis.workings[f"slope {well.name}"] = slope
    decay, at_well = np.polyfit([well.distance for well in wells], np.log(slopes), 1)
    if not decay < -1e-12 or at_well > 100:
        raise NotApplicable("slopes_do_not_fall")
    transmissivity, factor = LN10 * test.rates[0] / (4 * np.pi * np.exp(at_well)), -1 / decay
    halves = [test.rates[0] * special.k0(well.distance / factor) / (4 * np.pi * transmissivity) for well in wells]
    times = {well: time for well, half in zip(wells, halves, strict=True) if not np.isnan(time := time_of(well, half))}
    storativities = [_storativity(transmissivity, factor, well, time) for well, time in times.items()]
    if not storativities:
        analysis.find("undetermined", quantity="storativity")
    analysis.values = _leaky_values(transmissivity, geometric_mean(storativities) if times else np.nan, factor)
    if max(well.distance for well in wells) < 0.2 * factor:
        analysis.find("slopes_alike")
    return analysis


def third_method(test: PumpingTest, request: Request) -> Analysis:
    """After four times the inflection's time, s_m − s = Q W(q) / (4πT) with q = Tt / (SL²)."""
    wells = _timed_wells(test, request)
    analysis, rate = Analysis(request.method, [well.name for well in wells]), test.rates[0]
    steadies = [levelled_drawdown(test, request, well, analysis) for well in wells]
    used = []
    for well, steady in zip(wells, steadies, strict=True):
        inflection = time_of(well, steady / 2)
        inflection = (
            np.inf if well.drawdown.max() < steady / 2 else well.time[0] if np.isnan(inflection) else inflection
        )
        used.append(well.time > (4 * inflection if request.start is None else 0))
    if (count := sum(int(each.sum()) for each in used)) < 3:
        raise NotApplicable("too_few", count=count, needed=3)
    times = np.concatenate([well.time[late] for well, late in zip(wells, used, strict=True)])
    to_go = np.concatenate(
        [steady - well.drawdown[late] for well, steady, late in zip(wells, steadies, used, strict=True)]
    )

    def remaining(logs: np.ndarray, time: np.ndarray = times) -> np.ndarray:
        return rate * special.exp1(time / np.exp(logs[1])) / (4 * np.pi * np.exp(logs[0]))

    shapes = [np.array([0, np.log(times.max()) + power]) for power in np.arange(-10, 6, 0.5)]
    fit = least_squares(remaining, to_go, best_starts(remaining, to_go, shapes, np.array([1, 0]))[0])
    fit.report(analysis, {"transmissivity": (1,)})
    transmissivity, time_scale = np.exp(fit.logs)
    ratios = [invert(special.k0, 2 * np.pi * transmissivity * steady / rate, 1e-30, 50) for steady in steadies]
    factor = geometric_mean([well.distance / ratio for well, ratio in zip(wells, ratios, strict=True)])
    analysis.values = _leaky_values(transmissivity, transmissivity * time_scale / factor**2, factor)
    analysis.workings["own_window"] = request.start is None
    for well, steady, late in zip(wells, steadies, used, strict=True):
        fitted = np.where(late, steady - remaining(fit.logs, well.time), np.nan)
        analysis.traces.append(Trace(well.name, well.time, well.drawdown, fitted))
        if late.any() and well.time[late][0] / time_scale < 0.9 * 2 * well.distance / factor:
            analysis.find("q_too_small", well=well.name)
    return analysis
