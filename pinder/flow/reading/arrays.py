"""The arrays, from their cards or from the one number that stands for them."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import groupby

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import Format
from pinder.flow.blocks import Block
from pinder.flow.layout import ArraySpec
from pinder.flow.placement import ListBlock, LoneCard, Placement
from pinder.flow.reading.lists import read_list
from pinder.flow.reading.strays import heads_out_of_place, stray_findings
from pinder.flow.reading.survey import stands_for_array
from pinder.flow.reading.values import FieldPlace, FieldReader
from pinder.flow.uniform import filled
from pinder.messages import msg


def read_arrays(reader: FieldReader, placement: Placement, numbers: dict[str, float]) -> dict[str, np.ndarray]:
    """Every array, with missing cards taken as blank.

    `numbers` are those of the control cards. A multiplier that turns out to be its array's one value becomes 1 there.
    """
    cards = reader.cards
    layout = placement.layout
    grid = (placement.rows, placement.columns)
    arrays = _read_blocks(reader, placement)
    for section in placement.sections:
        if isinstance(section, Block):
            reader.diagnostics += stray_findings(cards, section)
        elif isinstance(section, ListBlock):
            arrays[section.spec.name] = read_list(reader, section, grid)
            reader.diagnostics += _wrong_count(cards, placement, section, numbers)
        elif section.spec:
            name = section.spec.name
            reader.diagnostics += _wrong_parameter_card(cards, placement, section, section.spec)
            if name in placement.uniform and section.card.stand_in and not section.spec.size:
                value = numbers.get(section.card.stand_in.name, math.nan)
                arrays[name] = filled(layout, name, value, grid)
                numbers |= {field.name: 1.0 for field in section.card.numbers if field.role == "value"}
    reader.diagnostics += heads_out_of_place(cards, placement)
    for name in layout.array_names:
        if name not in arrays:  # it is one number on a control card
            arrays[name] = filled(layout, name, numbers.get(name, math.nan), grid)
    return {name: arrays[name] for name in layout.array_names}


def _read_blocks(reader: FieldReader, placement: Placement) -> dict[str, np.ndarray]:
    """Neighbours with one and the same kind of field are converted together, which is quicker."""
    arrays = {}
    for formats, neighbours in groupby(placement.blocks.values(), key=lambda block: block.format.formats):
        if len(formats) == 1:
            arrays.update(_read_together(reader, list(neighbours), formats[0]))
        else:
            arrays.update({block.spec.name: _read_mixed(reader, block) for block in neighbours})
    return arrays


def _fields(cards: Cards, block: Block) -> np.ndarray:
    return block.fields(cards.block(block.start, block.card_count))


def _read_together(reader: FieldReader, blocks: list[Block], field_format: Format) -> dict[str, np.ndarray]:
    fields = np.concatenate([_fields(reader.cards, block) for block in blocks])
    values = reader.read(fields, field_format, partial(_place_among_blocks, blocks))
    arrays = {}
    start = 0
    for block in blocks:
        stop = start + math.prod(block.shape)
        arrays[block.spec.name] = values[start:stop].reshape(block.shape)
        start = stop
    return arrays


def _read_mixed(reader: FieldReader, block: Block) -> np.ndarray:
    """An array whose format has fields of several kinds."""
    fields = _fields(reader.cards, block)
    values = np.empty(len(fields))
    for field_format, indices in block.by_format():
        values[indices] = reader.read(fields[indices], field_format, partial(_place_among_values, block, indices))
    return values.reshape(block.shape)


def _place(block: Block, index: int) -> FieldPlace:
    card, field = block.field_of(index)
    return FieldPlace(card, field.columns, block.value_name(index), field.format)


def _place_among_values(block: Block, indices: np.ndarray, position: int) -> FieldPlace:
    return _place(block, indices[position])


def _place_among_blocks(blocks: list[Block], index: int) -> FieldPlace:
    """`index` runs on from one array to the next."""
    for block in blocks[:-1]:
        size = math.prod(block.shape)
        if index < size:
            return _place(block, index)
        index -= size
    return _place(blocks[-1], index)


def _wrong_count(
    cards: Cards, placement: Placement, block: ListBlock, numbers: dict[str, float]
) -> Iterator[Diagnostic]:
    count_name = block.form.count
    if count_name in numbers and numbers[count_name] != len(block.nodes):
        card, field = placement.control_fields[count_name]
        message = msg(
            "{name} is {value}, which cannot be the length of the list of {array}",
            name=count_name,
            value=numbers[count_name],
            array=block.spec.name,
        )
        yield cards.diagnose("error", card, message, field.columns)


def _wrong_parameter_card(
    cards: Cards, placement: Placement, section: LoneCard, spec: ArraySpec
) -> Iterator[Diagnostic]:
    is_uniform = spec.name in placement.uniform
    if stands_for_array(cards, section.start, section.card) != is_uniform:
        message = msg("this is not the parameter card that the later cards call for, that of {array}", array=spec.name)
        yield cards.diagnose("error", section.start, message)
