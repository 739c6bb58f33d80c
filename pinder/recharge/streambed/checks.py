"""Checks of sense on a channel and its reaches."""

from collections.abc import Iterator

from pinder.cards.keywords.script import Statement
from pinder.printing.companion import Remark
from pinder.recharge.streambed.soaking import Soaking

_LARGEST = {"N": 0.3, "SLOPE": 0.3}  # beyond the roughest and the steepest of streams
_COARSEST_GRAVEL = 0.1  # m/s


def question_channel(card: Statement) -> Iterator[Remark]:
    """Of a roughness or a slope that is likely to be a percentage."""
    for item, largest in _LARGEST.items():
        if card[item] > largest:
            yield Remark("no_such_channel", card, {"item": item, "value": card[item]})


def question_reaches(cards: list[Statement], soakings: list[Soaking]) -> Iterator[Remark]:
    """Of each reach's conductivity, and whether any water gets through it to the aquifer."""
    for number, (card, soaking) in enumerate(zip(cards, soakings, strict=True), 1):
        if soaking.bed is None:
            yield Remark("dry", card, {"reach": number})
            continue
        if soaking.bed.reach.conductivity > _COARSEST_GRAVEL:
            yield Remark("too_permeable", card, {"reach": number})
        if soaking.saturated_at is None:
            yield Remark("unsaturated", card, {"reach": number}, "note")
