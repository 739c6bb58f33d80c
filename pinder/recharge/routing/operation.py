"""A dam's operation month by month, in m³, on the premise that its gate empties it within each month."""

from dataclasses import dataclass

import numpy as np

from pinder.budget import Budget


@dataclass(frozen=True, eq=False)
class Operation:
    """Totals by year. The pool starts dry, and ends holding `left`."""

    runoff: np.ndarray
    evaporated: np.ndarray
    spilled: np.ndarray
    released: np.ndarray
    left: float

    @property
    def efficiencies(self) -> np.ndarray:
        """NaN for a year without runoff."""
        return self.released / np.where(self.runoff > 0, self.runoff, np.nan)

    def balance(self) -> dict[str, float]:
        """The terms and residual of the budget of all the years."""
        outflows = {
            "evaporated": float(self.evaporated.sum()),
            "spilled": float(self.spilled.sum()),
            "released": float(self.released.sum()),
            "storage_change": self.left,
        }
        return Budget({"inflow": float(self.runoff.sum())}, outflows).as_json()


def operate(runoff: np.ndarray, evaporation: np.ndarray, dead: float, full: float) -> Operation:
    """`runoff` is years by months. `dead` is the storage at the gate's sill, and `full` at the spillway's crest."""
    evaporated, spilled, released = np.zeros((3, len(runoff)))
    held = 0.0
    for (year, month), entering in np.ndenumerate(runoff):
        lost = min(evaporation[month], held + entering)
        held = held + entering - lost
        evaporated[year] += lost
        spilled[year] += max(held - full, 0)
        released[year] += max(min(held, full) - dead, 0)
        held = min(held, dead)
    return Operation(runoff.sum(axis=1), evaporated, spilled, released, float(held))
