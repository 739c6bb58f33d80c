"""Drawdown by a fitted curve at other rates, times and distances, with the error that the fit's own errors give it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from pinder.pumptest.methods.fitting import Fit
from pinder.pumptest.methods.models import MODELS, unplaced_wells
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Well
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
        count = MODELS[self.name].parameter_count
        unplaced = unplaced_wells(self.test, self.test.wells)
        image = []
        if unplaced_wells(self.test, [well]):
            twins = [other.name for other in self.test.wells if other.distance == well.distance]
            image = [count + unplaced.index(name) for name in twins if name in unplaced][:1]
            if not image:
                raise NotApplicable("prediction_unplaced", length=well.distance)
        return [*range(count), *image, *range(count + len(unplaced), self.fit.logs.size)]


def enter_predictions(analysis: Analysis, curve: FittedCurve) -> None:
    """One for each of the request's targets that the fit can serve, and the cautions that go with them."""
    for target in curve.request.targets:
        cautions = len(analysis.findings)
        try:
            analysis.predictions.append(_predicted(analysis, curve, target))
        except NotApplicable as failure:
            analysis.findings.append(failure.finding)
        earlier = analysis.findings[:cautions]
        analysis.findings[cautions:] = [finding for finding in analysis.findings[cautions:] if finding not in earlier]


def _predicted(analysis: Analysis, curve: FittedCurve, target: Target) -> Prediction:
    test = curve.test
    if not target.is_pumped and all(well.is_pumped for well in test.wells):
        if curve.request.fits_loss:
            raise NotApplicable("prediction_needs_storage", length=target.distance)
        analysis.find("prediction_from_pump")
    if target.is_pumped and not curve.request.fits_loss:
        analysis.find("prediction_without_loss")
    if target.time > _FAR_BEYOND * max(well.time[-1] for well in test.wells):
        analysis.find("prediction_far_beyond")
    time = target.time * _CURVE_TIMES
    well = Well("", target.distance, time, 0 * time, image_distance=target.image_distance, is_pumped=target.is_pumped)
    drawdown, error = curve.drawdown(well, target.rate)
    if test.is_corrected and test.thickness:
        wet_share = np.sqrt(np.where(2 * drawdown < test.thickness, 1 - 2 * drawdown / test.thickness, np.nan))
        drawdown = test.thickness * (1 - wet_share)
        error = error / wet_share
        if np.isnan(drawdown[-1]):
            raise NotApplicable("prediction_dry", length=target.distance, time=target.time)
    elif "specific_yield" in analysis.values and drawdown[-1] > (test.thickness or np.inf):
        raise NotApplicable("prediction_dry", length=target.distance, time=target.time)
    margin = error * special.stdtrit(curve.fit.residuals.size - curve.fit.logs.size, 0.975)
    return Prediction(target, time, drawdown, error, margin)
