"""The arrays, from card 13 on, and the signs that a card is not where it belongs."""

from bisect import bisect
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, groupby

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.flow.placement import Block, Placement
from pinder.flow.reading.values import FieldReader, Spot

_MOST_STRAYS_SHOWN = 3
_HEAD_WIDTH = 10


def read_arrays(reader: FieldReader, placement: Placement) -> dict[str, np.ndarray]:
    """Every array, with missing cards taken as blank."""
    arrays = {}
    for field_format, alike in groupby(placement.blocks.values(), key=lambda block: block.spec.format):
        blocks = list(alike)
        images = [reader.cards.block(block.start, block.card_count) for block in blocks]
        fields = [block.fields(image) for block, image in zip(blocks, images, strict=True)]
        ends = list(accumulate(map(len, fields)))
        values = reader.read(np.concatenate(fields), field_format, partial(_spot, blocks, ends))
        for block, image, own in zip(blocks, images, np.split(values, ends[:-1]), strict=True):
            arrays[block.spec.name] = own.reshape(block.shape)
            reader.diagnostics += _stray_values(reader.cards, block, image)
    rate = placement.blocks["RATE"]
    if (heads := holds_heads(reader.cards.block(rate.start, rate.card_count))).any():
        card = rate.start + int(heads.argmax())
        message = f"this card holds F10.4 heads, but stands where the F4.0 fields of {rate.card_name(card)} belong"
        reader.diagnostics.append(reader.cards.diagnose("error", card, message))
    return arrays


def _spot(blocks: list[Block], ends: list[int], index: int) -> Spot:
    """Of a field among those of several arrays, which end at `ends`."""
    which = bisect(ends, index)
    block, index = blocks[which], index - (ends[which - 1] if which else 0)
    return Spot(*block.locate(index), block.value_name(index), block.spec.format)


def overhang(block: Block, image: np.ndarray) -> np.ndarray:
    """For each record, what is punched on its last card after its last value."""
    used = (block.record_length - 1) % block.spec.per_card + 1
    return image[block.cards_per_record - 1 :: block.cards_per_record, used * block.spec.format.width :]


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


def _stray_values(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    extra = overhang(block, image)
    records = np.flatnonzero((extra != BLANK).any(axis=1))
    if not records.size:
        return
    zero_filled = records.size == block.records > 1 and np.isin(extra, list(b" 0.")).all()
    for record in records[: 1 if zero_filled else _MOST_STRAYS_SHOWN].tolist():
        last = (record + 1) * block.record_length - 1
        card, (_, used) = block.locate(last)
        punched = used + 1 + np.flatnonzero(extra[record] != BLANK)
        columns = (int(punched[0]), int(punched[-1]))
        if zero_filled:
            yield cards.diagnose("note", card, f"zeros past the last column of {block.spec.name} are ignored", columns)
        else:
            message = f"values are punched past {block.value_name(last)}, which should end this card"
            yield cards.diagnose("error", card, message, columns)
