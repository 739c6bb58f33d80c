"""When pumping began, and every table's and card's times counted from then, in the deck's unit."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.cards.keywords.script import Script, Statement, Table
from pinder.cards.tables.moments import Moment, form_of
from pinder.cards.tables.timeline import EPOCH, Timeline, datetime_of
from pinder.messages import joined, msg

_DECIMALS = 9  # so that a reading at the start falls on 0 exactly


@dataclass(frozen=True)
class Clock:
    """`timeline` has its origin at the start of pumping, if that has a date or a time of day.

    `lead` is the start in tables of plain numbers. `is_stated` says that the deck gives the start.
    """

    timeline: Timeline
    lead: float = 0.0
    is_stated: bool = False

    def times(self, table: Table) -> np.ndarray:
        """A table's TIME column, counted from the start of pumping."""
        own = table.timeline
        start = self.timeline.origin
        if own.origin is None or start is None:
            offset = self.lead
        elif own.has_dates and self.timeline.has_dates:
            offset = (start - own.origin).total_seconds() / own.unit
        else:
            offset = own.count(Moment(f"{start:%H:%M:%S.%f}"))
        return np.round(table["TIME"] - offset, _DECIMALS) if offset else table["TIME"]


def read_clock(script: Script, unit: float) -> Clock:
    """The start is that of START; or else of the first rate, where that tells; or else the first dated reading."""
    tables = [card.table for card in script.all("RATE", "WELL") if len(card.table) and card.get("CLOCK") != "STOP"]
    dated = [table.timeline for table in tables if table.timeline.origin is not None]
    # A table with dates goes before one that has only times of day.
    earliest = min(dated, key=lambda timeline: (not timeline.has_dates, timeline.origin), default=Timeline(unit))
    if "START" in script:
        return _stated_clock(script, script["START"], "TIME", earliest)
    first_rate = script["RATE"]
    begins = first_rate["FROM"]
    if isinstance(begins, Moment) and (dated or "date" in form_of(begins.text)):
        return _stated_clock(script, first_rate, "FROM", earliest)
    clock = _clock_of_rates(first_rate.table, earliest)
    if clock is not None:
        start = clock.lead if first_rate.table.timeline.origin is None else 0
        message = msg("pumping starts with the first rate, at {time}", time=clock.timeline.label(start))
        script.findings.append(script.at("note", first_rate, message))
        return clock
    if dated:
        message = msg(
            "pumping is taken to start at the first reading, {time}; START overrides it", time=earliest.label(0)
        )
        script.findings.append(script.at("note", script["WELL"], message))
    return Clock(earliest)


def _stated_clock(script: Script, card: Statement, item: str, earliest: Timeline) -> Clock:
    given = card[item]
    if "CLOCK" in card:
        written = f"{given} {card['CLOCK']}"
        if not isinstance(given, Moment) or form_of(written) != "date and clock":
            raise script.refusal(card, msg("START takes a number, or a date and a clock time"), "CLOCK")
        given = Moment(written)
    try:
        return _clock_starting_at(given, earliest)
    except Unfit as unfit:
        message = joined(" ", [card.keyword.name, unfit.message])
        raise script.refusal(card, message, item, unfit.hint) from None
    except OverflowError:
        raise script.refusal(card, msg("the start lies outside the calendar"), item) from None


def _clock_starting_at(given: Moment | float, earliest: Timeline) -> Clock:
    if isinstance(given, Moment) and "date" in form_of(given.text):
        start = datetime_of(given, earliest.order)
        return Clock(replace(earliest, origin=start, has_dates=True), is_stated=True)
    elapsed = earliest.count(given)
    if earliest.origin is not None:
        is_on_every_clock = not isinstance(given, Moment) and elapsed == given
        lead = elapsed if is_on_every_clock else 0.0
        return Clock(_moved(earliest, elapsed), lead, is_stated=True)
    if isinstance(given, Moment) and given.text.count(":") == 1:  # a time of day, where h:mm:ss is a duration
        return Clock(_moved(replace(earliest, origin=EPOCH), elapsed), is_stated=True)
    return Clock(earliest, elapsed, is_stated=True)


def _clock_of_rates(rates: Table, earliest: Timeline) -> Clock | None:
    """None unless a table of rates shows when the pump started."""
    if not len(rates):
        return None
    first_pumping = int(np.argmax(rates["RATE"] != 0))
    time = float(rates["TIME"][first_pumping])
    if rates.timeline.origin is not None:
        return Clock(_moved(rates.timeline, time), is_stated=True)
    if first_pumping and time:  # the table shows the pump at rest before then
        timeline = earliest if earliest.origin is None else _moved(earliest, time)
        return Clock(timeline, time, is_stated=True)
    return None


def _moved(timeline: Timeline, elapsed: float) -> Timeline:
    origin: datetime = timeline.origin or EPOCH
    return replace(timeline, origin=origin + timedelta(seconds=elapsed * timeline.unit))


def time_on_card(script: Script, card: Statement, item: str, clock: Clock) -> float | None:
    """A number counts from the start of pumping already, and a date or a time of day is made to."""
    time = script.time(card, item, clock.timeline)
    given = card.get(item)
    if isinstance(given, Moment) and time < 0 and form_of(given.text) == "clock":
        time += timedelta(days=1).total_seconds() / clock.timeline.unit
    if time is not None and time < 0:
        message = msg("{name} is before the start of pumping, {time}", name=item, time=clock.timeline.label(0))
        script.error(card, message, item)
    return time
