"""Telling a gap in a record from the uneven spacing of its readings."""

import math

import numpy as np

from pinder.cards.keywords.script import Script, Statement, Table

_FEWEST_INTERVALS = 8  # to show a schedule
_ON_SCHEDULE = 0.7  # the share of the intervals that must keep it
_LEEWAY = 0.15  # enough for months of 28 to 31 days
_MISSED_READING = 1.5
_UNEVEN_GAP = 5
_SEASON = 90  # days


def regular_step(days: np.ndarray) -> float | None:
    """The interval that most of the readings keep to, if there is one."""
    intervals = np.diff(days)
    if len(intervals) < _FEWEST_INTERVALS:
        return None
    step = float(np.median(intervals))
    return step if np.mean(np.abs(intervals - step) <= _LEEWAY * step) >= _ON_SCHEDULE else None


def is_daily(days: np.ndarray) -> bool:
    """Whether most readings are a day apart, or closer."""
    return bool(np.median(np.diff(days)) <= 1 + _LEEWAY)


def longest_bridged(days: np.ndarray) -> float:
    """The longest interval, in days, that is no gap. Occasional gaugings are allowed a season."""
    if (step := regular_step(days)) is not None:
        return _MISSED_READING * step
    return max(_UNEVEN_GAP * float(np.median(np.diff(days))), _SEASON)


def spans_left_out(table: Table) -> np.ndarray:
    """For each interval between rows, whether a row inside it was left out for a missing value."""
    return np.diff(np.searchsorted(sorted(table.left_out), table.lines)) > 0


def check_hydrograph(script: Script, card: Statement) -> None:
    """A hydrograph's times must rise. A gap stops a dated record; in plain hours it may be meant, and is a warning."""
    table = card.table
    hours = np.diff(table["TIME"])
    if (hours <= 0).any():
        script.reject_rows(table, np.r_[False, hours <= 0], "TIME must be greater than in the row above")
        return
    is_dated = table.dates is not None
    is_gap = hours > card.get("GAP", 24 * longest_bridged(table["TIME"] / 24))
    if not is_dated and "GAP" not in card:
        is_gap &= np.r_[False, ~is_gap[:-1]] & np.r_[~is_gap[1:], False]  # else the spacing only widens
    is_gap &= table["DISCHARGE"][:-1] + table["DISCHARGE"][1:] > 0
    if is_gap.any():
        row = int(is_gap.argmax())
        message = f"TIME leaves a gap of {hours[row]:.4g} hours, in which the flow is not known"
        hint = f"GAP={math.ceil(hours[is_gap].max())} accepts a straight line across it"
        script.findings.append(script.at_row("error" if is_dated else "warning", table, row + 1, message, hint))
