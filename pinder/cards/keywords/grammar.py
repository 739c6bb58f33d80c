"""Declaring a companion deck's keywords, once, for the reader and for the manual.

A table's column says what it is, and the reader does the rest:

    Item("TIME", NUMBER, "time", required=True, unit=UnitOf("UNITS", "TIME"), dated=True)
    Item("RAIN", NOT_NEGATIVE, "mm", required=True, unit="mm", headings=("lluvia", "precipitation"), gaps=False)
    *place("km")
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pinder.cards.diagnostics import suggestion
from pinder.cards.tables.moments import ORDERS, Moment, form_of
from pinder.messages import EMPTY, Message, joined, msg

# The kinds of an `Item`, as the manual words them.
NUMBER = "number"
POSITIVE = "positive number"
NOT_NEGATIVE = "number, 0 or more"
FRACTION = "0 to 1"
COUNT = "count"  # 1 or more
WHOLE = "whole number"  # 0 or more
TEXT = "text"
NAMES = "names"  # parted by commas
NUMBERS = "numbers"  # parted by commas
FLAG = "flag"  # an option that takes no value
LINE = "rest of the card"
WHOLE_KINDS = (COUNT, WHOLE)
NUMERIC_KINDS = (NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION, *WHOLE_KINDS)

MISSING = "-"
LARGEST = 1e30
SMALLEST = 1e-30

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORTRAN_SPELLINGS = str.maketrans("dD&", "ee+")
_NOT_OF_KIND = {
    POSITIVE: msg("is {value:g}, but must be positive"),
    NOT_NEGATIVE: msg("is {value:g}, but cannot be negative"),
    FRACTION: msg("is {value:g}, but must be from 0 to 1"),
    COUNT: msg("is {value:g}, but must be a whole number, 1 or more"),
    WHOLE: msg("is {value:g}, but must be a whole number, 0 or more"),
}


class Unfit(ValueError):
    """A value is not of its kind. The message ends a sentence that begins with the value's name."""

    def __init__(self, message: Message, hint: Message = EMPTY) -> None:
        self.message = message
        self.hint = hint

    def about(self, name: str) -> Message:
        """The whole sentence: `RATE is -1, but must be positive`."""
        return joined(" ", [name, self.message])


@dataclass(frozen=True)
class UnitOf:
    """The unit that an option names. An empty `keyword` means the table's own card."""

    keyword: str
    option: str


@dataclass(frozen=True)
class Item:
    """A value, an option or a table's column. `kind` is one of the constants above, or a tuple of allowed words.

    With a `file_suffix`, the name of such a file may stand in place of one of the words.

    meaning   for the manual. That of a required value or option is also a hint, so make it with `msg`
    default   what `card[name]` gives when the item is left out, and what fills a column's empty cells
    unit      the deck's unit for a column: "mm", "km2", "m3/s", "h", a `UnitOf`, or a function of the script and the
              statement that gives such a text. A file's column in another unit is converted, with a note
    headings  others that a column answers to besides its name, the likeliest first. Case, accents, punctuation and a
              unit do not count. The usual words for times, places and months are known already
    dated     a date, a clock time or h:mm:ss may stand for the number. A column, which needs a `unit`, then holds the
              time since its first reading (see `Table`). An option holds a `Moment`: read it with `Script.time`
    gaps      a row that lacks this value may be left out (or, if the column is optional, kept); if not, it is an error
    axis      "east" or "north": the two columns are a place, which may be given in degrees (see `place`)

    A column named MONTH also takes months' names and dates, or a file with a year to a row and the months across,
    whose values go to the first numeric column after MONTH.
    """

    name: str
    kind: str | tuple[str, ...]
    meaning: str
    required: bool = False
    file_suffix: str = ""
    default: Any = None
    unit: str | UnitOf | Callable[[Any, Any], str] = ""
    headings: tuple[str, ...] = ()
    dated: bool = False
    gaps: bool = True
    axis: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.kind in NUMERIC_KINDS

    def parse(self, text: str) -> Any:
        """The value that a word on a card stands for. Raises Unfit if it is not of this kind."""
        if isinstance(self.kind, tuple):
            return self._allowed_word(text, self.kind)
        if self.kind == NAMES:
            return [name.strip() for name in text.split(",") if name.strip()]
        if self.kind == NUMBERS:
            return [self.admit(self.number(part)) for part in text.split(",")]
        if not self.is_numeric:
            return text
        if self.dated and form_of(text):
            return Moment(text)
        value = self.admit(self.number(text))
        return int(value) if self.kind in WHOLE_KINDS else value

    def _allowed_word(self, text: str, allowed: tuple[str, ...]) -> str:
        if self.file_suffix and text.lower().endswith(self.file_suffix):
            return text
        if capitals(text) not in allowed:
            raise Unfit(msg('cannot be "{text}"', text=text), suggestion(text, allowed))
        return capitals(text)

    def number(self, text: str) -> float:
        """The number on a card, of whatever size and sign."""
        spelling = text.translate(_FORTRAN_SPELLINGS)
        if _NUMBER.fullmatch(spelling):
            return float(spelling)
        hint = EMPTY
        if "," in text or ";" in text:
            hint = msg("part values with blanks, and use a decimal point")
        raise Unfit(msg('reads "{text}", which is not a number', text=text[:40]), hint)

    def admit(self, value: float) -> float:
        """The same value, if its size and sign suit this kind. Otherwise raises Unfit."""
        if value and not SMALLEST <= abs(value) <= LARGEST:
            message = msg("is {value:g}, outside the range {smallest:g} to {largest:g} in size")
            raise Unfit(message.filled(value=value, smallest=SMALLEST, largest=LARGEST))
        if self._is_not_of_kind(value):
            raise Unfit(_NOT_OF_KIND[str(self.kind)].filled(value=value))
        return value

    def unfit(self, values: np.ndarray) -> np.ndarray:
        """Where `admit` would refuse a column's values."""
        size = np.abs(values)
        is_out_of_range = (size > LARGEST) | ((size > 0) & (size < SMALLEST))
        return is_out_of_range | (self._is_not_of_kind(values) & ~np.isnan(values))

    def _is_not_of_kind(self, value: Any) -> Any:
        """For one number, or for an array of them."""
        if self.kind in WHOLE_KINDS:
            least = 1 if self.kind == COUNT else 0
            return (value < least) | (np.floor(value) != value)
        if self.kind == FRACTION:
            return (value < 0) | (value > 1)
        if self.kind == POSITIVE:
            return value <= 0
        if self.kind == NOT_NEGATIVE:
            return value < 0
        return False


