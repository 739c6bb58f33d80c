"""Every method by name, and the cautions that apply to any of them."""

from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods import checks, curves, inflection, lines, ranking, steady
from pinder.pumptest.methods.by_well import Method
from pinder.pumptest.methods.models import MODELS
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request

_FEW_READINGS = 5
_LEAST_STORAGE = 1e-8  # of any real aquifer
_MOST_STORAGE = 0.5


class Entry(NamedTuple):
    """A method that `superposes` follows changes of rate, the boundary and the pumped well's build, and can predict.

    `check` looks for signs that it misleads.
    """

    analyse: Method
    superposes: bool = False
    check: checks.Check | None = None


METHODS = {
    "THIEM": Entry(steady.thiem),
    "DUPUIT": Entry(steady.dupuit),
    "CHOW": Entry(lines.chow, check=checks.check_line),
    "JACOB": Entry(lines.jacob, check=checks.check_line),
    "JACOB-DISTANCE": Entry(lines.jacob_distance),
    "JACOB-COMPOSITE": Entry(lines.jacob_composite, check=checks.check_line),
    "RECOVERY": Entry(lines.recovery, check=checks.check_recovery),
    "DEGLEE": Entry(steady.de_glee),
    "HANTUSH-JACOB": Entry(steady.hantush_jacob),
    "ERNST": Entry(steady.ernst),
    "HANTUSH1": Entry(inflection.first_method),
    "HANTUSH2": Entry(inflection.second_method),
    "HANTUSH3": Entry(inflection.third_method),
    **{name: Entry(curves.fit_curve, superposes=True, check=checks.check_curve) for name in MODELS},
    "STEP": Entry(curves.fit_steps, superposes=True, check=checks.check_curve),
    "AUTO": Entry(ranking.rank_curves, superposes=True, check=checks.check_curve),
}


def analyse(test: PumpingTest, request: Request) -> Analysis:
    """A method that cannot be applied gives an analysis with no values, and the reason as its finding."""
    entry = METHODS[request.method]
    # Jacob's correction takes the drawdown for a fall of the water table, which near a short screen it is not.
    drops_correction = entry.superposes and test.is_corrected and test.is_partly_screened
    if drops_correction:
        test = test.uncorrected()
    if test.rates[0] < 0:
        test = test.mirrored()
    misread = checks.wrong_way_wells(test)
    try:
        with np.errstate(all="ignore"):  # absurd readings give values that the cautions below reject
            analysis = entry.analyse(test, request)
        if not 0 < analysis.values["transmissivity"] < np.inf:
            raise NotApplicable("off_the_curve")
    except NotApplicable as failure:
        if entry.check:
            misread += checks.check_failure(test, request)
        return Analysis(request.method, [well.name for well in test.wells], findings=[*misread, failure.finding])
    analysis.findings += misread
    if entry.check and not misread:
        with np.errstate(all="ignore"):
            analysis.findings += entry.check(test, request, analysis)
    if test.is_mirrored:
        analysis.find("injection")
    if drops_correction:
        analysis.find("not_corrected")
    if not entry.superposes:
        _say_what_is_left_out(analysis, test, request)
    elif analysis.model != "NEUMAN" and not test.is_partly_screened and any(well.screen for well in test.wells):
        analysis.find("screen_has_no_effect")
    _check_reading_count(analysis, request)
    _check_storage(analysis, test)
    return analysis


def _check_reading_count(analysis: Analysis, request: Request) -> None:
    count = analysis.residuals.size
    if analysis.abscissa == "distance":
        if count == 2:
            analysis.find("two_wells")
    elif request.method != "CHOW" and count < _FEW_READINGS:
        analysis.find("few_readings", count=count)


def _check_storage(analysis: Analysis, test: PumpingTest) -> None:
    values = analysis.values
    for name in ("storativity", "specific_yield"):
        storage = values.get(name, np.nan)
        if storage < _LEAST_STORAGE or storage > _MOST_STORAGE:
            analysis.find("implausible", quantity=name)
    is_pump_used = any(well.is_pumped and well.name in analysis.wells for well in test.wells)
    if "storativity" in values and "skin" not in values and is_pump_used:
        analysis.find("pumped_well")


def _say_what_is_left_out(analysis: Analysis, test: PumpingTest, request: Request) -> None:
    if test.image_sign:
        analysis.find("boundary_ignored")
    if np.count_nonzero(test.rates) > 1 and request.method != "RECOVERY":
        analysis.find("first_rate_only")
    if test.pump.casing:
        analysis.find("casing_ignored")
    if test.is_partly_screened or any(well.screen for well in test.wells):
        analysis.find("screen_ignored")
    if request.targets:
        analysis.find("no_prediction")
