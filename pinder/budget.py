"""A water budget. Each term is worked out from its own formula, so that the residual is a test of them all."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Budget:
    """Named terms in one unit. A gain in storage is an outflow, and a release from it an inflow.

    A term that runs both ways may stand on both sides under one name.
    """

    inflows: Mapping[str, float] = field(default_factory=dict)
    outflows: Mapping[str, float] = field(default_factory=dict)

    @property
    def entered(self) -> float:
        """All the inflows."""
        return float(sum(self.inflows.values()))

    @property
    def left(self) -> float:
        """All the outflows."""
        return float(sum(self.outflows.values()))

    @property
    def residual(self) -> float:
        """What entered and is not accounted for."""
        return self.entered - self.left

    @property
    def percent_error(self) -> float:
        """The residual over the mean of all that entered and all that left."""
        entered = self.entered
        left = self.left
        return 200 * (entered - left) / (entered + left) if entered + left else 0.0

    @property
    def net(self) -> dict[str, float]:
        """Each term, positive inward."""
        names = {**self.inflows, **self.outflows}
        return {name: self.inflows.get(name, 0.0) - self.outflows.get(name, 0.0) for name in names}

    def as_json(self) -> dict[str, float]:
        """Each term, positive in the sense of its own side, and the residual. A term on both sides is net inward."""
        outflows = {name: value for name, value in self.outflows.items() if name not in self.inflows}
        return self.net | outflows | {"residual": self.residual}
