"""A column of dates, clock times or durations, as seconds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.cards.keywords.grammar import Unfit
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import Duration
from pinder.cards.tables.moments import read_written
from pinder.cards.tables.numbers import Faults
from pinder.cards.tables.ordering import day_month_order
from pinder.cards.tables.packed import matrix_of, plain_numbers
from pinder.cards.units import DAY, HOUR

_EXCEL_1970 = 25569
_MOST_FAULTS = 20


@dataclass
class Times:
    """Seconds since 1970 for the `form` "date", since the first midnight for "clock", or those of a "duration"."""

    seconds: np.ndarray
    form: str
    order: str = ""
    faults: Faults = field(default_factory=dict)


def date_part_columns(body: Body) -> list[int]:
    """Those headed year, month, and if they are there, day, hour and minute."""
    places = []
    for names in words.DATE_PARTS:
        headed = [place for place, heading in enumerate(body.headings) if words.plain(heading.text) in names]
        if not headed or body.form(headed[0]) or not body.sample(headed[0]):
            break
        places.append(headed[0])
    return places if len(places) > 1 else []


def partner_columns(body: Body, place: int) -> list[int]:
    """The columns that make a time with this one: its date and its clock, in that order."""
    dates = [at for at in range(len(body.columns)) if body.holds_dates(at)]
    if place in dates:
        return [place, place + 1] if _holds_clock(body, place + 1, beside_date=True) else [place]
    if dates and _holds_clock(body, place, beside_date=True) and not _is_elapsed(body, place):
        return [min(dates, key=lambda at: abs(at - place + 0.5)), place]
    return [place]


def _holds_clock(body: Body, place: int, beside_date: bool = False) -> bool:
    if body.form(place) == "clock":
        return not (beside_date and _is_elapsed(body, place))
    sample = [cell for cell in body.sample(place) if cell.isdigit()]
    if not body.is_mostly(place, r"\d{3,4}") or not all(int(cell[-2:]) < 60 and len(cell) < 5 for cell in sample):
        return False
    heading = body.heading(place)
    if heading.names.intersection(words.CLOCK_WORDS) or "hhmm" in heading.text.lower():
        return True
    is_padded = all(len(cell) == 4 for cell in sample) and min(sample) < "1000" and not heading.unit
    return is_padded and ("time" in heading.words if beside_date else "0100" <= sample[0] < "1000")


def _is_elapsed(body: Body, place: int) -> bool:
    is_typed = any(isinstance(cell, Duration) for cell in body.sample(place))
    return is_typed or bool(set(body.heading(place).words).intersection(words.ELAPSED_WORDS))


def read_times(body: Body, places: Sequence[int], order: str, is_missing: Callable[[str], bool]) -> Times | None:
    """The time that these columns give: the parts of a date, then perhaps a clock. None for plain numbers."""
    clock = places[-1] if _holds_clock(body, places[-1]) or _holds_clock(body, places[-1], len(places) > 1) else None
    dated = [place for place in places if place != clock]
    if len(dated) == 1 and not body.form(dated[0]) and not body.holds_dates(dated[0]):
        times = _serial_dates(body, dated[0])
        if times is None and clock is None:
            return None
    else:
        times = None
    cells: Sequence[str] = []
    if dated:
        cells = _joined_parts(body, dated) if len(dated) > 1 else body.cells(dated[0])
    if dated and times is None:
        times = _dates(body, cells, body.heading(dated[0]).text, order)
    if times is not None:
        times.faults = _faults(cells, times.seconds, is_missing, "no date")
    if clock is None:
        return times
    cells = body.cells(clock)
    if not body.form(clock):
        cells = [f"{cell[:-2]:0>2}:{cell[-2:]:0>2}" if cell.isdigit() else cell for cell in cells]
    seconds = read_written(cells).seconds + _milliseconds(body, clock + 1)
    faults = _faults(cells, seconds, is_missing, "no clock time")
    if times is None:
        times = _undated(body, clock, seconds)
    else:
        times.seconds = _on_days(body, times.seconds, seconds)
    times.faults |= faults
    return times


def stamped_times(body: Body, elapsed: np.ndarray) -> Times | None:
    """The dates of a logger's elapsed seconds, which are finer than its stamps. None unless those are plain to read."""
    if body.stamps is None:
        return None
    written = read_written(body.cells(body.stamps))
    order = day_month_order(written, "", has_clock=True)
    starts = written.days(order) * DAY + written.seconds - elapsed if order else [np.nan]
    return None if np.isnan(starts[0]) else Times(starts[0] + elapsed, "date", order)


