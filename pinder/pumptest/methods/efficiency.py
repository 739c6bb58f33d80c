"""How much of the pumped well's drawdown is the well's own doing."""

from dataclasses import replace

import numpy as np

from pinder.pumptest.methods.by_well import before_first_change, drawdown_at
from pinder.pumptest.methods.fitting import Line
from pinder.pumptest.methods.prediction import FittedCurve
from pinder.pumptest.methods.records import Analysis, PumpingTest

_TRICKLE = 1e-9  # of the test's rate: too little for any quadratic loss


def enter_steps(analysis: Analysis, curve: FittedCurve) -> None:
    """Jacob's s = BQ + CQ² (1947), with B at the end of the first step, and the efficiency BQ / s at each rate."""
    test = curve.test
    pumped = next(well for well in test.wells if well.is_pumped)
    at_end = replace(pumped, time=np.array([test.first_change]))
    bare_pump = replace(test.pump, casing=None)
    without_casing = replace(curve, test=replace(test, pump=bare_pump))
    trickle = _TRICKLE * test.rates[0]
    drawdown, error = without_casing.drawdown(at_end, trickle)
    linear_loss = float(drawdown[0] / trickle)
    analysis.values["linear_loss"] = linear_loss
    analysis.standard_errors["linear_loss"] = float(error[0] / trickle)
    analysis.workings["at"] = test.first_change
    for rate in dict.fromkeys(test.rates[test.rates > 0].tolist()):
        linear = linear_loss * rate
        quadratic = analysis.values["well_loss"] * rate**2
        efficiency = linear / (linear + quadratic)
        analysis.steps.append({"rate": rate, "linear": linear, "quadratic": quadratic, "efficiency": efficiency})
    if all(rows.size == 1 for well in test.wells for _, rows in test.periods(well)):
        analysis.find("one_reading_a_step")
    if all(well.is_pumped for well in test.wells):  # S has then taken up the skin, and is not the aquifer's
        del analysis.values["storativity"]
        del analysis.standard_errors["storativity"]
        analysis.findings = [
            finding for finding in analysis.findings if finding.values.get("quantity") != "storativity"
        ]


def enter_line_efficiency(analysis: Analysis, test: PumpingTest, time: float) -> None:
    """The observation wells' line of drawdown on log r, carried to the pumped well, over the drawdown read there."""
    readings = [(well.distance, drawdown_at(well, time)) for well in test.wells if not well.is_pumped]
    readings = [(distance, drawdown) for distance, drawdown in readings if not np.isnan(drawdown)]
    if len({distance for distance, _ in readings}) < 2:
        return
    distances, drawdowns = np.array(readings).T
    line = Line.through(distances, drawdowns)
    for well in test.pump.records:
        in_well = drawdown_at(before_first_change(test, well), time)
        if test.is_mirrored:
            in_well = -in_well
        if in_well > 0 and line.slope < 0:
            analysis.workings["efficiency"] = float(line(np.array(well.distance))) / in_well
            return
