"""Methods on steady drawdown against distance (Kruseman and de Ridder, 3.1, 3.3 and 3.6)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import at_first_rate, drawdown_at, require_two_distances
from pinder.pumptest.methods.curves import fit_curve
from pinder.pumptest.methods.fitting import Line, best_starts, least_squares
from pinder.pumptest.methods.lines import enter_line, latest_common_time
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well

_HANTUSH_JACOB_FACTOR = 2 * float(np.exp(-np.euler_gamma))  # the 1.12 of the textbooks
_LARGEST_R_OVER_L = 0.05
_MOST_WELLS_PAIRED = 30


def levelled_drawdown(test: PumpingTest, request: Request, well: Well, analysis: Analysis) -> float:
    """The well's STEADY, or else where a leaky curve through its readings levels off."""
    if well.steady is not None:
        return well.steady
    alone = replace(test, wells=(at_first_rate(test, request, well),), image_sign=0)
    values = fit_curve(alone, Request("WALTON")).values
    factor = values["leakage_factor"]
    if np.isnan(factor):
        raise NotApplicable("never_levels", well=well.name)
    drawdown = test.rates[0] * special.k0(well.distance / factor) / (2 * np.pi * values["transmissivity"])
    analysis.find("steady_extrapolated", well=well.name, length=drawdown)
    return float(drawdown)


def _read_drawdown(time: float, well: Well, analysis: Analysis) -> float:
    """The well's STEADY, or else its drawdown at this time; NaN if it was not read then."""
    if well.steady is not None:
        return well.steady
    drawdown = drawdown_at(well, time)
    if not np.isnan(drawdown):
        analysis.find("steady_from_reading", well=well.name, length=drawdown, time=time)
    return drawdown


def _profile(test: PumpingTest, request: Request, leaky: bool) -> tuple[Analysis, np.ndarray, np.ndarray]:
    """Distances, in order, and their steady drawdowns."""
    analysis = Analysis(request.method, [], abscissa="distance")
    readings = [at_first_rate(test, request, well) for well in test.wells if well.steady is None]
    time = latest_common_time(readings)
    steady_drawdown = partial(levelled_drawdown, test, request) if leaky else partial(_read_drawdown, time)
    distances = []
    drawdowns = []
    for well in sorted(test.wells, key=lambda well: well.distance):
        try:
            drawdown = steady_drawdown(well, analysis)
        except NotApplicable as failure:
            analysis.findings.append(failure.finding.in_well(well.name))
            continue
        if not np.isnan(drawdown):
            analysis.wells.append(well.name)
            distances.append(well.distance)
            drawdowns.append(drawdown)
    require_two_distances(distances)
    return analysis, np.array(distances, float), np.array(drawdowns, float)


def _pair_transmissivity(rate: float, distances: np.ndarray, drawdowns: np.ndarray, near: int, far: int) -> float:
    """Thiem's formula for two wells; NaN unless the nearer has more drawdown."""
    fall = drawdowns[near] - drawdowns[far]
    if not fall > 0:
        return np.nan
    return rate * np.log(distances[far] / distances[near]) / (2 * np.pi * fall)


def _enter_pairs(analysis: Analysis, distances: np.ndarray, transmissivity: Callable[[int, int], float]) -> None:
    names = analysis.wells[:_MOST_WELLS_PAIRED]
    for near, far in combinations(range(len(names)), 2):
        if distances[far] > distances[near]:
            analysis.pairs.append({"near": names[near], "far": names[far], "transmissivity": transmissivity(near, far)})


def thiem(test: PumpingTest, request: Request) -> Analysis:
    """s₁ − s₂ = Q ln(r₂/r₁) / (2πT), as one line through all the wells, and for each pair."""
    analysis, distances, drawdowns = _profile(test, request, leaky=False)
    line = Line.through(distances, drawdowns)
    enter_line(analysis, line, test.rates[0], per_cycle=-2)
    analysis.traces = [Trace("", distances, drawdowns, line(distances))]
    _enter_pairs(analysis, distances, partial(_pair_transmissivity, test.rates[0], distances, drawdowns))
    return analysis


