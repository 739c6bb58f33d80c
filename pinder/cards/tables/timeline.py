"""How a table's times are counted, and what dates they stand for."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.cards.tables.moments import ORDERS, Moment, read_written
from pinder.cards.units import DAY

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
            is_date = self.has_dates and float(given).is_integer() and len(str(int(given))) in (8, 12, 14)
            if not is_date or np.isnan(read_written([str(int(given))]).days("YMD")[0]):
                return given
            given = Moment(str(int(given)))
        written = read_written([given.text])
        seconds = float(np.nan_to_num(written.seconds[0]))
        if written.has_date[0]:
            if self.origin is None or not self.has_dates:
                raise Unfit(f'is the date "{given}", but the table has no dates')
            return (datetime_of(given, self.order) - self.origin).total_seconds() / self.unit
        if self.origin is None or seconds > DAY:
            return seconds / self.unit
        since_origin = (seconds - (self.origin - EPOCH).total_seconds()) % DAY
        is_just_before = since_origin > 0.75 * DAY  # as when the pump starts before the first reading
        return (since_origin - DAY * is_just_before) / self.unit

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
    readings = {float(written.days(each)[0]) for each in ([order] if order in ORDERS[:2] else ORDERS[:2])}
    days = [day for day in readings if not np.isnan(day)]
    if not days:
        raise Unfit(f'reads "{moment}", which is no date')
    if len(days) > 1:
        raise Unfit(f'reads "{moment}", where day and month could be either way round', "write it as 2024-03-25")
    return EPOCH + timedelta(days=days[0], seconds=float(np.nan_to_num(written.seconds[0])))
