"""Whether a column of dates has the day or the month first."""

import re

import numpy as np

from pinder.cards.tables.moments import ORDERS, Written

_PATTERNS = {"DMY": r"dd?\W?mm?\W?(yy|aa)", "MDY": r"mm?\W?dd?\W?(yy|aa)", "YMD": r"(yy|aa)\W?mm?\W?d"}
_LONGEST_BREAK = 27  # days; less than any month


def day_month_order(written: Written, heading: str, has_clock: bool) -> str:
    """The one order that the heading gives or the whole column allows; empty if there are several."""
    for order, pattern in _PATTERNS.items():
        if re.search(pattern, heading.lower()):
            return order
    days = {order: written.days(order)[written.has_date] for order in ORDERS}
    impossible = {order: int(np.isnan(days[order]).sum()) for order in ORDERS}
    orders = [order for order in ORDERS if impossible[order] == 0]
    if not orders:
        return min(ORDERS, key=lambda order: impossible[order])  # its faulty dates will be named

    # A year of two digits seldom comes first: that order stays in the running only if it makes the record much shorter.
    longest_span = max(np.ptp(days[order]) for order in orders)
    if len(orders) > 1 and "YMD" in orders and 10 * np.ptp(days["YMD"]) >= longest_span:
        orders.remove("YMD")

    steps = {order: np.diff(days[order]) for order in orders}
    orders = [order for order in orders if _runs_one_way(steps[order])] or orders
    first = orders[0]
    if all(np.array_equal(days[order], days[first]) for order in orders):
        return first

    # A logger's readings run on from one day to the next, and not from one day of each month.
    is_timed = has_clock or not np.isnan(written.seconds).all()
    is_logged = is_timed and (steps[first] == 0).mean() > 0.5
    unbroken = [order for order in orders if np.abs(steps[order]).max(initial=0) < _LONGEST_BREAK]
    return unbroken[0] if is_logged and len(unbroken) == 1 else ""


def _runs_one_way(steps: np.ndarray) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())
