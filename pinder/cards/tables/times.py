"""A column of dates, clock times or durations, as seconds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.cards.keywords.grammar import Unfit
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.moments import read_written
from pinder.cards.tables.numbers import Faults
from pinder.cards.tables.ordering import day_month_order
from pinder.cards.tables.packed import matrix_of, plain_numbers
from pinder.cards.tables.time_columns import holds_clock, is_elapsed
from pinder.cards.units import DAY, HOUR
from pinder.messages import Message, msg

_EXCEL_1970 = 25569  # Excel's number for 1 January 1970
_MOST_FAULTS = 20
_FIRST_OF_MONTH = ("", "", "1", "0", "0")  # day, hour and minute, where a table has no column for them
_NO_DATE = msg('reads "{text}", which is no date')
_NO_CLOCK = msg('reads "{text}", which is no clock time')


@dataclass
class Times:
    """Seconds since 1970 for the `form` "date", since the first midnight for "clock", or those of a "duration"."""

    seconds: np.ndarray
    form: str
    order: str = ""
    faults: Faults = field(default_factory=dict)


def read_times(body: Body, places: Sequence[int], order: str, is_missing: Callable[[str], bool]) -> Times | None:
    """The time that these columns give: the parts of a date, then perhaps a clock. None for plain numbers.

    `order` is that of day, month and year, if the card gives it.
    """
    last = places[-1]
    has_clock = holds_clock(body, last) or (len(places) > 1 and holds_clock(body, last, beside_date=True))
    date_places = [place for place in places if not (has_clock and place == last)]
    times = None
    if date_places:
        times = _read_dates(body, date_places, order, is_missing, has_clock)
    if not has_clock:
        return times

    cells = body.cells(last)
    if not body.form(last):
        cells = [_with_colon(cell) for cell in cells]
    clock = read_written(cells).seconds + _milliseconds(body, last + 1)
    if times is None:
        times = _undated(body, last, clock)
    else:
        times.seconds = _on_days(body, times.seconds, clock)
    times.faults |= _faults(cells, clock, is_missing, _NO_CLOCK)
    return times


def stamped_times(body: Body, elapsed: np.ndarray) -> Times | None:
    """The dates of a logger's elapsed seconds, which are finer than its stamps. None unless those are plain to read."""
    if body.stamps is None:
        return None
    written = read_written(body.cells(body.stamps))
    order = day_month_order(written, "", has_clock=True)
    if not order:
        return None
    start = written.days(order)[0] * DAY + written.seconds[0] - elapsed[0]
    return None if np.isnan(start) else Times(start + elapsed, "date", order)


def _read_dates(
    body: Body, places: list[int], order: str, is_missing: Callable[[str], bool], has_clock: bool
) -> Times | None:
    """From one column, or from those of year, month and so on. None for plain numbers with no clock beside them."""
    first = places[0]
    cells = _joined_parts(body, places) if len(places) > 1 else body.cells(first)
    are_numbers = len(places) == 1 and not body.form(first) and not body.holds_dates(first)
    if are_numbers and _holds_excel_dates(body, first):
        times = _excel_dates(body, first)
    elif are_numbers and not has_clock:
        return None
    else:
        times = _written_dates(body, cells, body.heading(first).text, order)
    times.faults = _faults(cells, times.seconds, is_missing, _NO_DATE)
    return times


def _with_colon(cell: str) -> str:
    """`930` as `09:30`."""
    return f"{cell[:-2]:0>2}:{cell[-2:]:0>2}" if cell.isdigit() else cell


def _faults(cells: Sequence[str], seconds: np.ndarray, is_missing: Callable[[str], bool], message: Message) -> Faults:
    unread = np.flatnonzero(np.isnan(seconds)).tolist()
    rows = [row for row in unread if not is_missing(cells[row])]
    return {row: Unfit(message.filled(text=cells[row][:40])) for row in rows[:_MOST_FAULTS]}


def _joined_parts(body: Body, places: Sequence[int]) -> list[str]:
    """Each row's year, month and so on as one cell."""
    cells = []
    for parts in zip(*map(body.cells, places), strict=True):
        year, month, day, hour, minute = parts[:5] + _FIRST_OF_MONTH[len(parts) :]
        month = str(words.MONTH_NUMBERS.get(month.lower(), month))
        cells.append(f"{year}-{month:0>2}-{day:0>2} {hour:0>2}:{minute:0>2}" if any(parts) else "")
    return cells


def _holds_excel_dates(body: Body, place: int) -> bool:
    """Excel's count of days, as a cell shows when it has lost its format."""
    is_headed_date = not body.heading(place).names.isdisjoint(words.DATE_WORDS)
    return is_headed_date and body.is_mostly(place, r"[1-6]\d{4}([.,]\d+)?")


