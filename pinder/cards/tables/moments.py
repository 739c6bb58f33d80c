"""Dates and clock times as people write them. Cells of one shape are read together, so a long record is quick."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pinder.cards.tables.packed import matrix_of, shapes_of
from pinder.cards.tables.words import MONTH_NUMBERS
from pinder.cards.units import DAY, HOUR

ORDERS = ("DMY", "MDY", "YMD")
_SHAPE = str.maketrans("123456789", "000000000")
_LONGEST = 48
_CENTURY_TURN = 69  # a year of two digits is from 1969 to 2068, as in POSIX

# The patterns match a cell's shape: its text in lower case, with every digit written as 0.
_NAME = r"(?P<name>[a-z]{3,10})\.?"
_GAP = r"(?: de | del |[-/. ]|, ?)?"
_DATES = (
    r"(?P<year>0000)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<day>00?)",
    r"(?P<first>00?)(?P<mark>[-/.])(?P<second>00?)(?P=mark)(?P<third>0000|00)",
    rf"(?P<day>00?){_GAP}{_NAME}{_GAP}(?P<year>0000|00)",
    rf"{_NAME}{_GAP}(?P<day>00?)(?:st|nd|rd|th)?(?:[-/. ]|, ?)(?P<year>0000|00)",
    rf"(?P<year>0000){_GAP}{_NAME}(?:{_GAP}(?P<day>00?))?",
    rf"{_NAME}{_GAP}(?P<year>0000)",
    r"(?P<year>0000)[-/](?P<month>00)",
    r"(?P<month>00?)[-/](?P<year>0000)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
)
_HALF = r" ?(?P<half>[ap])\.? ?m\.?"
_CLOCK = rf"(?P<hour>0{{1,4}}):(?P<minute>00)(?::(?P<seconds>00)(?:[.,](?P<fraction>0{{1,9}}))?)?(?:{_HALF})?"
_PACKED_CLOCK = r"(?P<hour>00)(?P<minute>00)(?P<seconds>00)?"
_ZONE = r"(?: ?(?:z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone>00):?(?P<zone_minute>00)?)?)"
_FORMS = (
    *_DATES,
    _CLOCK,
    r"(?P<hour>00?)h(?P<minute>00)",
    rf"(?P<hour>00?)\.(?P<minute>00){_HALF}",
    *(rf"{date}(?:t|,? +){_CLOCK}{_ZONE}" for date in _DATES),
    rf"{_DATES[-1]}[t ]?{_PACKED_CLOCK}z?",
    rf"{_DATES[0]}[t ]{_PACKED_CLOCK}",
)


@dataclass(frozen=True)
class Moment:
    """A date, a clock time or `h:mm:ss` as written on a card. A table's `Timeline` says what time that is."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Written:
    """The parts of many dates and times, NaN where a cell has none.

    `is_open` marks dates of three bare numbers, whose order is still to be settled; `date` has them as written,
    and the others as year, month and day. `seconds` count from midnight, and `zone` is seconds ahead of UTC.
    """

    date: np.ndarray
    is_open: np.ndarray
    seconds: np.ndarray
    zone: np.ndarray

    @property
    def has_date(self) -> np.ndarray:
        """False for a bare clock time, and for a cell that could not be read."""
        return ~np.isnan(self.date[0])

    def days(self, order: str) -> np.ndarray:
        """Days since 1970 if open dates are in this order; NaN for what is then no date."""
        if not self.is_open.size:
            return np.zeros(0)
        year_month_day = [order.index(part) for part in "YMD"]
        # A logger has many rows a day, so each run of one date is looked up once.
        changes = (self.date[:, 1:] != self.date[:, :-1]).any(axis=0)
        run_starts = np.flatnonzero(np.append(True, changes))
        run_lengths = np.diff(run_starts, append=len(self.is_open))
        dates = self.date[:, run_starts].astype(float)
        year, month, day = np.where(self.is_open[run_starts], dates[year_month_day], dates)
        return np.repeat(calendar_days(year, month, day), run_lengths)


def calendar_days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Days since 1970; NaN where the calendar has no such day."""
    century = np.where(year < _CENTURY_TURN, 2000, 1900)
    year = np.where(year < 100, century + year, year)
    is_valid = (year >= 1700) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(is_valid, (year - 1700) * 12 + month - 1, 0).astype(int)
    month_starts = np.arange("1700-01", "2201-02", dtype="datetime64[M]").astype("datetime64[D]").astype(float)
    days = month_starts[months] + day - 1
    return np.where(is_valid & (days < month_starts[months + 1]), days, np.nan)


def form_of(cell: str) -> str:
    """`date`, `clock`, `date and clock`, or empty for anything else. Bare digits are left to be numbers."""
    if cell.isdigit() or len(cell) > _LONGEST:
        return ""
    match = _match(cell.translate(_SHAPE))
    if match is None:
        return ""
    parts = match.groupdict()
    if "hour" not in parts:
        return "date"
    return "date and clock" if "year" in parts or "first" in parts else "clock"


def read_written(cells: Sequence[str]) -> Written:
    """The parts of each cell."""
    count = len(cells)
    written = Written(
        date=np.full((3, count), np.nan, np.float32),
        is_open=np.zeros(count, bool),
        seconds=np.full(count, np.nan),
        zone=np.zeros(count),
    )
    matrix = matrix_of(cells)
    for shape, rows in shapes_of(matrix):
        _fill(written, rows, shape, matrix[rows])
    return written


@lru_cache(maxsize=1024)
def _match(shape: str) -> re.Match[str] | None:
    if "0" not in shape or len(shape) > _LONGEST:
        return None
    shape = re.sub(r"\s", " ", shape.lower())
    for form in _FORMS:
        match = re.fullmatch(form, shape)
        if match is None:
            continue
        month_name = match.groupdict().get("name")
        if month_name is None or month_name in MONTH_NUMBERS:
            return match
    return None


def _fill(written: Written, rows: np.ndarray | slice, shape: str, characters: np.ndarray) -> None:
    """Reads these rows, which all have one shape, from the ASCII codes of their `characters`."""
    match = _match(shape)
    if match is None:
        return
    parts = {name: part for name, part in match.groupdict().items() if part}

    def number(name: str, absent: int = 0) -> np.ndarray:
        if name not in parts:
            return np.full(len(characters), absent, np.int32)
        value = np.zeros(len(characters), np.int32)
        for position in range(*match.span(name)):
            value *= 10
            value += characters[:, position] - ord("0")
        return value

    if "first" in parts:
        written.date[:, rows] = [number("first"), number("second"), number("third")]
        written.is_open[rows] = True
    elif "year" in parts:
        month = number("month", MONTH_NUMBERS.get(parts.get("name", ""), 0))
        written.date[:, rows] = [number("year"), month, number("day", 1)]
    if "hour" not in parts:
        return

    hour = number("hour")
    minute = number("minute")
    second = number("seconds")
    fraction = number("fraction") / 10 ** len(parts.get("fraction", ""))
    is_valid = (minute < 60) & (second < 60)
    if "half" in parts:
        is_valid &= hour <= 12
        hour = hour % 12
        if parts["half"] == "p":
            hour += 12
    seconds = hour * HOUR + minute * 60 + second + fraction
    if "first" in parts or "year" in parts:
        is_valid &= seconds <= DAY
        written.date[0, rows] = np.where(is_valid, written.date[0, rows], np.nan)
    written.seconds[rows] = np.where(is_valid, seconds, np.nan)
    if "sign" in parts:
        offset = number("zone") * HOUR + number("zone_minute") * 60
        written.zone[rows] = -offset if parts["sign"] == "-" else offset
