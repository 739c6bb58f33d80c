"""The cards under a column ruler, with their fields named."""

from collections.abc import Iterable, Iterator

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import printable
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.blocks import Block
from pinder.flow.layout import ControlCard, Layout
from pinder.flow.placement import ListBlock, LoneCard, Placement

RULER = "".join(f"....+....{tens}" for tens in range(1, 9))
_CARDS_PER_RULER = 40


def annotated_cards(cards: Cards, layout: Layout, placement: Placement | None) -> Iterator[str]:
    """With no placement, because the grid size cannot be read, only the header is named."""
    yield _line("", RULER)
    for index in range(len(cards)):
        if index < layout.title_cards:
            yield _line(cards.number(index), cards.lines[index], "title")
        elif index < layout.header_cards:
            yield from _control_card(cards, index, layout.placed_header[index])
        elif placement is None or index >= placement.card_count:
            yield _line(cards.number(index), cards.lines[index], "after the deck" if placement else "")
        elif isinstance(section := placement.block_at(index), LoneCard):
            yield ""
            yield from _control_card(cards, index, section.card, section.card_name(index) if section.spec else "")
        else:
            if (index - section.start) % _CARDS_PER_RULER == 0:
                yield from _heading(layout, section)
            yield _line(cards.number(index), cards.lines[index], _contents(section, index))


def _control_card(cards: Cards, index: int, card: ControlCard, remark: str = "") -> Iterator[str]:
    if not card.fields or card.fields[0].format.width == LAST_DATA_COLUMN:
        yield _line(
            cards.number(index), cards.lines[index], f"{card.options[0].word} or blank" if card.options else card.label
        )
        return
    yield _line(cards.number(index), cards.lines[index], remark)
    names = _labels((each.name.partition(" of ")[0], each.columns) for each in card.fields)
    yield _line("", names, " ".join(str(each.format) for each in card.fields))


def _heading(layout: Layout, section: Block | ListBlock) -> Iterator[str]:
    spec = section.spec
    yield ""
    yield _line("", RULER, f"{spec.name}: {layout.program.units.reworded(spec.name, spec.meaning)}")
    if isinstance(section, ListBlock):
        named = [pair for entry in section.form.entries for pair in zip(("ROW", "COL", "RATE"), entry, strict=True)]
        yield _line(
            "",
            _labels((name, field.columns) for name, field in named),
            " ".join(str(field.format) for _, field in named),
        )
    else:
        named = [("", field) for field in section.format.first.fields] + [
            ("#", field) for field in section.number_fields
        ]
        yield _line(
            "", _labels((name, field.columns) for name, field in named if field.card == 0), section.format.text[1:-1]
        )


def _contents(block: Block | ListBlock, card: int) -> str:
    if isinstance(block, ListBlock):
        first = (card - block.start) * len(block.form.entries)
        return f"{block.spec.name} entry {first + 1}" if first < len(block.nodes) else "end of the list"
    indices = block.indices_on(card)
    if not indices:
        return f"{block.card_name(card)}: no values"
    if len(block.shape) == 1:
        return f"{block.spec.name} values {indices[0] + 1}-{indices[-1] + 1}"
    (first_row, first_column), (last_row, last_column) = (divmod(indices[end], block.shape[1]) for end in (0, -1))
    if block.by_columns and first_column == last_column:
        return f"{block.card_name(card)}, rows {first_row + 1}-{last_row + 1}"
    if not block.by_columns and first_row == last_row:
        return f"{block.card_name(card)}, columns {first_column + 1}-{last_column + 1}"
    return f"{len(indices)} values from {block.value_name(indices[0])}"


def _labels(fields: Iterable[tuple[str, tuple[int, int]]]) -> str:
    line = [" "] * CARD_WIDTH
    for name, (first, last) in fields:
        width = last - first + 1
        label = f"<{name.center(width - 2, '-')}>" if len(name) <= width - 2 else name.ljust(width, "-")
        line[first - 1 : last] = label[:width]
    return "".join(line)


def _line(number: object, text: str, remark: str = "") -> str:
    return f"{number:>7} |{printable(text[:CARD_WIDTH]):{CARD_WIDTH}}| {printable(remark)}".rstrip()
