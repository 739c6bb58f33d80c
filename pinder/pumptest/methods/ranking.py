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


def rank_curves(test: PumpingTest, request: Request) -> Analysis:
    """Every model that the readings can bear, by Akaike's criterion; the best gives the values."""
    fits = {"THEIS": fit_model(test, request, "THEIS")}
    for name in list(MODELS)[1:]:
        try:
            fits[name] = fit_model(test, request, name, fits.get("BOULTON"))
        except NotApplicable:
            break
    left_out = [name for name in MODELS if name not in fits]
    analyses = {name: curve_analysis(test, request, name, fit) for name, fit in fits.items()}
    for boundary, fit in _boundaries_shown(test, request, fits).items():
        name = f"THEIS+{boundary}"
        analysis = curve_analysis(replace(test, image_sign=IMAGE_SIGNS[boundary]), request, "THEIS", fit)
        analyses[name] = replace(analysis, method=name, model=name, boundary=boundary)
        fits[name] = fit
    ranked = [analyses[name] for name in sorted(fits, key=lambda name: fits[name].aic)]
    equals = [analysis for analysis in ranked if _as_good(analysis, ranked[0])]
    chosen = min(equals or ranked[:1], key=lambda analysis: len(fits[analysis.model].logs))
    best = replace(chosen, method=request.method, parts=ranked, findings=list(chosen.findings))
    if chosen.model != ranked[0].model:
        best.find("simpler_model", best=chosen.model, second=ranked[0].model)
    if best.boundary:
        best.find(f"{best.boundary.lower()}_found")
    if left_out:
        best.find("models_left_out", models=", ".join(left_out))
    for rival in ranked:
        if rival.workings["aic"] - best.workings["aic"] < _TIED and not _same_transmissivity(rival, best):
            best.find("close_ranking", best=best.model, second=rival.model)
            break
    return best


def _boundaries_shown(test: PumpingTest, request: Request, unbounded: dict[str, Fit]) -> dict[str, Fit]:
    """Theis's curve with each kind of boundary that halves its squared error and can compete with the other models."""
    if test.image_sign:
        return {}
    theis = unbounded["THEIS"]
    to_beat = min(theis.aic - _WITHIN_CHANCE, *(fit.aic + _WITHIN_CHANCE for fit in unbounded.values()))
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
