"""Reading and running a *RECESSION deck."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options, Progress
from pinder.cards.units import DAY, RATES
from pinder.messages import msg, plural
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.recharge.gaps import is_daily, longest_bridged, spans_left_out
from pinder.recharge.recession.baseflow import YEAR, Curve, Fit, fit_curve
from pinder.recharge.recession.cards import GRAMMAR
from pinder.recharge.recession.checks import check_methods, question_curve, question_fit, question_separation
from pinder.recharge.recession.figures import recession_figures
from pinder.recharge.recession.record import Calendar, Record
from pinder.recharge.recession.result import RecessionResult
from pinder.recharge.recession.separation import Separation, natermann_line, separate, smoothed_minima_line
from pinder.recharge.recession.yields import effective_rain, yield_by_difference

__all__ = ["GRAMMAR", "build", "run"]

_MOST_DECAY = 20  # α times the days from START to the first gauging; beyond it q0 means nothing
_MOST_YEARS = 1000


@dataclass(frozen=True, eq=False)
class RecessionDeck(CompanionDeck):
    """`yields` has the figures of the RAINS and DIFFERENCE cards, under their names in the JSON."""

    record: Record
    fit: Fit | None
    calendar: Calendar
    separation: Separation | None
    yields: dict[str, Any] = field(default_factory=dict)


def build(script: Script) -> RecessionDeck:
    """The fit and the separation are made here, since either may show that the deck cannot be run."""
    check_methods(script)
    days, flows = _gaugings(script)
    script.stop_on_errors()
    timeline = script["FLOWS"].table.timeline
    start = script.time(script["FIT"], "START", timeline, 0.0)
    calendar = Calendar(timeline, start, _gaps(script, days))
    record = Record(days, flows, _fitted_rows(script, calendar, days, flows))
    fit = _fit(script, record, calendar.start) if "FIT" in script else None
    separation = _separation(script, record, calendar.is_gap) if "SEPARATE" in script else None
    yields = {"effective_rain": effective_rain(script)} if "RAINS" in script else {}
    if script.all("DIFFERENCE", "ROCK"):
        yields["difference"] = yield_by_difference(script, days, flows)
    return RecessionDeck(script, record, fit, calendar, separation, yields)


def _gaugings(script: Script) -> tuple[np.ndarray, np.ndarray]:
    """Days, and flows in m³/d per km²."""
    card = script["FLOWS"]
    if not len(card.table):
        return np.empty(0), np.empty(0)
    days = card.table["DAY"]
    is_out_of_order = np.r_[False, np.diff(days) <= 0]
    script.reject_rows(card.table, is_out_of_order, msg("DAY must be later than in the row above"))
    flows = card.table["FLOW"] * RATES[card["UNIT"]] * DAY / script["BASIN"]["AREA"]
    return days, flows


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
        message = msg("the record spans over {most:,} years", most=_MOST_YEARS)
        raise script.refusal(script["FLOWS"], message, hint=msg("DAY counts days"))
    if card["METHOD"] == "IH":
        if not is_daily(record.days):
            raise script.refusal(card, msg("METHOD=IH needs a flow for each day"), "METHOD")
        separation = separate(record.days, record.flows, is_gap, smoothed_minima_line)
        shortage = msg("no unbroken stretch of the record has two turning points among its five-day minima")
    else:
        line = partial(natermann_line, drained_days=card.get("DRAINED", np.inf))
        separation = separate(record.days, record.flows, is_gap, line)
        shortage = msg("no unbroken stretch of the record has two gaugings")
    if not separation.days:
        hint = msg("GAP= sets the most days that may be bridged") if is_gap.any() else msg("it needs a longer record")
        raise script.refusal(card, shortage, hint=hint)
    return separation


def _fitted_rows(script: Script, calendar: Calendar, days: np.ndarray, flows: np.ndarray) -> np.ndarray:
    if "FIT" not in script:
        return np.zeros(len(days), bool)
    card = script["FIT"]
    first = script.time(card, "FROM", calendar.timeline, calendar.start)
    if first < calendar.start:
        raise script.refusal(card, msg("FROM is before START, when free drainage begins"), "FROM")
    last = script.time(card, "TO", calendar.timeline, np.inf)
    is_chosen = (days >= first) & (days <= last)
    dry_rows = np.flatnonzero(is_chosen & (flows == 0)).tolist()
    if dry_rows:
        message = plural(
            "{count:,} gauging of no flow left out of the fit, which is in logarithms",
            "{count:,} gaugings of no flow left out of the fit, which is in logarithms",
            len(dry_rows),
        )
        table = script["FLOWS"].table
        script.findings.append(script.at_row("warning", table, dry_rows[0], message, columns=("FLOW",)))
    return is_chosen & (flows > 0)


def _fit(script: Script, record: Record, start: float) -> Fit:
    card = script["FIT"]
    days = record.days[record.is_fitted] - start
    if days.size < 2:
        message = msg("the fit needs two gaugings with flow, but its days hold {count}", count=days.size)
        raise script.refusal(card, message)
    if np.ptp(days) == 0:
        raise script.refusal(card, msg("START is too long before the gaugings"), "START")
    fit = fit_curve(days, record.flows[record.is_fitted])
    if fit.alpha <= 0:
        hint = msg("choose a dry spell with FROM= and TO=")
        raise script.refusal(card, msg("the flow does not fall over the days fitted"), hint=hint)
    if fit.alpha * days[0] > _MOST_DECAY:
        raise script.refusal(card, msg("START is too long before the gaugings"), "START")
    return fit


def run(deck: RecessionDeck, options: Options, progress: Progress | None = None) -> Result:
    """Work out the recharge: from the given curve, or else the fitted one, or else the separated base flow."""
    script = deck.script
    given = None
    if "CURVE" in script:
        given = Curve(script["CURVE"]["ALPHA"], script["CURVE"]["Q0"])
    figures = recession_figures(
        basin=dict(script["BASIN"].given),
        record=deck.record,
        calendar=deck.calendar,
        fit=deck.fit,
        given=given,
        separation=deck.separation,
        method=script["SEPARATE"]["METHOD"],
    )
    remarks: list[Remark] = []
    if "year" in figures.budgets:
        remarks += question_curve(script, figures.budgets["year"])
    if deck.fit:
        remarks += question_fit(script, deck.record, deck.fit, given)
    if deck.separation:
        remarks += question_separation(script, deck.record, deck.calendar, deck.separation)
    return RecessionResult(script, figures, deck.yields, remarks)
