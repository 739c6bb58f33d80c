"""Fortran FORMAT statements, as the cards and columns that they read."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.fields import Format

_MOST_FIELDS = 20_000
_PLAIN_ITEM = re.compile(r"([1-9]\d?)?(?:([IA])([1-9]\d?)|([FE])([1-9]\d?)\.(\d\d?))")
_DATA_LETTERS = {"I": "I", "F": "F", "E": "E", "ES": "E", "EN": "E", "D": "D", "G": "G", "A": "A", "L": "L"}


class Field(NamedTuple):
    """`card` and `start` count from 0. A READ that ends here has used `closing_card` too: Fortran obeys a slash."""

    card: int
    start: int
    format: Format
    closing_card: int

    @property
    def columns(self) -> tuple[int, int]:
        return self.start + 1, self.start + self.format.width


@dataclass(frozen=True)
class Sweep:
    """Once through a format. `extents` has, for each card, the last column that is read or skipped."""

    fields: tuple[Field, ...]
    extents: tuple[int, ...]


@dataclass(frozen=True)
class CardFormat:
    """A READ takes the fields of `first`, and then those of `again` as often as it needs."""

    text: str
    first: Sweep
    again: Sweep

    @cached_property
    def formats(self) -> tuple[Format, ...]:
        """The different kinds of field."""
        return tuple(dict.fromkeys(field.format for field in (*self.first.fields, *self.again.fields)))

    @cached_property
    def is_packed(self) -> bool:
        """Whether fields of one kind fill every card from end to end."""
        starts = [field.start for field in self.first.fields]
        is_even = len(self.formats) == 1 and self.first == self.again and len(self.first.extents) == 1
        width = self.formats[0].width
        return is_even and starts == list(range(0, CARD_WIDTH, width)) and CARD_WIDTH % width == 0

    def field(self, position: int) -> Field:
        """Where a READ finds its value of this position, counted from 0."""
        if position < len(self.first.fields):
            return self.first.fields[position]
        sweeps, within = divmod(position - len(self.first.fields), len(self.again.fields))
        before = len(self.first.extents) + sweeps * len(self.again.extents)
        field = self.again.fields[within]
        return Field(field.card + before, field.start, field.format, field.closing_card + before)

    def extent(self, card: int) -> int:
        if card < len(self.first.extents):
            return self.first.extents[card]
        return self.again.extents[(card - len(self.first.extents)) % len(self.again.extents)]


class _Item(NamedTuple):
    """An edit descriptor. `size` is a width, a number of columns or a scale."""

    kind: str
    repeat: int = 1
    size: int = 0
    decimals: int = 0


@lru_cache(maxsize=256)
def parse_format(statement: str) -> CardFormat:
    """Takes `(8F10.4)`, `8F10.4` or `10 FORMAT (8F10.4)`. Raises ValueError, with the reason."""
    text = re.sub(r"^\s*\d*\s*FORMAT\s*(?=\()", "", statement.upper()).strip()
    text = text if text.startswith("(") and text.endswith(")") else f"({text})"
    plain = [_PLAIN_ITEM.fullmatch(item) for item in text[1:-1].replace(" ", "").split(",")]
    if all(plain):  # importing fortranformat would add a quarter to the time of `pinder check`
        first = again = [
            _Item(item[2] or item[4], int(item[1] or 1), int(item[3] or item[5]), int(item[6] or 0))
            for item in filter(None, plain)
        ]
    else:
        first, again = parsed_items(text)
    first_sweep, scale = _sweep(first, 0)
    return CardFormat(text, first_sweep, _sweep(again, scale)[0])


def parsed_items(text: str) -> tuple[list[_Item], list[_Item]]:
    """The descriptors with their groups spelled out, and those that the format reverts to."""
    from fortranformat._lexer import lexer
    from fortranformat._parser import parser

    bare = text.replace(" ", "")
    if text.count("(") != text.count(")"):
        raise ValueError("its brackets do not match")
    if len(text) > 1000 or _deepest_repeat(bare) > _MOST_FIELDS:
        raise ValueError("it has too many fields")
    if match := re.search(r"[FEDG]\d+(?![\d.])(?<!\.\d[E]\d)", bare):
        raise ValueError(f"{match[0]} needs its decimals, as in {match[0]}.0")
    try:
        first, again = parser(lexer(text if re.search(r"['\"]|\dH", text) else bare))
    except Exception as error:  # its lexer and its parser have classes of their own, and let others through
        reason = str(error).strip("'")
        raise ValueError(reason.lower() if reason.startswith("Character") else "Fortran would not take it") from None
    return [_item(descriptor) for descriptor in first], [_item(descriptor) for descriptor in again]


def _deepest_repeat(text: str) -> int:
    repeats, deepest = [1], 1
    for count, bracket in re.findall(r"(\d*)([()])", text):
        if bracket == "(":
            repeats.append(int(count or 1))
        elif len(repeats) > 1:
            repeats.pop()
        deepest = max(deepest, math.prod(repeats))
    return deepest


def _item(descriptor: Any) -> _Item:
    kind = type(descriptor).__name__
    repeat = getattr(descriptor, "repeat", None) or 1
    if kind in _DATA_LETTERS:
        if not descriptor.width:
            raise ValueError(f"{kind} needs a width")
        return _Item(_DATA_LETTERS[kind], repeat, descriptor.width, getattr(descriptor, "decimal_places", 0) or 0)
    if kind in ("X", "TR", "TL", "T"):
        return _Item(kind, size=descriptor.num_chars)
    if kind == "QuotedString":  # FORTRAN IV passed over these columns
        return _Item("X", size=len(descriptor.char_string))
    if kind == "P" and abs(descriptor.scale) <= 30:
        return _Item(kind, size=descriptor.scale)
    if kind in ("Slash", "Colon"):
        return _Item(kind, repeat)
    if kind in ("BZ", "BN"):
        raise ValueError(f'leave out {kind}, and put blanks = "zero" or "ignore" under [conventions]')
    raise ValueError(f"pinder does not read this {kind} descriptor")


def _sweep(items: list[_Item], scale: int) -> tuple[Sweep, int]:
    """Also returns the scale factor, which stays in force when the format reverts."""
    fields: list[Field] = []
    extents, column, is_stopped = [0], 0, False
    for item in items:
        if item.repeat + len(fields) + len(extents) > _MOST_FIELDS:
            raise ValueError("it has too many fields")
        if item.kind == "P":
            scale = item.size
        elif item.kind == "Colon":
            is_stopped = True
        elif item.kind == "Slash":
            extents += [0] * item.repeat
            column = 0
            if fields and not is_stopped:
                fields[-1] = fields[-1]._replace(closing_card=len(extents) - 1)
        elif item.kind in ("X", "TR", "TL", "T"):
            column = max({"T": item.size - 1, "TL": column - item.size}.get(item.kind, column + item.size), 0)
        else:
            field_format = Format(item.kind, item.size, item.decimals)
            if item.kind in "FEDG" and scale:
                field_format = replace(field_format, scale=scale)
            card, is_stopped = len(extents) - 1, False
            fields += [Field(card, column + item.size * n, field_format, card) for n in range(item.repeat)]
            column += item.size * item.repeat
            if column > CARD_WIDTH:
                raise ValueError(f"it reads up to column {column}, and a card has {CARD_WIDTH}")
        extents[-1] = min(max(extents[-1], column), CARD_WIDTH)
    return Sweep(tuple(fields), tuple(extents)), scale
