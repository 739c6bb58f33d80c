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
from pinder.messages import Message, msg
from pinder.printing import blocks
from pinder.printing.numbers import punch_field

_BLANK_FIELD = int.from_bytes(b"    ")


def punch(deck: FlowDeck, keep_cards: bool = False) -> str:
    """The deck's cards, under its layout. Refuses a value that its field cannot hold.

    With `keep_cards`, an array that has not changed keeps the cards it was read from.
    """
    layout = deck.layout
    if any(len(line) > CARD_WIDTH for line in deck.title):
        raise refusal(msg("a line of the title is longer than {width} columns", width=CARD_WIDTH), deck.file)
    lines = [printable(line) for line in deck.title[: layout.title_cards]]
    lines += [""] * (layout.title_cards - len(lines))
    values = {**deck.control, **dict(_derived_values(deck))}
    kept = _unchanged_cards(deck) if keep_cards else {}
    for part in (*layout.header, *layout.body):
        if isinstance(part, ControlCard):
            lines.append(_control_card(deck, part, values))
        elif part.size:
            lines += _unused_cards(deck, part)
        elif part.nodes:
            nodes = tuple(np.flatnonzero(deck.arrays[part.name]).tolist())
            lines += _list_cards(deck, ListBlock(part, part.nodes, 0, nodes))
        else:
            lines += _array_cards(deck, part, kept.get(part.name))
    return "\n".join(lines) + "\n"


def _derived_values(deck: FlowDeck) -> Iterator[tuple[str, float]]:
    """What control cards hold about the arrays."""
    for spec in deck.layout.arrays:
        if spec.nodes and spec.nodes.count:
            yield spec.nodes.count, int(np.count_nonzero(deck.arrays[spec.name]))
        elif spec.is_one_number:
            value = one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape)
            if value is None:
                wording = msg("{name} varies, but a {dialect} deck has one number for it")
                raise refusal(wording.filled(name=spec.name, dialect=deck.dialect), deck.file)
            yield spec.name, value


def _punched_over(card: str, columns: tuple[int, int], text: str) -> str:
    first, last = columns
    return card.ljust(CARD_WIDTH)[: first - 1] + text.ljust(last - first + 1) + card[last:]


def _cannot_hold(name: str, value: float, field_format: Format) -> Message:
    shown = repr(value)
    return msg("{name} is {value}, which {format} cannot hold", name=name, value=shown, format=field_format)


def _spelled(deck: FlowDeck, name: str, value: float, field_format: Format) -> str:
    text = punch_field(value, field_format)
    if text is None:
        raise refusal(_cannot_hold(name, value, field_format), deck.file)
    return text


def _control_card(deck: FlowDeck, card: ControlCard, values: Mapping[str, float]) -> str:
    """Columns that the layout passes over keep what they were read with."""
    as_read = deck.unused.get(card.key)
    line = as_read[0] if as_read else ""
    for field in card.numbers:
        text = _spelled(deck, field.name, values.get(field.name, 0), field.format)
        line = _punched_over(line, field.columns, text)
    for field in card.options:
        is_on = field.name in deck.options or field.name in deck.layout.switched
        line = _punched_over(line, field.columns, _option(field, is_on))
    return line.rstrip()


def _option(field: ControlField, is_on: bool) -> str:
    if field.format.letter == "A":
        return field.word if is_on else field.off_word
    on, off = "10" if field.format.is_integer else "TF"
    return (on if is_on else off).rjust(field.format.width)


def _packing(deck: FlowDeck) -> str:
    is_stream = deck.conventions.arrays == "stream" and not deck.layout.program.source.is_shipped
    return "stream" if is_stream else "rows"


def _block(deck: FlowDeck, spec: ArraySpec) -> Block:
    return array_block(spec, 0, deck.shape, _packing(deck))


def _unchanged_cards(deck: FlowDeck) -> dict[str, list[str]]:
    """The cards of each array that is still as it was read, in a deck that is still laid out so."""
    as_read = deck.as_read
    if as_read is None or as_read.layout != deck.layout:
        return {}
    if (as_read.rows, as_read.columns) != deck.shape or as_read.packing != _packing(deck):
        return {}
    return {
        name: cards
        for name, (checksum_as_read, cards) in deck.plain_cards.items()
        if checksum(deck.arrays[name]) == checksum_as_read
    }


def _unused_cards(deck: FlowDeck, spec: ArraySpec) -> list[str]:
    """As they were read, if they still fit the grid; or else blank."""
    block = _block(deck, spec)
    card = spec.parameter_card
    parameter_cards = [""] if card else []
    kept = list(deck.unused.get(spec.name, ()))
    is_parameter_card_alone = card and card.stand_in and len(kept) == 1
    if is_parameter_card_alone or len(kept) == len(parameter_cards) + block.card_count:
        return kept
    if card and card.with_role("varies"):
        return parameter_cards
    blank = np.full((block.records * block.record_length, block.width), BLANK, np.uint8)
    return [*parameter_cards, _text(block.image(blank))]


