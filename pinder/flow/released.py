"""Shapes that version 0.1.0 gave to callers, kept so that their programs go on working."""

from dataclasses import dataclass, field, fields

import numpy as np

from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem


@dataclass(frozen=True, eq=False)
class StressedModel(Model):
    """A model together with the stresses of its first period: what `result.model` is."""

    pumping: np.ndarray = field(kw_only=True)
    recharge: float | np.ndarray = field(kw_only=True)
    largest_wells: np.ndarray = field(kw_only=True)


def stressed_model(problem: Problem) -> StressedModel:
    """Shares its arrays with the problem."""
    parts = {part.name: getattr(problem.model, part.name) for part in fields(Model)}
    first = problem.periods[0]
    return StressedModel(**parts, pumping=first.pumping, recharge=first.recharge, largest_wells=problem.followed)
