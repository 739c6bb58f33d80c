"""Methods that treat one well at a time, and what they share."""

from collections.abc import Callable

import numpy as np

from pinder.pumptest.methods.records import Analysis, Finding, NotApplicable, PumpingTest, Request, Well

Method = Callable[[PumpingTest, Request], Analysis]
_LEAST_LOCAL_READINGS = 5


def for_each_well(analyse: Callable[[PumpingTest, Request, Well], Analysis]) -> Method:
    """Several wells give their own `parts`, and the geometric mean of those as the values."""

    def method(test: PumpingTest, request: Request) -> Analysis:
        parts, failures = [], []
        for well in (well for well in test.wells if well.time.size):
            try:
                parts.append(analyse(test, request, well))
            except NotApplicable as failure:
                failures.append(Finding(failure.finding.key, failure.finding.values | {"well": well.name}))
        if not parts:
            key, values = failures[0] if failures else Finding("too_few", {"count": 0, "needed": 2})
            raise NotApplicable(key, **values)
        whole = parts[0] if len(parts) == 1 else _averaged(parts)
        whole.findings += failures
        return whole

    return method


def _averaged(parts: list[Analysis]) -> Analysis:
    whole = Analysis(parts[0].method, [part.wells[0] for part in parts], abscissa=parts[0].abscissa, parts=parts)
    whole.values = {name: geometric_mean([part.values[name] for part in parts]) for name in parts[0].values}
    whole.traces = [trace for part in parts for trace in part.traces]
    whole.findings = [Finding(key, values | {"well": part.wells[0]}) for part in parts for key, values in part.findings]
    whole.find("mean_of_wells", count=len(parts))
    return whole


def geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def at_first_rate(test: PumpingTest, request: Request, well: Well) -> Well:
    """The readings in the request's window that were taken before the rate changed."""
    start, end = request.window
    return well.keeping(well.between(start, min(end, test.first_change)))


def local_slope(well: Well, time: float, powers: tuple[int, ...], reach: float) -> tuple[float, float, np.ndarray]:
    """Drawdown and slope a log cycle at `time`, from a polynomial in log t; and the readings it went through."""
    offset = np.log10(well.time / time)
    if len(np.unique(offset)) < len(powers):
        raise NotApplicable("too_few", count=len(np.unique(offset)), needed=len(powers))
    distances = np.unique(np.abs(offset))
    near = np.abs(offset) <= max(reach, distances[min(_LEAST_LOCAL_READINGS, len(distances)) - 1])
    drawdown, slope, *_ = np.linalg.lstsq(offset[near, np.newaxis] ** np.array(powers), well.drawdown[near])[0]
    return float(drawdown), float(slope), near


def drawdown_at(well: Well, time: float) -> float:
    """Interpolated in log time; NaN outside the readings."""
    if not (well.between(time, np.inf).any() and well.between(0, time).any()):
        return np.nan
    return float(np.interp(np.log(time), np.log(well.time), well.drawdown))


def time_of(well: Well, drawdown: float) -> float:
    """When the readings first reach a drawdown; NaN if that is outside them."""
    reached = np.flatnonzero(well.drawdown >= drawdown)
    if not reached.size or reached[0] == 0:
        return np.nan
    pair = slice(reached[0] - 1, reached[0] + 1)
    return float(np.exp(np.interp(drawdown, well.drawdown[pair], np.log(well.time[pair]))))
