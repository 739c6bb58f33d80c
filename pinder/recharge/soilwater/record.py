"""The months of a *SOILWATER deck, from a table of months or summed from one of days."""

import re
from typing import NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Statement, Table
from pinder.messages import Message, msg
from pinder.recharge.gaps import spans_left_out

_MOST_MONTHS = 12_000
_NO_GAPS = msg("the balance cannot cross a gap")


class Record(NamedTuple):
    """In mm a month. `evaporation` is None if the table has none, and `dates` are `datetime64` months, if known."""

    month: np.ndarray
    rain: np.ndarray
    evaporation: np.ndarray | None
    dates: np.ndarray | None

    @property
    def has_evaporation(self) -> bool:
        return self.evaporation is not None


def read_months(script: Script, card: Statement) -> Record:
    """Raises DeckError unless each month follows the one before."""
    table = card.table
    if not 0 < len(table) <= _MOST_MONTHS:
        message = msg(
            "{name} has {rows:,} rows, but needs from 1 to {most:,}",
            name=card.keyword.name,
            rows=len(table),
            most=_MOST_MONTHS,
        )
        raise script.refusal(card, message)
    script.reject_rows(table, table["MONTH"] > 12, msg("MONTH must be from 1 to 12"))
    script.stop_on_errors()
    if table.dates is None:
        dates = None
        steps = np.diff(table["MONTH"]) % 12
    else:
        dates = table.dates.astype("datetime64[M]")
        steps = np.diff(dates).astype(int)
    is_skip = (steps != 1) | spans_left_out(table)
    message = msg("MONTH does not follow the month above")
    script.reject_rows(table, np.r_[False, is_skip], message, _hint_for_skips(script, steps))
    evaporation = _evaporation(script, table)
    if dates is None:
        dates = _dates_from_years(script, table)
    script.stop_on_errors()
    return Record(table["MONTH"].astype(int), table["RAIN"], evaporation, dates)


def _hint_for_skips(script: Script, steps: np.ndarray) -> Message:
    """`steps` are the months from each row to the next."""
    looks_daily = np.sum(steps == 0) > len(steps) / 2
    if not looks_daily:
        return _NO_GAPS
    if "DAYS" in script.keywords:
        return msg("for daily rows, use DAYS in place of MONTHS")
    return msg("give monthly totals")


def _year_of(label: str) -> float:
    return float(label[:4]) if re.match(r"\d{4}", label) else np.nan


def _dates_from_years(script: Script, table: Table) -> np.ndarray | None:
    """None unless they are calendar years. A year skipped is an error even if they are water years."""
    years = np.array([_year_of(label) for label in table["YEAR"]])
    if "YEAR" in table.sources and not table.sources["YEAR"].heading:  # it may be a stray value
        is_no_year = np.isnan(years) & (table["YEAR"] != "")
        script.reject_rows(table, is_no_year, msg("YEAR needs four digits"))
    is_skip = np.r_[False, np.diff(years) > 1]
    script.reject_rows(table, is_skip, msg("YEAR does not follow the year above"), _NO_GAPS)
    months = (years - 1970) * 12 + table["MONTH"] - 1
    if np.isnan(months).any() or (np.diff(months) != 1).any():
        return None
    return months.astype(int).astype("datetime64[M]")


def sum_days(script: Script, card: Statement) -> Record:
    """Whole months only: days before the first and after the last are left out, with a note."""
    table = card.table
    if table.dates is None or not table.timeline.has_dates:
        raise script.refusal(card, msg("DAYS needs a date in each row, to tell the months"))
    days = table.dates.astype("datetime64[D]")
    is_skip = np.diff(days).astype(int) != 1
    script.reject_rows(table, np.r_[False, is_skip], msg("DAY does not follow the day above"), _NO_GAPS)
    evaporation = _evaporation(script, table)
    script.stop_on_errors()
    months, firsts, counts = np.unique(days.astype("datetime64[M]"), return_index=True, return_counts=True)
    month_lengths = (months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")
    is_whole = counts == month_lengths.astype(int)
    if not is_whole.any():
        raise script.refusal(card, msg("DAYS holds no whole month"))
    if not is_whole.all():
        message = msg("days left out, as their month is not whole: {days}", days=counts[~is_whole].sum())
        script.findings.append(script.at("note", card, message))

    def monthly(depths: np.ndarray) -> np.ndarray:
        return np.add.reduceat(depths, firsts)[is_whole]

    dates = months[is_whole]
    evaporation = None if evaporation is None else monthly(evaporation)
    return Record(dates.astype(int) % 12 + 1, monthly(table["RAIN"]), evaporation, dates)


def _evaporation(script: Script, table: Table) -> np.ndarray | None:
    if "EVAPORATION" not in table.columns:
        return None
    is_missing = np.isnan(table["EVAPORATION"])
    if is_missing.all():
        return None
    script.reject_rows(table, is_missing, msg("EVAPORATION is missing"), _NO_GAPS)
    return table["EVAPORATION"]
