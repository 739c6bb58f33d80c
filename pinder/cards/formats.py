"""Fortran FORMAT statements, as the cards and columns that they read."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.fields import Format
from pinder.messages import Message, msg

_MOST_FIELDS = 20_000
_PLAIN_ITEM = re.compile(r"(?P<repeat>[1-9]\d?)?(?P<descriptor>[IA][1-9]\d?|[FE][1-9]\d?\.\d\d?)")
_MOVES = ("X", "TR", "TL", "T")
_DATA_LETTERS = {"I": "I", "F": "F", "E": "E", "ES": "E", "EN": "E", "D": "D", "G": "G", "A": "A", "L": "L"}


class Field(NamedTuple):
    """`card` and `start` count from 0. A READ that ends here has used `closing_card` too: Fortran obeys a slash."""

    card: int
    start: int
    format: Format
    closing_card: int

    @property
    def columns(self) -> tuple[int, int]:
        """The first and the last, counted from 1."""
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
        if len(self.formats) != 1 or self.first != self.again or len(self.first.extents) != 1:
            return False
        width = self.formats[0].width
        starts = [field.start for field in self.first.fields]
        return CARD_WIDTH % width == 0 and starts == list(range(0, CARD_WIDTH, width))

    def field(self, position: int) -> Field:
        """Where a READ finds its value of this position, counted from 0."""
        if position < len(self.first.fields):
            return self.first.fields[position]
        sweeps, within = divmod(position - len(self.first.fields), len(self.again.fields))
        before = len(self.first.extents) + sweeps * len(self.again.extents)
        field = self.again.fields[within]
        return Field(field.card + before, field.start, field.format, field.closing_card + before)

    def extent(self, card: int) -> int:
        """The last column that a READ uses on this card, counted from its first card as 0."""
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
    if not (text.startswith("(") and text.endswith(")")):
        text = f"({text})"
    if plain := _plain_items(text):
        first = again = plain
    else:
        first, again = parsed_items(text)
    first_sweep, scale = _sweep(first, scale=0)
    later_sweep, _ = _sweep(again, scale)
    return CardFormat(text, first_sweep, later_sweep)


def _plain_items(text: str) -> list[_Item] | None:
    """A mere list of I, A, F and E fields. Importing fortranformat would add a quarter to the time of `pinder check`."""
    items = []
    for part in text[1:-1].replace(" ", "").split(","):
        match = _PLAIN_ITEM.fullmatch(part)
        if not match:
            return None
        letter = match["descriptor"][0]
        width, _, decimals = match["descriptor"][1:].partition(".")
        items.append(_Item(letter, int(match["repeat"] or 1), int(width), int(decimals or 0)))
    return items


def parsed_items(text: str) -> tuple[list[_Item], list[_Item]]:
    """The descriptors with their groups spelled out, and those that the format reverts to."""
    from fortranformat._lexer import lexer
    from fortranformat._parser import parser

    bare = text.replace(" ", "")
    if text.count("(") != text.count(")"):
        raise ValueError(msg("its brackets do not match"))
    if len(text) > 1000 or _deepest_repeat(bare) > _MOST_FIELDS:
        raise ValueError(msg("it has too many fields"))
    if match := re.search(r"[FEDG]\d+(?![\d.])(?<!\.\d[E]\d)", bare):
        raise ValueError(msg("{descriptor} needs its decimals, as in {descriptor}.0", descriptor=match[0]))
    has_literal = re.search(r"['\"]|\dH", text)  # whose blanks count
    try:
        first, again = parser(lexer(text if has_literal else bare))
    except Exception as error:  # its lexer and its parser have classes of their own, and let others through
        raise ValueError(_why_refused(error)) from None
    return [_item(descriptor) for descriptor in first], [_item(descriptor) for descriptor in again]


def _why_refused(error: Exception) -> Message:
    """Of fortranformat's reasons only this one helps a user, and nothing but its text tells it from the rest."""
    stray = re.fullmatch(r"'Character (.+) not recognised at position (\d+)'", str(error))
    if stray:
        reason = msg("character {character} not recognised at position {position}")
        return reason.filled(character=stray[1].lower(), position=stray[2])
    return msg("Fortran would not take it")


def _deepest_repeat(text: str) -> int:
    """How often the most repeated group is spelled out."""
    repeats = [1]
    deepest = 1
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
            raise ValueError(msg("{descriptor} needs a width", descriptor=kind))
        decimals = getattr(descriptor, "decimal_places", 0) or 0
        return _Item(_DATA_LETTERS[kind], repeat, descriptor.width, decimals)
    if kind in _MOVES:
        return _Item(kind, size=descriptor.num_chars)
    if kind == "QuotedString":  # FORTRAN IV passed over these columns
        return _Item("X", size=len(descriptor.char_string))
    if kind == "P" and abs(descriptor.scale) <= 30:
        return _Item(kind, size=descriptor.scale)
    if kind in ("Slash", "Colon"):
        return _Item(kind, repeat)
    if kind in ("BZ", "BN"):
        advice = msg('leave out {descriptor}, and put blanks = "zero" or "ignore" under [conventions]', descriptor=kind)
        raise ValueError(advice)
    raise ValueError(msg("pinder does not read this {descriptor} descriptor", descriptor=kind))


def _moved(column: int, item: _Item) -> int:
    """Where an X, TR, TL or T descriptor leaves a READ."""
    if item.kind == "T":
        return max(item.size - 1, 0)
    if item.kind == "TL":
        return max(column - item.size, 0)
    return max(column + item.size, 0)


def _sweep(items: list[_Item], scale: int) -> tuple[Sweep, int]:
    """Also returns the scale factor, which stays in force when the format reverts."""
    fields: list[Field] = []
    extents = [0]
    column = 0
    is_stopped = False  # by a colon, so that a READ that ends here obeys no later slash
    for item in items:
        if item.repeat + len(fields) + len(extents) > _MOST_FIELDS:
            raise ValueError(msg("it has too many fields"))
        if item.kind == "P":
            scale = item.size
        elif item.kind == "Colon":
            is_stopped = True
        elif item.kind == "Slash":
            extents += [0] * item.repeat
            column = 0
            if fields and not is_stopped:
                fields[-1] = fields[-1]._replace(closing_card=len(extents) - 1)
        elif item.kind in _MOVES:
            column = _moved(column, item)
        else:
            field_format = Format(item.kind, item.size, item.decimals)
            if item.kind in "FEDG" and scale:
                field_format = replace(field_format, scale=scale)
            card = len(extents) - 1
            is_stopped = False
            for _ in range(item.repeat):
                fields.append(Field(card, column, field_format, card))
                column += item.size
            if column > CARD_WIDTH:
                reason = msg("it reads up to column {column}, and a card has {width}", column=column, width=CARD_WIDTH)
                raise ValueError(reason)
        extents[-1] = min(max(extents[-1], column), CARD_WIDTH)
    return Sweep(tuple(fields), tuple(extents)), scale
