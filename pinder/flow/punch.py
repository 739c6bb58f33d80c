"""A deck back to cards. What is punched reads back exactly, under either rule for blanks."""

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH
from pinder.cards.diagnostics import printable, refusal
from pinder.flow.deck import FlowDeck, checksum
from pinder.flow.layout import OPTION_CARDS
from pinder.flow.placement import Block, Placement
from pinder.printing import blocks
from pinder.printing.numbers import punch_field

_BLANK_FIELD = int.from_bytes(b"    ")


def punch(deck: FlowDeck, keep_cards: bool = False) -> str:
    """The deck's cards, each row of an array starting a new one. Refuses a value that its field cannot hold.

    With `keep_cards`, an array that has not changed keeps the cards it was read from.
    """
    placement = Placement(deck.layout, *deck.shape)
    arrays = []
    for name, block in placement.blocks.items():
        as_read, cards = deck.plain_cards.get(name, (None, []))
        is_kept = keep_cards and len(cards) == block.card_count and as_read == checksum(deck.arrays[name])
        arrays.append("\n".join(cards) + "\n" if is_kept else _array_cards(block, deck.arrays[name]))
    return "\n".join(_header_cards(deck)) + "\n" + "".join(arrays)


def _header_cards(deck: FlowDeck) -> list[str]:
    if any(len(line) > CARD_WIDTH for line in deck.title):
        raise refusal(f"a line of the title is longer than {CARD_WIDTH} columns", deck.file)
    control: dict[int, str] = {}
    for name, declared in deck.layout.fields.items():
        text = punch_field(deck.control[name], declared.format)
        if text is None:
            raise refusal(f"{name} is {deck.control[name]!r}, which {declared.format} cannot hold", deck.file)
        control[declared.card] = control.get(declared.card, "") + text
    words = deck.options | ({OPTION_CARDS[9]} if deck.layout.water_table_card else set())
    return [*map(printable, deck.title), *control.values(), *(word * (word in words) for word in OPTION_CARDS.values())]


def _array_cards(block: Block, values: np.ndarray) -> str:
    image = block.spread(_fields(block, values.ravel()), BLANK)
    cards = np.strings.rstrip(image.view(f"S{CARD_WIDTH}").ravel())
    return b"\n".join(cards.tolist()).decode() + "\n"


def _fields(block: Block, values: np.ndarray) -> np.ndarray:
    """Most values share one number of decimals and go at once; the rest are spelled one distinct value at a time."""
    field_format = block.spec.format
    width = field_format.width
    room = width - blocks.width_for(values, 0, 0)
    decimals = blocks.exact_decimals(values, field_format.decimals, max(room, field_format.decimals))
    decimals = max(room, 0) if decimals is None else decimals
    fields = blocks.fixed(values, width, decimals)
    awkward = (np.rint(values * 10.0**decimals) / 10.0**decimals != values) | (fields[:, 0] == ord("*"))
    if awkward.any():
        distinct = np.unique(values[awkward])
        texts = [punch_field(value, field_format) or "" for value in distinct.tolist()]
        if not all(texts):
            index = int(np.flatnonzero(np.isin(values, distinct[[not text for text in texts]]))[0])
            raise refusal(f"{block.value_name(index)} is {float(values[index])!r}, which {field_format} cannot hold")
        fields[awkward] = blocks.spelled(values[awkward], texts, distinct, width)
    if width == 4:
        np.putmask(fields.view(np.uint32), values == 0, _BLANK_FIELD)
    return fields
