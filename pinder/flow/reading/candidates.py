"""The layouts and placements that the cards could have, judged by their header and their number alone."""

from functools import lru_cache

from pinder.cards.cards import Cards
from pinder.flow.blocks import Block
from pinder.flow.layout import Layout
from pinder.flow.placement import Placement
from pinder.flow.reading.header import count_overrun_cards
from pinder.flow.reading.length import droppable_cards
from pinder.flow.reading.options import layouts_called_for
from pinder.flow.reading.request import Request
from pinder.flow.reading.survey import surveyed

_LEAST_SHARE_EXAMINED = 1 / 20  # of the cards needed
_CARDS_OF_GRACE = 200


def possible_layouts(request: Request) -> list[Layout]:
    """Those of the dialects that leave the least punched where their control cards have no field."""
    cards = request.cards
    layouts = [layout for dialect in request.dialects for layout in layouts_called_for(cards, dialect)]
    if len(request.dialects) == 1:
        return layouts
    # A word of its own speaks for a dialect more than a field too many speaks against it.
    called_by_word = [layout for layout in layouts if layout.switched]
    if called_by_word:
        return called_by_word
    overruns = [count_overrun_cards(cards, layout.placed_header) for layout in layouts]
    fewest = min(overruns)
    return [layout for layout, count in zip(layouts, overruns, strict=True) if count == fewest]


def possible_placements(request: Request, layouts: list[Layout], grid: tuple[int, int]) -> list[Placement]:
    """Each layout at this grid size: by rows, and as a stream too unless the user has chosen or it is all one."""

    def placed(layout: Layout, packing: str) -> Placement:
        return surveyed(request.cards, _shared_placement(layout, grid, packing, layout.program.source.file))

    asked = request.conventions.arrays
    if asked != "auto":
        return [placed(layout, asked) for layout in layouts]
    by_rows = [placed(layout, "rows") for layout in layouts]
    as_streams = [placed(placement.layout, "stream") for placement in by_rows if _packing_matters(placement)]
    return by_rows + as_streams


@lru_cache(maxsize=16)
def _shared_placement(layout: Layout, grid: tuple[int, int], packing: str, _file: str) -> Placement:
    """The decks of a batch often share a grid, and with it all that a placement works out.

    Copies of one layout file are equal, so `_file` keeps them apart for the sake of messages.
    """
    return Placement(layout, *grid, packing)


def _packing_matters(placement: Placement) -> bool:
    """Where every row fills its last card, rows and a stream are one."""
    for section in placement.sections:
        if isinstance(section, Block) and not section.spec.order and len(section.shape) == 2:
            spare_values = placement.columns % len(section.format.first.fields)
            if spare_values or section.format.first != section.format.again:
                return True
    return False


def is_worth_examining(cards: Cards, placement: Placement) -> bool:
    """Not if it needs vastly more cards than there are: a short file must not be able to ask for a long search."""
    return placement.card_count <= (len(cards) + _CARDS_OF_GRACE) / _LEAST_SHARE_EXAMINED


def with_right_length(request: Request, placements: list[Placement]) -> list[Placement]:
    """Those that fit the number of cards. Within a dialect, a close count rules out one that needs much padding."""
    cards = request.cards
    possible = []
    close = []
    for placement in placements:
        if cards.punched_count > placement.card_count or not is_worth_examining(cards, placement):
            continue
        surplus = len(cards) - placement.card_count
        has_enough = surplus >= 0 or -surplus <= droppable_cards(placement)
        if has_enough or request.may_pad:
            possible.append(placement)
        if has_enough and surplus < placement.rows // 2:
            close.append(placement)
    settled = {placement.layout.dialect for placement in close}
    return [placement for placement in possible if placement in close or placement.layout.dialect not in settled]
