"""The cards under a column ruler, with their fields named."""

from collections.abc import Iterator

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import printable
from pinder.flow.layout import CONTROL_FIELDS, HEADER_CARDS, JEGAT, OPTION_CARDS, TITLE_CARDS
from pinder.flow.placement import Block, Placement

RULER = "".join(f"....+....{tens}" for tens in range(1, 9))
_CARDS_PER_RULER = 40


def annotated_cards(cards: Cards, placement: Placement | None) -> Iterator[str]:
    """With no placement, because the grid size cannot be read, only the header is named."""
    fields = CONTROL_FIELDS[placement.layout.dialect if placement else JEGAT].values()
    yield _line("", RULER)
    for index, text in enumerate(cards.lines[:HEADER_CARDS]):
        word = OPTION_CARDS.get(index + 1)
        yield _line(cards.number(index), text, "title" if index < TITLE_CARDS else f"{word} or blank" if word else "")
        if names := "".join(_label(each.name, each.format.width) for each in fields if each.card == index + 1):
            yield _line("", names, " ".join(str(each.format) for each in fields if each.card == index + 1))
    for index in range(HEADER_CARDS, len(cards)):
        if placement is None or index >= placement.card_count:
            yield _line(cards.number(index), cards.lines[index], "after the deck" if placement else "")
            continue
        block = placement.block_at(index)
        if (index - block.start) % _CARDS_PER_RULER == 0:
            spec = block.spec
            yield ""
            yield _line("", RULER, f"{spec.name}: {spec.meaning}")
            yield _line("", _label("", spec.format.width) * spec.per_card, f"{spec.per_card}{spec.format}")
        yield _line(cards.number(index), cards.lines[index], _contents(block, index))


def _contents(block: Block, card: int) -> str:
    first = block.first_index(card)
    count = min(block.spec.per_card, block.record_length - first % block.record_length)
    if len(block.shape) == 1:
        return f"{block.spec.name} values {first + 1}-{first + count}"
    column = first % block.shape[1]
    if column + count <= block.shape[1]:
        return f"{block.card_name(card)}, columns {column + 1}-{column + count}"
    return f"{count} values from {block.value_name(first)}"


def _label(name: str, width: int) -> str:
    return f"<{name.center(width - 2, '-')}>"


def _line(number: object, text: str, remark: str = "") -> str:
    return f"{number:>7} |{printable(text[:CARD_WIDTH]):{CARD_WIDTH}}| {remark}".rstrip()
