"""Finding where cards were lost, doubled or swapped.

Each card is scored against the place it stands in, and against the places next to it. A card fits badly if it breaks
the format, or if its zeros disagree with the aquifer's outline. A slip shows as the point from which the cards fit
better one place over. Throughout, a `shift` is how many places later than they should the cards are taken to stand.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.flow.blocks import Block
from pinder.flow.placement import Placement
from pinder.flow.reading.characters import has_nonzero_digit
from pinder.flow.reading.misfits import Misfits
from pinder.flow.reading.slipped_cards import Slip

FILLED_ARRAYS = ("STRT", "PERM", "T", "BOTTOM", "SL", "S")
"""Those with a value at every node of the aquifer."""

_BROKEN_FORMAT = 5  # the cost of a card that breaks it; a value at odds with the outline costs 1
_LEAST_EVIDENCE = 3
_MOST_CARDS_SLIPPED = 50
_MOST_CARDS_MISTYPED = 3
_MOST_SHARE_MISTYPED = 0.05


class _Outline(NamedTuple):
    """Where the aquifer's outline is taken from: the nonzero values of an array, at some shift."""

    array: str
    shift: int


def share_one_outline(arrays: Mapping[str, np.ndarray], outline: str) -> bool:
    """A quick test that no array's zeros contradict the aquifer's outline."""
    if outline not in arrays:
        return True
    inside = arrays[outline] != 0
    for name, values in arrays.items():
        if values.ndim != 2 or name == outline:
            continue
        nonzero = values != 0
        at_odds = nonzero != inside if name in FILLED_ARRAYS else nonzero & ~inside
        if at_odds.any():
            return False
    return True


