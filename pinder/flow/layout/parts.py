"""What a layout is made of: control cards with their fields, and arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, array_shape
from pinder.messages import EMPTY, Message, joined, msg, msg_in

Role = Literal[
    "value",  # a control value or a multiplier
    "option",  # a word that switches something on
    "whole",  # one number for a whole array
    "count",  # how many entries a list of nodes has
    "varies",  # a flag: the array's cards follow
    "uniform",  # a flag: they do not
    "ignored",
]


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
    def meaning(self) -> Message:
        """In metres and seconds; `Units.reworded` gives it in a layout's own units."""
        return CONTROL_VALUES[self.name].text if self.name in CONTROL_VALUES else EMPTY


@dataclass(frozen=True)
class ControlCard:
    """Nothing should be punched past `extent`. `key` names the card among those that hold something unused."""

    fields: tuple[ControlField, ...]
    extent: int
    key: str = ""

    @cached_property
    def numbers(self) -> tuple[ControlField, ...]:
        return tuple(field for field in self.fields if field.role not in ("option", "ignored"))

    @cached_property
    def options(self) -> tuple[ControlField, ...]:
        return tuple(field for field in self.fields if field.role == "option")

    @cached_property
    def label(self) -> Message:
        """What messages call the card: the names on it."""
        names = [field.name for field in self.fields if field.role != "ignored"]
        if names:
            return joined(" ", names)
        return msg("not used") if self.key else msg_in("of a card", "blank")

    @property
    def last_column(self) -> int:
        """The last that a number is read from."""
        return max((field.columns[1] for field in self.numbers), default=0)

    @property
    def can_stand_for_array(self) -> bool:
        """Whether this is a parameter card after which its array's cards may be left out."""
        return self.with_role("varies", "uniform", "whole") is not None

    @property
    def stand_in(self) -> ControlField | None:
        """The field of a parameter card that can hold its array's one value."""
        if not self.can_stand_for_array:
            return None
        return self.with_role("whole") or self.with_role("value")

    def passed_over(self, text: str) -> str:
        """The card with the fields that are read made blank."""
        for field in (*self.numbers, *self.options):
            first, last = field.columns
            text = text[: first - 1] + " " * (last - first + 1) + text[last:]
        return text.rstrip()

    def with_role(self, *roles: Role) -> ControlField | None:
        """The first field that has one of these roles."""
        return next((field for field in self.fields if field.role in roles), None)


@dataclass(frozen=True)
class NodeList:
    """Cards of row, column and value. There are as many entries as `count` says, or the row `end` closes them."""

    entries: tuple[tuple[Field, Field, Field], ...]
    extent: int
    count: str | None
    end: int


@dataclass(frozen=True)
class ArraySpec:
    """An array: on cards under `record`, as a list of `nodes`, or else one number on a control card."""

    name: str
    format: Format  # that of its narrowest field
    multiplier: str | None = None
    record: CardFormat | None = None
    order: str = ""  # if empty, the convention `arrays` decides
    row_numbers: CardFormat | None = None  # the fields that repeat the row's number, which `record` leaves out
    parameter_card: ControlCard | None = None
    nodes: NodeList | None = None
    size: str = ""  # only for an array that is passed over: GRID, DIML, DIMW or a number of values

    @property
    def meaning(self) -> Message:
        """In metres and seconds; `Units.reworded` gives it in a layout's own units."""
        return msg("not used") if self.size else ARRAYS[self.name].text

    @property
    def is_one_number(self) -> bool:
        return self.record is None and self.nodes is None

    def shape(self, rows: int, columns: int) -> tuple[int, ...]:
        if not self.size:
            return array_shape(self.name, rows, columns)
        if self.size.isdigit():
            return (int(self.size),)
        shapes = {"GRID": (rows, columns), "DIML": (rows,), "DIMW": (columns,)}
        return shapes[self.size]
