"""How a table's times are counted, and what dates they stand for."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.cards.tables.moments import Moment, read_written
from pinder.cards.units import DAY
from pinder.messages import msg

EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Timeline:
    """Times count from `origin`, in units of `unit` seconds.

    `origin` is the first reading of a table of dates or clock times, and None for plain numbers and durations.
    Clock times with no date (`has_dates` is false) fall on 1 January 1970 and after. `order` is that of day, month
    and year in the table, where it is known. To count from another moment, `dataclasses.replace` the origin.
    """

    unit: float = 1.0
    origin: datetime | None = None
    has_dates: bool = False
    order: str = ""

    def count(self, given: float | Moment) -> float:
        """The time that an option's value stands for. A number stays as it is, unless it is a date like 20201101."""
        if not isinstance(given, Moment):
            if not (self.has_dates and _is_date_in_digits(given)):
                return given
            given = Moment(str(int(given)))
        written = read_written([given.text])
        seconds = float(np.nan_to_num(written.seconds[0]))
        if written.has_date[0]:
            if self.origin is None or not self.has_dates:
                raise Unfit(msg('is the date "{date}", but the table has no dates', date=given.text))
            return (datetime_of(given, self.order) - self.origin).total_seconds() / self.unit
        if self.origin is None or seconds > DAY:
            return seconds / self.unit
        since_origin = (seconds - (self.origin - EPOCH).total_seconds()) % DAY
        if since_origin > 0.75 * DAY:  # just before it, as when the pump starts before the first reading
            since_origin -= DAY
        return since_origin / self.unit

    def dates(self, times: np.ndarray) -> np.ndarray:
        """The `datetime64` of each time. There must be an origin."""
        milliseconds = np.round(np.asarray(times, float) * self.unit * 1000)
        return np.datetime64(self.origin, "ms") + milliseconds.astype("timedelta64[ms]")

    def label(self, time: float) -> str:
        """A time as a listing shows it: the date, with the clock if that is not midnight, or else the number."""
        if self.origin is None:
            return f"{time:g}"
        moment = self.origin + timedelta(seconds=round(time * self.unit))
        clock = f"{moment:%H:%M:%S}".removesuffix(":00")
        return f"{moment:%Y-%m-%d} {clock}".removesuffix(" 00:00") if self.has_dates else clock


def datetime_of(moment: Moment, order: str = "") -> datetime:
    """The date and time written. Day and month are never guessed: with no `order`, only one reading may fit."""
    written = read_written([moment.text])
    orders = [order] if order in ("DMY", "MDY") else ["DMY", "MDY"]
    readings = {float(written.days(candidate)[0]) for candidate in orders}
    days = [day for day in readings if not np.isnan(day)]
    if not days:
        raise Unfit(msg('reads "{text}", which is no date', text=moment.text))
    if len(days) > 1:
        message = msg('reads "{text}", where day and month could be either way round', text=moment.text)
        raise Unfit(message, msg("write it as 2024-03-25"))
    return EPOCH + timedelta(days=days[0], seconds=float(np.nan_to_num(written.seconds[0])))


def _is_date_in_digits(number: float) -> bool:
    """YYYYMMDD, perhaps followed by hhmm or hhmmss."""
    if not float(number).is_integer():
        return False
    digits = str(int(number))
    return len(digits) in (8, 12, 14) and not np.isnan(read_written([digits]).days("YMD")[0])
