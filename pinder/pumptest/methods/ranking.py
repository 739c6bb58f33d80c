"""AUTO: the transient models side by side, with and without a boundary."""

from dataclasses import replace

from pinder.pumptest.methods.curves import curve_analysis, fit_model
from pinder.pumptest.methods.fitting import Fit
from pinder.pumptest.methods.models import MODELS
from pinder.pumptest.methods.records import IMAGE_SIGNS, Analysis, NotApplicable, PumpingTest, Request

# Differences in Akaike's criterion.
_TIED = 2 - 1e-3
_WITHIN_CHANCE = 10.0
_SAME_TRANSMISSIVITY = 0.05
_LEFT_BY_A_BOUNDARY = 0.2  # of the squared error of Theis's curve
_WATER_TABLE_RATIO = 30.0  # Sy / S is seldom less under a true water table


def rank_curves(test: PumpingTest, request: Request) -> Analysis:
    """Every model that the readings can bear, by Akaike's criterion; the best gives the values."""
    fits = _unbounded_fits(test, request)
    left_out = [name for name in MODELS if name not in fits]
    analyses = {name: curve_analysis(test, request, name, fit) for name, fit in fits.items()}
    for boundary, fit in _boundaries_shown(test, request, fits).items():
        name = f"THEIS+{boundary}"
        analysis = curve_analysis(replace(test, image_sign=IMAGE_SIGNS[boundary]), request, "THEIS", fit)
        analyses[name] = replace(analysis, method=name, model=name, boundary=boundary)
        fits[name] = fit
    ranked = sorted(analyses.values(), key=lambda analysis: fits[analysis.model].aic)
    leader = ranked[0]
    imitated = None if test.is_corrected else _imitated_boundary(ranked, fits)
    chosen = imitated or _simplest_of_equals(ranked, fits)
    best = replace(chosen, method=request.method, parts=ranked, findings=list(chosen.findings))
    if imitated:
        ratio = leader.values["transmissivity"] / best.values["transmissivity"]
        best.find("boundary_or_delay", best=best.model, second=leader.model, percent=round(100 * ratio))
    elif chosen.model != leader.model:
        best.find("simpler_model", best=chosen.model, second=leader.model)
    if best.boundary:
        best.find(f"{best.boundary.lower()}_found")
    if left_out:
        best.find("models_left_out", models=", ".join(left_out))
    if not imitated:
        _name_rival(best, fits)
    return best


def _unbounded_fits(test: PumpingTest, request: Request) -> dict[str, Fit]:
    """From the simplest model on, until one cannot be fitted."""
    fits = {"THEIS": fit_model(test, request, "THEIS")}
    for name in list(MODELS)[1:]:
        try:
            fits[name] = fit_model(test, request, name, fits.get("BOULTON"))
        except NotApplicable:
            break
    return fits


def _simplest_of_equals(ranked: list[Analysis], fits: dict[str, Fit]) -> Analysis:
    leader = ranked[0]
    equals = [analysis for analysis in ranked if _as_good(analysis, leader)]
    return min(equals, key=lambda analysis: len(fits[analysis.model].logs), default=leader)


def _name_rival(best: Analysis, fits: dict[str, Fit]) -> None:
    """A rival that fits as well matters if it gives another T, or is as simple and tells another story."""
    own = fits[best.model]
    rivals = [analysis for analysis in best.parts if analysis.model != best.model]
    for rival in rivals:
        fit = fits[rival.model]
        if not _same_transmissivity(rival, best):
            if fit.aic - own.aic < _TIED:
                best.find("close_ranking", best=best.model, second=rival.model)
                return
        elif fit.aic - own.aic < _WITHIN_CHANCE and len(fit.logs) == len(own.logs):
            best.find("close_ranking_same_t", best=best.model, second=rival.model)
            return


def _imitated_boundary(ranked: list[Analysis], fits: dict[str, Fit]) -> Analysis | None:
    """The boundary, if the delayed yield that outranks it is probably its imitation.

    Four parameters can follow any single bend, and field readings depart enough from an ideal boundary to reward that.
    """
    leader = ranked[0]
    simple = next(analysis for analysis in ranked if "specific_yield" not in analysis.values)
    if "specific_yield" not in leader.values or not simple.boundary:
        return None
    explains_the_bend = fits[simple.model].squares < _LEFT_BY_A_BOUNDARY * fits["THEIS"].squares
    is_like_water_table = leader.values["specific_yield"] > _WATER_TABLE_RATIO * leader.values["storativity"]
    is_far_closer = leader.rmse < simple.rmse / 2
    if is_like_water_table or is_far_closer or not explains_the_bend:
        return None
    return simple


def _boundaries_shown(test: PumpingTest, request: Request, unbounded: dict[str, Fit]) -> dict[str, Fit]:
    """Theis's curve with each kind of boundary that halves its squared error and can compete with leakage."""
    if test.image_sign:
        return {}
    theis = unbounded["THEIS"]
    to_beat = min(theis.aic - _WITHIN_CHANCE, unbounded.get("WALTON", theis).aic + _WITHIN_CHANCE)
    shown = {}
    for boundary, sign in IMAGE_SIGNS.items():
        try:
            fit = fit_model(replace(test, image_sign=sign), request, "THEIS")
        except NotApplicable:
            continue
        if fit.aic < to_beat and fit.squares < theis.squares / 2:
            shown[boundary] = fit
    return shown


def _as_good(analysis: Analysis, best: Analysis) -> bool:
    return analysis.workings["aic"] - best.workings["aic"] < _WITHIN_CHANCE and _same_transmissivity(analysis, best)


def _same_transmissivity(one: Analysis, other: Analysis) -> bool:
    return abs(one.values["transmissivity"] / other.values["transmissivity"] - 1) < _SAME_TRANSMISSIVITY
