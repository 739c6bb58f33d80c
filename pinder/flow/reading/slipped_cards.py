"""Cards lost, added or swapped, and how to say so. `alignment` finds them."""

from dataclasses import dataclass

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.placement import Placement
from pinder.messages import Message, msg, plural


@dataclass(frozen=True)
class Slip:
    """Somewhere from index `first` to `last`, `shift` cards were lost (< 0) or added (> 0), or two swapped (0)."""

    shift: int
    first: int
    last: int
    is_clear: bool

    def diagnose(self, severity: Severity, cards: Cards, placement: Placement) -> Diagnostic:
        """What happened and where, with the remedy as its hint."""
        message = self._what_happened(cards, self._place(placement))
        return cards.diagnose(severity, self.first, message, hint=self._remedy(self._suspect_cards(cards)))

    def _place(self, placement: Placement) -> Message:
        first = placement.card_name(self.first)
        last = placement.card_name(self.last)
        if first == last:
            return msg("in or near {place}", place=first)
        return msg("in or near {first} to {last}", first=first, last=last)

    def _what_happened(self, cards: Cards, place: Message) -> Message:
        if self.shift == 0:
            return msg("two cards seem swapped {place}", place=place)
        if self.shift < 0:
            return plural("a card is missing {place}", "{count} cards are missing {place}", -self.shift, place=place)
        if self.shift == 1 and cards.text(self.first) == cards.text(self.first + 1):
            return msg("a card is doubled {place}", place=place)
        return plural("a card is extra {place}", "{count} cards are extra {place}", self.shift, place=place)

    def _suspect_cards(self, cards: Cards) -> Message:
        first = cards.number(self.first)
        last = cards.number(self.last)
        if first == last:
            return msg("card {first}", first=first)
        return msg("one of cards {first} to {last}", first=first, last=last)

    def _remedy(self, card: Message) -> Message:
        if self.shift == 0:
            return msg("the deck fits its layout if {card} changes places with the next", card=card)
        if self.shift < 0:
            return msg("the deck fits its layout if the loss is made good just before {card}", card=card)
        return plural(
            "the deck fits its layout without {count:,} card at {card}",
            "the deck fits its layout without {count:,} cards at {card}",
            self.shift,
            card=card,
        )
