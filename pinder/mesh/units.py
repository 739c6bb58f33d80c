"""A deck's units. The problem is solved in its LENGTH and TIME."""

from typing import NamedTuple

from pinder.cards import units
from pinder.messages import Message, msg_in, verbatim

MAP_LENGTHS = units.LENGTHS | {"KM": 1000.0}
TIMES = units.TIMES | {"YR": units.YEAR}
RATES = units.RATES | {"M3/YR": 1 / units.YEAR}
RECHARGES = {"MM/YR": 1e-3 / units.YEAR, "MM/D": 1e-3 / units.DAY, **units.CONDUCTIVITIES}


class Units(NamedTuple):
    """Names. Each scale takes a number from the cards to the units of the problem."""

    length: str
    time: str
    rate: str
    transmissivity: str
    map: str

    def _scale(self, size: float, power_of_length: int) -> float:
        return size * TIMES[self.time] / units.LENGTHS[self.length] ** power_of_length

    @property
    def time_symbol(self) -> Message:
        """For a sentence or an axis. Only the year's differs between languages."""
        if self.time == "YR":
            return msg_in("unit of time", "yr")
        return verbatim(self.time.lower())

    @property
    def map_scale(self) -> float:
        """From MAP to LENGTH."""
        return MAP_LENGTHS[self.map] / units.LENGTHS[self.length]

    @property
    def rate_scale(self) -> float:
        """From RATE to LENGTH³/TIME."""
        return self._scale(RATES[self.rate], 3)

    @property
    def transmissivity_scale(self) -> float:
        """From T to LENGTH²/TIME."""
        return self._scale(units.TRANSMISSIVITIES[self.transmissivity], 2)

    def recharge_scale(self, name: str) -> float:
        """From the unit named to LENGTH/TIME."""
        return self._scale(RECHARGES[name], 1)
