"""Faults of a *RECESSION deck, and checks of sense on its curve and separation. Flows are in m³/d per km²."""

from collections.abc import Iterator

import numpy as np

from pinder.budget import Budget
from pinder.cards.keywords.script import Script
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.recharge.flow_values import MILLIMETRE
from pinder.recharge.gaps import is_daily
from pinder.recharge.recession.baseflow import YEAR, Curve, Fit
from pinder.recharge.recession.record import Calendar, Record
from pinder.recharge.recession.separation import Separation, separate, smoothed_minima_line

_NOTABLE_SHARE = 0.1
_FAR_EXTRAPOLATION = 3
_WETTEST_YEAR = 12_000  # mm, about the mean rain of the wettest places
_WHOLE_YEAR = YEAR - 2  # daily readings of one year span 364 days
_FEWEST_DAYS_COMPARED = 60
_NOISY_RATIO = 1.2


def check_methods(script: Script) -> None:
    """Record an error if the deck names no method, or one lacks what it needs."""
    basin = script["BASIN"]
    if not script.all("FIT", "CURVE", "SEPARATE"):
        script.error(script["FIT"], msg("a *RECESSION deck needs a FIT, CURVE or SEPARATE card"))
    if script.all("FIT", "CURVE") and "WET" not in basin:
        hint = msg("the days of the rainy season")
        script.error(basin, msg("BASIN needs WET= for the yearly renewal"), hint=hint)
    if basin.get("WET", 0) >= YEAR:
        script.error(basin, msg("WET leaves no dry season in the year"), "WET")
    if script["SEPARATE"]["METHOD"] == "IH" and "DRAINED" in script["SEPARATE"]:
        script.error(script["SEPARATE"], msg("DRAINED belongs to Natermann's line, not to METHOD=IH"), "DRAINED")
    for name, fewest in (("FIT", 2), ("SEPARATE", 3)):
        if name in script and len(script["FLOWS"].table) < fewest:
            message = msg("{name} needs a FLOWS table of at least {fewest} gaugings", name=name, fewest=fewest)
            script.error(script[name], message)


def question_curve(script: Script, year: Budget) -> Iterator[Remark]:
    """Of the curve that gives the renewal."""
    basin = script["BASIN"]
    undrained = year.outflows["undrained"] / year.entered
    if undrained > _NOTABLE_SHARE:
        yield Remark("undrained", basin, {"percent": round(100 * undrained)})
    depth = year.entered / MILLIMETRE
    if depth > basin.get("RAIN", np.inf):
        yield Remark("above_rain", basin)
    elif depth > _WETTEST_YEAR:
        yield Remark("above_any_rain", basin, {"depth": round(depth)})


def question_fit(script: Script, record: Record, fit: Fit, given: Curve | None) -> Iterator[Remark]:
    """Of the gaugings behind the fitted curve, and its agreement with a given one."""
    card = script["FIT"]
    if fit.gaugings == 2:
        yield Remark("two_gaugings", card, severity="note")
    ratio = fit.curve.q0 / record.flows[record.is_fitted].max()
    if ratio > _FAR_EXTRAPOLATION:
        yield Remark("extrapolated", card, {"ratio": ratio})
    if given and not np.allclose(fit.curve, given, rtol=_NOTABLE_SHARE, atol=0):
        yield Remark("disagree", script["CURVE"], fit.curve._asdict())


def question_separation(script: Script, record: Record, calendar: Calendar, separation: Separation) -> Iterator[Remark]:
    """Of the record's gaps and length, the amount of base flow, and the method's fitness."""
    card = script["SEPARATE"]
    if calendar.is_gap.any():
        yield Remark("gaps", script["FLOWS"], _describe_gaps(record.days, calendar))
    if not script.all("FIT", "CURVE"):
        if separation.days < _WHOLE_YEAR:
            yield Remark("short_record", card, {"days": separation.days})
        elif separation.days_of_year < _WHOLE_YEAR:
            yield Remark("season_absent", card, {"days": round(YEAR - separation.days_of_year)})
    yield from _question_amount(script, separation)
    if card["METHOD"] == "NATERMANN" and is_daily(record.days):
        smoothed = separate(record.days, record.flows, calendar.is_gap, smoothed_minima_line)
        is_higher = separation.index > max(_NOISY_RATIO * smoothed.index, smoothed.index + _NOTABLE_SHARE)
        if is_higher and smoothed.days >= _FEWEST_DAYS_COMPARED:
            yield Remark("noisy", card, {"index": f"{separation.index:.2f}", "smoothed": f"{smoothed.index:.2f}"})


def _describe_gaps(days: np.ndarray, calendar: Calendar) -> dict[str, float | str]:
    lengths = np.diff(days) * calendar.is_gap
    longest = int(lengths.argmax())
    return {
        "count": int(calendar.is_gap.sum()),
        "days": f"{lengths.sum():.6g}",
        "first": calendar.timeline.label(days[longest]),
        "last": calendar.timeline.label(days[longest + 1]),
    }


def _question_amount(script: Script, separation: Separation) -> Iterator[Remark]:
    basin = script["BASIN"]
    yearly_depth = separation.mean_base_flow * YEAR / MILLIMETRE
    # A wet season may well run faster than the year's rain, but it cannot bring more.
    depth = yearly_depth * min(separation.days / YEAR, 1)
    if depth > basin.get("RAIN", np.inf):
        yield Remark("base_above_rain", basin, {"times": depth / basin["RAIN"]})
    elif yearly_depth > _WETTEST_YEAR:
        yield Remark("above_any_rain", basin, {"depth": round(yearly_depth)})