def _faults(cells: Sequence[str], seconds: np.ndarray, is_missing: Callable[[str], bool], what: str) -> Faults:
    rows = [row for row in np.flatnonzero(np.isnan(seconds)).tolist() if not is_missing(cells[row])]
    return {row: Unfit(f'reads "{cells[row][:40]}", which is {what}') for row in rows[:_MOST_FAULTS]}


def _joined_parts(body: Body, places: Sequence[int]) -> list[str]:
    cells = []
    for parts in zip(*map(body.cells, places), strict=True):
        year, month, day, hour, minute = (*parts, *("1", "0", "0")[len(parts) - 2 :])[:5]
        month = str(words.MONTH_NUMBERS.get(month.lower(), month))
        cells.append(f"{year}-{month:0>2}-{day:0>2} {hour:0>2}:{minute:0>2}" if any(parts) else "")
    return cells


def _serial_dates(body: Body, place: int) -> Times | None:
    """Excel's count of days, as a cell shows when it has lost its format."""
    is_serial = body.is_mostly(place, r"[1-6]\d{4}([.,]\d+)?")
    if not body.heading(place).names.intersection(words.DATE_WORDS) or not is_serial:
        return None
    cells = [cell.replace(",", ".") if re.fullmatch(r"\d{5}([.,]\d+)?", cell) else "nan" for cell in body.cells(place)]
    body.report("note", f'the numbers under "{body.heading(place).text}" are read as Excel\'s dates')
    return Times(np.round((np.array(cells, float) - _EXCEL_1970) * DAY, 1), "date")


def _dates(body: Body, cells: Sequence[str], heading: str, order: str) -> Times:
    written = read_written(cells)
    if written.is_open.any() and not order:
        beside = [place for place in range(len(body.columns)) if body.form(place) == "clock"]
        order = day_month_order(written, heading, has_clock=bool(beside))
        if not order:
            example = cells[int(np.argmax(written.is_open))]
            message = f'in dates like "{example}", day and month could be either way round'
            raise refusal(message, body.file, "add DATES=DMY, DATES=MDY or DATES=YMD")
        body.report("note", f"dates are read in the order {order}, the only one that fits the whole column")
    zone = written.zone - written.zone[np.argmax(written.has_date)]
    return Times(written.days(order or "YMD") * DAY + np.nan_to_num(written.seconds) - zone, "date", order)


def _milliseconds(body: Body, place: int) -> np.ndarray | float:
    """Solinst keeps them in a column after the clock."""
    if body.heading(place).text != "ms":
        return 0.0
    return np.nan_to_num(plain_numbers(matrix_of(body.cells(place)), ".")) / 1000


def _undated(body: Body, place: int, seconds: np.ndarray) -> Times:
    heading = body.heading(place)
    sample = body.sample(place)
    known = seconds[~np.isnan(seconds)]
    has_two_parts = all(cell.count(":") == 1 for cell in sample)
    if has_two_parts and re.search(r"(?<![:\w])(mm?|min):s", heading.text.lower() + " " + heading.stated_unit.lower()):
        return Times(seconds / 60, "duration")
    is_clock = heading.names.intersection(words.CLOCK_WORDS) or sample[0].lower().rstrip(". ").endswith("m")
    is_long = not known.size or known.max() > DAY
    if is_long or _is_elapsed(body, place) or (not is_clock and known[0] < HOUR):
        if has_two_parts and not re.search("h:m", heading.text.lower() + heading.stated_unit.lower()):
            message = f'times like "{sample[-1]}" are read as hours and minutes'
            body.report("warning", message, body.lines[0], "write h:mm:ss, or head the column (h:mm) or (mm:ss)")
        return Times(seconds, "duration")
    return Times(_on_days(body, np.full(len(seconds), np.nan), seconds), "clock")


def _on_days(body: Body, days: np.ndarray, clock: np.ndarray) -> np.ndarray:
    """A row with no date is on that of the row above, or on the next day if the clock has passed midnight."""
    if not np.isnan(days).any():
        return days + clock
    seconds = days + clock
    is_half_day = np.nanmin(clock, initial=DAY) >= HOUR and np.nanmax(clock, initial=0) < 13 * HOUR
    previous = 0.0 if np.isnan(days).all() else np.nan
    start = previous
    for row in np.flatnonzero(~np.isnan(clock)).tolist():
        if not np.isnan(days[row]):
            start = days[row]
        elif previous - (start + clock[row]) > 6 * HOUR:
            start += DAY / 2 if is_half_day else DAY
            if is_half_day:
                message = "the clock goes back, and is taken for one of 12 hours"
                body.report("warning", message, body.lines[row], "add AM and PM, or the dates")
            else:
                body.report("note", "the clock passes midnight", body.lines[row])
        seconds[row] = previous = start + clock[row]
    return seconds
