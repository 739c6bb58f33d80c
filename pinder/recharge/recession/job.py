"""The *RECESSION deck: its cards and their checks."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.grammar import NOT_NEGATIVE, NUMBER, POSITIVE, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options, Progress
from pinder.cards.units import DAY, RATES
from pinder.printing.result import Result
from pinder.recharge.recession.baseflow import YEAR, Fit, fit_curve
from pinder.recharge.recession.result import RecessionResult, Record

_MOST_DECAY = 20  # α times the days from START to the first gauging; beyond it q0 means nothing

GRAMMAR = Grammar(
    "recession",
    (
        Keyword(
            "BASIN",
            "The catchment above the gauge",
            options=(
                Item("AREA", POSITIVE, "km²", True),
                Item("WET", NOT_NEGATIVE, "days of the rainy season; FIT and CURVE need it"),
                Item("RAIN", POSITIVE, "mm a year, to give the renewal as a share of it"),
            ),
            required=True,
        ),
        Keyword(
            "FLOWS",
            "Gaugings, in order of time",
            options=(Item("UNIT", tuple(RATES), "the unit of FLOW", True),),
            columns=(Item("DAY", NUMBER, "days from any origin", True), Item("FLOW", NOT_NEGATIVE, "discharge", True)),
        ),
        Keyword(
            "FIT",
            "Fit Maillet's curve to the gaugings",
            options=(
                Item("START", NUMBER, "the day of q₀, when free drainage begins", True),
                Item("FROM", NUMBER, "first day fitted; by default START"),
                Item("TO", NUMBER, "last day fitted; by default the last gauging"),
            ),
        ),
        Keyword(
            "CURVE",
            "A curve already known. It gives the renewal, and a FIT is shown beside it",
            options=(Item("ALPHA", POSITIVE, "α, per day", True), Item("Q0", POSITIVE, "q₀, m³/d per km²", True)),
        ),
        Keyword(
            "SEPARATE",
            "Base flow under Natermann's line through the minima of FLOWS",
            options=(
                Item("DRAINED", POSITIVE, "days after a peak from which all flow is base flow; by default never"),
            ),
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class RecessionDeck(CompanionDeck):
    record: Record
    fit: Fit | None


def build(script: Script) -> RecessionDeck:
    _check_methods(script)
    days, flows = _gaugings(script)
    script.stop_on_errors()
    record = Record(days, flows, _fitted_rows(script, days, flows))
    return RecessionDeck(script, record, _fit(script, record) if "FIT" in script else None)


def _check_methods(script: Script) -> None:
    basin = script["BASIN"]
    if not script.all("FIT", "CURVE", "SEPARATE"):
        script.error(script["FIT"], "a *RECESSION deck needs a FIT, CURVE or SEPARATE card")
    if script.all("FIT", "CURVE") and "WET" not in basin:
        script.error(basin, "BASIN needs WET= for the yearly renewal", hint="the days of the rainy season")
    if basin.get("WET", 0) >= YEAR:
        script.error(basin, "WET leaves no dry season in the year", "WET")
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


def _fitted_rows(script: Script, days: np.ndarray, flows: np.ndarray) -> np.ndarray:
    if "FIT" not in script:
        return np.zeros(len(days), bool)
    card = script["FIT"]
    first = card.get("FROM", card["START"])
    if first < card["START"]:
        raise script.refusal(card, "FROM is before START, when free drainage begins", "FROM")
    chosen = (days >= first) & (days <= card.get("TO", np.inf))
    if (dry := np.flatnonzero(chosen & (flows == 0))).size:
        message = f"{counted(int(dry.size), 'gauging')} of no flow left out of the fit, which is in logarithms"
        script.found.append(script.at_row("warning", script["FLOWS"].table, int(dry[0]), message))
    return chosen & (flows > 0)


def _fit(script: Script, record: Record) -> Fit:
    card = script["FIT"]
    days = record.days[record.is_fitted] - card["START"]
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
    return RecessionResult(deck.script, deck.record, deck.fit)
