"""The stations' monthly series, and the areal series that Thiessen weights make of them."""

from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.printing.tabular import Columns
from pinder.recharge.grammar import MONTHS
from pinder.recharge.soilwater.record import Record, read_months


class MonthlyRain(NamedTuple):
    """`dates` are `datetime64` months, and `rain` is in mm with a row for each station."""

    dates: np.ndarray
    rain: np.ndarray


def read_series(script: Script, names: list[str]) -> MonthlyRain | None:
    """The months that all the stations share; None with no SERIES. Raises DeckError."""
    if "SERIES" not in script:
        return None
    records = [_record(script, card) for card in _cards_in_order(script, names)]
    spans = [record.dates for record in records if record.dates is not None]
    latest_start = max(span[0] for span in spans)
    earliest_end = min(span[-1] for span in spans)
    dates = np.arange(latest_start, earliest_end + 1)
    if not dates.size:
        raise script.refusal(script["SERIES"], msg("the stations' series have no month in common"))
    if any(span.size > dates.size for span in spans):
        message = msg(
            "only {first} to {last} is used, as some stations have no other months", first=dates[0], last=dates[-1]
        )
        script.findings.append(script.at("warning", script["SERIES"], message))
    rain = [record.rain[np.isin(span, dates)] for record, span in zip(records, spans, strict=True)]
    return MonthlyRain(dates, np.array(rain))


def _cards_in_order(script: Script, names: list[str]) -> list[Statement]:
    stations = [name.casefold() for name in names]
    if len(set(stations)) < len(stations):
        raise script.refusal(script["SERIES"], msg("SERIES needs each station to have a name of its own"))
    cards: dict[str, Statement] = {}
    for card in script.all("SERIES"):
        name = card["STATION"]
        if name.casefold() not in stations:
            message = msg('no station is called "{name}"', name=name[:40])
            script.error(card, message, "STATION", suggestion(name, names))
        elif name.casefold() in cards:
            script.error(card, msg("this station already has a SERIES"), "STATION")
        cards[name.casefold()] = card
    script.stop_on_errors()
    lacking = [name for name in names if name.casefold() not in cards]
    if lacking:
        message = msg("every station needs a SERIES; none is for {names}", names=", ".join(lacking[:10]))
        raise script.refusal(script["SERIES"], message)
    return [cards[station] for station in stations]


def _record(script: Script, card: Statement) -> Record:
    record = read_months(script, card)
    if record.dates is None:
        raise script.refusal(card, msg("SERIES needs dates, or each month's calendar YEAR"))
    return record


def months_across(dates: np.ndarray, values: np.ndarray) -> Columns:
    """A year to a row, which both *SOILWATER and *ROUTING read. Months outside the record are empty."""
    years, months = np.divmod(dates.astype(int), 12)
    grid = np.full((years[-1] - years[0] + 1, 12), np.nan)
    grid[years - years[0], months] = values
    return {"YEAR": np.unique(years) + 1970, **dict(zip(MONTHS, grid.T, strict=True))}
