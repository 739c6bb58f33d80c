"""Jacob's straight lines, Theis's recovery and Chow's tangent (Kruseman and de Ridder, 3.2.2 to 3.2.4)."""

from dataclasses import replace

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import (
    at_first_rate,
    before_first_change,
    drawdown_at,
    for_each_well,
    local_slope,
    require_two_distances,
)
from pinder.pumptest.methods.efficiency import enter_line_efficiency
from pinder.pumptest.methods.fitting import Line, invert
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well, split_by_well
from pinder.pumptest.methods.stretch import JACOB_FACTOR, LARGEST_U, LEAST_READINGS, straight_stretch

LN10 = float(np.log(10))
_TANGENT_REACH = 0.3  # log cycles on each side
_PARABOLA = (0, 1, 2)  # powers of log t


def enter_line(analysis: Analysis, line: Line, rate: float, per_cycle: float = 4) -> float:
    """Enter a line and its T = ln 10 × Q / (per_cycle π slope), and return T. `per_cycle` is −2 against distance."""
    if not line.slope * per_cycle > 1e-30:
        raise NotApplicable("wrong_slope")
    transmissivity = LN10 * rate / (per_cycle * np.pi * line.slope)
    analysis.values["transmissivity"] = transmissivity
    analysis.standard_errors["transmissivity"] = transmissivity * line.relative_error(-1)
    analysis.workings |= {"slope": line.slope, "intercept": line.intercept}
    return transmissivity


def _enter_storativity(analysis: Analysis, storativity: float, relative_error: float, largest_u: float) -> None:
    analysis.values["storativity"] = storativity
    analysis.standard_errors["storativity"] = storativity * relative_error
    analysis.workings["largest_u"] = largest_u
    if largest_u > LARGEST_U * (1 + 1e-9):
        analysis.find("u_too_large", u=largest_u)


def _against_time(
    test: PumpingTest, request: Request, wells: list[Well], divisors: list[float]
) -> tuple[Analysis, Line]:
    """The line of drawdown on log(t / divisor), through all the wells."""
    start, end = request.window
    used = np.concatenate([well.between(start, min(end, test.first_change)) for well in wells])
    x_by_well = [well.time / divisor for well, divisor in zip(wells, divisors, strict=True)]
    x = np.concatenate(x_by_well)
    y = np.concatenate([well.drawdown for well in wells])
    if not request.has_window and used.any():
        is_near_pump = any(well.is_near_pump for well in wells)
        used[used] = straight_stretch(x[used], y[used], is_near_pump)
    line = Line.through(x[used], y[used])
    analysis = Analysis(request.method, [well.name for well in wells])
    transmissivity = enter_line(analysis, line, test.rates[0])
    storativity = JACOB_FACTOR * transmissivity * line.zero * divisors[0] / wells[0].distance ** 2
    largest_u = JACOB_FACTOR * line.zero / (4 * x[used].min())
    _enter_storativity(analysis, storativity, line.relative_error(-1, 1), largest_u)
    fitted_by_well = split_by_well(np.where(used, line(x), np.nan), wells)
    for well, own_x, fitted in zip(wells, x_by_well, fitted_by_well, strict=True):
        pumping = well.between(0, test.first_change)
        analysis.traces.append(Trace(well.name, own_x[pumping], well.drawdown[pumping], fitted[pumping]))
    analysis.workings["own_window"] = not request.has_window
    return analysis, line


@for_each_well
def jacob(test: PumpingTest, request: Request, well: Well) -> Analysis:
    """Drawdown on log t, where the line's zero t₀ gives S = 2.25 T t₀ / r²."""
    analysis, line = _against_time(test, request, [well], [1.0])
    analysis.workings["zero_time"] = line.zero
    return analysis


def jacob_composite(test: PumpingTest, request: Request) -> Analysis:
    """One line for all the wells, on log(t / r²)."""
    analysis, _ = _against_time(test, request, list(test.wells), [well.distance**2 for well in test.wells])
    analysis.abscissa = "scaled_time"
    return analysis


def latest_common_time(wells: list[Well]) -> float:
    """The last time that every well with readings reaches; NaN if none has any."""
    return min((well.time[-1] for well in wells if well.time.size), default=np.nan)


def jacob_distance(test: PumpingTest, request: Request) -> Analysis:
    """Drawdown at one time on log r, where the line's zero r₀ gives S = 2.25 T t / r₀²."""
    wells = [before_first_change(test, well) for well in test.wells]
    _, end = request.window
    time = request.at or min(latest_common_time(wells), end)
    read_then = [well for well in wells if not np.isnan(drawdown_at(well, time))]
    distances = np.array([well.distance for well in read_then])
    drawdowns = np.array([drawdown_at(well, time) for well in read_then])
    require_two_distances(distances)
    line = Line.through(distances, drawdowns)
    analysis = Analysis(request.method, [well.name for well in read_then], abscissa="distance")
    transmissivity = enter_line(analysis, line, test.rates[0], per_cycle=-2)
    storativity = JACOB_FACTOR * transmissivity * time / line.zero**2
    largest_u = distances.max() ** 2 * storativity / (4 * transmissivity * time)
    _enter_storativity(analysis, storativity, line.relative_error(-1, -2), largest_u)
    analysis.workings |= {"at": time, "zero_distance": line.zero}
    analysis.traces = [Trace("", distances, drawdowns, line(distances))]
    enter_line_efficiency(analysis, replace(test, wells=tuple(wells)), time)
    return analysis


