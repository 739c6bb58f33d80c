"""A deck back to cards. What is punched reads back exactly, under either rule for blanks."""

from collections.abc import Iterator, Mapping

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH
from pinder.cards.diagnostics import printable, refusal
from pinder.cards.fields import Format
from pinder.flow.blocks import Block, value_name
from pinder.flow.deck import FlowDeck, checksum
from pinder.flow.layout import ArraySpec, ControlCard, ControlField
from pinder.flow.placement import ListBlock, array_block
from pinder.flow.uniform import one_number
from pinder.printing import blocks
from pinder.printing.numbers import punch_field

_BLANK_FIELD = int.from_bytes(b"    ")


def punch(deck: FlowDeck, keep_cards: bool = False) -> str:
    """The deck's cards, under its layout. Refuses a value that its field cannot hold.

    With `keep_cards`, an array that has not changed keeps the cards it was read from.
    """
    layout = deck.layout
    if any(len(line) > CARD_WIDTH for line in deck.title):
        raise refusal(f"a line of the title is longer than {CARD_WIDTH} columns", deck.file)
    lines = [printable(line) for line in (*deck.title, *[""] * layout.title_cards)[: layout.title_cards]]
    values = {**deck.control, **dict(_derived_values(deck))}
    for part in (*layout.header, *layout.body):
        if isinstance(part, ControlCard):
            lines.append(_control_card(deck, part, values))
        elif part.size:
            lines += _unused_cards(deck, part)
        elif part.nodes:
            nodes = tuple(np.flatnonzero(deck.arrays[part.name]).tolist())
            lines += _list_cards(deck, ListBlock(part, part.nodes, 0, nodes))
        else:
            lines += _array_cards(deck, part, keep_cards)
    return "\n".join(lines) + "\n"


def _derived_values(deck: FlowDeck) -> Iterator[tuple[str, float]]:
    """What control cards hold about the arrays."""
    for spec in deck.layout.arrays:
        if spec.nodes and spec.nodes.count:
            yield spec.nodes.count, int(np.count_nonzero(deck.arrays[spec.name]))
        elif spec.is_one_number:
            value = one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape)
            if value is None:
                raise refusal(f"{spec.name} varies, but a {deck.dialect} deck has one number for it", deck.file)
            yield spec.name, value


def _punched_over(card: str, columns: tuple[int, int], text: str) -> str:
    return card.ljust(CARD_WIDTH)[: columns[0] - 1] + text.ljust(columns[1] - columns[0] + 1) + card[columns[1] :]


def _spelled(deck: FlowDeck, name: str, value: float, field_format: Format) -> str:
    text = punch_field(value, field_format)
    if text is None:
        raise refusal(f"{name} is {value!r}, which {field_format} cannot hold", deck.file)
    return text


def _control_card(deck: FlowDeck, card: ControlCard, values: Mapping[str, float]) -> str:
    line = "".join(deck.unused.get(card.key, ())[:1])
    for field in card.numbers:
        line = _punched_over(line, field.columns, _spelled(deck, field.name, values.get(field.name, 0), field.format))
    for field in card.options:
        line = _punched_over(line, field.columns, _option(field, field.name in deck.options | deck.layout.switched))
    return line.rstrip()


def _option(field: ControlField, is_on: bool) -> str:
    if field.format.letter == "A":
        return field.word if is_on else field.off_word
    return ("01" if field.format.is_integer else "FT")[is_on].rjust(field.format.width)


def _block(deck: FlowDeck, spec: ArraySpec) -> Block:
    is_stream = deck.conventions.arrays == "stream" and not deck.layout.program.source.is_shipped
    return array_block(spec, 0, deck.shape, "stream" if is_stream else "rows")


def _unused_cards(deck: FlowDeck, spec: ArraySpec) -> list[str]:
    """As they were read, if they still fit the grid; or else blank."""
    block, card = _block(deck, spec), spec.parameter_card
    kept = list(deck.unused.get(spec.name, ()))
    if len(kept) == block.card_count + bool(card) or (card and card.stand_in and len(kept) == 1):
        return kept
    if card and card.with_role("varies"):
        return [""]
    blank = np.full((block.records * block.record_length, block.width), BLANK, np.uint8)
    return [""] * bool(card) + [_text(block.image(blank))]


def _list_cards(deck: FlowDeck, block: ListBlock) -> list[str]:
    name, lines = block.spec.name, [""] * block.card_count
    entries = [
        (node // deck.shape[1] + 1, node % deck.shape[1] + 1, float(deck.arrays[name].flat[node]))
        for node in block.nodes
    ]
    for position, entry in enumerate(entries):
        card, fields = block.entry(position)
        called = value_name(name, deck.shape, block.nodes[position])
        for field, value, what in zip(
            fields, entry, (f"the row of {called}", f"the column of {called}", called), strict=True
        ):
            lines[card] = _punched_over(lines[card], field.columns, _spelled(deck, what, value, field.format))
    if block.form.count is None and block.form.end:
        card, (row, _, _) = block.entry(len(entries))
        lines[card] = _punched_over(lines[card], row.columns, str(block.form.end).rjust(row.format.width))
    return [line.rstrip() for line in lines]


def _array_cards(deck: FlowDeck, spec: ArraySpec, keep_cards: bool) -> list[str]:
    lines = []
    if card := spec.parameter_card:
        whole = deck.on_parameter_card(spec)
        flags = {"varies": whole is None, "uniform": whole is not None}
        values = {**deck.control, **{each.name: int(flags[each.role]) for each in card.numbers if each.role in flags}}
        if whole is not None and card.stand_in:
            return [_control_card(deck, card, values | {card.stand_in.name: whole})]
        lines.append(_control_card(deck, card, values))
    block, array = _block(deck, spec), deck.arrays[spec.name]
    as_read, cards = deck.plain_cards.get(spec.name, (None, []))
    if keep_cards and len(cards) == block.card_count and as_read == checksum(array):
        return lines + cards
    if len(block.format.formats) == 1:
        fields = _fields(block, array.ravel(), spec.format)
    else:
        fields = np.full((array.size, block.width), BLANK, np.uint8)
        for field_format, indices in block.by_format():
            own = np.zeros(array.size)
            own[indices] = array.flat[indices]
            fields[indices, -field_format.width :] = _fields(block, own, field_format)[indices]
    return [*lines, _text(block.image(fields))]


def _text(image: np.ndarray) -> str:
    cards = np.strings.rstrip(image.view(f"S{CARD_WIDTH}").ravel())
    return b"\n".join(cards.tolist()).decode()


def _fields(block: Block, values: np.ndarray, field_format: Format) -> np.ndarray:
    """Most values share one number of decimals and go at once; the rest are spelled one distinct value at a time."""
    width = field_format.width
    if field_format.is_integer or field_format.scale or width < 4 or field_format.decimals > width - 2:
        fields = np.empty((values.size, width), np.uint8)
        awkward = np.ones(values.size, bool)
    else:
        room = min(width - blocks.width_for(values, 0, 0), 15)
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
