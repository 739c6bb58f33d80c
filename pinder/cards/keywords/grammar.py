"""Declaring a companion deck's keywords, once, for the reader and for the manual."""

import re
from dataclasses import dataclass
from typing import Any

from pinder.cards.diagnostics import suggestion

NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION, COUNT = "number", "positive number", "number, 0 or more", "0 to 1", "count"
TEXT, NAMES, NUMBERS, FLAG, LINE = "text", "names", "numbers", "flag", "rest of the card"
NUMERIC_KINDS = (NUMBER, POSITIVE, NOT_NEGATIVE, FRACTION, COUNT)
MISSING = "-"
LARGEST, SMALLEST = 1e30, 1e-30

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORTRAN_SPELLINGS = str.maketrans("dD&", "ee+")
_NEEDS = {
    POSITIVE: "must be positive",
    NOT_NEGATIVE: "cannot be negative",
    FRACTION: "must be from 0 to 1",
    COUNT: "must be a whole number, 1 or more",
}


class Unfit(ValueError):
    """A value is not of its kind. The message ends a sentence that begins with the value's name."""

    def __init__(self, message: str, hint: str = "") -> None:
        self.message, self.hint = message, hint


@dataclass(frozen=True)
class Item:
    """A value, an option or a table's column. `kind` is one of the constants above, or a tuple of allowed words.

    With a `file_suffix`, the name of such a file may stand in place of one of the words.
    """

    name: str
    kind: str | tuple[str, ...]
    meaning: str
    required: bool = False
    file_suffix: str = ""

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
        spelling = text.translate(_FORTRAN_SPELLINGS)
        if not _NUMBER.fullmatch(spelling):
            hint = "part values with blanks, and use a decimal point" if re.search("[,;]", text) else ""
            raise Unfit(f'reads "{text[:40]}", which is not a number', hint)
        value = self.admit(float(spelling))
        return int(value) if self.kind == COUNT else value

    def admit(self, value: float) -> float:
        if value and not SMALLEST <= abs(value) <= LARGEST:
            raise Unfit(f"is {value:g}, outside the range {SMALLEST:g} to {LARGEST:g} in size")
        kind = self.kind
        if (
            (kind == POSITIVE and value <= 0)
            or (kind == NOT_NEGATIVE and value < 0)
            or (kind == FRACTION and not 0 <= value <= 1)
            or (kind == COUNT and not (value >= 1 and value.is_integer()))
        ):
            raise Unfit(f"is {value:g}, but {_NEEDS[str(kind)]}")
        return value


@dataclass(frozen=True)
class Keyword:
    """`values` follow the keyword in order. With `columns`, it opens a table, inline or from `FILE=`."""

    name: str
    meaning: str
    values: tuple[Item, ...] = ()
    options: tuple[Item, ...] = ()
    columns: tuple[Item, ...] = ()
    required: bool = False
    repeats: bool = False

    @property
    def all_options(self) -> dict[str, Item]:
        """Its own options, and for a table those that name its file and columns."""
        table = [Item("FILE", TEXT, ""), Item("SHEET", TEXT, ""), *(Item(each.name, TEXT, "") for each in self.columns)]
        return {each.name: each for each in (*(table if self.columns else ()), *self.options)}


PLACE = (Item("X", NUMBER, "east", required=True), Item("Y", NUMBER, "north", required=True))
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
