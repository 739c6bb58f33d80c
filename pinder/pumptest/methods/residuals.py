"""What a fit leaves over: wild readings, and whether the rest lie in a pattern."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods.records import PumpingTest, Well

_SUMMARY_READINGS = 36
_LEAST_A_PERIOD = 6
_WILD_SCATTERS = 8.0  # times the usual difference between neighbours
_WILD_SHARE = 0.04  # of the well's large drawdowns
_WILD_ERROR = 0.1  # of the drawdown expected then
_NEIGHBOURS = 15


class Summary(NamedTuple):
    """A well with a few dozen readings at most, and a residual for each."""

    well: Well
    residuals: np.ndarray

    @property
    def squares(self) -> float:
        return self.residuals @ self.residuals


def wild_readings(test: PumpingTest, well: Well, residuals: np.ndarray) -> np.ndarray:
    """How far each reading stands out from both its neighbours; 0 where that is within the scatter."""
    jumps = np.zeros(residuals.shape)
    if residuals.size < _LEAST_A_PERIOD:
        return jumps
    for _, rows in test.periods(well):
        steps = np.diff(residuals[rows])
        if steps.size < 3:
            continue
        turns_back = steps[:-1] * steps[1:] < 0
        lesser_step = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:]))
        jumps[rows[1:-1]] = np.where(turns_back, lesser_step, 0)
        # A reading at either end has one neighbour, and a misfit also grows towards the ends, but by degrees.
        for end, inward in ((rows[0], steps), (rows[-1], steps[::-1])):
            if abs(inward[0]) > _WILD_SCATTERS * np.abs(inward[1:3]).max():
                jumps[end] = abs(inward[0])
    scatter = np.median(np.abs(np.diff(residuals)))
    least = max(_WILD_SCATTERS * scatter, _WILD_SHARE * np.quantile(np.abs(well.drawdown), 0.8))
    jumps[jumps <= np.maximum(least, _WILD_ERROR * np.abs(well.drawdown - residuals))] = 0
    for row in np.flatnonzero(jumps):  # errors often grow with the drawdown, so judge by the scatter nearby too
        nearby = residuals[max(row - _NEIGHBOURS, 0) : row + _NEIGHBOURS + 1]
        if jumps[row] <= _WILD_SCATTERS * np.median(np.abs(np.diff(nearby))):
            jumps[row] = 0
    for end, jump in _wild_ends(test, well).items():
        jumps[end] = jump
    return jumps


def _wild_ends(test: PumpingTest, well: Well) -> dict[int, float]:
    """A gross slip at either end drags the fit after it, and so is judged on the readings themselves."""
    by_period = [rows for _, rows in test.periods(well)]
    from_first = by_period[0]
    from_last = by_period[-1][::-1]
    largest_swing = max(np.ptp(other.drawdown) for other in test.wells)
    jumps = {}
    for rows in (from_first[:4], from_last[:4]):
        if rows.size < 4:
            continue
        steps = np.abs(np.diff(well.drawdown[rows]))
        slopes = steps / np.abs(np.diff(np.log(well.time[rows]))).clip(1e-9)
        is_abrupt = steps[0] > 4 * steps[1:].max() and slopes[0] > 4 * slopes[1:].max()
        swing_of_the_rest = np.ptp(np.delete(well.drawdown, rows[0]))
        is_gross = steps[0] > max(swing_of_the_rest / 2, largest_swing / 4)
        may_be_storage = rows[0] == 0 and 0 <= well.drawdown[0] < well.drawdown[1]
        if is_abrupt and is_gross and not may_be_storage:
            jumps[int(rows[0])] = float(steps[0])
    return jumps


def summarised(test: PumpingTest, well: Well, residuals: np.ndarray) -> Summary:
    """A long record as a few dozen readings, even in log time within each period, each with its neighbours' residual.

    A logger's errors are not independent, and by their number alone would make any ripple significant.
    """
    if well.time.size <= _SUMMARY_READINGS:
        return Summary(well, residuals)
    periods = test.periods(well)
    share = max(_SUMMARY_READINGS // len(periods), _LEAST_A_PERIOD)
    groups = []
    for start, rows in periods:
        elapsed = well.time[rows] - start
        edges = np.geomspace(elapsed[0], elapsed[-1], share + 1)[1:-1]
        groups += [group for group in np.split(rows, np.searchsorted(elapsed, edges)) if group.size]
    middles = np.array([group[group.size // 2] for group in groups])
    odd_groups = [group if group.size % 2 else group[1:] for group in groups]  # centred on their middles
    typical = np.array([np.median(residuals[group]) for group in odd_groups])
    drawdown = well.drawdown[middles] - residuals[middles] + typical
    return Summary(replace(well, time=well.time[middles], drawdown=drawdown), typical)


def pattern_score(residuals: list[np.ndarray]) -> float:
    """By how many standard deviations neighbours are more alike than chance makes them (von Neumann's ratio)."""
    joined = np.concatenate(residuals)
    steps = np.concatenate([np.diff(in_well) for in_well in residuals])
    if steps.size < 4 or not joined.any():
        return 0.0
    ratio = np.mean(steps**2) / np.mean(joined**2)
    return float((1 - ratio / 2) * np.sqrt(joined.size))
