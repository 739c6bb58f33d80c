"""Jacob's straight lines, Theis's recovery and Chow's tangent (Kruseman and de Ridder, 3.2.2 to 3.2.4)."""

from dataclasses import replace

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import at_first_rate, drawdown_at, for_each_well, local_slope
from pinder.pumptest.methods.efficiency import enter_line_efficiency
from pinder.pumptest.methods.fitting import Line, invert
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well
from pinder.pumptest.methods.stretch import JACOB_FACTOR, LARGEST_U, LEAST_READINGS, straight_stretch

LN10 = float(np.log(10))
_TANGENT_REACH = 0.3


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
    allowed = np.concatenate(
        [well.between(request.window[0], min(request.window[1], test.first_change)) for well in wells]
    )
    xs = [well.time / divisor for well, divisor in zip(wells, divisors, strict=True)]
    x, y = np.concatenate(xs), np.concatenate([well.drawdown for well in wells])
    if (automatic := request.start is None and request.end is None) and allowed.any():
        allowed[allowed] = straight_stretch(x[allowed], y[allowed], any(well.is_near_pump for well in wells))
    line, analysis = Line.through(x[allowed], y[allowed]), Analysis(request.method, [well.name for well in wells])
    transmissivity = enter_line(analysis, line, test.rates[0])
    storativity = JACOB_FACTOR * transmissivity * line.zero * divisors[0] / wells[0].distance ** 2
    _enter_storativity(
        analysis, storativity, line.relative_error(-1, 1), JACOB_FACTOR * line.zero / (4 * x[allowed].min())
    )
    fitted = np.split(np.where(allowed, line(x), np.nan), np.cumsum([len(each) for each in xs])[:-1])
    for well, own, fit in zip(wells, xs, fitted, strict=True):
        pumping = well.between(0, test.first_change)
        analysis.traces.append(Trace(well.name, own[pumping], well.drawdown[pumping], fit[pumping]))
    analysis.workings["own_window"] = automatic
    return analysis, line


@for_each_well
def jacob(test: PumpingTest, request: Request, well: Well) -> Analysis:
    analysis, line = _against_time(test, request, [well], [1.0])
    analysis.workings["zero_time"] = line.zero
    return analysis


def jacob_composite(test: PumpingTest, request: Request) -> Analysis:
    analysis, _ = _against_time(test, request, list(test.wells), [well.distance**2 for well in test.wells])
    analysis.abscissa = "scaled_time"
    return analysis


def latest_common_time(wells: list[Well]) -> float:
    return min((well.time[-1] for well in wells if well.time.size), default=np.nan)


def jacob_distance(test: PumpingTest, request: Request) -> Analysis:
    wells = [well.keeping(well.between(0, test.first_change)) for well in test.wells]
    time = request.at or min(latest_common_time(wells), request.window[1])
    readings = [(well, drawdown) for well in wells if not np.isnan(drawdown := drawdown_at(well, time))]
    distances, drawdowns = np.array([well.distance for well, _ in readings]), np.array([s for _, s in readings])
    if len(set(distances)) < 2:
        raise NotApplicable("too_few_wells", count=len(set(distances)), needed=2)
    line = Line.through(distances, drawdowns)
    analysis = Analysis(request.method, [well.name for well, _ in readings], abscissa="distance")
    transmissivity = enter_line(analysis, line, test.rates[0], -2)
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
    stop, last_rate = test.rate_starts[-1], test.rates[-2]
    well = well.keeping(~well.between(0, stop))
    ratio = 10 ** np.clip(
        sum(change / last_rate * np.log10(well.time - start) for start, change in test.rate_steps), -99, 99
    )
    used, automatic = well.between(*request.window), request.start is None and request.end is None
    whole = next(each for each in test.wells if each.name == well.name)
    try:  # u needs S, which only the pumping period gives
        own = _against_time(test, Request("JACOB"), [whole], [1.0])[0].values
        u = well.distance**2 * own["storativity"] / (4 * own["transmissivity"] * (well.time - stop))
    except NotApplicable:
        u = np.full(well.time.shape, np.nan)
    if automatic and used.sum() > LEAST_READINGS:
        settled = u <= LARGEST_U if not np.isnan(u).any() else np.arange(u.size) >= u.size // 3
        used = settled | (np.arange(u.size) >= u.size - LEAST_READINGS)
    line, analysis = Line.through(ratio[used], well.drawdown[used]), Analysis(request.method, [well.name])
    enter_line(analysis, line, last_rate)
    if not well.is_from_stop:
        analysis.workings["storage_ratio"] = line.zero
    analysis.workings["own_window"] = automatic
    analysis.workings |= {"first_time": well.time[used][0], "last_time": well.time[used][-1]}
    if not (largest_u := u[used][0]) <= LARGEST_U:
        analysis.find("u_unknown" if np.isnan(largest_u) else "u_too_large", u=largest_u)
    analysis.abscissa = "time_ratio"
    analysis.traces = [Trace(well.name, ratio, well.drawdown, np.where(used, line(ratio), np.nan))]
    return analysis


@for_each_well
def chow(test: PumpingTest, request: Request, well: Well) -> Analysis:
    """F(u) = s / Δs = W(u) exp(u) / ln 10 at one point: by default near F = 1, where the curve still bends."""
    well = at_first_rate(test, request, well)
    if well.time.size < 3:
        raise NotApplicable("too_few", count=well.time.size, needed=3)
    if request.at is not None and np.isnan(drawdown_at(well, request.at)):
        raise NotApplicable("outside_readings")
    trials = np.unique(well.time[np.unique(np.geomspace(1, well.time.size - 2, 60).round().astype(int))])
    tangents = {
        time: local_slope(well, time, (0, 1, 2), _TANGENT_REACH) for time in ([request.at] if request.at else trials)
    }
    time = min(tangents, key=lambda time: abs(tangents[time][0] / max(tangents[time][1], 1e-30) - 1))
    drawdown, slope = request.drawdown or tangents[time][0], request.slopes.get(well.name, tangents[time][1])
    if min(drawdown, slope) <= 0:
        raise NotApplicable("wrong_slope")
    u = invert(lambda u: special.exp1(u) * np.exp(u) / LN10, drawdown / slope, 1e-100, 50)
    transmissivity = test.rates[0] * special.exp1(u) / (4 * np.pi * drawdown)
    values = {"transmissivity": transmissivity, "storativity": 4 * u * transmissivity * time / well.distance**2}
    tangent = np.where(tangents[time][2], drawdown + slope * np.log10(well.time / time), np.nan)
    workings = {"at": time, "drawdown": drawdown, "slope": slope, "u": u}
    return Analysis(
        request.method, [well.name], values, {}, workings, traces=[Trace(well.name, well.time, well.drawdown, tangent)]
    )