def _list_cards(deck: FlowDeck, block: ListBlock) -> list[str]:
    """An array as a list of its nodes that are not zero: row, column and value."""
    lines = [""] * block.card_count
    values = deck.arrays[block.spec.name]
    for position, node in enumerate(block.nodes):
        card, fields = block.entry(position)
        row, column = divmod(node, deck.shape[1])
        name = value_name(block.spec.name, deck.shape, node)
        entry = [
            (msg("the row of {name}", name=name), row + 1),
            (msg("the column of {name}", name=name), column + 1),
            (name, float(values.flat[node])),
        ]
        for field, (label, value) in zip(fields, entry, strict=True):
            lines[card] = _punched_over(lines[card], field.columns, _spelled(deck, label, value, field.format))
    if block.form.count is None and block.form.end:
        card, (row_field, _, _) = block.entry(len(block.nodes))
        lines[card] = _punched_over(lines[card], row_field.columns, str(block.form.end).rjust(row_field.format.width))
    return [line.rstrip() for line in lines]


def _array_cards(deck: FlowDeck, spec: ArraySpec, kept: list[str] | None) -> list[str]:
    """The array's parameter card, if it has one, and then its values unless that card holds them."""
    card = spec.parameter_card
    if card is None:
        return kept or _value_cards(deck, spec)
    single_value = deck.on_parameter_card(spec)
    flags = {"varies": single_value is None, "uniform": single_value is not None}
    values = deck.control | {field.name: int(flags[field.role]) for field in card.numbers if field.role in flags}
    if single_value is not None and card.stand_in:
        return [_control_card(deck, card, values | {card.stand_in.name: single_value})]
    return [_control_card(deck, card, values), *(kept or _value_cards(deck, spec))]


def _value_cards(deck: FlowDeck, spec: ArraySpec) -> list[str]:
    block = _block(deck, spec)
    array = deck.arrays[spec.name]
    if len(block.format.formats) == 1:
        return [_text(block.image(_fields(block, array.ravel(), spec.format)))]
    fields = np.full((array.size, block.width), BLANK, np.uint8)
    for field_format, indices in block.by_format():
        own_values = np.zeros(array.size)
        own_values[indices] = array.flat[indices]
        fields[indices, -field_format.width :] = _fields(block, own_values, field_format)[indices]
    return [_text(block.image(fields))]


def _text(image: np.ndarray) -> str:
    cards = image.view(f"S{CARD_WIDTH}").ravel().tolist()
    return b"\n".join(map(bytes.rstrip, cards)).decode()


def _fields(block: Block, values: np.ndarray, field_format: Format) -> np.ndarray:
    """Most values share one number of decimals and go at once; the rest are spelled one distinct value at a time."""
    width = field_format.width
    if field_format.is_integer or field_format.scale or width < 4 or field_format.decimals > width - 2:
        fields = _spelled_fields(block, values, np.arange(values.size), field_format)
    else:
        decimals = _shared_decimals(values, field_format)
        fields = blocks.fixed(values, width, decimals)
        is_inexact = np.rint(values * 10.0**decimals) / 10.0**decimals != values
        awkward = np.flatnonzero(is_inexact | (fields[:, 0] == ord("*")))
        if awkward.size:
            fields[awkward] = _spelled_fields(block, values[awkward], awkward, field_format)
    if width == 4:
        np.putmask(fields.view(np.uint32), values == 0, _BLANK_FIELD)
    return fields


def _shared_decimals(values: np.ndarray, field_format: Format) -> int:
    """The fewest that write every value exactly, or else as many as there is room for."""
    room = min(field_format.width - blocks.width_for(values, 0, 0), 15)
    exact = blocks.exact_decimals(values, field_format.decimals, max(room, field_format.decimals))
    return max(room, 0) if exact is None else exact


def _spelled_fields(block: Block, values: np.ndarray, indices: np.ndarray, field_format: Format) -> np.ndarray:
    """`indices` are the places of the values in their array, for naming one that does not fit."""
    distinct, which = np.unique(values, return_inverse=True)
    texts = [punch_field(value, field_format) or "" for value in distinct.tolist()]
    if not all(texts):
        unfit = distinct[[not text for text in texts]]
        first = int(np.isin(values, unfit).argmax())
        raise refusal(_cannot_hold(block.value_name(int(indices[first])), float(values[first]), field_format))
    return blocks.spelled(texts, which, field_format.width)
