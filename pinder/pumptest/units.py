"""The units of a *PUMPTEST deck."""

from typing import NamedTuple

from pinder.cards import units


class Units(NamedTuple):
    """The deck's units by name. `metres`, `days` and `cubic_metres_a_day` are their sizes."""

    length: str
    time: str
    rate: str

    @property
    def metres(self) -> float:
        return units.LENGTHS[self.length]

    @property
    def days(self) -> float:
        return units.TIMES[self.time] / units.DAY

    @property
    def cubic_metres_a_day(self) -> float:
        return units.RATES[self.rate] * units.DAY

    def in_metres(self, length: float | None) -> float | None:
        """A length that was not given stays None."""
        return None if length is None else length * self.metres
