"""Finding a card whose values stand one column off, from the habits of the other cards of its array.

A field's shape is where its point is and whether it ends in a blank. A card is suspect if it has a shape that no other
has, and is reported if one blank more or fewer would give it only usual shapes, and other values.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import read_fields
from pinder.flow.blocks import Block
from pinder.messages import msg

_LEAST_CARDS = 4
_MOST_SUSPECTS = 5
_BLANK_SHAPE = 0


class _Shift(NamedTuple):
    """`field` is the first on the card whose value is changed by it, from 0."""

    field: int
    is_rightward: bool


def shifted_cards(cards: Cards, block: Block) -> Iterator[Diagnostic]:
    """A warning for each card of an array that seems one column off."""
    image = cards.block(block.start, block.card_count)
    margin = 0
    if not block.format.is_packed:
        if not _has_even_fields(block):
            return
        fields = block.format.first.fields
        margin = fields[0].start
        image = np.ascontiguousarray(image[:, margin : fields[-1].columns[1]])
    if _all_right_justified(image.reshape(-1, block.width)):
        return  # a shift always leaves some field short of its last column
    has_shape = _shapes_on_each_card(image, block.width)
    is_usual = has_shape.sum(axis=0) > 1
    is_usual[_BLANK_SHAPE] = True
    suspects = np.flatnonzero(has_shape[:, ~is_usual].any(axis=1))
    is_punched = has_shape[:, _BLANK_SHAPE + 1 :].any(axis=1)
    if is_punched.sum() < _LEAST_CARDS:
        return
    for suspect in suspects[:_MOST_SUSPECTS].tolist():
        if shift := _find_shift(image[suspect], block, is_usual):
            yield _warning(cards, block, block.start + suspect, margin, shift)


def _warning(cards: Cards, block: Block, card: int, margin: int, shift: _Shift) -> Diagnostic:
    indices = block.indices_on(card) or [0]
    place = block.value_name(indices[min(shift.field, len(indices) - 1)])
    if shift.is_rightward:
        message = msg("from {place} on, this card seems one column too far right", place=place)
    else:
        message = msg("from {place} on, this card seems one column too far left", place=place)
    start = margin + shift.field * block.width
    hint = msg("moved back, it would match the array's other cards")
    return cards.diagnose("warning", card, message, (start + 1, start + block.width), hint)


def _has_even_fields(block: Block) -> bool:
    """Only fields of one width, side by side and alike on every card, have habits to go by."""
    fields = block.format.first.fields
    span = fields[-1].columns[1] - fields[0].start
    return (
        len(block.format.formats) == 1
        and span == block.width * len(fields)
        and fields[-1].card == 0
        and [field.start for field in fields] == [field.start for field in block.format.again.fields]
    )


def _all_right_justified(fields: np.ndarray) -> bool:
    """Whether every field that ends in a blank is wholly blank."""
    width = fields.shape[1]
    whole_fields = fields.view(np.uint32 if width == 4 else f"V{width}").ravel()  # one item each, for speed
    ending_in_blank = whole_fields[fields[:, -1] == BLANK].tobytes()
    return ending_in_blank == b" " * len(ending_in_blank)


def _shapes(image: np.ndarray, width: int) -> np.ndarray:
    """For each field: 0 if blank, else a code for where its point is and whether it ends in a blank."""
    columns = np.ascontiguousarray(image.reshape(-1, width).T)
    column_numbers = np.arange(1, width + 1, dtype=np.uint8)[:, np.newaxis]
    point_column = ((columns == ord(".")) * column_numbers).max(axis=0)
    shapes = 1 + point_column
    shapes[columns[-1] == BLANK] += width + 1
    shapes[(columns == BLANK).all(axis=0)] = _BLANK_SHAPE
    return shapes.reshape(len(image), -1)


def _shapes_on_each_card(image: np.ndarray, width: int) -> np.ndarray:
    """A table of cards by shapes."""
    has_shape = np.zeros((len(image), 2 * width + 3), bool)
    card_indices = np.arange(len(image))[:, np.newaxis]
    has_shape[card_indices, _shapes(image, width)] = True
    return has_shape


def _find_shift(card: np.ndarray, block: Block, is_usual: np.ndarray) -> _Shift | None:
    field_format = block.spec.format
    width = field_format.width
    as_punched = read_fields(card.reshape(-1, width), field_format).ignore
    for repairs, is_rightward in ((_with_one_blank_fewer(card), True), (_with_one_blank_more(card, width), False)):
        if not len(repairs):
            continue
        looks_usual = is_usual[_shapes(repairs, width)].all(axis=1)
        for repaired in repairs[looks_usual][::-1]:  # those that move the fewest fields come first
            values = read_fields(repaired.reshape(-1, width), field_format).ignore
            changed = values != as_punched
            if changed.any() and not np.isnan(values).any():
                return _Shift(int(changed.argmax()), is_rightward)
    return None


def _with_one_blank_fewer(card: np.ndarray) -> np.ndarray:
    """A copy of the card for each of its blanks, with that one taken out."""
    padded = np.append(card, np.uint8(BLANK))
    return np.array([np.delete(padded, column) for column in np.flatnonzero(card == BLANK)])


def _with_one_blank_more(card: np.ndarray, width: int) -> np.ndarray:
    """A copy of the card for each field, with a blank put in before it; none if the card is full."""
    starts = range(0, len(card), width) if card[-1] == BLANK else ()
    return np.array([np.insert(card[:-1], start, BLANK) for start in starts])
