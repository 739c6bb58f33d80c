"""The arrays, from their cards or from the one number that stands for them."""

import math
from bisect import bisect
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, groupby

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.blocks import Block
from pinder.flow.placement import ListBlock, LoneCard, Placement
from pinder.flow.reading.lists import read_list
from pinder.flow.reading.strays import heads_out_of_place, stray_findings
from pinder.flow.reading.survey import stands_for_array
from pinder.flow.reading.values import FieldReader, Spot
from pinder.flow.uniform import filled


def read_arrays(reader: FieldReader, placement: Placement, numbers: dict[str, float]) -> dict[str, np.ndarray]:
    """Every array, with missing cards taken as blank.

    `numbers` are those of the control cards. A multiplier that turns out to be its array's one value becomes 1.
    """
    layout, grid = placement.layout, (placement.rows, placement.columns)
    arrays = dict(_read_blocks(reader, list(placement.blocks.values())))
    for section in placement.sections:
        if isinstance(section, Block):
            reader.diagnostics += stray_findings(reader.cards, section)
        elif isinstance(section, ListBlock):
            arrays[section.spec.name] = read_list(reader, section, grid)
            reader.diagnostics += _count_faults(reader, placement, section, numbers)
        elif section.spec:
            reader.diagnostics += _parameter_faults(reader, placement, section)
            if section.spec.name in placement.uniform and section.card.stand_in and not section.spec.size:
                value = numbers.get(section.card.stand_in.name, math.nan)
                arrays[section.spec.name] = filled(layout, section.spec.name, value, grid)
                numbers |= {each.name: 1.0 for each in section.card.numbers if each.role == "value"}
    reader.diagnostics += heads_out_of_place(reader.cards, placement)
    return {
        name: arrays[name] if name in arrays else filled(layout, name, numbers.get(name, math.nan), grid)
        for name in layout.array_names
    }


def _read_blocks(reader: FieldReader, blocks: list[Block]) -> Iterator[tuple[str, np.ndarray]]:
    """Neighbours with one and the same kind of field are converted together, which is quicker."""
    for formats, group in groupby(blocks, key=lambda block: block.format.formats):
        alike = list(group)
        fields = [block.fields(reader.cards.block(block.start, block.card_count)) for block in alike]
        if len(formats) == 1:
            ends = list(accumulate(map(len, fields)))
            values = np.split(reader.read(np.concatenate(fields), formats[0], partial(_spot, alike, ends)), ends[:-1])
        else:
            values = [_read_mixed(reader, block, own) for block, own in zip(alike, fields, strict=True)]
        yield from ((block.spec.name, own.reshape(block.shape)) for block, own in zip(alike, values, strict=True))


def _read_mixed(reader: FieldReader, block: Block, fields: np.ndarray) -> np.ndarray:
    values = np.empty(len(fields))
    for field_format, indices in block.by_format():
        values[indices] = reader.read(fields[indices], field_format, partial(_spot_among, block, indices))
    return values


def _spot_among(block: Block, indices: np.ndarray, index: int) -> Spot:
    return _spot([block], [], indices[index])


def _spot(blocks: list[Block], ends: list[int], index: int) -> Spot:
    """Of a field among those of several arrays, which end at `ends`."""
    which = bisect(ends, index)
    block = blocks[which]
    index -= ends[which - 1] if which else 0
    card, field = block.field_of(index)
    return Spot(card, field.columns, block.value_name(index), field.format)


def _count_faults(
    reader: FieldReader, placement: Placement, block: ListBlock, numbers: dict[str, float]
) -> Iterator[Diagnostic]:
    name = block.form.count
    if name in numbers and numbers[name] != len(block.nodes):
        card, field = placement.control_fields[name]
        message = f"{name} is {numbers[name]}, which cannot be the length of the list of {block.spec.name}"
        yield reader.cards.diagnose("error", card, message, field.columns)


def _parameter_faults(reader: FieldReader, placement: Placement, section: LoneCard) -> Iterator[Diagnostic]:
    assert section.spec
    is_uniform = section.spec.name in placement.uniform
    if stands_for_array(reader.cards, section.start, section.card) != is_uniform:
        message = f"this is not the parameter card that the later cards call for, that of {section.spec.name}"
        yield reader.cards.diagnose("error", section.start, message)
