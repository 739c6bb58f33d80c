"""A version of Pinder's program, and the layouts of its decks, for reading, punching, printing and the manual."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.conventions import Conventions
from pinder.flow.layout.names import SWITCHES, WATER_TABLE
from pinder.flow.layout.parts import ArraySpec, ControlCard, ControlField
from pinder.flow.layout.source import LayoutSource, top_table
from pinder.flow.layout.units import Units
from pinder.messages import EMPTY, Message


@dataclass(frozen=True)
class Program:
    """What holds for all the decks of one layout file. `fixed` has numbers, and names of arrays that are copied."""

    source: LayoutSource
    title_cards: int
    units: Units
    conventions: Conventions
    constant_head: str  # the array whose negative values mark constant heads
    clears_outer_ring: bool
    fixed: Mapping[str, float | str] = field(hash=False)
    fixed_options: frozenset[str]
    deciding_words: tuple[str, ...]  # the options that add or remove cards


@dataclass(frozen=True)
class Layout:
    """The cards that one kind of a dialect's decks holds: those with the options `switched` on.

    `body` follows the title and the `header`. The program itself gave `fixed_values` and `fixed_arrays`.
    """

    program: Program = field(repr=False)
    description: Message = field(compare=False)
    switched: frozenset[str]
    optional_arrays: frozenset[str]
    header: tuple[ControlCard, ...] = field(repr=False, compare=False)
    body: tuple[ControlCard | ArraySpec, ...] = field(repr=False, compare=False)
    arrays: tuple[ArraySpec, ...] = field(repr=False, compare=False)
    fixed_values: Mapping[str, float] = field(repr=False, compare=False)
    fixed_arrays: Mapping[str, float | str] = field(repr=False, compare=False)

    @property
    def dialect(self) -> str:
        return self.program.source.name

    @property
    def title_cards(self) -> int:
        return self.program.title_cards

    @property
    def header_cards(self) -> int:
        """How many cards come before the first array, with the title."""
        return self.title_cards + len(self.header)

    @cached_property
    def placed_header(self) -> dict[int, ControlCard]:
        """The header's cards by their index in the deck."""
        return dict(enumerate(self.header, self.title_cards))

    @cached_property
    def control_cards(self) -> tuple[ControlCard, ...]:
        """Those of the header, then those among the arrays, with the parameter cards."""
        cards = list(self.header)
        for part in self.body:
            if isinstance(part, ControlCard):
                cards.append(part)
            elif part.parameter_card:
                cards.append(part.parameter_card)
        return tuple(cards)

    @cached_property
    def fields(self) -> dict[str, ControlField]:
        """The control values that the cards hold."""
        numbers = [number for card in self.control_cards for number in card.numbers]
        return {number.name: number for number in numbers if number.role == "value"}

    @cached_property
    def _options_on_cards(self) -> tuple[str, ...]:
        return tuple(option.name for card in self.control_cards for option in card.options)

    @cached_property
    def switches(self) -> tuple[str, ...]:
        """The options that leave the cards as they are."""
        words = dict.fromkeys([*SWITCHES, *self._options_on_cards])
        return tuple(word for word in words if word not in self.program.deciding_words)

    @cached_property
    def specs(self) -> dict[str, ArraySpec]:
        """The arrays that the cards hold, by name."""
        return {spec.name: spec for spec in self.arrays}

    @property
    def array_names(self) -> tuple[str, ...]:
        return tuple(self.specs)

    @property
    def water_table_card(self) -> bool:
        return WATER_TABLE in self.switched

    @property
    def usual_convergence(self) -> str:
        """What `convergence=auto` means in this dialect."""
        stated = self.program.conventions.convergence
        return "iteration" if stated == "auto" else stated

    @property
    def usual_conventions(self) -> Conventions:
        """The layout's own, with `convergence` left for `usual_convergence` to settle."""
        return replace(self.program.conventions, convergence="auto")

    def options_held(self, wanted: Collection[str]) -> frozenset[str]:
        """What a deck has of these options: those that its cards can hold, and those that the program always had."""
        on_cards = frozenset(self._options_on_cards).intersection(wanted)
        held = on_cards | self.program.fixed_options
        return held.intersection(self.switches)

    @property
    def outline(self) -> str:
        """The array whose zeros mark the outside."""
        return "T" if "T" in self.specs or "T" in self.fixed_arrays else "PERM"

    @property
    def holds_heads(self) -> bool:
        """Whether STRT can vary from node to node, as it must in a deck that carries a run on."""
        return "STRT" in self.specs and not self.specs["STRT"].is_one_number

    def at_fixed(self, severity: Severity, name: str, message: Message, hint: Message = EMPTY) -> Diagnostic:
        """A diagnostic about a value that no card holds, pointing at the layout file."""
        fixed = top_table(self.program.source).table("fixed")
        error = fixed.fault(name.lower(), message, hint)
        return replace(error.diagnostics[0], severity=severity)

    def multiplier_of(self, array: str) -> str | None:
        """The name of the control value that multiplies an array, if one does."""
        return self.specs[array].multiplier if array in self.specs else None

    def owns_multiplier(self, array: str) -> bool:
        """Whether the array's multiplier is on a card and serves it alone, and so may be changed to suit it."""
        multiplier = self.multiplier_of(array)
        served = [spec for spec in self.arrays if spec.multiplier == multiplier]
        return multiplier in self.fields and len(served) == 1