def dupuit(test: PumpingTest, request: Request) -> Analysis:
    """Thiem's method on drawdowns corrected to s − s²/2D."""
    return thiem(test.corrected(), request)


def de_glee(test: PumpingTest, request: Request) -> Analysis:
    """s = Q K₀(r/L) / (2πT)."""
    analysis, distances, drawdowns = _profile(test, request, leaky=True)

    def predict(logs: np.ndarray) -> np.ndarray:
        return test.rates[0] * special.k0(distances / np.exp(logs[1])) / (2 * np.pi * np.exp(logs[0]))

    shapes = [np.array([0, np.log(distances[-1]) + power]) for power in np.arange(-3, 12, 0.5)]
    starts = best_starts(predict, drawdowns, shapes, amplitude=np.array([1, 0]))
    fit = least_squares(predict, drawdowns, starts[0])
    fit.report(analysis, {"transmissivity": (1, 0), "resistance": (-1, 2), "leakage_factor": (0, 1)})
    analysis.traces = [Trace("", distances, drawdowns, predict(fit.logs))]
    return analysis


def hantush_jacob(test: PumpingTest, request: Request) -> Analysis:
    """The line near the well. Far wells are dropped until r/L ≤ 0.05, while three distances remain."""
    analysis, distances, drawdowns = _profile(test, request, leaky=True)
    for reach in np.unique(distances)[::-1]:
        used = distances <= reach
        line = Line.through(distances[used], drawdowns[used])
        transmissivity = enter_line(analysis, line, test.rates[0], per_cycle=-2)
        factor = line.zero / _HANTUSH_JACOB_FACTOR
        if reach <= _LARGEST_R_OVER_L * factor or len(set(distances[used])) <= 3:
            break
    if reach > _LARGEST_R_OVER_L * factor:
        analysis.find("too_far", ratio=reach / factor)
    resistance = factor**2 / transmissivity
    analysis.values |= {"resistance": resistance, "leakage_factor": factor}
    analysis.standard_errors["resistance"] = resistance * line.relative_error(1, 2)
    analysis.standard_errors["leakage_factor"] = factor * line.relative_error(0, 1)
    analysis.workings |= {"zero_distance": line.zero, "own_window": True}
    analysis.traces = [Trace("", distances, drawdowns, np.where(used, line(distances), np.nan))]
    return analysis


def ernst(test: PumpingTest, request: Request) -> Analysis:
    """Thiem's formula on the rate less what leaks in within r₁ + (r₂ − r₁)/3. The widest pair gives the value."""
    analysis, distances, drawdowns = _profile(test, request, leaky=True)
    rate = test.rates[0]
    leakage_within = _leakage_by_radius(test, request, analysis)

    def leaked(near: int, far: int) -> float:
        return leakage_within(distances[near] + (distances[far] - distances[near]) / 3)

    def transmissivity(near: int, far: int) -> float:
        through_aquifer = rate - leaked(near, far)
        if not through_aquifer > 0:
            return np.nan
        return _pair_transmissivity(through_aquifer, distances, drawdowns, near, far)

    _enter_pairs(analysis, distances, transmissivity)
    widest = [0, len(distances) - 1]
    if np.isnan(transmissivity(*widest)):
        raise NotApplicable("wrong_slope" if leaked(*widest) < rate else "leaks_too_much")
    analysis.values = {"transmissivity": transmissivity(*widest)}
    analysis.workings = {"leaked": leaked(*widest)}
    line = Line.through(distances[widest], drawdowns[widest])
    analysis.traces = [Trace("", distances, drawdowns, line(distances))]
    return analysis


def _leakage_by_radius(test: PumpingTest, request: Request, analysis: Analysis) -> Callable[[float], float]:
    """What leaks in within a radius: from the fall of the water table if that is given, or else by De Glee's fit."""
    fall = request.water_table_fall
    bed_yield = request.bed_yield
    if fall is not None and bed_yield is not None:
        return lambda radius: np.pi * radius**2 * fall * bed_yield
    factor = de_glee(test, request).values["leakage_factor"]
    if np.isnan(factor):
        raise NotApplicable("needs_fall")
    analysis.find("leakage_from_de_glee")
    return lambda radius: test.rates[0] * (1 - radius / factor * special.k1(radius / factor))
