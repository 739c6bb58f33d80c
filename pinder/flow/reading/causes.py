"""Faults of the whole file or of its header that would otherwise show as a flood of bad fields."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow.checks.validity import control_faults
from pinder.flow.layout import ControlCard, Layout

_MOST_EXTRA_LINES = 12
_MOST_INDENT = 8


def separator_faults(cards: Cards, title_cards: int) -> Iterator[Diagnostic]:
    """Tabs, commas and semicolons among the numbers."""
    for character, name, hint in (
        ("\t", "tabs", "fields are cut by column; replace the tabs with the blanks they stood for"),
        (";", "semicolons", "fields are cut by column, with nothing between them"),
        (",", "commas", "fields are cut by column, not at commas as in free format, and the decimal mark is a point"),
    ):
        holding = np.flatnonzero((cards.image[title_cards:] == ord(character)).any(axis=1)) + title_cards
        among_numbers = [
            index
            for index in holding.tolist()
            if character in cards.lines[index].rstrip() and re.match(r'[\s,;"]*[-+.\d]', cards.lines[index])
        ]
        if among_numbers and (len(among_numbers) > 2 or character == "\t"):
            column = cards.lines[among_numbers[0]].index(character) + 1
            message = f"{name} stand among the numbers on {counted(len(among_numbers), 'card')}"
            yield cards.diagnose("error", among_numbers[0], message, (column, column), hint)
            return


def header_cause(cards: Cards, layout: Layout, is_sound: Callable[[Cards], bool]) -> Diagnostic | None:
    """The one slip, if there is one, whose undoing makes the header cards sound."""
    head = cards.lines[: 2 * (layout.header_cards + _MOST_EXTRA_LINES)]
    title_cards = layout.title_cards

    def mends(lines: list[str]) -> bool:
        return is_sound(replace(cards, lines=lines))

    for extra in range(1, _MOST_EXTRA_LINES):
        if mends(head[extra:]):
            message = f"{counted(extra, 'extra line')} above the title, or in it: the control cards start at card"
            hint = f"the title takes exactly {counted(title_cards, 'card')}; delete the rest"
            return cards.diagnose("error", 0, f"{message} {cards.number(extra + title_cards)}", hint=hint)
    if not "".join(head[1::2]).strip() and mends(head[::2]):
        return cards.diagnose("error", 1, "a blank line follows every card", hint="a blank line is a card; delete them")
    for indent in range(1, _MOST_INDENT + 1):
        if not any(line[:indent].strip(" 01") for line in head[title_cards:]) and mends(
            [line[indent:] for line in head]
        ):
            message = f"every card is indented by {counted(indent, 'column')}"
            return cards.diagnose(
                "error", title_cards, message, (1, indent), "fields are cut by column; remove the indent"
            )
    return next(_header_slips(cards, layout, head, mends), None)


def values_out_of_fields(cards: Cards, layout: Layout) -> Diagnostic | None:
    """The first control card has all its values, but ends more than a field early."""
    for index, card in list(layout.placed_header.items())[:1]:
        text = cards.text(index).rstrip()
        if len(text.split()) == len(card.fields) > 2 and len(text) < card.fields[-1].columns[0] - 1:
            widths = {each.format.width for each in card.fields}
            fields = "ten-column fields" if widths == {10} else "fields"
            hint = (
                "fields are cut by column, not at blanks as in free format; were runs of blanks collapsed or stripped?"
            )
            return cards.diagnose("error", index, f"the values are not in their {fields}", hint=hint)
    return None


def _stand_in(card: ControlCard) -> str:
    """A sound card to put in a lost one's place, to see whether the others then fall into theirs."""
    text = ""
    for field in card.numbers:
        if field.name in ("DIML", "DIMW") or any(control_faults({field.name: 0})):
            text = text.ljust(field.columns[0] - 1) + ("3" if field.format.is_integer else "1.").rjust(
                field.format.width
            )
    return text


def _header_slips(
    cards: Cards, layout: Layout, head: list[str], mends: Callable[[list[str]], bool]
) -> Iterator[Diagnostic]:
    places = range(min(layout.header_cards, len(head) - 1))
    stand_ins = [""] * layout.title_cards + [*map(_stand_in, layout.header), ""]
    labels = ["the title"] * layout.title_cards + [card.label for card in layout.header]
    for index in places:
        if mends([*head[:index], head[index + 1], head[index], *head[index + 2 :]]):
            yield cards.diagnose("error", index, f"this card and the next are swapped: card {index + 1} comes second")
    for count in (1, 2):
        lost = [index for index in places if mends([*head[:index], *stand_ins[index : index + count], *head[index:]])]
        if lost:
            names = " or ".join(f"card {index + 1} ({labels[index]})" for index in lost)
            message = "a card is missing" if count == 1 else "two cards are missing"
            may_be_blank = lost[-1] >= layout.title_cards and not layout.placed_header[lost[-1]].numbers
            hint = "a blank line counts as a card; were blank lines removed?" if may_be_blank else ""
            before = getattr(layout.body[0], "name", "")
            yield cards.diagnose("error", lost[0], f"{message} from the header, before {before}: {names}", hint=hint)
    for index in range(layout.title_cards, min(layout.header_cards + 1, len(head))):
        if mends(head[:index] + head[index + 1 :]):
            doubled = index + 1 < len(head) and head[index] == head[index + 1]
            yield cards.diagnose("error", index, f"a card is {'doubled' if doubled else 'extra'} in the header")
