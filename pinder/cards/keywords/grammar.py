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
from pinder.messages import EMPTY, Message

NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION, COUNT = "number", "positive number", "number, 0 or more", "0 to 1", "count"
TEXT, NAMES, NUMBERS, FLAG, LINE = "text", "names", "numbers", "flag", "rest of the card"
WHOLE = "whole number"
WHOLE_KINDS = (COUNT, WHOLE)
NUMERIC_KINDS = (NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION, *WHOLE_KINDS)
MISSING = "-"
LARGEST, SMALLEST = 1e30, 1e-30

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORTRAN_SPELLINGS = str.maketrans("dD&", "ee+")
_NEEDS = {
    POSITIVE: "must be positive",
    NOT_NEGATIVE: "cannot be negative",
    FRACTION: "must be from 0 to 1",
    COUNT: "must be a whole number, 1 or more",
    WHOLE: "must be a whole number, 0 or more",
}


class Unfit(ValueError):
    """A value is not of its kind. The message ends a sentence that begins with the value's name."""

    def __init__(self, message: Message, hint: Message = EMPTY) -> None:
        self.message, self.hint = message, hint


@dataclass(frozen=True)
class UnitOf:
    """The unit that an option names. An empty `keyword` means the table's own card."""

    keyword: str
    option: str


@dataclass(frozen=True)
class Item:
    """A value, an option or a table's column. `kind` is one of the constants above, or a tuple of allowed words.

    With a `file_suffix`, the name of such a file may stand in place of one of the words.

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
        if isinstance(self.kind, tuple):
            if self.file_suffix and text.lower().endswith(self.file_suffix):
                return text
            if capitals(text) not in self.kind:
                raise Unfit(f'cannot be "{text}"', suggestion(text, self.kind))
            return capitals(text)
        if self.kind == NAMES:
            return [name.strip() for name in text.split(",") if name.strip()]
        if self.kind == NUMBERS:
            return [Item(self.name, NUMBER, "").parse(part) for part in text.split(",")]
        if not self.is_numeric:
            return text
        if self.dated and form_of(text):
            return Moment(text)
        value = self.admit(self.number(text))
        return int(value) if self.kind in WHOLE_KINDS else value

    def number(self, text: str) -> float:
        """The number on a card, of whatever size and sign."""
        spelling = text.translate(_FORTRAN_SPELLINGS)
        if not _NUMBER.fullmatch(spelling):
            hint = "part values with blanks, and use a decimal point" if re.search("[,;]", text) else ""
            raise Unfit(f'reads "{text[:40]}", which is not a number', hint)
        return float(spelling)

    def unfit(self, values: np.ndarray) -> np.ndarray:
        """Where `admit` would refuse a column's values."""
        size = np.abs(values)
        return (size > LARGEST) | ((size > 0) & (size < SMALLEST)) | (self._is_not_of_kind(values) & ~np.isnan(values))

    def _is_not_of_kind(self, value: Any) -> Any:
        if self.kind in WHOLE_KINDS:
            return (value < (1 if self.kind == COUNT else 0)) | (np.floor(value) != value)
        if self.kind == FRACTION:
            return (value < 0) | (value > 1)
        return {POSITIVE: value <= 0, NOT_NEGATIVE: value < 0}.get(str(self.kind), False)

    def admit(self, value: float) -> float:
        if value and not SMALLEST <= abs(value) <= LARGEST:
            raise Unfit(f"is {value:g}, outside the range {SMALLEST:g} to {LARGEST:g} in size")
        if self._is_not_of_kind(value):
            raise Unfit(f"is {value:g}, but {_NEEDS[str(self.kind)]}")
        return value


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
    def all_options(self) -> dict[str, Item]:
        """Its own options, and for a table those that say how to read it and name its columns."""
        table = [*TABLE_OPTIONS, *(Item(column.name, TEXT, "") for column in self.columns)] if self.columns else []
        if any(column.axis for column in self.columns):
            table += PLACE_OPTIONS
        return {option.name: option for option in (*table, *self.options)}

    @property
    def defaults(self) -> dict[str, Any]:
        """Of those values and options that have one."""
        return {item.name: item.default for item in (*self.values, *self.options) if item.default is not None}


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
TITLE = Keyword("TITLE", "A line of the listing's title", (Item("TEXT", LINE, ""),), repeats=True)


@dataclass(frozen=True)
class Grammar:
    kind: str
    own_keywords: tuple[Keyword, ...]

    @property
    def keywords(self) -> dict[str, Keyword]:
        return {keyword.name: keyword for keyword in (TITLE, *self.own_keywords)}


def capitals(word: str) -> str:
    """Upper case, with a coding sheet's slashed O as the letter."""
    return word.upper().replace("Ø", "O")
