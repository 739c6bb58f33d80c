"""The mass balance. Each term is summed from its own formula; the residual is what they leave over."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

TERMS = ("storage", "recharge", "leakage", "constant_head", "pumping")


@dataclass(frozen=True, eq=False)
class Balance:
    """Volumes in m³: a row for each of TERMS, holding what entered the aquifer and what left it."""

    volumes: np.ndarray = field(default_factory=lambda: np.zeros((len(TERMS), 2)))

    @classmethod
    def from_net(cls, **net: float) -> Self:
        return cls(np.array([(max(net[term], 0.0), max(-net[term], 0.0)) for term in TERMS]))

    def __add__(self, other: Self) -> Self:
        return type(self)(self.volumes + other.volumes)

    @property
    def net(self) -> dict[str, float]:
        """Each term, positive into the aquifer."""
        return {term: entered - left for term, (entered, left) in zip(TERMS, self.volumes.tolist(), strict=True)}

    @property
    def totals(self) -> tuple[float, float]:
        entered, left = self.volumes.sum(axis=0).tolist()
        return entered, left

    @property
    def residual(self) -> float:
        entered, left = self.totals
        return entered - left

    @property
    def percent_error(self) -> float:
        """The residual over the mean of all that entered and all that left."""
        entered, left = self.totals
        return 200 * (entered - left) / (entered + left) if entered + left else 0.0

    def as_json(self) -> dict[str, float]:
        return self.net | {"residual": self.residual, "percent_error": self.percent_error}
