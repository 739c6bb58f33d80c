"""Tables of observed values: placing them on the run's clock, and scoring the run against them."""

from collections.abc import Sequence

import numpy as np

from pinder.calibration.misfit import Misfit
from pinder.cards.units import HOUR
from pinder.flow.numerics.problem import Problem
from pinder.validate.compare.verdicts import NOT_COMPARED, Judged
from pinder.validate.printout.tables import Table

_TIME_SLACK = 1e-5


def place_in_time(table: Table, problem: Problem) -> None:
    """Give a table that has hours the step that holds them. Outside the run, it gets one that the run does not have."""
    if table.hours is None or not problem.steps:
        return
    ends = [problem.steps[0].time - problem.steps[0].dt, *(step.time for step in problem.steps)]
    time = min(table.hours * HOUR, max(ends[-1], table.hours * HOUR / (1 + _TIME_SLACK)))
    position = float(np.interp(time, ends, np.arange(len(ends)), left=len(ends), right=len(ends)))
    table.step = int(np.ceil(position))
    table.share_of_earlier = table.step - position


def misfit(judged: Sequence[Judged]) -> dict[str, float] | None:
    """Of the rerun less the heads and drawdowns given; None if it has none of them."""
    tables = [one for one in judged if one.part in ("head", "drawdown")]
    gaps = [np.asarray(one.rerun - one.printed)[one.verdict != NOT_COMPARED] for one in tables]
    residuals = np.concatenate([np.empty(0), *gaps])
    residuals = residuals[np.isfinite(residuals)]
    return Misfit.of(residuals)._asdict() | {"count": residuals.size} if residuals.size else None
