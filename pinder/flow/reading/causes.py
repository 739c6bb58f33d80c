"""Faults of the whole file or of its header that would otherwise show as a flood of bad fields."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.flow.checks.validity import control_faults
from pinder.flow.layout import ControlCard, Layout
from pinder.flow.reading.characters import cards_holding
from pinder.messages import EMPTY, msg, one_of, plural

_MOST_EXTRA_LINES = 12
_MOST_INDENT = 8
_STARTS_WITH_NUMBER = re.compile(r'[\s,;"]*[-+.\d]')
# Each separator: its name, how many cards must hold it for it to be the cause, and the hint.
_SEPARATORS = {
    "\t": (msg("tabs"), 1, msg("fields are cut by column; replace the tabs with the blanks they stood for")),
    ";": (msg("semicolons"), 3, msg("fields are cut by column, with nothing between them")),
    ",": (
        msg("commas"),
        3,
        msg("fields are cut by column, not at commas as in free format, and the decimal mark is a point"),
    ),
}


def separator_fault(cards: Cards, title_cards: int) -> Diagnostic | None:
    """Tabs, commas or semicolons among the numbers."""
    for separator, (name, fewest_cards, hint) in _SEPARATORS.items():
        holding = [
            index
            for index in cards_holding(cards, separator, title_cards)
            if separator in cards.lines[index].rstrip() and _STARTS_WITH_NUMBER.match(cards.lines[index])
        ]
        if len(holding) >= fewest_cards:
            column = cards.lines[holding[0]].index(separator) + 1
            message = plural(
                "{separators} stand among the numbers on {count:,} card",
                "{separators} stand among the numbers on {count:,} cards",
                len(holding),
                separators=name,
            )
            return cards.diagnose("error", holding[0], message, (column, column), hint)
    return None


def values_out_of_fields(cards: Cards, layout: Layout) -> Diagnostic | None:
    """The first control card has all its values, but ends more than a field early."""
    if not layout.header:
        return None
    index = layout.title_cards
    fields = layout.header[0].fields
    text = cards.text(index).rstrip()
    has_every_value = len(fields) > 2 and len(text.split()) == len(fields)
    if not has_every_value or len(text) >= fields[-1].columns[0] - 1:
        return None
    if all(field.format.width == 10 for field in fields):
        message = msg("the values are not in their ten-column fields")
    else:
        message = msg("the values are not in their fields")
    hint = msg("fields are cut by column, not at blanks as in free format; were runs of blanks collapsed or stripped?")
    return cards.diagnose("error", index, message, hint=hint)


def header_cause(cards: Cards, layout: Layout, is_sound: Callable[[Cards], bool]) -> Diagnostic | None:
    """The one slip, if there is one, whose undoing makes the header cards sound."""
    return next(_HeaderRepairs(cards, layout, is_sound).causes(), None)


class _HeaderRepairs:
    """Each method undoes one kind of slip in every place that it could be, and reports where that mends the header."""

    def __init__(self, cards: Cards, layout: Layout, is_sound: Callable[[Cards], bool]) -> None:
        self._cards = cards
        self._layout = layout
        self._is_sound = is_sound
        self._lines = cards.lines[: 2 * (layout.header_cards + _MOST_EXTRA_LINES)]
        self._places = range(min(layout.header_cards, len(self._lines) - 1))

    def causes(self) -> Iterator[Diagnostic]:
        """Likeliest first."""
        yield from self._extra_lines_on_top()
        yield from self._double_spacing()
        yield from self._indent()
        yield from self._swapped_cards()
        yield from self._lost_cards(1)
        yield from self._lost_cards(2)
        yield from self._extra_card()

    def _is_mended(self, lines: list[str]) -> bool:
        return self._is_sound(replace(self._cards, lines=lines))

    def _extra_lines_on_top(self) -> Iterator[Diagnostic]:
        title_cards = self._layout.title_cards
        for extra in range(1, _MOST_EXTRA_LINES):
            if self._is_mended(self._lines[extra:]):
                message = plural(
                    "{count:,} extra line above the title, or in it: the control cards start at card {number}",
                    "{count:,} extra lines above the title, or in it: the control cards start at card {number}",
                    extra,
                    number=self._cards.number(extra + title_cards),
                )
                hint = plural(
                    "the title takes exactly {count:,} card; delete the rest",
                    "the title takes exactly {count:,} cards; delete the rest",
                    title_cards,
                )
                yield self._cards.diagnose("error", 0, message, hint=hint)

    def _double_spacing(self) -> Iterator[Diagnostic]:
        every_second_line = "".join(self._lines[1::2])
        if not every_second_line.strip() and self._is_mended(self._lines[::2]):
            hint = msg("a blank line is a card; delete them")
            yield self._cards.diagnose("error", 1, msg("a blank line follows every card"), hint=hint)

    def _indent(self) -> Iterator[Diagnostic]:
        title_cards = self._layout.title_cards
        for indent in range(1, _MOST_INDENT + 1):
            # A 0 or a 1 there may be a printer's carriage control.
            if any(line[:indent].strip(" 01") for line in self._lines[title_cards:]):
                return
            if self._is_mended([line[indent:] for line in self._lines]):
                message = plural(
                    "every card is indented by {count:,} column", "every card is indented by {count:,} columns", indent
                )
                hint = msg("fields are cut by column; remove the indent")
                yield self._cards.diagnose("error", title_cards, message, (1, indent), hint)

    def _swapped_cards(self) -> Iterator[Diagnostic]:
        for index in self._places:
            lines = list(self._lines)
            lines[index], lines[index + 1] = lines[index + 1], lines[index]
            if self._is_mended(lines):
                message = msg("this card and the next are swapped: card {number} comes second", number=index + 1)
                yield self._cards.diagnose("error", index, message)

    def _lost_cards(self, count: int) -> Iterator[Diagnostic]:
        layout = self._layout
        stand_ins = [""] * layout.title_cards + [_stand_in(card) for card in layout.header] + [""]
        lost = []
        for index in self._places:
            if self._is_mended(self._lines[:index] + stand_ins[index : index + count] + self._lines[index:]):
                lost.append(index)
        if not lost:
            return
        labels = [msg("the title")] * layout.title_cards + [card.label for card in layout.header]
        suspects = one_of(msg("card {number} ({label})", number=index + 1, label=labels[index]) for index in lost)
        message = plural(
            "a card is missing from the header, before {array}: {suspects}",
            "two cards are missing from the header, before {array}: {suspects}",
            count,
            array=getattr(layout.body[0], "name", ""),
            suspects=suspects,
        )
        may_be_blank = lost[-1] >= layout.title_cards and not layout.placed_header[lost[-1]].numbers
        hint = msg("a blank line counts as a card; were blank lines removed?") if may_be_blank else EMPTY
        yield self._cards.diagnose("error", lost[0], message, hint=hint)

    def _extra_card(self) -> Iterator[Diagnostic]:
        lines = self._lines
        for index in range(self._layout.title_cards, min(self._layout.header_cards + 1, len(lines))):
            if not self._is_mended(lines[:index] + lines[index + 1 :]):
                continue
            if index + 1 < len(lines) and lines[index] == lines[index + 1]:
                yield self._cards.diagnose("error", index, msg("a card is doubled in the header"))
            else:
                yield self._cards.diagnose("error", index, msg("a card is extra in the header"))


def _stand_in(card: ControlCard) -> str:
    """A sound card to put in a lost one's place, to see whether the others then fall into theirs."""
    text = ""
    for field in card.numbers:
        cannot_be_blank = field.name in ("DIML", "DIMW") or any(control_faults({field.name: 0}))
        if cannot_be_blank:
            value = "3" if field.format.is_integer else "1."
            text = text.ljust(field.columns[0] - 1) + value.rjust(field.format.width)
    return text