def _excel_dates(body: Body, place: int) -> Times:
    days = np.full(len(body.lines), np.nan)
    for row, cell in enumerate(body.cells(place)):
        if re.fullmatch(r"\d{5}([.,]\d+)?", cell):
            days[row] = float(cell.replace(",", "."))
    heading = body.heading(place).text
    body.report("note", msg('the numbers under "{heading}" are read as Excel\'s dates', heading=heading))
    return Times(np.round((days - _EXCEL_1970) * DAY, 1), "date")


def _written_dates(body: Body, cells: Sequence[str], heading: str, order: str) -> Times:
    written = read_written(cells)
    if written.is_open.any() and not order:
        has_clock = any(body.form(place) == "clock" for place in range(len(body.columns)))
        order = day_month_order(written, heading, has_clock)
        if not order:
            example = cells[int(np.argmax(written.is_open))]
            message = msg('in dates like "{example}", day and month could be either way round', example=example)
            raise refusal(message, body.file, msg("add DATES=DMY, DATES=MDY or DATES=YMD"))
        message = msg("dates are read in the order {order}, the only one that fits the whole column", order=order)
        body.report("note", message)
    # Times stay in the zone of the first date, even across a change to summer time.
    zone_shift = written.zone - written.zone[np.argmax(written.has_date)]
    seconds = written.days(order or "YMD") * DAY + np.nan_to_num(written.seconds) - zone_shift
    return Times(seconds, "date", order)


def _milliseconds(body: Body, place: int) -> np.ndarray | float:
    """Solinst keeps them in a column after the clock."""
    if body.heading(place).text != "ms":
        return 0.0
    return np.nan_to_num(plain_numbers(matrix_of(body.cells(place)), ".")) / 1000


def _undated(body: Body, place: int, seconds: np.ndarray) -> Times:
    """With no date beside it, `1:30` may be minutes and seconds, hours and minutes, or a time of day."""
    heading = body.heading(place)
    description = f"{heading.text} {heading.stated_unit}".lower()
    sample = body.sample(place)
    has_two_parts = all(cell.count(":") == 1 for cell in sample)
    if has_two_parts and re.search(r"(?<![:\w])(mm?|min):s", description):
        return Times(seconds / 60, "duration")
    if _are_times_of_day(body, place, seconds):
        no_days = np.full(len(seconds), np.nan)
        return Times(_on_days(body, no_days, seconds), "clock")
    if has_two_parts and "h:m" not in description:
        message = msg('times like "{example}" are read as hours and minutes', example=sample[-1])
        hint = msg("write h:mm:ss, or head the column (h:mm) or (mm:ss)")
        body.report("warning", message, body.lines[0], hint)
    return Times(seconds, "duration")


def _are_times_of_day(body: Body, place: int, seconds: np.ndarray) -> bool:
    known = seconds[~np.isnan(seconds)]
    if not known.size or known.max() > DAY or is_elapsed(body, place):
        return False
    is_headed_clock = not body.heading(place).names.isdisjoint(words.CLOCK_WORDS)
    has_am_or_pm = body.sample(place)[0].lower().rstrip(". ").endswith("m")
    starts_far_from_zero = bool(known[0] >= HOUR)
    return is_headed_clock or has_am_or_pm or starts_far_from_zero


def _on_days(body: Body, days: np.ndarray, clock: np.ndarray) -> np.ndarray:
    """A row with no date is on that of the row above, or on the next day if the clock has passed midnight.

    `days` are each row's midnight, in seconds, or NaN.
    """
    seconds = days + clock
    if not np.isnan(days).any():
        return seconds
    is_twelve_hour = np.nanmin(clock, initial=DAY) >= HOUR and np.nanmax(clock, initial=0) < 13 * HOUR
    day_start = 0.0 if np.isnan(days).all() else np.nan
    previous = day_start
    for row in np.flatnonzero(~np.isnan(clock)).tolist():
        goes_back = previous - (day_start + clock[row]) > 6 * HOUR
        if not np.isnan(days[row]):
            day_start = days[row]
        elif goes_back and is_twelve_hour:
            day_start += DAY / 2
            message = msg("the clock goes back, and is taken for one of 12 hours")
            body.report("warning", message, body.lines[row], msg("add AM and PM, or the dates"))
        elif goes_back:
            day_start += DAY
            body.report("note", msg("the clock passes midnight"), body.lines[row])
        seconds[row] = day_start + clock[row]
        previous = seconds[row]
    return seconds
