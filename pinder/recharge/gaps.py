"""Telling a gap in a record from the uneven spacing of its readings."""

import math

import numpy as np

from pinder.cards.diagnostics import Severity
from pinder.cards.keywords.script import Script, Statement, Table
from pinder.messages import msg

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
    is_on_schedule = np.abs(intervals - step) <= _LEEWAY * step
    return step if is_on_schedule.mean() >= _ON_SCHEDULE else None


def is_daily(days: np.ndarray) -> bool:
    """Whether most readings are a day apart, or closer."""
    return bool(np.median(np.diff(days)) <= 1 + _LEEWAY)


def longest_bridged(days: np.ndarray) -> float:
    """The longest interval, in days, that is no gap. Occasional gaugings are allowed a season."""
    step = regular_step(days)
    if step is not None:
        return _MISSED_READING * step
    return max(_UNEVEN_GAP * float(np.median(np.diff(days))), _SEASON)


def spans_left_out(table: Table) -> np.ndarray:
    """For each interval between rows, whether a row inside it was left out for a missing value."""
    left_out_above = np.searchsorted(sorted(table.left_out), table.lines)
    return np.diff(left_out_above) > 0


def require_rising(script: Script, table: Table, column: str) -> bool:
    """Whether a column rises from each row to the next. An error is recorded where it does not."""
    fails_to_rise = np.diff(table[column], prepend=-np.inf) <= 0
    message = msg("{column} must be greater than in the row above", column=column)
    script.reject_rows(table, fails_to_rise, message, columns=(column,))
    return not fails_to_rise.any()


def check_hydrograph(script: Script, card: Statement) -> None:
    """A hydrograph's times must rise. A gap stops a dated record; in plain hours it may be meant, and is a warning."""
    table = card.table
    if not require_rising(script, table, "TIME"):
        return
    hours = np.diff(table["TIME"])
    is_dated = table.dates is not None
    is_gap = hours > card.get("GAP", 24 * longest_bridged(table["TIME"] / 24))
    if not is_dated and "GAP" not in card:
        # A long interval at either end, or beside another, only shows that the spacing widens.
        follows_short = np.r_[False, ~is_gap[:-1]]
        precedes_short = np.r_[~is_gap[1:], False]
        is_gap &= follows_short & precedes_short
    has_flow = table["DISCHARGE"][:-1] + table["DISCHARGE"][1:] > 0
    is_gap &= has_flow
    if not is_gap.any():
        return
    row = int(is_gap.argmax())
    message = msg("TIME leaves a gap of {hours:.4g} hours, in which the flow is not known", hours=hours[row])
    hint = msg("GAP={hours} accepts a straight line across it", hours=math.ceil(hours[is_gap].max()))
    severity: Severity = "error" if is_dated else "warning"
    script.findings.append(script.at_row(severity, table, row + 1, message, hint, ("TIME",)))
