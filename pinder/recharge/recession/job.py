"""Reading and running a *RECESSION deck."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options, Progress
from pinder.cards.units import DAY, RATES
from pinder.printing.result import Result
from pinder.recharge.gaps import is_daily, longest_bridged, spans_left_out
from pinder.recharge.recession.baseflow import YEAR, Fit, fit_curve
from pinder.recharge.recession.cards import GRAMMAR
from pinder.recharge.recession.record import Calendar, Record
from pinder.recharge.recession.result import RecessionResult
from pinder.recharge.recession.separation import Separation, natermann_line, separate, smoothed_minima_line
from pinder.recharge.recession.yields import effective_rain, yield_by_difference

__all__ = ["GRAMMAR", "build", "run"]

_MOST_DECAY = 20  # α times the days from START to the first gauging; beyond it q0 means nothing
_MOST_YEARS = 1000


@dataclass(frozen=True, eq=False)
class RecessionDeck(CompanionDeck):
    record: Record
    fit: Fit | None
    calendar: Calendar
    separation: Separation | None
    yields: dict[str, Any] = field(default_factory=dict)


def build(script: Script) -> RecessionDeck:
    """The fit and the separation are made here, since either may show that the deck cannot be run."""
    _check_methods(script)
    days, flows = _gaugings(script)
    script.stop_on_errors()
    timeline = script["FLOWS"].table.timeline
    calendar = Calendar(timeline, script.time(script["FIT"], "START", timeline, 0.0), _gaps(script, days))
    record = Record(days, flows, _fitted_rows(script, calendar, days, flows))
    fit = _fit(script, record, calendar.start) if "FIT" in script else None
    separation = _separation(script, record, calendar.is_gap) if "SEPARATE" in script else None
    yields = {"effective_rain": effective_rain(script)} if "RAINS" in script else {}
    if script.all("DIFFERENCE", "ROCK"):
        yields["difference"] = yield_by_difference(script, days, flows)
    return RecessionDeck(script, record, fit, calendar, separation, yields)


def _check_methods(script: Script) -> None:
    basin = script["BASIN"]
    if not script.all("FIT", "CURVE", "SEPARATE"):
        script.error(script["FIT"], "a *RECESSION deck needs a FIT, CURVE or SEPARATE card")
    if script.all("FIT", "CURVE") and "WET" not in basin:
        script.error(basin, "BASIN needs WET= for the yearly renewal", hint="the days of the rainy season")
    if basin.get("WET", 0) >= YEAR:
        script.error(basin, "WET leaves no dry season in the year", "WET")
    if script["SEPARATE"]["METHOD"] == "IH" and "DRAINED" in script["SEPARATE"]:
        script.error(script["SEPARATE"], "DRAINED belongs to Natermann's line, not to METHOD=IH", "DRAINED")
    for name, fewest in (("FIT", 2), ("SEPARATE", 3)):
        if name in script and len(script["FLOWS"].table) < fewest:
            script.error(script[name], f"{name} needs a FLOWS table of at least {fewest} gaugings")


def _gaugings(script: Script) -> tuple[np.ndarray, np.ndarray]:
    """Days, and flows in m³/d per km²."""
    card = script["FLOWS"]
    if not len(card.table):
        return np.empty(0), np.empty(0)
    days = card.table["DAY"]
    script.reject_rows(card.table, np.r_[False, np.diff(days) <= 0], "DAY must be later than in the row above")
    return days, card.table["FLOW"] * RATES[card["UNIT"]] * DAY / script["BASIN"]["AREA"]


def _gaps(script: Script, days: np.ndarray) -> np.ndarray:
    intervals = np.diff(days)
    if "SEPARATE" not in script:
        return np.zeros(len(intervals), bool)
    if "GAP" in script["SEPARATE"]:
        return intervals > script["SEPARATE"]["GAP"]
    is_broken = (intervals > longest_bridged(days)) | spans_left_out(script["FLOWS"].table)
    return is_broken & (intervals > 1)  # base flow changes little within a day


def _separation(script: Script, record: Record, is_gap: np.ndarray) -> Separation:
    card = script["SEPARATE"]
    if np.ptp(record.days) > _MOST_YEARS * YEAR:
        raise script.refusal(script["FLOWS"], f"the record spans over {_MOST_YEARS:,} years", hint="DAY counts days")
    if card["METHOD"] == "IH":
        if not is_daily(record.days):
            raise script.refusal(card, "METHOD=IH needs a flow for each day", "METHOD")
        separation = separate(record.days, record.flows, is_gap, smoothed_minima_line)
        shortage = "two turning points among its five-day minima"
    else:
        line = partial(natermann_line, drained_days=card.get("DRAINED", np.inf))
        separation = separate(record.days, record.flows, is_gap, line)
        shortage = "two gaugings"
    if not separation.days:
        hint = "GAP= sets the most days that may be bridged" if is_gap.any() else "it needs a longer record"
        raise script.refusal(card, f"no unbroken stretch of the record has {shortage}", hint=hint)
    return separation


def _fitted_rows(script: Script, calendar: Calendar, days: np.ndarray, flows: np.ndarray) -> np.ndarray:
    if "FIT" not in script:
        return np.zeros(len(days), bool)
    card = script["FIT"]
    first = script.time(card, "FROM", calendar.timeline, calendar.start)
    if first < calendar.start:
        raise script.refusal(card, "FROM is before START, when free drainage begins", "FROM")
    chosen = (days >= first) & (days <= script.time(card, "TO", calendar.timeline, np.inf))
    if (dry := np.flatnonzero(chosen & (flows == 0))).size:
        message = f"{counted(int(dry.size), 'gauging')} of no flow left out of the fit, which is in logarithms"
        script.findings.append(script.at_row("warning", script["FLOWS"].table, int(dry[0]), message, columns=("FLOW",)))
    return chosen & (flows > 0)


def _fit(script: Script, record: Record, start: float) -> Fit:
    card = script["FIT"]
    days = record.days[record.is_fitted] - start
    if days.size < 2:
        raise script.refusal(card, f"the fit needs two gaugings with flow, but its days hold {days.size}")
    if np.ptp(days) == 0:
        raise script.refusal(card, "START is too long before the gaugings", "START")
    fit = fit_curve(days, record.flows[record.is_fitted])
    if fit.alpha <= 0:
        hint = "choose a dry spell with FROM= and TO="
        raise script.refusal(card, "the flow does not fall over the days fitted", hint=hint)
    if fit.alpha * days[0] > _MOST_DECAY:
        raise script.refusal(card, "START is too long before the gaugings", "START")
    return fit


def run(deck: RecessionDeck, options: Options, progress: Progress | None = None) -> Result:
    return RecessionResult(deck.script, deck.record, deck.calendar, deck.fit, deck.separation, deck.yields)
