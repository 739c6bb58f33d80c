"""Whether a column of dates has the day or the month first."""

import re

import numpy as np

from pinder.cards.tables.moments import ORDERS, Written

_PATTERNS = {"DMY": r"dd?\W?mm?\W?(yy|aa)", "MDY": r"mm?\W?dd?\W?(yy|aa)", "YMD": r"(yy|aa)\W?mm?\W?d"}
_MONTH = 27  # days, at the least


def day_month_order(written: Written, heading: str, has_clock: bool) -> str:
    """The one order that the heading gives or the whole column allows; empty if there are several."""
    for order, pattern in _PATTERNS.items():
        if re.search(pattern, heading.lower()):
            return order
    readings = {order: written.days(order)[written.has_date] for order in ORDERS}
    faults = {order: int(np.isnan(days).sum()) for order, days in readings.items()}
    readings = {order: np.nan_to_num(days) for order, days in readings.items() if faults[order] == min(faults.values())}
    if min(faults.values()):
        return next(iter(readings))  # its faulty dates will be named
    # A year of two digits seldom comes first: that order stays in the running only if it makes the record much shorter.
    spans = {order: np.ptp(days) for order, days in readings.items()}
    if len(readings) > 1 and "YMD" in readings and 10 * spans["YMD"] >= max(spans.values()):
        del readings["YMD"]
    steps = {order: np.diff(days) for order, days in readings.items()}
    orders = [order for order, step in steps.items() if (step >= 0).all() or (step <= 0).all()] or list(steps)
    if all(np.array_equal(readings[order], readings[orders[0]]) for order in orders):
        return orders[0]
    # A logger's readings run on from one day to the next, and not from one day of each month.
    is_logged = (has_clock or not np.isnan(written.seconds).all()) and (steps[orders[0]] == 0).mean() > 0.5
    unbroken = [order for order in orders if np.abs(steps[order]).max(initial=0) < _MONTH]
    return unbroken[0] if is_logged and len(unbroken) == 1 else ""
