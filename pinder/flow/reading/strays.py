"""The signs that a card of an array is not where it belongs. A record is what one READ takes: a row, as a rule."""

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
from pinder.flow.reading.characters import is_digit
from pinder.messages import msg

_MOST_STRAYS_SHOWN = 3
_HEAD_WIDTH = 10
_HEAD_DECIMALS = 4
_NARROW_WIDTH = 4


def stray_findings(cards: Cards, block: Block) -> Iterator[Diagnostic]:
    """Wrong row numbers, and values that the format does not reach."""
    image = cards.block(block.start, block.card_count)
    if block.number_fields:
        yield from _wrong_row_numbers(cards, block, image)
    yield from _values_past_the_record(cards, block, image)
    if not block.format.is_packed:
        yield from _values_past_the_format(cards, block, image)


def past_the_format(block: Block, image: np.ndarray) -> np.ndarray:
    """Digits after a card's last field, short of the columns that may label it."""
    extents = np.array([block.format.extent(card) or CARD_WIDTH for card in range(block.cards_per_record)])
    unread_in_record = np.arange(LAST_DATA_COLUMN) >= extents[:, np.newaxis]
    unread = np.tile(unread_in_record, (block.records, 1))
    return unread & is_digit(image[:, :LAST_DATA_COLUMN])


def misnumbered(block: Block, image: np.ndarray) -> Iterator[tuple[Field, np.ndarray]]:
    """Each field for a row's number, and the records where it holds something else."""
    for field in block.number_fields:
        texts = image[field.card :: block.cards_per_record, field.start : field.columns[1]]
        digits_kept = min(field.format.width, 9)
        expected = np.arange(1, block.records + 1) % 10**digits_kept
        yield field, np.flatnonzero(read_fields(texts, field.format).ignore != expected)


def _wrong_row_numbers(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    wrong = []
    for field, records in misnumbered(block, image):
        for record in records[:_MOST_STRAYS_SHOWN].tolist():
            card = block.start + record * block.cards_per_record + field.card
            wrong.append((card, record + 1, field.columns))
    for card, number, columns in sorted(wrong)[:_MOST_STRAYS_SHOWN]:
        if card >= len(cards):
            continue
        place = block.card_name(card)
        if punched := cards.text(card, columns).strip():
            message = msg(
                'this card of {place} is numbered "{punched}", where {number} belongs',
                place=place,
                punched=punched,
                number=number,
            )
        else:
            message = msg("this card of {place} has no number, where {number} belongs", place=place, number=number)
        yield cards.diagnose("error", card, message, columns, msg("is a card lost, or out of order?"))


def _values_past_the_record(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    overhang = block.overhang(image)
    if overhang.tobytes() == b" " * overhang.size:
        return
    records = np.flatnonzero((overhang != BLANK).any(axis=1))
    is_on_every_record = block.records > 1 and records.size == block.records
    is_zero_filled = is_on_every_record and np.isin(overhang, list(b" 0.")).all()
    for record in records[:_MOST_STRAYS_SHOWN].tolist():
        last_value = block.index_at(record, block.record_length - 1)
        card, (_, last_column) = block.locate(last_value)
        punched = last_column + 1 + np.flatnonzero(overhang[record] != BLANK)
        columns = (int(punched[0]), int(punched[-1]))
        if is_zero_filled:
            message = msg("zeros past the last column of {array} are ignored", array=block.spec.name)
            yield cards.diagnose("note", card, message, columns)
            return
        message = msg("values are punched past {place}, which should end this card", place=block.value_name(last_value))
        yield cards.diagnose("error", card, message, columns)


def _values_past_the_format(cards: Cards, block: Block, image: np.ndarray) -> Iterator[Diagnostic]:
    unread = np.argwhere(past_the_format(block, image))
    if unread.size:
        card, column = unread[0].tolist()
        message = msg(
            "the format of {array}, {format}, does not read what is punched here",
            array=block.spec.name,
            format=block.format.text,
        )
        hint = msg("X passes over columns")
        yield cards.diagnose("warning", block.start + card, message, (column + 1, column + 1), hint)


def could_hide_heads(placement: Placement, block: Block) -> bool:
    """Ten-column heads also read as four-column numbers, so no field would show that they are out of place."""
    heads = placement.blocks.get("STRT")
    if heads is None or not (heads.format.is_packed and block.format.is_packed):
        return False
    return heads.width == _HEAD_WIDTH and block.width == _NARROW_WIDTH and len(block.shape) == 2


def heads_out_of_place(cards: Cards, placement: Placement) -> Iterator[Diagnostic]:
    """A card of STRT among those of the array that follows it."""
    for heads, block in pairwise(placement.blocks.values()):
        if heads.spec.name != "STRT" or not could_hide_heads(placement, block):
            continue
        is_heads = holds_heads(cards.block(block.start, block.card_count))
        if is_heads.any():
            card = block.start + int(is_heads.argmax())
            message = msg(
                "this card holds {head_format} heads, but stands where the {format} fields of {place} belong",
                head_format=heads.spec.format,
                format=block.spec.format,
                place=block.card_name(card),
            )
            yield cards.diagnose("error", card, message)


def holds_heads(image: np.ndarray) -> np.ndarray:
    """Which cards look like ten-column numbers with four or more decimals, and not like four-column ones."""
    holds = np.zeros(len(image), bool)
    ends_in_digits = is_digit(image[:, _HEAD_WIDTH - _HEAD_DECIMALS : _HEAD_WIDTH]).all(axis=1)
    has_point = (image[:, : _HEAD_WIDTH - _HEAD_DECIMALS] == ord(".")).any(axis=1)
    opens_with_head = ends_in_digits & has_point
    if not opens_with_head.any():
        return holds
    suspects = image[opens_with_head]

    wide = suspects.reshape(len(suspects), -1, _HEAD_WIDTH)
    is_head = is_digit(wide[..., -_HEAD_DECIMALS:]).all(axis=2) & ((wide == ord(".")).sum(axis=2) == 1)
    is_blank = (wide == BLANK).all(axis=2)
    has_only_heads = (is_head | is_blank).all(axis=1)

    is_punched = suspects.reshape(len(suspects), -1, _NARROW_WIDTH) != BLANK
    is_ragged_as_narrow = (is_punched.any(axis=2) & ~is_punched[..., -1]).any(axis=1)
    holds[opens_with_head] = has_only_heads & (is_ragged_as_narrow | (is_head.sum(axis=1) > 3))
    return holds
