"""Base flow under a hydrograph. Times are in days; volumes are in the flows' unit times a day."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pinder.budget import Budget
from pinder.recharge.recession.baseflow import YEAR

_BLOCK_DAYS = 5
_TURNING_FACTOR = 0.9
_DAYS_OF_YEAR = 365


@dataclass(frozen=True, eq=False)
class Line:
    """A line of base flow, straight between its turning points and undefined outside them."""

    days: np.ndarray
    flows: np.ndarray


@dataclass(frozen=True, eq=False)
class Separation:
    """`base` is NaN at readings that no line reaches, and `budget` covers only the `days` that lines do.

    Those fall on `days_of_year` different days of the year.
    """

    base: np.ndarray
    days: float
    days_of_year: float
    mean_base_flow: float
    budget: Budget

    @property
    def index(self) -> float:
        """The base-flow index: base flow over streamflow. NaN for a stream that never flows."""
        return self.budget.outflows["base_flow"] / (self.budget.entered or np.nan)


Method = Callable[[np.ndarray, np.ndarray], Line]


def natermann_line(days: np.ndarray, flows: np.ndarray, drained_days: float = np.inf) -> Line:
    """Through the minima, and level beyond them. It follows a flow that has not risen in `drained_days`."""
    has_risen = np.r_[True, np.diff(flows) > 0]
    last_rise = np.maximum.accumulate(np.where(has_risen, days, -np.inf))
    on_line = _minima(flows) | (days - last_rise >= drained_days)
    turning_days = np.union1d(days[on_line], days[[0, -1]])
    return Line(turning_days, np.interp(turning_days, days[on_line], flows[on_line]))


def _minima(flows: np.ndarray) -> np.ndarray:
    """Equal readings in a row count as one, so that a flat crest or a step is no minimum."""
    is_new = np.r_[True, np.diff(flows) != 0]
    levels = np.r_[np.inf, flows[is_new], np.inf]
    is_low = (levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])
    return is_low[np.cumsum(is_new) - 1]


def smoothed_minima_line(days: np.ndarray, flows: np.ndarray) -> Line:
    """The Institute of Hydrology's (1980) line through the least daily flow of each five days.

    Such a minimum is a turning point if 0.9 of it exceeds neither of its neighbours.
    """
    day_numbers, days, flows = _daily_means(days, flows)
    blocks = day_numbers // _BLOCK_DAYS
    by_block_then_flow = np.lexsort((flows, blocks))
    _, block_starts = np.unique(blocks, return_index=True)
    lowest = by_block_then_flow[block_starts]
    whole_blocks = (day_numbers[-1] + 1) // _BLOCK_DAYS
    lowest = lowest[blocks[lowest] < whole_blocks]
    minima = flows[lowest]
    lower_neighbour = np.minimum(minima[:-2], minima[2:])
    is_turning = _TURNING_FACTOR * minima[1:-1] <= lower_neighbour
    turning = lowest[1:-1][is_turning]
    return Line(days[turning], flows[turning])


def _daily_means(days: np.ndarray, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each day's number from 0, the time of its middle reading, and its mean flow."""
    leeway = min(float(np.median(np.diff(days))), 1.0) / 2  # for a reading taken a little early
    whole_days = np.floor(days - days[0] + leeway).astype(np.int64)
    numbers, firsts, counts = np.unique(whole_days, return_index=True, return_counts=True)
    middles = days[firsts + counts // 2]
    means = np.add.reduceat(flows, firsts) / counts
    return numbers, middles, means


def unbroken_stretches(is_gap: np.ndarray) -> list[np.ndarray]:
    """The rows of each stretch of a record. `is_gap` marks the intervals between its rows."""
    rows = np.arange(len(is_gap) + 1)
    return np.split(rows, np.flatnonzero(is_gap) + 1)


def separate(days: np.ndarray, flows: np.ndarray, is_gap: np.ndarray, method: Method) -> Separation:
    """Each unbroken stretch by itself. `is_gap` marks the intervals between readings that nothing may cross."""
    base = np.full(len(days), np.nan)
    streamflow = 0.0
    base_flow = 0.0
    direct_runoff = 0.0
    separated_days = 0.0
    for rows in unbroken_stretches(is_gap):
        if len(rows) < 2:
            continue
        line = method(days[rows], flows[rows])
        if len(line.days) < 2:
            continue
        rows = rows[(days[rows] >= line.days[0]) & (days[rows] <= line.days[-1])]
        base[rows] = np.minimum(np.interp(days[rows], line.days, line.flows), flows[rows])
        streamflow += float(np.trapezoid(flows[rows], days[rows]))
        base_flow += float(np.trapezoid(base[rows], days[rows]))
        direct_runoff += _volume_above(line, days[rows], flows[rows])
        separated_days += float(np.ptp(line.days))
    budget = Budget({"streamflow": streamflow}, {"base_flow": base_flow, "direct_runoff": direct_runoff})
    if is_gap.any() and separated_days:
        days_of_year, mean_base_flow = _over_the_year(days, base, is_gap)
    else:
        days_of_year = min(separated_days, YEAR)
        mean_base_flow = base_flow / separated_days if separated_days else np.nan
    return Separation(base, separated_days, days_of_year, mean_base_flow, budget)


def _over_the_year(days: np.ndarray, base: np.ndarray, is_gap: np.ndarray) -> tuple[float, float]:
    """How many days of the year have a base flow, and its mean with each of them counted once.

    A plain mean would lean towards the seasons that the gaps spared.
    """
    means = (base[1:] + base[:-1]) / 2
    spans = np.where(is_gap | np.isnan(means), 0, np.diff(days))
    width = YEAR / _DAYS_OF_YEAR
    edges = np.arange(days[0], days[-1] + width, width)

    def by_day_of_year(amounts: np.ndarray) -> np.ndarray:
        cumulative = np.r_[0, np.cumsum(amounts)]
        daily = np.diff(np.interp(edges, days, cumulative))
        return np.bincount(np.arange(len(daily)) % _DAYS_OF_YEAR, daily)

    covered = by_day_of_year(spans)
    volumes = by_day_of_year(spans * np.nan_to_num(means))
    years = np.maximum(covered / width, 1)
    days_of_year = float((covered / years).sum())
    return days_of_year, float((volumes / years).sum()) / days_of_year


def _volume_above(line: Line, days: np.ndarray, flows: np.ndarray) -> float:
    """From the turning points, not from the base flow of each reading, so that the budget tests the latter."""
    dips = np.maximum(np.interp(days, line.days, line.flows) - flows, 0)
    volume = np.trapezoid(flows + dips, days) - np.trapezoid(line.flows, line.days)
    return max(float(volume), 0.0)
