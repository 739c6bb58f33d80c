"""Tables of observed values: placing them on the run's clock, and scoring the run against them."""

from collections.abc import Sequence

import numpy as np

from pinder.calibration.misfit import Misfit
from pinder.cards.units import HOUR
from pinder.flow.numerics.placing import step_bounds, time_in_run
from pinder.flow.numerics.problem import Problem
from pinder.validate.compare.verdicts import GRID_PARTS, NOT_COMPARED, Judged
from pinder.validate.printout.tables import Table


def place_in_time(table: Table, problem: Problem) -> None:
    """Give a table that has hours the step that holds them. Outside the run, it gets one that the run does not have."""
    if table.hours is None or not problem.steps:
        return
    bounds = step_bounds(problem.steps)
    time = time_in_run(table.hours * HOUR, problem.steps)
    position = len(bounds) if np.isnan(time) else float(np.interp(time, bounds, np.arange(len(bounds))))
    table.step = int(np.ceil(position))
    table.share_of_earlier = table.step - position


def misfit(judged: Sequence[Judged]) -> dict[str, float] | None:
    """Of the rerun less the heads and drawdowns given; None if it has none of them."""
    tables = [group for group in judged if group.part in GRID_PARTS]
    gaps = [np.asarray(table.rerun - table.printed)[table.verdict != NOT_COMPARED] for table in tables]
    residuals = np.concatenate([np.empty(0), *gaps])
    residuals = residuals[np.isfinite(residuals)]
    if not residuals.size:
        return None
    return Misfit.of(residuals)._asdict() | {"count": residuals.size}
