"""A flow deck as punched: control values and arrays under their card names, with no multiplier applied."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.cards.history import History
from pinder.flow.blocks import value_name
from pinder.flow.conventions import Conventions
from pinder.flow.layout import ArraySpec, Layout
from pinder.flow.placement import Placement
from pinder.flow.uniform import filled, inner_value, one_number
from pinder.messages import EMPTY, Message, msg
from pinder.printing.numbers import punch_field


def checksum(values: np.ndarray) -> int:
    """Tells whether an array has changed since it was read."""
    return zlib.crc32(values.tobytes())


@dataclass(frozen=True, eq=False)
class FlowDeck:
    """`options` holds those that leave the cards as they are. `cards` is None for a deck that was never read.

    `control` and `arrays` also take in whatever the layout says that the program itself supplied.
    """

    kind: ClassVar[str] = "flow"

    layout: Layout
    title: tuple[str, ...]
    control: dict[str, float]
    options: frozenset[str]
    arrays: dict[str, Any]  # NumPy arrays, though a caller may assign a number, list or data frame
    conventions: Conventions = field(default_factory=Conventions)
    cards: Cards | None = None
    reading_notes: tuple[Diagnostic, ...] = ()  # about the cards
    check_findings: tuple[Diagnostic, ...] = ()  # about the values
    overridden: frozenset[str] = frozenset()  # the names that --card gave
    # For arrays whose cards can be punched again just as they are: a checksum of the values, and those cards.
    plain_cards: Mapping[str, tuple[int, list[str]]] = field(default_factory=dict)
    origin: str = ""  # what messages name when there are no cards
    as_read: Placement | None = None
    unused: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # cards that the layout passes over
    history: History = field(default_factory=History)

    def __post_init__(self) -> None:
        layout = self.layout
        if layout.fixed_values:
            object.__setattr__(self, "control", {**layout.fixed_values, **self.control})
        supplied = {
            name: self.supplied_array(name)
            for name, source in layout.fixed_arrays.items()
            if isinstance(source, str) or name not in self.arrays  # a copy follows its source
        }
        if supplied:
            object.__setattr__(self, "arrays", {**self.arrays, **supplied})

    def supplied_array(self, name: str) -> np.ndarray:
        """An array that is on no card: one number, or a copy of another."""
        source = self.layout.fixed_arrays[name]
        if not isinstance(source, str):
            return filled(self.layout, name, source, self.shape)
        values = self.scaled(source)
        if self.layout.specs[source].is_one_number:
            return filled(self.layout, name, inner_value(values), self.shape)
        return values

    @property
    def dialect(self) -> str:
        return self.layout.dialect

    @property
    def file(self) -> str:
        return self.cards.file if self.cards else self.origin

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self.reading_notes + self.check_findings

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return int(self.control["DIML"]), int(self.control["DIMW"])

    @property
    def description(self) -> Message:
        rows, columns = self.shape
        return msg("{layout}, {rows} by {columns} nodes", layout=self.placement.description, rows=rows, columns=columns)

    @property
    def convergence(self) -> str:
        """The convention of that name, with `auto` settled by the layout."""
        asked = self.conventions.convergence
        return self.layout.usual_convergence if asked == "auto" else asked

    @property
    def conventions_in_force(self) -> dict[str, Any]:
        """By their names under `--set`, with what the layout and the cards settle."""
        return self.conventions.as_json() | {"convergence": self.convergence, "step-growth": self.step_growth}

    @property
    def step_growth(self) -> float:
        """The factor on each time step: CDLT if the layout has it, or else the convention."""
        return self.control.get("CDLT", self.conventions.step_growth)

    @property
    def length_unit(self) -> str:
        return self.layout.program.units.length

    @property
    def overrides(self) -> dict[str, Any]:
        """What `--card` gave: a number for a control value, and true or false for an option."""
        return {name: self.control.get(name, name in self.options) for name in sorted(self.overridden)}

    @property
    def placement(self) -> Placement:
        """Where each value is: as it was read, or else as it would be punched."""
        if self.cards and self.as_read:
            return self.as_read
        uniform = set()
        listed = []
        for spec in self.layout.arrays:
            if self.on_parameter_card(spec) is not None:
                uniform.add(spec.name)
            if spec.nodes:
                nodes = np.flatnonzero(self.arrays[spec.name]).tolist()
                listed.append((spec.name, tuple(nodes)))
        packing = "stream" if self.conventions.arrays == "stream" else "rows"
        return Placement(self.layout, *self.shape, packing, frozenset(uniform), tuple(listed))

    def on_parameter_card(self, spec: ArraySpec) -> float | None:
        """The one value that an array's parameter card can hold in place of the array's cards, if there is one."""
        card = spec.parameter_card
        if card is None or card.stand_in is None:
            return None
        if card.with_role("value") and self.multiplier(spec.name) != 1:
            return None
        value = one_number(self.layout, spec.name, self.arrays[spec.name], self.shape)
        if value is None:
            return None
        if value == 0 and not card.with_role("varies", "uniform"):  # with no flag, zero says that cards follow
            return None
        return value if punch_field(value, card.stand_in.format) else None

    def multiplier(self, array: str) -> float:
        """1 for an array that has none."""
        name = self.layout.multiplier_of(array)
        return self.control.get(name, 1.0) if name else 1.0

    def scaled(self, name: str) -> np.ndarray:
        """An array times its multiplier; zeros if this layout has no such array."""
        if name not in self.arrays:
            return np.zeros(self.shape)
        if self.layout.multiplier_of(name):
            return self.arrays[name] * self.multiplier(name)
        return self.arrays[name]

    def converted(self, name: str) -> Any:
        """A control value or a scaled array, in seconds and the deck's unit of length, with pinder's signs."""
        value = self.control[name] if name in self.control else self.scaled(name)
        factor = self.layout.program.units.factor(name)
        return value if factor == 1 else value * factor + 0.0  # adding zero clears the sign of -0.0

    def at_control(self, severity: Severity, name: str, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """A diagnostic that points at a control value."""
        if name in self.overridden:
            return Diagnostic(severity, msg("{message} (given by --card)", message=message), self.file, hint=hint)
        if self.cards is None or name in self.history.edited:
            return Diagnostic(severity, message, self.file, hint=hint)
        if name in self.layout.program.fixed and name not in self.layout.fields:
            return self.layout.at_fixed(severity, name, message, hint)
        if name not in self.layout.fields:
            return Diagnostic(severity, message, self.file, hint=hint)
        card, declared = self.placement.control_fields[name]
        return self.cards.diagnose(severity, card, message, declared.columns, hint)

    def at_node(self, severity: Severity, name: str, index: int, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """A diagnostic that points at one of an array's values, by its flat index."""
        if name in self.history.edited:
            return Diagnostic(severity, message, self.file, hint=hint)
        place = self.placement.locate(name, index) if self.cards else None
        if self.cards and place:
            card, columns = place
            return self.cards.diagnose(severity, card, message, columns, hint)
        if name in self.layout.program.fixed and name not in self.layout.specs:
            return self.layout.at_fixed(severity, name, message, hint)
        return Diagnostic(severity, message, self.file, hint=hint)

    def at_values(
        self, severity: Severity, name: str, where: np.ndarray, remark: Message, hint: Message = EMPTY
    ) -> Diagnostic:
        """A diagnostic that points at the first of an array's values marked in `where`, and counts the rest."""
        values = self.arrays[name]
        marked = np.flatnonzero(where)
        first = int(marked[0])
        place = value_name(name, values.shape, first)
        message = msg("{place} is {value:.10g}: {remark}", place=place, value=values.flat[first], remark=remark)
        if marked.size > 1:
            message = msg("{message} (and {count:,} more)", message=message, count=marked.size - 1)
        return self.at_node(severity, name, first, message, hint)