class Alignment:
    """How well the cards fit one placement. Arrays of costs have an entry for each place after the header."""

    def __init__(self, misfits: Misfits, placement: Placement) -> None:
        self._misfits = misfits
        self._cards = misfits.cards
        self._placement = placement
        self._header_cards = placement.layout.header_cards
        self._surplus = len(misfits.cards) - placement.card_count
        self._nonzero = cache(self._find_nonzero)
        self._format_costs = cache(self._find_format_costs)
        self._costs = cache(self._find_costs)

    def misfit(self) -> float:
        """How much of the deck breaks the format, allowing for one slip: to choose between placements."""
        before_slip = _running_sum(self._format_costs(0))
        after_slip = np.min([_remaining_sum(self._format_costs(shift)) for shift in self._shifts()], axis=0)
        present = max(len(self._cards) - self._header_cards, 1)
        return float((before_slip + after_slip).min()) / min(present, len(before_slip))

    def is_beyond_a_slip(self) -> bool:
        """Whether too much is amiss for a few mistyped cards, one run of lost or added ones, or a deck cut short."""
        cards = self._cards
        placement = self._placement
        present = max(len(cards) - self._header_cards, 1)
        examined = min(present, placement.card_count - self._header_cards)
        broken = self.misfit() * examined / _BROKEN_FORMAT
        if broken > max(_MOST_CARDS_MISTYPED, _MOST_SHARE_MISTYPED * examined):
            return True
        punched_surplus = cards.punched_count - placement.card_count
        if punched_surplus < 0:  # a deck that stops just where an array starts may never have had it
            stops_between_arrays = any(section.start == len(cards) for section in placement.sections)
            return self._surplus < -1 and stops_between_arrays
        if punched_surplus >= placement.rows:
            return True
        if punched_surplus <= _MOST_CARDS_MISTYPED:
            return False
        slip = self.slip()
        return slip is None or not slip.is_clear

    def slip(self) -> Slip | None:
        """The one slip that best explains the misfit, if any improves on the cards as they stand."""
        unmoved = min((self._costs(0, outline) for outline in self._outlines(0)), key=np.sum)
        standing_cost = unmoved.sum() + self._leftover_cost(0)
        shift, costs = self._likeliest_shift()
        least_cost = costs.min()
        if least_cost >= standing_cost:
            return None
        places = np.flatnonzero(costs == least_cost).tolist()
        # Declaring a card lost excuses its own misfit, which is no evidence of a shift.
        lost_cards = max(-shift, 0)
        excused = unmoved[places[0] : places[0] + lost_cards].sum()
        evidence = standing_cost - least_cost - excused
        first = min(self._header_cards + places[0], len(self._cards))
        last = min(self._header_cards + places[-1], len(self._cards))
        doubled = _doubled_cards(self._cards, first, last) if shift > 0 else []
        if doubled:
            first = doubled[0]
            last = doubled[-1]
        is_clear = evidence >= _LEAST_EVIDENCE and least_cost <= standing_cost / 2
        return Slip(shift, first, last, bool(is_clear))

    def _likeliest_shift(self) -> tuple[int, np.ndarray]:
        """With the deck's cost for that slip at each place. A tie goes to the shift that explains the count of cards."""
        trials = []
        for shift in (*self._shifts(), 0):
            for outline in self._outlines(shift):
                costs = self._costs_by_place_of_slip(shift, outline)
                if costs.size:
                    trials.append((shift, costs))

        def demerits(trial: tuple[int, np.ndarray]) -> tuple[int, bool]:
            shift, costs = trial
            return costs.min(), shift != self._surplus

        return min(trials, key=demerits)

    def _shifts(self) -> list[int]:
        shifts = {-1, 1}
        if 0 < abs(self._surplus) <= _MOST_CARDS_SLIPPED:
            shifts.add(self._surplus)
        return sorted(shifts)

    def _costs_by_place_of_slip(self, shift: int, outline: _Outline) -> np.ndarray:
        """The whole deck's cost for a slip at each place. A shift of 0 stands for a swap with the next card."""
        unmoved = self._costs(0, outline)
        if shift == 0:
            swapped = self._costs(1, outline)[:-1] + self._costs(-1, outline)[1:]
            return unmoved.sum() - unmoved[:-1] - unmoved[1:] + swapped + self._leftover_cost(0)
        lost_cards = max(-shift, 0)
        after_slip = _remaining_sum(self._costs(shift, outline))[lost_cards:]
        before_slip = _running_sum(unmoved)[: len(after_slip)]
        return before_slip + after_slip + self._leftover_cost(shift)

    def _leftover_cost(self, shift: int) -> int:
        """That of the punched cards left after the deck's end."""
        return _BROKEN_FORMAT * max(self._cards.punched_count - self._placement.card_count - shift, 0)

    def _outlines(self, shift: int) -> list[_Outline]:
        """STRT serves when the slip is inside the outline's own array."""
        name = self._placement.layout.outline
        blocks = self._placement.blocks
        outlines = [_Outline(name, 0)]
        if shift:
            outlines.append(_Outline(name, shift))
        if name in blocks and "STRT" in blocks and abs(self._share_filled("STRT") - self._share_filled(name)) < 0.1:
            outlines.append(_Outline("STRT", 0))
        return outlines

    def _share_filled(self, name: str) -> float:
        return self._nonzero(name, 0).mean()

    def _find_nonzero(self, name: str, shift: int) -> np.ndarray:
        block = self._placement.blocks[name]
        image = self._cards.block(block.start + shift, block.card_count)
        return has_nonzero_digit(block.fields(image))

    def _find_costs(self, shift: int, outline: _Outline) -> np.ndarray:
        if outline.array not in self._placement.blocks:
            return self._format_costs(shift)
        inside = self._nonzero(outline.array, outline.shift)
        return self._format_costs(shift) + self._outline_costs(shift, inside)

    def _find_format_costs(self, shift: int) -> np.ndarray:
        broken = [self._misfits.of(self._placement, section, shift) for section in self._placement.sections]
        return self._zero_past_last_card(np.concatenate(broken) * _BROKEN_FORMAT, shift)

    def _outline_costs(self, shift: int, inside: np.ndarray) -> np.ndarray:
        costs = []
        for section in self._placement.sections:
            if isinstance(section, Block) and len(section.shape) > 1 and not section.spec.size:
                at_odds = self._at_odds_with_outline(section.spec.name, shift, inside)
                costs.append(section.count_by_card(at_odds))
            else:
                costs.append(np.zeros(section.card_count, int))
        return self._zero_past_last_card(np.concatenate(costs), shift)

    def _at_odds_with_outline(self, name: str, shift: int, inside: np.ndarray) -> np.ndarray:
        """An array may be left blank, or filled right across the grid, and then says nothing of the outline."""
        outline = self._placement.layout.outline
        share_inside = self._share_filled(outline)
        share = self._share_filled(name)
        nonzero = self._nonzero(name, shift)
        at_odds = np.zeros(nonzero.shape, bool)
        if share < share_inside + 0.5 * (1 - share_inside):
            at_odds |= nonzero & ~inside
        if name in FILLED_ARRAYS and share > 0.7 * share_inside:
            at_odds |= inside & ~nonzero
        if name == outline and self._surplus:  # its first and last rows should be outside the aquifer
            row_length = self._placement.columns
            at_odds[:row_length] |= nonzero[:row_length]
            at_odds[-row_length:] |= nonzero[-row_length:]
        return at_odds

    def _zero_past_last_card(self, costs: np.ndarray, shift: int) -> np.ndarray:
        present = max(len(self._cards) - self._header_cards - shift, 0)
        costs[present:] = 0
        return costs


def _doubled_cards(cards: Cards, first: int, last: int) -> list[int]:
    """Those from `first` to `last` that are punched just as the next one is."""
    punched = [index for index in range(first, last + 1) if cards.text(index).strip()]
    return [index for index in punched if cards.text(index) == cards.text(index + 1)]


def _running_sum(costs: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(costs)])


def _remaining_sum(costs: np.ndarray) -> np.ndarray:
    return costs.sum() - _running_sum(costs)
