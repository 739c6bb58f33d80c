"""A MOC deck as read. Cells are (column x, row y), from 1. Lengths are in feet and times in seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity, counted
from pinder.cards.history import History


class Well(NamedTuple):
    """`rate` is in ft³/s, positive out."""

    x: int
    y: int
    rate: float
    concentration: float = 0.0


class Code(NamedTuple):
    """The leakance (1/s) of the cells with this node code, and their flux (ft/s, positive out) if `override` is not 0."""

    code: int
    leakance: float
    concentration: float = 0.0
    flux: float = 0.0
    override: int = 0


class PumpingPeriod(NamedTuple):
    """`flag` is ICHK, and 1 for the first period. Only a positive flag brings `control` values and `wells`."""

    flag: int
    control: Mapping[str, float]
    wells: tuple[Well, ...]


class Place(NamedTuple):
    """A card's index, and the first and last column of a value on it."""

    card: int
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class MocDeck:
    """`control` and `wells` are the first period's. `arrays` hold T, THCK, RECH, NODEID, WT and CONC after their factors.

    `variant` is `fixed` or `free`. `subgrid` is the first column and row of the transport grid, and its last.
    `places` locates each value by the name that messages give it, and `array_places` holds a Place for each cell.
    """

    kind: ClassVar[str] = "flow"
    dialect: ClassVar[str] = "moc"

    title: tuple[str]
    control: dict[str, float]
    arrays: dict[str, Any]  # NumPy arrays, though a caller may assign a number, list or data frame
    observations: tuple[tuple[int, int], ...] = ()
    wells: tuple[Well, ...] = ()
    codes: tuple[Code, ...] = ()
    later_periods: tuple[PumpingPeriod, ...] = ()
    subgrid: tuple[int, ...] | None = None
    reaction: tuple[float, ...] | None = None
    variant: str = "free"
    blanks: str = "auto"
    cards: Cards | None = None
    places: Mapping[str, Place] = field(default_factory=dict)
    array_places: Mapping[str, np.ndarray] = field(default_factory=dict)
    reading_notes: tuple[Diagnostic, ...] = ()
    check_findings: tuple[Diagnostic, ...] = ()
    overridden: frozenset[str] = frozenset()
    origin: str = ""  # what messages name when there are no cards
    history: History = field(default_factory=History)

    @property
    def periods(self) -> list[PumpingPeriod]:
        """Every period, with all the control values and wells that are in force during it."""
        periods = [PumpingPeriod(1, self.control, self.wells)]
        for given in self.later_periods:
            before = periods[-1]
            wells = given.wells if given.flag > 0 else before.wells
            periods.append(PumpingPeriod(given.flag, {**before.control, **given.control}, wells))
        return periods

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.control["NY"]), int(self.control["NX"])

    @property
    def file(self) -> str:
        return self.cards.file if self.cards else self.origin

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self.reading_notes + self.check_findings

    @property
    def description(self) -> str:
        rows, columns = self.shape
        periods = counted(1 + len(self.later_periods), "period")
        return f"moc, {self.variant} format, {rows} by {columns} nodes, {periods}"

    @property
    def conventions_in_force(self) -> dict[str, Any]:
        return {"blanks": self.blanks} if self.variant == "fixed" else {}

    @property
    def overrides(self) -> dict[str, Any]:
        return {name: self.control[name] for name in sorted(self.overridden)}

    def at(self, severity: Severity, name: str, message: str, hint: str = "") -> Diagnostic:
        """A diagnostic that points at a value, named as in `places`."""
        if name.partition(" ")[0] in self.overridden:
            return Diagnostic(severity, f"{message} (given by --card)", self.file, hint=hint)
        edited = self.history.edited
        is_edited = name in edited or not edited.isdisjoint(("wells", "codes", "observations", "later_periods"))
        return self._at_place(severity, None if is_edited else self.places.get(name), message, hint)

    def at_cells(self, severity: Severity, name: str, where: np.ndarray, remark: str, hint: str = "") -> Diagnostic:
        """A diagnostic that points at the first of an array's cells marked in `where`, and counts the rest."""
        marked = np.argwhere(where)
        row, column = marked[0]
        message = f"{name} row {row + 1}, column {column + 1} is {self.arrays[name][row, column]:.10g}: {remark}"
        if len(marked) > 1:
            message += f" (and {len(marked) - 1:,} more)"
        is_on_cards = name in self.array_places and name not in self.history.edited
        place = Place(*self.array_places[name][row, column].tolist()) if is_on_cards else None
        return self._at_place(severity, place, message, hint)

    def _at_place(self, severity: Severity, place: Place | None, message: str, hint: str) -> Diagnostic:
        if self.cards is None or place is None:
            return Diagnostic(severity, message, self.file, hint=hint)
        return self.cards.diagnose(severity, place.card, message, (place.first, place.last), hint)


def in_period(name: str, number: int) -> str:
    """What messages and `places` call a value of a period, which counts from 1."""
    return name if number == 1 else f"{name} of period {number}"
