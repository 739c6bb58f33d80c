"""Drawdown by a fitted curve at other rates, times and distances, with the error that the fit's own errors give it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from pinder.pumptest.methods.fitting import Fit
from pinder.pumptest.methods.models import MODELS, unplaced_wells
from pinder.pumptest.methods.records import Analysis, Finding, NotApplicable, PumpingTest, Request, Well
from pinder.pumptest.methods.targets import Prediction, Target
from pinder.pumptest.methods.well_fit import predictor_of

_NUDGE = 1e-4
_CURVE_TIMES = np.geomspace(1e-3, 1, 25)  # as shares of the time asked for
_FAR_BEYOND = 10.0  # times the length of the test


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """The model `name` as fitted to the test's wells, which hold only the readings that were used."""

    test: PumpingTest
    request: Request
    name: str
    fit: Fit

    def drawdown(self, well: Well, rate: float) -> tuple[np.ndarray, np.ndarray]:
        """At the well's times under a constant rate, and its standard errors."""
        pumped = replace(self.test, rate_starts=np.zeros(1), rates=np.array([rate]))
        predict = predictor_of(pumped, self.request, [replace(well, is_from_stop=False)], self.name, self.fit)
        used = self._parameters_for(well)
        with np.errstate(all="ignore"):
            drawdown = predict(self.fit.logs[used])
            nudged = [predict((self.fit.logs + nudge)[used]) for nudge in _NUDGE * np.eye(self.fit.logs.size)]
        gradients = (np.array(nudged) - drawdown).T / _NUDGE
        return drawdown, np.array([self.fit.error_of(gradient) for gradient in gradients])

    def _parameters_for(self, well: Well) -> list[int]:
        """All but the image distances of other wells."""
        first_image = MODELS[self.name].parameter_count
        unplaced = unplaced_wells(self.test, self.test.wells)
        of_aquifer = range(first_image)
        of_pump = range(first_image + len(unplaced), self.fit.logs.size)
        if not unplaced_wells(self.test, [well]):
            return [*of_aquifer, *of_pump]
        for fitted in self.test.wells:
            if fitted.distance == well.distance and fitted.name in unplaced:
                return [*of_aquifer, first_image + unplaced.index(fitted.name), *of_pump]
        raise NotApplicable("prediction_unplaced", length=well.distance)


def enter_predictions(analysis: Analysis, curve: FittedCurve) -> None:
    """One for each of the request's targets that the fit can serve, and the cautions that go with them."""
    for target in curve.request.targets:
        findings = []
        try:
            findings += _cautions(curve, target)
            analysis.predictions.append(_predicted(analysis, curve, target))
        except NotApplicable as failure:
            findings.append(failure.finding)
        analysis.findings += [finding for finding in findings if finding not in analysis.findings]


def _cautions(curve: FittedCurve, target: Target) -> list[Finding]:
    wells = curve.test.wells
    keys = []
    if not target.is_pumped and all(well.is_pumped for well in wells):
        if curve.request.fits_loss:
            raise NotApplicable("prediction_needs_storage", length=target.distance)
        keys.append("prediction_from_pump")
    if target.is_pumped and not curve.request.fits_loss:
        keys.append("prediction_without_loss")
    if target.time > _FAR_BEYOND * max(well.time[-1] for well in wells):
        keys.append("prediction_far_beyond")
    return [Finding(key, {}) for key in keys]


def _predicted(analysis: Analysis, curve: FittedCurve, target: Target) -> Prediction:
    test = curve.test
    time = target.time * _CURVE_TIMES
    well = Well(
        "",
        target.distance,
        time,
        np.zeros(time.shape),
        image_distance=target.image_distance,
        is_pumped=target.is_pumped,
    )
    drawdown, error = curve.drawdown(well, target.rate)
    if test.is_corrected and test.thickness:
        wet_share = np.sqrt(np.where(2 * drawdown < test.thickness, 1 - 2 * drawdown / test.thickness, np.nan))
        drawdown = test.thickness * (1 - wet_share)
        error = error / wet_share
        if np.isnan(drawdown[-1]):
            raise NotApplicable("prediction_dry", length=target.distance, time=target.time)
    elif "specific_yield" in analysis.values and drawdown[-1] > (test.thickness or np.inf):
        raise NotApplicable("prediction_dry", length=target.distance, time=target.time)
    freedom = curve.fit.residuals.size - curve.fit.logs.size
    margin = error * special.stdtrit(freedom, 0.975)
    return Prediction(target, time, drawdown, error, margin)