@for_each_well
def recovery(test: PumpingTest, request: Request, well: Well) -> Analysis:
    """Residual drawdown on log(t/t″); after stepped rates, on the same ratio weighted by the steps."""
    if test.rates[-1] != 0:
        raise NotApplicable("never_stops")
    last_rate = test.rates[-2]
    recovering = well.keeping(~well.between(0, test.rate_starts[-1]))
    time = recovering.time
    log_ratio = sum(change / last_rate * np.log10(time - start) for start, change in test.rate_steps)
    ratio = 10 ** np.clip(log_ratio, -99, 99)
    u = _u_since_stop(test, well, time)
    used = recovering.between(*request.window)
    if not request.has_window and used.sum() > LEAST_READINGS:
        used = _settled(u)
    line = Line.through(ratio[used], recovering.drawdown[used])
    analysis = Analysis(request.method, [well.name], abscissa="time_ratio")
    enter_line(analysis, line, last_rate)
    if not well.is_from_stop:
        analysis.workings["storage_ratio"] = line.zero
    analysis.workings["own_window"] = not request.has_window
    analysis.workings |= {"first_time": time[used][0], "last_time": time[used][-1]}
    largest_u = u[used][0]
    if np.isnan(largest_u):
        analysis.find("u_unknown", u=largest_u)
    elif largest_u > LARGEST_U:
        analysis.find("u_too_large", u=largest_u)
    analysis.traces = [Trace(well.name, ratio, recovering.drawdown, np.where(used, line(ratio), np.nan))]
    return analysis


def _u_since_stop(test: PumpingTest, well: Well, time: np.ndarray) -> np.ndarray:
    """u needs S, which only the pumping period gives. NaN if that gives no line."""
    try:
        pumping, _ = _against_time(test, Request("JACOB"), [well], [1.0])
    except NotApplicable:
        return np.full(time.shape, np.nan)
    since_stop = time - test.rate_starts[-1]
    return well.distance**2 * pumping.values["storativity"] / (4 * pumping.values["transmissivity"] * since_stop)


def _settled(u: np.ndarray) -> np.ndarray:
    """The readings with a small u, or the last two thirds if u is not known; and always the last few."""
    index = np.arange(u.size)
    settled = index >= u.size // 3 if np.isnan(u).any() else u <= LARGEST_U
    return settled | (index >= u.size - LEAST_READINGS)


@for_each_well
def chow(test: PumpingTest, request: Request, well: Well) -> Analysis:
    """F(u) = s / Δs = W(u) exp(u) / ln 10 at one point: by default near F = 1, where the curve still bends."""
    well = at_first_rate(test, request, well)
    if well.time.size < 3:
        raise NotApplicable("too_few", count=well.time.size, needed=3)
    if request.at is not None and np.isnan(drawdown_at(well, request.at)):
        raise NotApplicable("outside_readings")
    time = request.at or _time_of_unit_ratio(well)
    tangent = local_slope(well, time, _PARABOLA, _TANGENT_REACH)
    drawdown = request.drawdown or tangent.drawdown
    slope = request.slopes.get(well.name, tangent.slope)
    if min(drawdown, slope) <= 0:
        raise NotApplicable("wrong_slope")
    u = invert(lambda u: special.exp1(u) * np.exp(u) / LN10, drawdown / slope, 1e-100, 50)
    transmissivity = test.rates[0] * special.exp1(u) / (4 * np.pi * drawdown)
    storativity = 4 * u * transmissivity * time / well.distance**2
    fitted = np.where(tangent.near, drawdown + slope * np.log10(well.time / time), np.nan)
    return Analysis(
        request.method,
        [well.name],
        values={"transmissivity": transmissivity, "storativity": storativity},
        workings={"at": time, "drawdown": drawdown, "slope": slope, "u": u},
        traces=[Trace(well.name, well.time, well.drawdown, fitted)],
    )


def _time_of_unit_ratio(well: Well) -> float:
    """The time of the reading at which s / Δs is nearest to 1."""

    def distance_from_one(time: float) -> float:
        tangent = local_slope(well, time, _PARABOLA, _TANGENT_REACH)
        return abs(tangent.drawdown / max(tangent.slope, 1e-30) - 1)

    rows = np.geomspace(1, well.time.size - 2, 60).round().astype(int)
    return min(np.unique(well.time[rows]), key=distance_from_one)
