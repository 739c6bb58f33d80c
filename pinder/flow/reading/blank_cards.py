"""Whether the blank cards could stand elsewhere.

Blank cards to spare after a deck may belong to it, pushed out by a stray one further up; and those missing from its
end may have been lost further up. A filled array shows such a slip against the aquifer's outline, but wells do not.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.deck import FlowDeck
from pinder.flow.placement import Placement
from pinder.flow.reading.alignment import FILLED_ARRAYS
from pinder.flow.reading.attempt import attempt
from pinder.flow.reading.request import Request
from pinder.messages import EMPTY, Message, msg, msg_in, plural

_PLACES_TRIED = 4  # from each end of the sparse arrays
_ABSENT = msg_in("a value that one reading lacks", "None")


class _Rearrangement(NamedTuple):
    """The `lines` that result when so many blank cards are taken out or put in `at` a card."""

    at: int
    blank_cards: int
    lines: list[str]


def warn_of_other_reading(request: Request, deck: FlowDeck) -> FlowDeck:
    """The deck, with a warning if the same cards with their blank ones elsewhere make another sound model."""
    cards = request.cards
    placement = deck.placement
    surplus = len(cards) - placement.card_count
    if surplus == 0 or (surplus < 0 and request.may_pad) or _ends_in_stray_line_ends(cards, placement):
        return deck
    most_warnings = _count_warnings(deck)
    if surplus < 0:
        most_warnings -= 1  # the other reading is not short of cards
    for rearranged in _rearrangements(cards, placement):
        other_request = replace(request, cards=replace(cards, lines=rearranged.lines), numbered=())
        other = attempt(other_request, placement).deck
        if other is None or _count_warnings(other) > most_warnings:
            continue
        if difference := first_difference(deck, other):
            warning = _both_readings_fit(cards, placement, rearranged, difference)
            return replace(deck, reading_notes=(*deck.reading_notes, warning))
    return deck


def _both_readings_fit(
    cards: Cards, placement: Placement, rearranged: _Rearrangement, difference: Message
) -> Diagnostic:
    needed = placement.card_count
    if len(cards) > needed:
        message = plural(
            "{count:,} blank card may be extra here, rather than at the end of the deck, "
            "and both readings fit: {difference}",
            "{count:,} blank cards may be extra here, rather than at the end of the deck, "
            "and both readings fit: {difference}",
            rearranged.blank_cards,
            difference=difference,
        )
        hint = msg("delete the blank cards that are not meant, so that there are {needed:,}", needed=needed)
    else:
        message = plural(
            "{count:,} blank card may be missing here, rather than at the end of the deck, "
            "and both readings fit: {difference}",
            "{count:,} blank cards may be missing here, rather than at the end of the deck, "
            "and both readings fit: {difference}",
            rearranged.blank_cards,
            difference=difference,
        )
        hint = msg("add the missing blank cards, so that there are {needed:,}", needed=needed)
    return cards.diagnose("warning", rearranged.at, message, hint=hint)


def first_difference(deck: AnyFlowDeck, other: AnyFlowDeck) -> Message:
    """Both readings of the first thing in which two decks differ; empty if they make one model."""
    for name, value in deck.control.items():
        other_value = other.control.get(name, _ABSENT)
        if value != other_value:
            return msg(
                "{name} is {value} as read, and {other} in the other reading", name=name, value=value, other=other_value
            )
    for name, values in deck.arrays.items():
        other_values = other.arrays.get(name, np.zeros_like(values))
        changed = values != other_values
        if changed.any():
            return msg(
                "{name} has {value} as read, and {other} in the other",
                name=name,
                value=_first_changed_value(values, changed),
                other=_first_changed_value(other_values, changed),
            )
    return EMPTY


def _first_changed_value(values: np.ndarray, changed: np.ndarray) -> Message:
    """One that is not zero, if there is any."""
    nonzero = changed & (values != 0)
    node = tuple(np.argwhere(nonzero if nonzero.any() else changed)[0])
    if values.ndim == 1:
        return msg("{value:g} at position {position}", value=values[node], position=node[0] + 1)
    return msg("{value:g} at row {row}, column {column}", value=values[node], row=node[0] + 1, column=node[1] + 1)


def _count_warnings(deck: FlowDeck) -> int:
    return sum(finding.severity == "warning" for finding in deck.diagnostics)


def _ends_in_stray_line_ends(cards: Cards, placement: Placement) -> bool:
    """Where every card is padded or numbered, empty lines after the last are not cards."""
    within = cards.lines[: placement.card_count]
    after = cards.lines[placement.card_count :]
    return bool(after) and not any(after) and all(within)


def _rearrangements(cards: Cards, placement: Placement) -> Iterator[_Rearrangement]:
    lines = cards.lines
    surplus = len(lines) - placement.card_count
    is_punched = (cards.image != BLANK).any(axis=1)
    cards_per_row = max([1, *(block.card_count // placement.rows for block in placement.blocks.values())])
    for index in _cards_after_blank_ones(is_punched, placement):
        if surplus < 0:
            missing = -surplus
            yield _Rearrangement(index - 1, missing, lines[:index] + [""] * missing + lines[index:])
        for count in dict.fromkeys((surplus, 1, 2, cards_per_row)):
            start = index - count
            if 0 < count <= min(surplus, index) and not is_punched[start:index].any():
                yield _Rearrangement(start, count, lines[:start] + lines[index:])


def _cards_after_blank_ones(is_punched: np.ndarray, placement: Placement) -> list[int]:
    """The first and last few, beyond the last punched card of the filled arrays."""
    start = placement.layout.header_cards
    for name, block in placement.blocks.items():
        punched = np.flatnonzero(is_punched[block.start : block.stop])
        if name in FILLED_ARRAYS and punched.size:
            start = max(start, block.start + int(punched[-1]))
    follows_blank = is_punched[start + 1 :] & ~is_punched[start:-1]
    indices = (start + 1 + np.flatnonzero(follows_blank)).tolist()
    return list(dict.fromkeys(indices[:_PLACES_TRIED] + indices[-_PLACES_TRIED:]))
