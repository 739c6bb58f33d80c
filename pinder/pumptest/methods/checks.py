"""Checks of sense: signs in the readings that an analysis misleads, each with its likely cause."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from pinder.pumptest.methods.by_well import at_first_rate, before_first_change
from pinder.pumptest.methods.causes import Cause, fit_as_built, possible_causes, rough_fit
from pinder.pumptest.methods.curves import wells_in_window
from pinder.pumptest.methods.models import MODELS, predictor
from pinder.pumptest.methods.records import Analysis, Finding, NotApplicable, PumpingTest, Request, Well, split_by_well
from pinder.pumptest.methods.residuals import pattern_score, summarised, wild_readings
from pinder.pumptest.methods.stretch import LEAST_READINGS

Check = Callable[[PumpingTest, Request, Analysis], list[Finding]]

_HINT_OF_PATTERN = 1.4  # pattern scores
_PLAIN_PATTERN = 2.3
_SLIGHT_MISFIT = 0.002  # shares of the drawdown
_LARGE_MISFIT = 0.05
_GROSS_MISFIT = 0.3
_EXPLAINED = 0.2  # the most of the squared error that a cause may leave
_BY_CHANCE = 1e-4
_MATTERS_TO_T = 1.05
_MATTERS_TO_S = 1.5
_MOST_WELLS_SEARCHED = 6
_MOST_RATES_SEARCHED = 50


def wrong_way_wells(test: PumpingTest) -> list[Finding]:
    """The wells whose drawdown shrinks steadily under the first rate: their sign, datum or clock is mistaken."""
    findings = []
    largest_swing = max((np.ptp(well.drawdown) for well in test.wells if well.time.size), default=0)
    for whole in test.wells:
        well = before_first_change(test, whole)
        if well.time.size < 4 or np.ptp(well.time) == 0 or np.ptp(well.drawdown) <= 0.05 * largest_swing:
            continue
        tenth_of_log_time = well.time[0] * (well.time[-1] / well.time[0]) ** 0.1
        early = np.median(well.drawdown[well.time <= tenth_of_log_time])
        stays_below = np.quantile(well.drawdown, 0.9) < early + 0.1 * np.ptp(well.drawdown)
        if not stays_below or np.corrcoef(np.log(well.time), well.drawdown)[0, 1] > -0.8:
            continue
        if np.median(well.drawdown) < 0:
            key = "sign_reversed"
        elif test.rates[-1] == 0 and whole.drawdown[-1] <= well.drawdown[-1] and well.drawdown[-1] < 0.7 * early:
            key = "recovery_clock"
        else:
            key = "level_is_height"
        findings.append(Finding(key, {"well": well.name}))
    return findings


def check_curve(test: PumpingTest, request: Request, analysis: Analysis) -> list[Finding]:
    """Examine a curve fit's own residuals."""
    test = replace(test, wells=tuple(wells_in_window(test, request)))
    residuals = [(trace.observed - trace.fitted)[~np.isnan(trace.fitted)] for trace in analysis.traces]
    return _wild(test, residuals) or _pattern(test, residuals, analysis, is_own_misfit=True)


def check_line(test: PumpingTest, request: Request, analysis: Analysis) -> list[Finding]:
    """A line is drawn through few of the readings, so examine them all against Theis's curve."""
    findings = []
    for part in analysis.parts or [analysis]:
        wells = [at_first_rate(test, request, well) for well in test.wells if well.name in part.wells]
        if sum(well.time.size for well in wells) <= LEAST_READINGS:
            continue
        examined = replace(test, wells=tuple(well for well in wells if well.time.size))
        if residuals := _theis_residuals(examined):
            signs = _wild(examined, residuals) or _pattern(examined, residuals, part, is_own_misfit=False)
        else:
            signs = [Finding("unlike_a_test", {})]
        named = {"well": part.wells[0]} if analysis.parts else {}
        findings += [Finding(key, named | values) for key, values in signs]
    return findings


def check_recovery(test: PumpingTest, request: Request, analysis: Analysis) -> list[Finding]:
    """Look for a wild reading after the stop."""
    findings = []
    for well in wells_in_window(test, request):
        recovering = well.keeping(~well.between(0, test.rate_starts[-1]))
        if not recovering.time.size:
            continue
        alone = replace(test, wells=(recovering,))
        if residuals := _theis_residuals(alone):
            findings += _wild(alone, residuals)
    return findings


