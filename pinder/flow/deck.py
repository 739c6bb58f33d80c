"""A flow deck as punched: control values and arrays under their card names, with no multiplier applied."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.conventions import Conventions
from pinder.flow.layout import ARRAYS, Layout
from pinder.flow.placement import Placement


def checksum(values: np.ndarray) -> int:
    return zlib.crc32(values.tobytes())


@dataclass(frozen=True, eq=False)
class FlowDeck:
    """`options` holds the words of cards 8 and 10 to 12. `cards` is None for a deck that was never read."""

    kind: ClassVar[str] = "flow"

    layout: Layout
    title: tuple[str, str]
    control: Mapping[str, float]
    options: frozenset[str]
    arrays: Mapping[str, np.ndarray]
    conventions: Conventions = field(default_factory=Conventions)
    cards: Cards | None = None
    reading_notes: tuple[Diagnostic, ...] = ()
    check_findings: tuple[Diagnostic, ...] = ()
    overridden: frozenset[str] = frozenset()
    # For arrays whose cards can be punched again just as they are: a checksum of the values, and those cards.
    plain_cards: Mapping[str, tuple[int, list[str]]] = field(default_factory=dict)
    origin: str = ""  # what messages name when there are no cards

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
        return int(self.control["DIML"]), int(self.control["DIMW"])

    @property
    def description(self) -> str:
        return "{}, {} by {} nodes".format(self.placement.description, *self.shape)

    @property
    def convergence(self) -> str:
        """The convention of that name, with `auto` settled by the layout."""
        asked = self.conventions.convergence
        return self.layout.usual_convergence if asked == "auto" else asked

    @property
    def conventions_in_force(self) -> dict[str, Any]:
        return self.conventions.as_json() | {"convergence": self.convergence}

    @property
    def overrides(self) -> dict[str, Any]:
        return {name: self.control.get(name, name in self.options) for name in sorted(self.overridden)}

    @property
    def placement(self) -> Placement:
        return Placement(self.layout, *self.shape, "stream" if self.conventions.arrays == "stream" else "rows")

    def scaled(self, name: str) -> np.ndarray:
        """An array times its multiplier; zeros if this layout has no such array."""
        if name not in self.arrays:
            return np.zeros(self.shape)
        multiplier = ARRAYS[name].multiplier
        return self.arrays[name] * self.control[multiplier] if multiplier else self.arrays[name]

    def at_control(self, severity: Severity, name: str, message: str, hint: str = "") -> Diagnostic:
        """A diagnostic that points at a control value."""
        if self.cards is None or name in self.overridden:
            origin = " (given by --card)" if name in self.overridden else ""
            return Diagnostic(severity, message + origin, self.file, hint=hint)
        declared = self.layout.fields[name]
        return self.cards.diagnose(severity, declared.card - 1, message, declared.columns, hint)

    def at_values(self, severity: Severity, name: str, where: np.ndarray, remark: str, hint: str = "") -> Diagnostic:
        """A diagnostic that points at the first of an array's values marked in `where`, and counts the rest."""
        block = self.placement.blocks[name]
        marked = np.flatnonzero(where)
        message = f"{block.value_name(marked[0])} is {self.arrays[name].flat[marked[0]]:.10g}: {remark}"
        if marked.size > 1:
            message += f" (and {marked.size - 1:,} more)"
        if self.cards is None:
            return Diagnostic(severity, message, self.origin, hint=hint)
        card, columns = block.locate(marked[0])
        return self.cards.diagnose(severity, card, message, columns, hint)
