"""A MOC deck as read. Cells are (column x, row y), from 1. Lengths are in feet and times in seconds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.cards.history import History
from pinder.messages import EMPTY, Message, msg, plural, verbatim

WELL = "well"
OBSERVATION_POINT = "observation point"
CODE_CARD = "code card"
_LIST_CARDS = {
    WELL: msg("well {number}"),
    OBSERVATION_POINT: msg("observation point {number}"),
    CODE_CARD: msg("code card {number}"),
}
_LISTS = ("wells", "codes", "observations", "later_periods")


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

    @property
    def columns(self) -> tuple[int, int]:
        return self.first, self.last


class Label(NamedTuple):
    """A control value by its name, or a card of a list by its kind and number: `Label(WELL, 3, period=2)`."""

    name: str
    number: int = 0
    period: int = 1

    @property
    def text(self) -> Message:
        """What messages call it."""
        if self.name in _LIST_CARDS:
            return in_period(_LIST_CARDS[self.name].filled(number=self.number), self.period)
        return in_period(self.name, self.period)


@dataclass(frozen=True, eq=False)
class MocDeck:
    """`control` and `wells` are the first period's. `arrays` hold T, THCK, RECH, NODEID, WT and CONC after their factors.

    `variant` is `fixed` or `free`. `subgrid` is the first column and row of the transport grid, and its last.
    `places` locates each control value and each card of a list, and `array_places` holds a Place for each cell.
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
    places: Mapping[Label, Place] = field(default_factory=dict)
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

    def numbered_wells(self) -> Iterator[tuple[Label, Well]]:
        """The well cards of all the periods, in order."""
        by_period = [self.wells, *(later.wells for later in self.later_periods)]
        for period, wells in enumerate(by_period, 1):
            for number, well in enumerate(wells, 1):
                yield Label(WELL, number, period), well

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
    def description(self) -> Message:
        rows, columns = self.shape
        return msg(
            "moc, {variant}, {rows} by {columns} nodes, {periods}",
            variant=msg("fixed format") if self.variant == "fixed" else msg("free format"),
            rows=rows,
            columns=columns,
            periods=plural("{count:,} period", "{count:,} periods", 1 + len(self.later_periods)),
        )

    @property
    def conventions_in_force(self) -> dict[str, Any]:
        return {"blanks": self.blanks} if self.variant == "fixed" else {}

    @property
    def overrides(self) -> dict[str, Any]:
        """The control values that were given with `--card`."""
        return {name: self.control[name] for name in sorted(self.overridden)}

    def at(self, severity: Severity, label: Label, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """A diagnostic that points at a control value or a card of a list, unless that has since been changed."""
        if label.name in self.overridden:
            return self._at_place(severity, None, msg("{message} (given by --card)", message=message), hint)
        edited = self.history.edited
        is_edited = label.period == 1 and label.name in edited
        if is_edited or not edited.isdisjoint(_LISTS):
            return self._at_place(severity, None, message, hint)
        return self._at_place(severity, self.places.get(label), message, hint)

    def at_cells(
        self, severity: Severity, name: str, where: np.ndarray, remark: Message, hint: Message = EMPTY
    ) -> Diagnostic:
        """A diagnostic that points at the first of an array's cells marked in `where`, and counts the rest."""
        marked = np.argwhere(where)
        row, column = marked[0]
        message = msg(
            "{name} row {row}, column {column} is {value:.10g}: {remark}",
            name=name,
            row=row + 1,
            column=column + 1,
            value=self.arrays[name][row, column],
            remark=remark,
        )
        if len(marked) > 1:
            message = msg("{message} (and {count:,} more)", message=message, count=len(marked) - 1)
        is_on_cards = name in self.array_places and name not in self.history.edited
        place = Place(*self.array_places[name][row, column].tolist()) if is_on_cards else None
        return self._at_place(severity, place, message, hint)

    def _at_place(self, severity: Severity, place: Place | None, message: Message, hint: Message) -> Diagnostic:
        if self.cards is None or place is None:
            return Diagnostic(severity, message, self.file, hint=hint)
        return self.cards.diagnose(severity, place.card, message, place.columns, hint)


def in_period(name: str, number: int) -> Message:
    """What messages call a value of a period, which counts from 1."""
    if number == 1:
        return verbatim(name)
    return msg("{name} of period {number}", name=name, number=number)
