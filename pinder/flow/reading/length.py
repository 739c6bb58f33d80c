"""A deck with more cards or fewer than its layout and grid call for."""

from collections.abc import Mapping

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.flow.blocks import Block
from pinder.flow.placement import ListBlock, Placement
from pinder.flow.reading.request import Request
from pinder.messages import EMPTY, Message, joined, msg, plural


class BlankCardsSupplied(Diagnostic):
    """The warning that a deck ends early, and is read as if blank cards followed."""


def droppable_cards(placement: Placement) -> int:
    """How many cards at the end hold nothing but the last array's last row, or are the blank that closes a list."""
    last = placement.sections[-1]
    if isinstance(last, ListBlock):
        closes_with_blank = last.form.count is None and not last.form.end
        _, closing_fields = last.entry(len(last.nodes))
        starts_a_card = closing_fields == last.form.entries[0]
        return 1 if closes_with_blank and starts_a_card else 0
    if not isinstance(last, Block) or len(last.shape) == 1 or last.number_fields:
        return 0
    final_index = last.shape[0] * last.shape[1] - 1
    same_node_a_row_earlier = final_index - (1 if last.by_columns else placement.columns)
    last_needed_card, _ = last.locate(same_node_a_row_earlier)
    return last.stop - 1 - last_needed_card


def length_findings(request: Request, placement: Placement, arrays: Mapping[str, np.ndarray]) -> list[Diagnostic]:
    """One finding, or none if the count of cards is right."""
    cards = request.cards
    if len(cards) == placement.card_count:
        return []
    if len(cards) < placement.card_count:
        return [_ends_early(request, placement, arrays)]
    if cards.punched_count > placement.card_count:
        return [_goes_on(cards, placement)]
    message = plural(
        "{count:,} blank card after the deck ignored: {size}",
        "{count:,} blank cards after the deck ignored: {size}",
        len(cards) - placement.card_count,
        size=_proper_size(placement),
    )
    return [cards.diagnose("note", placement.card_count, message)]


def _proper_size(placement: Placement) -> Message:
    return msg(
        "a {description} deck of {rows} by {columns} nodes has {count:,} cards",
        description=placement.description,
        rows=placement.rows,
        columns=placement.columns,
        count=placement.card_count,
    )


def _goes_on(cards: Cards, placement: Placement) -> Diagnostic:
    spare = range(placement.card_count, len(cards))
    first_punched = next(index for index in spare if cards.text(index).strip(" "))
    last = placement.sections[-1]
    message = msg(
        "cards go on after the end of {last}: {size}, and this has {count:,}",
        last=last.spec.name if last.spec else last.card_name(last.start),
        size=_proper_size(placement),
        count=len(cards),
    )
    return cards.diagnose("error", first_punched, message)


def _ends_early(request: Request, placement: Placement, arrays: Mapping[str, np.ndarray]) -> Diagnostic:
    cards = request.cards
    missing = placement.card_count - len(cards)
    shortfall = plural(
        "the deck ends inside {place}, {count:,} card short",
        "the deck ends inside {place}, {count:,} cards short",
        missing,
        place=placement.card_name(len(cards)),
    )
    if missing <= droppable_cards(placement) and _ends_outside_aquifer(placement, arrays):
        if isinstance(placement.sections[-1], ListBlock):
            remedy = msg("the blank card that closes it is supplied")
        else:
            remedy = msg("that row is outside the aquifer, so its cards are supplied as blank")
        hint = msg("if no editor dropped them, a card is lost")
    elif request.may_pad:
        remedy = msg("the rest is taken as blank (short-deck=pad)")
        hint = EMPTY
    else:
        message = joined(": ", [shortfall, _proper_size(placement)])
        hint = msg("if the missing cards are the last ones and were blank, use --set short-deck=pad")
        return cards.diagnose("error", len(cards) - 1, message, hint=hint)
    warning = cards.diagnose("warning", len(cards) - 1, joined("; ", [shortfall, remedy]), hint=hint)
    return BlankCardsSupplied(**vars(warning))


def _ends_outside_aquifer(placement: Placement, arrays: Mapping[str, np.ndarray]) -> bool:
    """Whether the cards that `droppable_cards` counts can hold nothing that matters."""
    last = placement.sections[-1]
    outline = arrays.get(placement.layout.outline)
    if not isinstance(last, Block) or outline is None:
        return True
    edge = outline[:, -1] if last.by_columns else outline[-1]
    return not edge.any()
