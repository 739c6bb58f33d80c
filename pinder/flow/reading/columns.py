"""Finding a card whose values stand one column off, from the habits of the other cards of its array."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import read_fields
from pinder.flow.blocks import Block

_LEAST_CARDS = 4
_MOST_SUSPECTS = 5


def shifted_cards(cards: Cards, block: Block) -> Iterator[Diagnostic]:
    image = cards.block(block.start, block.card_count)
    width = block.width
    margin = 0
    if not block.format.is_packed:
        fields = block.format.first.fields
        margin, end = fields[0].start, fields[-1].columns[1]
        is_even = len(block.format.formats) == 1 and end - margin == width * len(fields) and fields[-1].card == 0
        if not is_even or [each.start for each in fields] != [each.start for each in block.format.again.fields]:
            return  # only fields of one width, side by side and alike on every card, have habits to go by
        image = np.ascontiguousarray(image[:, margin:end])
    if _all_right_justified(image.reshape(-1, width)):
        return  # a shift always leaves some field short of its last column
    shapes = _shapes(image, width)
    cards_with = np.zeros((len(image), 2 * width + 3), bool)
    cards_with[np.arange(len(image))[:, np.newaxis], shapes] = True
    usual = cards_with.sum(axis=0) > 1
    usual[0] = True
    suspects = np.flatnonzero(cards_with[:, ~usual].any(axis=1))
    if not suspects.size or cards_with[:, 1:].any(axis=1).sum() < _LEAST_CARDS:
        return
    for suspect in suspects[:_MOST_SUSPECTS].tolist():
        if repair := _repair(image[suspect], block, usual):
            field, direction = repair
            card = block.start + suspect
            indices = block.indices_on(card) or [0]
            index = indices[min(field, len(indices) - 1)]
            message = f"from {block.value_name(index)} on, this card seems one column too far {direction}"
            columns = (margin + field * width + 1, margin + (field + 1) * width)
            yield cards.diagnose(
                "warning", card, message, columns, "moved back, it would match the array's other cards"
            )


def _all_right_justified(fields: np.ndarray) -> bool:
    texts = fields.view(np.uint32 if fields.shape[1] == 4 else f"V{fields.shape[1]}").ravel()
    return not texts[fields[:, -1] == BLANK].tobytes().strip(b" ")


def _shapes(image: np.ndarray, width: int) -> np.ndarray:
    """For each field: 0 if blank, else a code for where its point is and whether it ends in a blank."""
    columns = np.ascontiguousarray(image.reshape(-1, width).T)
    point = ((columns == ord(".")) * np.arange(1, width + 1, dtype=np.uint8)[:, np.newaxis]).max(axis=0)
    shapes = (1 + point + np.uint8(width + 1) * (columns[-1] == BLANK)) * (columns != BLANK).any(axis=0)
    return shapes.reshape(len(image), -1)


def _repair(card: np.ndarray, block: Block, usual: np.ndarray) -> tuple[int, str] | None:
    """The field from which one blank more or fewer gives only usual shapes, and other values."""
    field_format = block.spec.format
    width, positions = field_format.width, np.arange(len(card))
    padded = np.append(card, np.uint8(BLANK))
    from_cut = positions >= positions[:, np.newaxis]
    pulled = padded[positions + from_cut][card == BLANK]
    pushed = np.where(np.eye(len(card), dtype=bool), np.uint8(BLANK), padded[positions - from_cut])
    pushed = pushed[positions % width == 0] if card[-1] == BLANK else pushed[:0]
    as_punched = read_fields(card.reshape(-1, width), field_format).ignore
    for trials, direction in ((pulled, "right"), (pushed, "left")):
        for trial in trials[usual[_shapes(trials, width)].all(axis=1)][::-1] if len(trials) else ():
            values = read_fields(trial.reshape(-1, width), field_format).ignore
            if not np.isnan(values).any() and (changed := values != as_punched).any():
                return int(changed.argmax()), direction
    return None
