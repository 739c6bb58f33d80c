"""The signs that a card of an array is not where it belongs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import read_fields
from pinder.cards.formats import Field
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.blocks import Block
from pinder.flow.placement import Placement

_MOST_STRAYS_SHOWN = 3
_HEAD_WIDTH = 10


def stray_findings(cards: Cards, block: Block) -> Iterator[Diagnostic]:
    """Wrong row numbers, and values that the format does not reach."""
    image = cards.block(block.start, block.card_count)
    if block.number_fields:
        yield from _wrong_row_numbers(cards, block, image)
    yield from _values_past_the_record(cards, block, image)
    if not block.format.is_packed and (marked := np.argwhere(past_the_format(block, image))).size:
        card, column = marked[0].tolist()
        message = f"the format of {block.spec.name}, {block.format.text}, does not read what is punched here"
        yield cards.diagnose("warning", block.start + card, message, (column + 1, column + 1), "X passes over columns")


def past_the_format(block: Block, image: np.ndarray) -> np.ndarray:
    """Digits after a card's last field, short of the columns that may label it."""
    extents = np.array([block.format.extent(card) or CARD_WIDTH for card in range(block.cards_per_record)])
    beyond = np.tile(np.arange(LAST_DATA_COLUMN) >= extents[:, np.newaxis], (block.records, 1))
    return beyond & (image[:, :LAST_DATA_COLUMN] - np.uint8(ord("0")) <= 9)


def misnumbered(block: Block, image: np.ndarray) -> Iterator[tuple[Field, np.ndarray]]:
    """Each field for a row's number, and the records where it holds something else."""
    for field in block.number_fields:
        texts = image[field.card :: block.cards_per_record, field.start : field.columns[1]]
        expected = np.arange(1, block.records + 1) % 10 ** min(field.format.width, 9)
        yield field, np.flatnonzero(read_fields(texts, field.format).ignore != expected)


def _wrong_row_numbers(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    wrong = [
        (block.start + record * block.cards_per_record + field.card, record + 1, field.columns)
        for field, records in misnumbered(block, image)
        for record in records[:_MOST_STRAYS_SHOWN].tolist()
    ]
    for card, number, columns in sorted(wrong)[:_MOST_STRAYS_SHOWN]:
        if card < len(cards):
            punched = cards.text(card, columns).strip()
            numbered = f'is numbered "{punched}"' if punched else "has no number"
            message = f"this card of {block.card_name(card)} {numbered}, where {number} belongs"
            yield cards.diagnose("error", card, message, columns, "is a card lost, or out of order?")


def _values_past_the_record(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    extra = block.overhang(image)
    if not extra.tobytes().strip(b" "):
        return
    records = np.flatnonzero((extra != BLANK).any(axis=1))
    zero_filled = records.size == block.records > 1 and np.isin(extra, list(b" 0.")).all()
    for record in records[: 1 if zero_filled else _MOST_STRAYS_SHOWN].tolist():
        last = block.index_at(record, block.record_length - 1)
        card, (_, used) = block.locate(last)
        punched = used + 1 + np.flatnonzero(extra[record] != BLANK)
        columns = (int(punched[0]), int(punched[-1]))
        if zero_filled:
            yield cards.diagnose("note", card, f"zeros past the last column of {block.spec.name} are ignored", columns)
        else:
            message = f"values are punched past {block.value_name(last)}, which should end this card"
            yield cards.diagnose("error", card, message, columns)


def could_hide_heads(placement: Placement, block: Block) -> bool:
    """Ten-column heads also read as four-column numbers, so no field would show that they are out of place."""
    heads = placement.blocks.get("STRT")
    if heads is None or not (heads.format.is_packed and block.format.is_packed):
        return False
    return heads.width == _HEAD_WIDTH and block.width == 4 and len(block.shape) == 2


def heads_out_of_place(cards: Cards, placement: Placement) -> Iterator[Diagnostic]:
    for heads, block in pairwise(placement.blocks.values()):
        if heads.spec.name == "STRT" and could_hide_heads(placement, block):
            looks = holds_heads(cards.block(block.start, block.card_count))
            if looks.any():
                card = block.start + int(looks.argmax())
                place = f"where the {block.spec.format} fields of {block.card_name(card)} belong"
                yield cards.diagnose("error", card, f"this card holds {heads.spec.format} heads, but stands {place}")


def holds_heads(image: np.ndarray) -> np.ndarray:
    """Which cards look like ten-column numbers with four or more decimals, and not like four-column ones."""
    fields = image.reshape(len(image), -1, _HEAD_WIDTH)
    looks = np.zeros(len(image), bool)
    tails = fields[:, 0, -4:] - np.uint8(ord("0"))
    candidates = np.flatnonzero((tails <= 9).all(axis=1) & (fields[:, 0, :-4] == ord(".")).any(axis=1))
    if candidates.size:
        fields = fields[candidates]
        is_head = ((fields[..., -4:] - np.uint8(ord("0"))) <= 9).all(axis=2) & ((fields == ord(".")).sum(axis=2) == 1)
        narrow = image[candidates].reshape(len(candidates), -1, 4) != BLANK
        ragged = (narrow.any(axis=2) & ~narrow[..., -1]).any(axis=1)
        all_heads = (is_head | (fields == BLANK).all(axis=2)).all(axis=1)
        looks[candidates] = all_heads & (ragged | (is_head.sum(axis=1) > 3))
    return looks
