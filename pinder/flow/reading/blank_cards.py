"""Whether the blank cards could stand elsewhere.

Blank cards to spare after a deck may belong to it, pushed out by a stray one further up; and those missing from its
end may have been lost further up. A filled array shows such a slip against the aquifer's outline, but wells do not.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import counted
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.deck import FlowDeck
from pinder.flow.placement import Placement
from pinder.flow.reading.alignment import FILLED_ARRAYS
from pinder.flow.reading.attempt import Attempt, Request, attempt

_PLACES_TRIED = 4  # from each end of the sparse arrays


def with_other_placement(request: Request, outcome: Attempt) -> Attempt:
    """The outcome, with a warning if the same cards with their blank ones elsewhere make another sound model."""
    cards, deck, placement = request.cards, outcome.deck, outcome.placement
    assert deck and placement
    surplus = len(cards) - placement.card_count
    if surplus == 0 or _ends_in_stray_line_ends(cards, placement):
        return outcome
    if surplus < 0 and request.conventions.short_deck == "pad":
        return outcome
    for index, count, lines in _other_placements(cards, placement):
        other = attempt(replace(request, cards=replace(cards, lines=lines), numbered=()), placement).deck
        if other and _warnings(other) <= _warnings(deck) - (surplus < 0) and (change := first_difference(deck, other)):
            doubt = f"{counted(count, 'blank card')} may be {'extra' if surplus > 0 else 'missing'} here"
            message = f"{doubt}, rather than at the end of the deck, and both readings fit: {change}"
            remedy = "delete the blank cards that are not meant" if surplus > 0 else "add the missing blank cards"
            warning = cards.diagnose(
                "warning", index, message, hint=f"{remedy}, so that there are {placement.card_count:,}"
            )
            return replace(outcome, deck=replace(deck, reading_notes=(*deck.reading_notes, warning)))
    return outcome


def first_difference(deck: AnyFlowDeck, other: AnyFlowDeck) -> str:
    """Both readings of the first thing in which two decks differ; empty if they make one model."""
    for name, value in deck.control.items():
        if value != other.control.get(name):
            return f"{name} is {value} as read, and {other.control.get(name)} in the other reading"
    for name, values in deck.arrays.items():
        others = other.arrays.get(name, np.zeros_like(values))
        changed = values != others
        if changed.any():
            return (
                f"{name} has {_first_value(values, changed)} as read, and {_first_value(others, changed)} in the other"
            )
    return ""


def _first_value(values: np.ndarray, changed: np.ndarray) -> str:
    held = changed & (values != 0)
    place = np.argwhere(held if held.any() else changed)[0]
    words = ("row", "column") if values.ndim == 2 else ("position",)
    node = ", ".join(f"{word} {index + 1}" for word, index in zip(words, place, strict=True))
    return f"{values[tuple(place)]:g} at {node}"


def _warnings(deck: FlowDeck) -> int:
    return sum(finding.severity == "warning" for finding in deck.diagnostics)


def _ends_in_stray_line_ends(cards: Cards, placement: Placement) -> bool:
    """Where every card is padded or numbered, empty lines after the last are not cards."""
    after = cards.lines[placement.card_count :]
    return bool(after) and not any(after) and all(cards.lines[: placement.card_count])


def _other_placements(cards: Cards, placement: Placement) -> Iterator[tuple[int, int, list[str]]]:
    """Where blank cards are taken out or put in, how many, and the cards that result."""
    lines, needed = cards.lines, placement.card_count
    is_punched = (cards.image != BLANK).any(axis=1)
    first = placement.layout.header_cards
    for name, block in placement.blocks.items():
        if name in FILLED_ARRAYS and (punched := np.flatnonzero(is_punched[block.start : block.stop])).size:
            first = max(first, block.start + int(punched[-1]))
    after_blanks = (np.flatnonzero(is_punched[first + 1 :] & ~is_punched[first:-1]) + first + 1).tolist()
    surplus = len(lines) - needed
    cards_a_row = max((block.card_count // placement.rows for block in placement.blocks.values()), default=1)
    for index in dict.fromkeys(after_blanks[:_PLACES_TRIED] + after_blanks[-_PLACES_TRIED:]):
        if surplus < 0:
            yield index - 1, -surplus, [*lines[:index], *[""] * -surplus, *lines[index:]]
        for count in dict.fromkeys((surplus, 1, 2, max(cards_a_row, 1))):
            if 0 < count <= min(surplus, index) and not is_punched[index - count : index].any():
                yield index - count, count, lines[: index - count] + lines[index:]
