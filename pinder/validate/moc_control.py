"""The control values that a MOC printout echoes, each to as many digits as any part of it shows."""

import math
from collections.abc import Iterable

from pinder.messages import Message, joined, msg
from pinder.moc.deck import in_period
from pinder.moc.records import REACTION
from pinder.validate.printout.numbers import READ, Cell
from pinder.validate.printout.reader import Printout

_FOR_TRANSPORT = (
    *REACTION,
    "BETA",
    "DLTRAT",
    "CELDIS",
    "NPMAX",
    "NPTPND",
    "NPNTMV",
    "NPNTVL",
    "NPNTD",
    "NPDELC",
    "NPNCHV",
)
_GROWTH_DIGITS = 4


class EchoedControl:
    """`gaps` names the values that are unknown, and `cautions` those that were filled in."""

    def __init__(self, printout: Printout, given: dict[str, float]) -> None:
        self.printout = printout
        self.scan = printout.scan
        self.gaps: list[Message] = []
        self.cautions: list[Message] = []
        self._given = given
        self._period_years: list[float] = []

    def has(self, name: str) -> bool:
        """Whether the value is echoed at all, legibly or not."""
        return any(value.name == name for value in self.scan.values)

    def period(self, number: int, names: Iterable[str]) -> dict[str, float]:
        """Periods must be asked for in order."""
        control = {name: self.value(name, number) for name in names}
        self._period_years.append(control["PINT"])
        return control

    def keep_period(self) -> None:
        """The next period has no values of its own, and lasts as long as the one before."""
        self._period_years.append(self._period_years[-1])

    def value(self, name: str, period: int = 1) -> float:
        """NaN if it is unknown. A given value stands in for the first period's, and for any that is unknown."""
        echoes = [value for value in self.scan.values if value.name == name and value.period == period]
        legible = [echo.cell for echo in echoes if echo.cell.state == READ]
        if name in self._given and (period == 1 or not legible):
            return self._given[name]
        if legible:
            return int(legible[0].value) if legible[0].is_whole else self._refined(name, period, legible[0])
        cause = self.printout.why_unread(echoes[0]) if echoes else msg("not in the printout")
        gap = joined(": ", [in_period(name, period), cause])
        if name in _FOR_TRANSPORT:
            self.punch_zero_for(gap)
            return 0
        self.gaps.append(gap)
        return math.nan

    def punch_zero_for(self, gap: Message) -> None:
        """Caution of an unknown that only the transport of solutes would need."""
        self.cautions.append(msg("{gap}; 0 is punched, since flow does not depend on it", gap=gap))

    def _refined(self, name: str, period: int, echo: Cell) -> float:
        """The echo, unless another figure shows digits that it has lost."""
        other, half = self._other_figure(name, period)
        shows_more = half < abs(other - echo.value) <= echo.half * (1 + 1e-9)
        return other if shows_more and not self.scan.dialect else echo.value

    def _other_figure(self, name: str, period: int) -> tuple[float, float]:
        """With half a unit of its last digit."""
        vectors = {table.kind: table for table in self.printout.tables if table.period == period and table.value.size}
        lengths = vectors.get("step_lengths")
        if name in ("XDEL", "YDEL") and "spacing" in vectors:
            axis = ("XDEL", "YDEL").index(name)
            return float(vectors["spacing"].value[axis]), float(vectors["spacing"].half[axis])
        if name == "TINIT" and lengths:
            return float(lengths.value[0]), float(lengths.half[0])
        if name == "TIMX" and lengths and lengths.value.size > 1 and (lengths.value > 0).all():
            growth = (lengths.value[-1] / lengths.value[0]) ** (1 / (lengths.value.size - 1))
            return round(float(growth), _GROWTH_DIGITS), 10.0**-_GROWTH_DIGITS
        years = [value.cell for value in self.scan.values if value.name == "years" and value.period == period]
        if name == "PINT" and years:
            return round(years[-1].value - sum(self._period_years), 12), years[-1].half
        return math.nan, math.nan