def check_failure(test: PumpingTest, request: Request) -> list[Finding]:
    """With no fit to go by, look for a gross slip that may be why the method failed."""
    test = replace(test, wells=tuple(wells_in_window(test, request)))
    return _wild(test, [np.zeros(well.time.shape) for well in test.wells])


def _theis_residuals(test: PumpingTest) -> list[np.ndarray]:
    """By well; none if Theis's curve cannot be fitted."""
    try:
        fit = rough_fit(test)
    except NotApplicable:
        return []
    predict = predictor(test, test.wells, MODELS["THEIS"])
    curves = split_by_well(predict(fit.logs), test.wells)
    return [well.drawdown - curve for well, curve in zip(test.wells, curves, strict=True)]


def _wild(test: PumpingTest, residuals: list[np.ndarray]) -> list[Finding]:
    findings = []
    for well, misses in zip(test.wells, residuals, strict=True):
        jumps = wild_readings(test, well, misses)
        # Among thousands of readings, a spike that adds little to the squared error moves nothing.
        if jumps.any() and jumps @ jumps > 0.05 * (misses @ misses):
            worst = int(jumps.argmax())
            values = {"well": well.name, "time": well.time[worst], "length": well.drawdown[worst]}
            findings.append(Finding("wild_reading", values | {"count": np.count_nonzero(jumps)}))
    return findings


def _pattern(test: PumpingTest, residuals: list[np.ndarray], analysis: Analysis, is_own_misfit: bool) -> list[Finding]:
    summaries = [summarised(test, well, misses) for well, misses in zip(test.wells, residuals, strict=True)]
    misses_by_well = [summary.residuals for summary in summaries]
    score = pattern_score(misses_by_well)
    drawdowns = np.concatenate([summary.well.drawdown for summary in summaries])
    misfit = float(np.linalg.norm(np.concatenate(misses_by_well)) / np.linalg.norm(drawdowns))
    if score < _HINT_OF_PATTERN or misfit < _SLIGHT_MISFIT:
        return []
    worst = sorted(summaries, key=lambda summary: -summary.squares)[:_MOST_WELLS_SEARCHED]
    searched = replace(test, wells=tuple(summary.well for summary in worst))
    causes = _likely_causes(searched, sum(summary.squares for summary in worst))
    if causes and _matters(causes[0], analysis, searched.wells):
        return [cause.finding for cause in causes]
    if misfit > _GROSS_MISFIT and not causes:
        return [Finding("unlike_a_test", {})]
    if is_own_misfit and score > _PLAIN_PATTERN and misfit > _LARGE_MISFIT:
        return [cause.finding for cause in causes] or [Finding("pattern", {"percent": round(100 * misfit)})]
    return []


def _likely_causes(test: PumpingTest, squares: float) -> list[Cause]:
    """The cause that removes most of the squared error, beyond chance by the F test; and one that does nearly as well."""
    if test.rates.size > _MOST_RATES_SEARCHED:
        return []
    try:
        theis = rough_fit(test)
        confined = fit_as_built(test) if test.pump.is_described else theis
    except NotApplicable:
        return []
    likely = []
    # A richer model that already betters Theis's has accounted for the aquifer.
    for cause in possible_causes(test, theis, in_aquifer=squares > 0.7 * confined.squares):
        left = cause.fit.squares / min(squares, confined.squares)
        added = len(cause.fit.logs) - len(theis.logs)
        spare = len(cause.fit.residuals) - len(cause.fit.logs)
        if left < _EXPLAINED and special.betainc(spare / 2, added / 2, left) < _BY_CHANCE:
            likely.append(cause)
    return [cause for cause in likely[:2] if cause.fit.squares < 2 * likely[0].fit.squares]


def _matters(cause: Cause, analysis: Analysis, wells: tuple[Well, ...]) -> bool:
    """Whether allowing for the cause would change T or S by more than field results usually differ."""
    reported = np.log([analysis.values["transmissivity"], analysis.values.get("storativity", np.nan)])
    change_in_t, change_in_s = np.abs(cause.fit.logs[:2] - reported)
    gives_storage = not all(well.is_pumped for well in wells)
    matters_to_t = change_in_t > np.log(_MATTERS_TO_T)
    matters_to_s = gives_storage and change_in_s > np.log(_MATTERS_TO_S)
    return bool(matters_to_t or matters_to_s)
