"""What a user must know before trusting a calibration."""

from collections.abc import Iterator

import numpy as np

from pinder.calibration.calibrating import Calibration, Fit
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.misfit import Misfit
from pinder.calibration.sampling import Sample
from pinder.cards.units import HOUR
from pinder.flow.numerics.outcomes import COMPLETED, LONG_STEP, WELL_DRY, WELL_SHUT
from pinder.printing.companion import Remark

_STRONG_CORRELATION = 0.95
_PAIRS_TOLD = 10
_WIDE_INTERVAL = 10.0  # its upper end over its lower
_NOTABLY_WORSE = 1.1
_NOTABLE_LENGTH = 1e-3
_BY_GROUP_SIZE = {1: "idle", 2: "confounded_pair"}


def remarks_on(deck: CalibrationDeck, calibration: Calibration) -> Iterator[Remark]:
    """Those that the templates word. An error among them means that there is no answer to trust."""
    card = deck.script["DECK"]
    before = calibration.before
    if before.status != COMPLETED:
        is_fatal = not before.is_whole and not deck.adjustments
        key = "given_dry" if before.status == WELL_DRY else "given_fails"
        yield Remark(key, card, _last_hour(before), "error" if is_fatal else "warning")
    if deck.adjustments and calibration.fit is None:
        yield Remark("no_trial", deck.script["ADJUST"], severity="error")
    if calibration.fit:
        yield from _on_confounded(deck, calibration.fit)
        yield from _on_factors(deck, calibration.fit)
        yield from _on_correlations(deck, calibration.fit)
        yield from _on_search(deck, calibration.fit)
        yield from _on_rerun(deck, calibration.fit)
    after = calibration.after
    for event in (WELL_SHUT, LONG_STEP):
        if event in after.events:
            yield Remark(event, card)
    if after.dry.any():
        yield Remark("dry_places", deck.script["OBSERVED"], {"count": int(after.dry.sum())})


def _last_hour(sample: Sample) -> dict[str, float]:
    return {"hours": sample.times[-1] / HOUR}


def _on_confounded(deck: CalibrationDeck, fit: Fit) -> Iterator[Remark]:
    for group in fit.uncertainty.confounded:
        *others, last = (deck.adjustments[index].label for index in group)
        key = _BY_GROUP_SIZE.get(len(group), "confounded")
        yield Remark(key, deck.adjustments[group[0]].card, {"others": ", ".join(others), "name": last})


def _on_factors(deck: CalibrationDeck, fit: Fit) -> Iterator[Remark]:
    for index, adjustment in enumerate(deck.adjustments):
        card = adjustment.card
        name = adjustment.label
        low, high = fit.uncertainty.interval[index]
        if fit.uncertainty.idle[index]:
            yield Remark("idle", card, {"name": name})
        elif fit.optimum.bound[index] < 0:
            yield Remark("at_low", card, {"name": name, "limit": adjustment.low})
        elif fit.optimum.bound[index] > 0:
            yield Remark("at_high", card, {"name": name, "limit": adjustment.high})
        elif _is_wide(low, high):
            yield Remark("loose", card, {"name": name, "low": low, "high": high})


def _is_wide(low: float, high: float) -> bool:
    if low > 0:
        return high > _WIDE_INTERVAL * low
    return low < 0 < high


def _on_correlations(deck: CalibrationDeck, fit: Fit) -> Iterator[Remark]:
    adjustments = deck.adjustments
    correlation = fit.uncertainty.correlation
    strength = np.triu(np.nan_to_num(np.abs(correlation)), 1)
    pairs = np.argwhere(strength > _STRONG_CORRELATION).tolist()
    pairs.sort(key=lambda pair: -strength[*pair])
    for first, second in pairs[:_PAIRS_TOLD]:
        names = {"first": adjustments[first].label, "second": adjustments[second].label}
        yield Remark("trade_off", adjustments[second].card, names | {"r": correlation[first, second]})


def _on_search(deck: CalibrationDeck, fit: Fit) -> Iterator[Remark]:
    card = deck.script["ADJUST"]
    optimum = fit.optimum
    if not optimum.is_settled:
        yield Remark("unsettled", card, {"trials": optimum.trials}, "error")
    if optimum.is_hemmed_in:
        yield Remark("hemmed_in", card)
    elif optimum.failed_trials:
        yield Remark("failed_trials", card, {"failed": optimum.failed_trials, "trials": optimum.trials}, "note")
    if np.isnan(fit.uncertainty.standard_error[fit.uncertainty.is_determined]).any():
        yield Remark("no_freedom", card)


def _on_rerun(deck: CalibrationDeck, fit: Fit) -> Iterator[Remark]:
    card = deck.script["DECK"]
    if not fit.cards:
        yield Remark("not_punched", card)
    if fit.rerun.status != COMPLETED:
        key = "rerun_dry" if fit.rerun.status == WELL_DRY else "rerun_fails"
        yield Remark(key, card, _last_hour(fit.rerun))
    if not fit.rerun.is_whole:
        yield Remark("after_is_converged", card)
        return
    rerun = Misfit.of(fit.rerun.residuals).rmse
    converged = Misfit.of(fit.converged.residuals).rmse
    if rerun > _NOTABLY_WORSE * converged + _NOTABLE_LENGTH:
        yield Remark("rerun_worse", card, {"rerun": rerun, "converged": converged})
