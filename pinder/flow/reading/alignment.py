"""Finding where cards were lost, doubled or swapped.

Each card is scored against the place it stands in, and against the places next to it. A card fits badly if it breaks
the format, or if its zeros disagree with the aquifer's outline. A slip shows as the point from which the cards fit
better one place over.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity, counted
from pinder.flow.blocks import Block
from pinder.flow.placement import Placement
from pinder.flow.reading.misfits import Misfits, has_digits

_BROKEN_FORMAT = 5
FILLED_ARRAYS = ("STRT", "PERM", "T", "BOTTOM", "SL", "S")
_LEAST_EVIDENCE = 3
_MOST_CARDS_SLIPPED = 50
_MOST_CARDS_MISTYPED = 3


@dataclass(frozen=True)
class Slip:
    """Somewhere from index `first` to `last`, `shift` cards were lost (< 0) or added (> 0), or two swapped (0)."""

    shift: int
    first: int
    last: int
    is_clear: bool

    def diagnose(self, severity: Severity, cards: Cards, placement: Placement) -> Diagnostic:
        names = dict.fromkeys(placement.card_name(card) for card in (self.first, self.last))
        where = f"in or near {' to '.join(names)}"
        count = "a card is" if abs(self.shift) == 1 else f"{abs(self.shift)} cards are"
        first, last = cards.number(self.first), cards.number(self.last)
        span = f"card {first}" if first == last else f"one of cards {first} to {last}"
        if self.shift < 0:
            message, remedy = f"{count} missing {where}", f"if the loss is made good just before {span}"
        elif self.shift > 0:
            doubled = self.shift == 1 and cards.text(self.first) == cards.text(self.first + 1)
            message = f"a card is doubled {where}" if doubled else f"{count} extra {where}"
            remedy = f"without {counted(self.shift, 'card')} at {span}"
        else:
            message, remedy = f"two cards seem swapped {where}", f"if {span} changes places with the next"
        return cards.diagnose(severity, self.first, message, hint=f"the deck fits its layout {remedy}")


def share_one_outline(arrays: Mapping[str, np.ndarray], outline: str) -> bool:
    """A quick test that no array's zeros contradict the aquifer's outline."""
    if outline not in arrays:
        return True
    inside = arrays[outline] != 0
    marked = ((name, values != 0) for name, values in arrays.items() if values.ndim == 2)
    return not any((nonzero != inside if name in FILLED_ARRAYS else nonzero > inside).any() for name, nonzero in marked)


class Alignment:
    """How well the cards fit one placement."""

    def __init__(self, misfits: Misfits, placement: Placement) -> None:
        self._misfits = misfits
        self._cards = misfits.cards
        self._placement = placement
        self._first = placement.layout.header_cards
        self._nonzero = cache(self._find_nonzero)
        self._format_costs = cache(self._find_format_costs)
        self._costs = cache(self._find_costs)

    def misfit(self) -> float:
        """How much of the deck breaks the format, allowing for one slip: to choose between placements."""
        present = max(len(self._cards) - self._first, 1)
        before = _running_sum(self._format_costs(0))
        after = np.min([_remaining_sum(self._format_costs(shift)) for shift in self._shifts()], axis=0)
        return float((before + after).min()) / min(present, len(before))

    def is_beyond_a_slip(self) -> bool:
        """Whether too much is amiss for a few mistyped cards, one run of lost or added ones, or a deck cut short."""
        cards, placement = self._cards, self._placement
        present = min(max(len(cards) - self._first, 1), placement.card_count - self._first)
        if self.misfit() * present / _BROKEN_FORMAT > max(_MOST_CARDS_MISTYPED, 0.05 * present):
            return True
        surplus = cards.punched_count - placement.card_count
        if surplus < 0:  # a deck that stops just where an array starts may never have had it
            return len(cards) + 1 < placement.card_count and any(
                each.start == len(cards) for each in placement.sections
            )
        slip = self.slip()
        return surplus >= placement.rows or (surplus > _MOST_CARDS_MISTYPED and not (slip and slip.is_clear))

    def slip(self) -> Slip | None:
        """The one slip that best explains the misfit, if any improves on the cards as they stand."""
        surplus = len(self._cards) - self._placement.card_count
        unmoved = min((self._costs(0, outline) for outline in self._outlines(0)), key=np.sum)
        standing = unmoved.sum() + self._leftover(0)
        trials = [
            (totals.min(), shift != surplus, shift, totals)
            for shift in (*self._shifts(), 0)
            for outline in self._outlines(shift)
            if (totals := self._totals(shift, outline)).size
        ]
        best, _, shift, totals = min(trials, key=lambda trial: trial[:2])
        if best >= standing:
            return None
        places = np.flatnonzero(totals == best)
        # Declaring a card lost excuses its own misfit, which is no evidence of a shift.
        gain = standing - best - unmoved[places[0] : places[0] + max(-shift, 0)].sum()
        first, last = (min(self._first + int(place), len(self._cards)) for place in (places[0], places[-1]))
        if shift > 0:
            text = self._cards.text
            doubled = [card for card in range(first, last + 1) if text(card).strip() and text(card) == text(card + 1)]
            first, last = (doubled[0], doubled[-1]) if doubled else (first, last)
        return Slip(shift, first, last, bool(gain >= _LEAST_EVIDENCE and best <= standing / 2))

    def _shifts(self) -> list[int]:
        surplus = len(self._cards) - self._placement.card_count
        return sorted({-1, 1, surplus if abs(surplus) <= _MOST_CARDS_SLIPPED else 1} - {0})

    def _totals(self, shift: int, outline: tuple[str, int]) -> np.ndarray:
        """The whole deck's cost for a slip at each place."""
        unmoved = self._costs(0, outline)
        if shift == 0:
            exchange = self._costs(1, outline)[:-1] + self._costs(-1, outline)[1:] - unmoved[:-1] - unmoved[1:]
            return unmoved.sum() + exchange + self._leftover(0)
        after = _remaining_sum(self._costs(shift, outline))[max(-shift, 0) :]
        return _running_sum(unmoved)[: len(after)] + after + self._leftover(shift)

    def _leftover(self, shift: int) -> int:
        return _BROKEN_FORMAT * max(self._cards.punched_count - self._placement.card_count - shift, 0)

    def _outlines(self, shift: int) -> list[tuple[str, int]]:
        """Where to take the aquifer's outline from. STRT serves when the slip is inside the outline's own array."""
        name = self._placement.layout.outline
        sources = dict.fromkeys([(name, 0), (name, shift)])
        if not {name, "STRT"} <= self._placement.blocks.keys():
            return list(sources)
        alike = abs(self._nonzero("STRT", 0).mean() - self._nonzero(name, 0).mean()) < 0.1
        return [*sources, *([("STRT", 0)] if alike else [])]

    def _find_nonzero(self, name: str, shift: int) -> np.ndarray:
        block = self._placement.blocks[name]
        fields = block.fields(self._cards.block(block.start + shift, block.card_count))
        return has_digits(fields)

    def _find_costs(self, shift: int, outline: tuple[str, int]) -> np.ndarray:
        if outline[0] not in self._placement.blocks:
            return self._format_costs(shift)
        return self._format_costs(shift) + self._outline_costs(shift, self._nonzero(*outline))

    def _find_format_costs(self, shift: int) -> np.ndarray:
        broken = [self._misfits.of(self._placement, section, shift) for section in self._placement.sections]
        return self._where_present(np.concatenate(broken) * _BROKEN_FORMAT, shift)

    def _outline_costs(self, shift: int, inside: np.ndarray) -> np.ndarray:
        placement = self._placement
        share_inside = self._nonzero(placement.layout.outline, 0).mean()
        costs = []
        for block in placement.sections:
            if not isinstance(block, Block) or len(block.shape) == 1 or block.spec.size:
                costs.append(np.zeros(block.card_count, int))
                continue
            # An array may be left blank, or filled right across the grid, and then says nothing of the outline.
            name = block.spec.name
            share, nonzero = self._nonzero(name, 0).mean(), self._nonzero(name, shift)
            odd = nonzero & ~inside & (share < share_inside + 0.5 * (1 - share_inside))
            if name in FILLED_ARRAYS and share > 0.7 * share_inside:
                odd |= inside & ~nonzero
            if name == placement.layout.outline and len(self._cards) != placement.card_count:
                odd[: placement.columns] |= nonzero[: placement.columns]
                odd[-placement.columns :] |= nonzero[-placement.columns :]
            costs.append(block.count_by_card(odd))
        return self._where_present(np.concatenate(costs), shift)

    def _where_present(self, costs: np.ndarray, shift: int) -> np.ndarray:
        costs[max(len(self._cards) - self._first - shift, 0) :] = 0
        return costs


def _running_sum(costs: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(costs)])


def _remaining_sum(costs: np.ndarray) -> np.ndarray:
    return costs.sum() - _running_sum(costs)
