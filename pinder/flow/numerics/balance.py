"""The mass balance. Each term is summed from its own formula; the residual is what they leave over."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from pinder.budget import Budget

TERMS = ("storage", "recharge", "leakage", "constant_head", "pumping")


def in_and_out(inflow: np.ndarray) -> tuple[float, float]:
    """The sum of the positive values, and the size of the sum of the negative ones."""
    return np.maximum(inflow, 0).sum(), np.maximum(-inflow, 0).sum()


@dataclass(frozen=True, eq=False)
class Balance:
    """Volumes in m³: a row for each of TERMS, holding what entered the aquifer and what left it."""

    volumes: np.ndarray = field(default_factory=lambda: np.zeros((len(TERMS), 2)))

    @classmethod
    def from_net(cls, **net: float) -> Self:
        """From each term's net volume, positive into the aquifer."""
        return cls(np.array([(max(net[term], 0.0), max(-net[term], 0.0)) for term in TERMS]))

    def __add__(self, other: Self) -> Self:
        return type(self)(self.volumes + other.volumes)

    @cached_property
    def budget(self) -> Budget:
        """The volumes by name. Built only when asked for, since a Balance is made at every step."""
        entered, left = self.volumes.T.tolist()
        return Budget(dict(zip(TERMS, entered, strict=True)), dict(zip(TERMS, left, strict=True)))

    @property
    def net(self) -> dict[str, float]:
        """Each term, positive into the aquifer."""
        return self.budget.net

    @property
    def totals(self) -> tuple[float, float]:
        """All that entered, and all that left."""
        budget = self.budget
        return budget.entered, budget.left

    @property
    def residual(self) -> float:
        """What entered and is not accounted for."""
        return self.budget.residual

    @property
    def percent_error(self) -> float:
        """The residual over the mean of all that entered and all that left."""
        return self.budget.percent_error

    def as_json(self) -> dict[str, float]:
        """The net terms, the residual and the percent error."""
        budget = self.budget
        return budget.as_json() | {"percent_error": budget.percent_error}
