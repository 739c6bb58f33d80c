"""Methods on steady drawdown against distance (Kruseman and de Ridder, 3.1, 3.3 and 3.6)."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import at_first_rate, drawdown_at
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
    if np.isnan(values["leakage_factor"]):
        raise NotApplicable("never_levels", well=well.name)
    drawdown = (
        test.rates[0] * special.k0(well.distance / values["leakage_factor"]) / (2 * np.pi * values["transmissivity"])
    )
    analysis.find("steady_extrapolated", well=well.name, length=drawdown)
    return float(drawdown)


def _profile(test: PumpingTest, request: Request, leaky: bool) -> tuple[Analysis, np.ndarray, np.ndarray]:
    """Distances, in order, and their steady drawdowns."""
    analysis, points = Analysis(request.method, [], abscissa="distance"), []
    readings = [at_first_rate(test, request, well) for well in test.wells if well.steady is None]
    time = latest_common_time(readings)
    for well in sorted(test.wells, key=lambda well: well.distance):
        try:
            drawdown = levelled_drawdown(test, request, well, analysis) if leaky or well.steady is not None else None
        except NotApplicable as failure:
            analysis.find(failure.finding.key, **failure.finding.values | {"well": well.name})
            continue
        if drawdown is None and not np.isnan(drawdown := drawdown_at(well, time)):
            analysis.find("steady_from_reading", well=well.name, length=drawdown, time=time)
        if drawdown is not None and not np.isnan(drawdown):
            analysis.wells.append(well.name)
            points.append((well.distance, drawdown))
    if len({distance for distance, _ in points}) < 2:
        raise NotApplicable("too_few_wells", count=len({distance for distance, _ in points}), needed=2)
    distances, drawdowns = np.array(points).T
    return analysis, distances, drawdowns


def _pair_transmissivity(rate: float, distances: np.ndarray, drawdowns: np.ndarray) -> float:
    fall = drawdowns[0] - drawdowns[1]
    return rate * np.log(distances[1] / distances[0]) / (2 * np.pi * fall) if fall > 0 else np.nan


def _pairs(analysis: Analysis, distances: np.ndarray) -> list[tuple[list[int], dict]]:
    return [
        ([near, far], {"near": analysis.wells[near], "far": analysis.wells[far]})
        for near, far in combinations(range(min(len(distances), _MOST_WELLS_PAIRED)), 2)
        if distances[far] > distances[near]
    ]


def thiem(test: PumpingTest, request: Request) -> Analysis:
    analysis, distances, drawdowns = _profile(test, request, leaky=False)
    line = Line.through(distances, drawdowns)
    enter_line(analysis, line, test.rates[0], -2)
    analysis.traces = [Trace("", distances, drawdowns, line(distances))]
    for pair, names in _pairs(analysis, distances):
        analysis.pairs.append(
            names | {"transmissivity": _pair_transmissivity(test.rates[0], distances[pair], drawdowns[pair])}
        )
    return analysis


def dupuit(test: PumpingTest, request: Request) -> Analysis:
    return thiem(test.corrected(), request)


def de_glee(test: PumpingTest, request: Request) -> Analysis:
    """s = Q K₀(r/L) / (2πT)."""
    analysis, distances, drawdowns = _profile(test, request, leaky=True)

    def predict(logs: np.ndarray) -> np.ndarray:
        return test.rates[0] * special.k0(distances / np.exp(logs[1])) / (2 * np.pi * np.exp(logs[0]))

    shapes = [np.array([0, np.log(distances[-1]) + power]) for power in np.arange(-3, 12, 0.5)]
    fit = least_squares(predict, drawdowns, best_starts(predict, drawdowns, shapes, np.array([1, 0]))[0])
    fit.report(analysis, {"transmissivity": (1, 0), "resistance": (-1, 2), "leakage_factor": (0, 1)})
    analysis.traces = [Trace("", distances, drawdowns, predict(fit.logs))]
    return analysis


def hantush_jacob(test: PumpingTest, request: Request) -> Analysis:
    """The line near the well. Far wells are dropped until r/L ≤ 0.05, while three distances remain."""
    analysis, distances, drawdowns = _profile(test, request, leaky=True)
    for reach in np.unique(distances)[::-1]:
        used = distances <= reach
        line = Line.through(distances[used], drawdowns[used])
        transmissivity, factor = enter_line(analysis, line, test.rates[0], -2), line.zero / _HANTUSH_JACOB_FACTOR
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
    rate, factor = test.rates[0], np.nan
    if request.water_table_fall is None or request.bed_yield is None:
        factor = de_glee(test, request).values["leakage_factor"]
        if np.isnan(factor):
            raise NotApplicable("needs_fall")
        analysis.find("leakage_from_de_glee")

    def leaked(pair: list[int]) -> float:
        radius = distances[pair[0]] + np.diff(distances[pair])[0] / 3
        if request.water_table_fall is None or request.bed_yield is None:
            return rate * (1 - radius / factor * special.k1(radius / factor))
        return np.pi * radius**2 * request.water_table_fall * request.bed_yield

    def transmissivity(pair: list[int]) -> float:
        return (
            _pair_transmissivity(rate - leaked(pair), distances[pair], drawdowns[pair])
            if leaked(pair) < rate
            else np.nan
        )

    analysis.pairs = [names | {"transmissivity": transmissivity(pair)} for pair, names in _pairs(analysis, distances)]
    widest = [0, len(distances) - 1]
    if np.isnan(transmissivity(widest)):
        raise NotApplicable("wrong_slope" if leaked(widest) < rate else "leaks_too_much")
    analysis.values, analysis.workings = {"transmissivity": transmissivity(widest)}, {"leaked": leaked(widest)}
    analysis.traces = [Trace("", distances, drawdowns, Line.through(distances[widest], drawdowns[widest])(distances))]
    return analysis
