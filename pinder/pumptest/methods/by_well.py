"""Methods that treat one well at a time, and what they share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods.records import Analysis, Finding, NotApplicable, PumpingTest, Request, Well

Method = Callable[[PumpingTest, Request], Analysis]
_LEAST_LOCAL_READINGS = 5


class Tangent(NamedTuple):
    """The drawdown and its slope a log cycle at one time. `near` marks the readings that gave them."""

    drawdown: float
    slope: float
    near: np.ndarray


def for_each_well(analyse: Callable[[PumpingTest, Request, Well], Analysis]) -> Method:
    """Several wells give their own `parts`, and the geometric mean of those as the values."""

    def method(test: PumpingTest, request: Request) -> Analysis:
        parts = []
        failures = []
        for well in test.wells:
            if not well.time.size:
                continue
            try:
                parts.append(analyse(test, request, well))
            except NotApplicable as failure:
                failures.append(failure.finding.in_well(well.name))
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
    whole.findings = [finding.in_well(part.wells[0]) for part in parts for finding in part.findings]
    whole.find("mean_of_wells", count=len(parts))
    return whole


def geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def require_two_distances(distances: Iterable[float]) -> None:
    """Raises NotApplicable unless the wells give a profile."""
    count = len(set(distances))
    if count < 2:
        raise NotApplicable("too_few_wells", count=count, needed=2)


def before_first_change(test: PumpingTest, well: Well) -> Well:
    """All the readings under the first rate."""
    return well.keeping(well.between(0, test.first_change))


def at_first_rate(test: PumpingTest, request: Request, well: Well) -> Well:
    """The readings in the request's window that were taken before the rate changed."""
    start, end = request.window
    return well.keeping(well.between(start, min(end, test.first_change)))


def local_slope(well: Well, time: float, powers: tuple[int, ...], reach: float) -> Tangent:
    """From a polynomial in log t through the readings within `reach` log cycles, or else through the nearest few."""
    offset = np.log10(well.time / time)
    count = len(np.unique(offset))
    if count < len(powers):
        raise NotApplicable("too_few", count=count, needed=len(powers))
    nearest_few = np.unique(np.abs(offset))[:_LEAST_LOCAL_READINGS]
    near = np.abs(offset) <= max(reach, nearest_few[-1])
    terms = offset[near, np.newaxis] ** np.array(powers)
    coefficients, *_ = np.linalg.lstsq(terms, well.drawdown[near])
    return Tangent(float(coefficients[0]), float(coefficients[1]), near)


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
