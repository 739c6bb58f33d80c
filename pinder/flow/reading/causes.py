"""Faults of the whole file or of its header that would otherwise show as a flood of bad fields."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow.layout import HEADER_CARDS, OPTION_CARDS, TITLE_CARDS

_MOST_EXTRA_LINES = 12
_MOST_INDENT = 8
_OPTION_INDICES = range(min(OPTION_CARDS) - 1, HEADER_CARDS)
_HEAD = 2 * (HEADER_CARDS + _MOST_EXTRA_LINES)
_CARD_NAMES = {0: "the title", 1: "the title", **{card - 1: word for card, word in OPTION_CARDS.items()}}
_CARD_NAMES |= {2: "TMAX and the grid size", 3: "LENGTH and ERR", 4: "HYCOND", 5: "SUM", 6: "DELT", 8: "blank"}
# Stand-ins for lost cards, to see whether the others then fall into place.
_SOUND_HEADER = ["", "", "1.".rjust(10) + "3".rjust(10) * 6, "1".rjust(10) * 2, "", "", "1.".rjust(60), *[""] * 6]


def separator_faults(cards: Cards) -> Iterator[Diagnostic]:
    """Tabs, commas and semicolons among the numbers."""
    for character, name, hint in (
        ("\t", "tabs", "fields are cut by column; replace the tabs with the blanks they stood for"),
        (";", "semicolons", "fields are cut by column, with nothing between them"),
        (",", "commas", "fields are cut by column, not at commas as in free format, and the decimal mark is a point"),
    ):
        holding = np.flatnonzero((cards.image[TITLE_CARDS:] == ord(character)).any(axis=1)) + TITLE_CARDS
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


def header_cause(cards: Cards, is_sound: Callable[[Cards], bool]) -> Diagnostic | None:
    """The one slip, if there is one, whose undoing makes the header cards sound."""
    head = cards.lines[:_HEAD]

    def mends(lines: list[str]) -> bool:
        return is_sound(replace(cards, lines=lines))

    for extra in range(1, _MOST_EXTRA_LINES):
        if mends(head[extra:]):
            message = f"{counted(extra, 'extra line')} above the title, or in it: the control cards start at card"
            hint = "the title takes exactly two cards; delete the rest"
            return cards.diagnose("error", 0, f"{message} {cards.number(extra + TITLE_CARDS)}", hint=hint)
    if not "".join(head[1::2]).strip() and mends(head[::2]):
        return cards.diagnose("error", 1, "a blank line follows every card", hint="a blank line is a card; delete them")
    for indent in range(1, _MOST_INDENT + 1):
        if not any(line[:indent].strip(" 01") for line in head[TITLE_CARDS:]) and mends(
            [line[indent:] for line in head]
        ):
            message = f"every card is indented by {counted(indent, 'column')}"
            return cards.diagnose(
                "error", TITLE_CARDS, message, (1, indent), "fields are cut by column; remove the indent"
            )
    if slip := next(_header_slips(cards, head, mends), None):
        return slip
    if len(cards.text(TITLE_CARDS).split()) == 8 and len(cards.text(TITLE_CARDS).rstrip()) < 70:
        hint = "fields are cut by column, not at blanks as in free format; were runs of blanks collapsed or stripped?"
        return cards.diagnose("error", TITLE_CARDS, "the values are not in their ten-column fields", hint=hint)
    return None


def _header_slips(cards: Cards, head: list[str], mends: Callable[[list[str]], bool]) -> Iterator[Diagnostic]:
    places = range(min(HEADER_CARDS, len(head) - 1))
    for index in places:
        if mends([*head[:index], head[index + 1], head[index], *head[index + 2 :]]):
            yield cards.diagnose("error", index, f"this card and the next are swapped: card {index + 1} comes second")
    for count in (1, 2):
        lost = [
            index for index in places if mends([*head[:index], *_SOUND_HEADER[index : index + count], *head[index:]])
        ]
        if lost:
            names = " or ".join(f"card {index + 1} ({_CARD_NAMES[index]})" for index in lost)
            message = "a card is missing" if count == 1 else "two cards are missing"
            hint = "a blank line counts as a card; were blank lines removed?" if lost[-1] in _OPTION_INDICES else ""
            yield cards.diagnose("error", lost[0], f"{message} from the header, before DELX: {names}", hint=hint)
    for index in range(TITLE_CARDS, min(HEADER_CARDS + 1, len(head))):
        if mends(head[:index] + head[index + 1 :]):
            doubled = index + 1 < len(head) and head[index] == head[index + 1]
            yield cards.diagnose("error", index, f"a card is {'doubled' if doubled else 'extra'} in the header")
