"""What a layout is made of, for reading, punching, printing and the manual."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field
from pinder.flow.conventions import Conventions
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, SWITCHES, WATER_TABLE, array_shape
from pinder.flow.layout.source import LayoutSource, top_table
from pinder.flow.layout.units import Units

# `whole` is one number for a whole array. `varies` and `uniform` tell whether an array's cards follow.
Role = Literal["value", "option", "whole", "count", "varies", "uniform", "ignored"]


@dataclass(frozen=True)
class ControlField:
    """`card` counts from 1, and is 0 for a card among the arrays. `word` switches an option on, and `off_word` off."""

    name: str
    card: int
    columns: tuple[int, int]
    format: Format
    role: Role = "value"
    word: str = ""
    off_word: str = ""

    @property
    def meaning(self) -> str:
        return CONTROL_VALUES.get(self.name, "")


@dataclass(frozen=True)
class ControlCard:
    """Nothing should be punched past `extent`. `key` names the card among those that hold something unused."""

    fields: tuple[ControlField, ...]
    extent: int
    key: str = ""

    @cached_property
    def numbers(self) -> tuple[ControlField, ...]:
        return tuple(each for each in self.fields if each.role not in ("option", "ignored"))

    @cached_property
    def options(self) -> tuple[ControlField, ...]:
        return tuple(each for each in self.fields if each.role == "option")

    @property
    def label(self) -> str:
        names = [each.name for each in self.fields if each.role != "ignored"]
        return " ".join(names) or ("not used" if self.key else "blank")

    @property
    def last_column(self) -> int:
        """The last that a number is read from."""
        return max((each.columns[1] for each in self.numbers), default=0)

    @property
    def can_stand_for_array(self) -> bool:
        return self.with_role("varies", "uniform", "whole") is not None

    @property
    def stand_in(self) -> ControlField | None:
        """The field of a parameter card that can hold its array's one value."""
        return (self.with_role("whole") or self.with_role("value")) if self.can_stand_for_array else None

    def passed_over(self, text: str) -> str:
        """The card with the fields that are read made blank."""
        for first, last in (each.columns for each in (*self.numbers, *self.options)):
            text = text[: first - 1] + " " * (last - first + 1) + text[last:]
        return text.rstrip()

    def with_role(self, *roles: Role) -> ControlField | None:
        return next((each for each in self.fields if each.role in roles), None)


@dataclass(frozen=True)
class NodeList:
    """Cards of row, column and value. There are as many entries as `count` says, or the row `end` closes them."""

    entries: tuple[tuple[Field, Field, Field], ...]
    extent: int
    count: str | None
    end: int


@dataclass(frozen=True)
class ArraySpec:
    """An array: on cards under `record`, as a list of `nodes`, or else one number on a control card.

    `format` is that of its narrowest field. With `order` empty, the convention `arrays` decides. `row_numbers` has the
    fields that repeat the row's number, which `record` leaves out. `size` is set for an array that is passed over.
    """

    name: str
    format: Format
    multiplier: str | None = None
    record: CardFormat | None = None
    order: str = ""
    row_numbers: CardFormat | None = None
    parameter_card: ControlCard | None = None
    nodes: NodeList | None = None
    size: str = ""

    @property
    def meaning(self) -> str:
        return "not used" if self.size else ARRAYS[self.name].meaning

    @property
    def is_one_number(self) -> bool:
        return self.record is None and self.nodes is None

    def shape(self, rows: int, columns: int) -> tuple[int, ...]:
        if self.size.isdigit():
            return (int(self.size),)
        return array_shape({"DIMW": "DELX", "DIML": "DELY"}.get(self.size, self.size or self.name), rows, columns)


@dataclass(frozen=True)
class Program:
    """What holds for all the decks of one layout file. `fixed` has numbers, and names of arrays that are copied."""

    source: LayoutSource
    title_cards: int
    units: Units
    conventions: Conventions
    constant_head: str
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
    description: str = field(compare=False)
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
        later = (part.parameter_card if isinstance(part, ArraySpec) else part for part in self.body)
        return (*self.header, *filter(None, later))

    @cached_property
    def fields(self) -> dict[str, ControlField]:
        """The control values that the cards hold."""
        return {each.name: each for card in self.control_cards for each in card.fields if each.role == "value"}

    @cached_property
    def switches(self) -> tuple[str, ...]:
        """The options that leave the cards as they are."""
        own = [each.name for card in self.control_cards for each in card.options]
        deciding = self.program.deciding_words
        return tuple(word for word in dict.fromkeys([*SWITCHES, *own]) if word not in deciding)

    @cached_property
    def specs(self) -> dict[str, ArraySpec]:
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
        on_cards = {each.name for card in self.control_cards for each in card.options}
        return frozenset(on_cards.intersection(wanted) | self.program.fixed_options).intersection(self.switches)

    @property
    def outline(self) -> str:
        """The array whose zeros mark the outside."""
        return "T" if "T" in self.specs or "T" in self.fixed_arrays else "PERM"

    @property
    def holds_heads(self) -> bool:
        """Whether STRT can vary from node to node, as it must in a deck that carries a run on."""
        return "STRT" in self.specs and not self.specs["STRT"].is_one_number

    def at_fixed(self, severity: Severity, name: str, message: str, hint: str = "") -> Diagnostic:
        """A diagnostic about a value that no card holds, pointing at the layout file."""
        line = top_table(self.program.source).table("fixed").line_of(name.lower())
        return replace(self.program.source.fault(line, message, hint).diagnostics[0], severity=severity)

    def multiplier_of(self, array: str) -> str | None:
        return self.specs[array].multiplier if array in self.specs else None

    def owns_multiplier(self, array: str) -> bool:
        """Whether the array's multiplier is on a card and serves it alone, and so may be changed to suit it."""
        multiplier = self.multiplier_of(array)
        return multiplier in self.fields and sum(spec.multiplier == multiplier for spec in self.arrays) == 1