@dataclass(frozen=True)
class Keyword:
    """`values` follow the keyword in order. With `columns`, it opens a table, inline or from `FILE=`."""

    name: str
    meaning: Message
    values: tuple[Item, ...] = ()
    options: tuple[Item, ...] = ()
    columns: tuple[Item, ...] = ()
    required: bool = False
    repeats: bool = False

    @property
    def own_items(self) -> tuple[Item, ...]:
        """The values and options that it declares."""
        return (*self.values, *self.options)

    @property
    def all_options(self) -> dict[str, Item]:
        """Its own options, and for a table those that say how to read it and name its columns."""
        options: list[Item] = []
        if self.columns:
            options += TABLE_OPTIONS
            options += [Item(column.name, TEXT, "") for column in self.columns]
        if any(column.axis for column in self.columns):
            options += PLACE_OPTIONS
        options += self.options
        return {option.name: option for option in options}

    @property
    def defaults(self) -> dict[str, Any]:
        """Of those values and options that have one."""
        return {item.name: item.default for item in self.own_items if item.default is not None}


def place(unit: str | UnitOf | Callable[[Any, Any], str] = "", required: bool = True) -> tuple[Item, Item]:
    """Columns X and Y. Degrees are projected to `unit`, or to metres if there is none.

    Once one table of a deck is in degrees, so is any other whose numbers lie near it. All share `Script.projection`.
    Numbers that only look like degrees draw a warning from the reader.
    """
    return (
        Item("X", NUMBER, "east", required, unit=unit, axis="east"),
        Item("Y", NUMBER, "north", required, unit=unit, axis="north"),
    )


TABLE_OPTIONS = (
    Item("FILE", TEXT, "A text file or an `.xlsx` workbook, relative to the deck"),
    Item("SHEET", TEXT, "A workbook's sheet, by name or number; else the first that is not hidden"),
    Item("MISSING", NAMES, "Codes for no value: `MISSING=-999,Ice`"),
    Item("DECIMAL", ("POINT", "COMMA"), "The decimal mark, where `1.000` could be read two ways"),
    Item("DATES", ORDERS, "The order of day, month and year, where the column does not show it"),
    Item("DATE", NAMES, "The column of dates, beside one of clock times; or those of year, month and day"),
)
PLACE_OPTIONS = (
    Item("DEGREES", FLAG, "X and Y are longitude and latitude"),
    Item("CRS", TEXT, "The map's coordinate system, such as `EPSG:32614`"),
)
PLACE = place()
TITLE = Keyword("TITLE", msg("A line of the listing's title"), (Item("TEXT", LINE, ""),), repeats=True)


@dataclass(frozen=True)
class Grammar:
    """The keywords of one kind of deck. `keywords` adds TITLE, which every kind takes."""

    kind: str
    own_keywords: tuple[Keyword, ...]

    @property
    def keywords(self) -> dict[str, Keyword]:
        return {keyword.name: keyword for keyword in (TITLE, *self.own_keywords)}


def capitals(word: str) -> str:
    """Upper case, with a coding sheet's slashed O as the letter."""
    return word.upper().replace("Ø", "O")
