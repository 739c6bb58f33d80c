"""Which cards break the format of the place that they stand in."""

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import has_errors
from pinder.cards.fields import malformed
from pinder.flow.blocks import Block
from pinder.flow.checks.validity import control_faults
from pinder.flow.placement import ListBlock, LoneCard, Placement, Section
from pinder.flow.reading import header, lists, strays
from pinder.flow.reading.characters import has_nonzero_digit
from pinder.flow.reading.options import read_options
from pinder.flow.reading.survey import stands_for_array
from pinder.flow.reading.values import FieldReader


class Misfits:
    """Remembers its findings, since the placements that are tried on one deck share most of their sections."""

    def __init__(self, cards: Cards) -> None:
        self.cards = cards
        self._known: dict[tuple[object, ...], np.ndarray] = {}

    def of(self, placement: Placement, section: Section, shift: int) -> np.ndarray:
        """For each of a section's cards, whether it is a misfit if they all stand `shift` places later."""
        name = section.spec.name if section.spec else section.card_name(section.start)
        kind = (placement.layout, placement.packing, type(section), name, name in placement.uniform)
        key = (*kind, section.start + shift, section.card_count)
        if key not in self._known:
            self._known[key] = self._find(placement, section, shift)
        return self._known[key]

    def _find(self, placement: Placement, section: Section, shift: int) -> np.ndarray:
        if isinstance(section, ListBlock):
            return lists.misfits(self.cards, section, (placement.rows, placement.columns), shift)
        if isinstance(section, LoneCard):
            return np.array([_is_lone_misfit(self.cards, placement, section, section.start + shift)])
        return _block_misfits(placement, section, self.cards.block(section.start + shift, section.card_count))


def _block_misfits(placement: Placement, block: Block, image: np.ndarray) -> np.ndarray:
    broken = block.count_by_card(_faulty_fields(block, image)) > 0
    last_card_of_each_record = slice(block.last_field.card, None, block.cards_per_record)
    broken[last_card_of_each_record] |= (block.overhang(image) != BLANK).any(axis=1)
    if strays.could_hide_heads(placement, block):
        broken |= strays.holds_heads(image)
    if not block.format.is_packed:
        broken |= strays.past_the_format(block, image).any(axis=1)
    for field, records in strays.misnumbered(block, image):
        broken[records * block.cards_per_record + field.card] = True
    return broken


def _faulty_fields(block: Block, image: np.ndarray) -> np.ndarray:
    fields = block.fields(image)
    holds_numbers = block.spec.format.letter not in "AL"
    faulty = malformed(fields) if holds_numbers else np.zeros(len(fields), bool)
    if block.spec.format.is_integer and len(block.format.formats) == 1:
        faulty |= (fields == ord(".")).any(axis=1)
    is_spacing = len(block.shape) == 1 and not block.spec.size
    if is_spacing:
        faulty |= ~has_nonzero_digit(fields)
    return faulty


def _is_lone_misfit(cards: Cards, placement: Placement, section: LoneCard, index: int) -> bool:
    placed = {index: section.card}
    reader = FieldReader(cards, "ignore")
    numbers = header.read_control(reader, placed, {})
    _, option_findings = read_options(cards, placed)
    if has_errors([*reader.diagnostics, *header.stray_control_text(cards, placed, ""), *option_findings]):
        return True
    if section.spec is None:
        return any(control_faults(numbers))
    if section.spec.name in placement.uniform:
        return not stands_for_array(cards, index, section.card)
    lacks_multiplier = not cards.text(index).strip() and section.card.with_role("value") is not None
    return lacks_multiplier or stands_for_array(cards, index, section.card)
