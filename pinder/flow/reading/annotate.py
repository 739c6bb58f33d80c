"""The cards under a column ruler, with their fields named."""

from collections.abc import Iterator

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import printable
from pinder.cards.options import LANGUAGES
from pinder.flow.blocks import Block
from pinder.flow.layout import ControlCard, Layout
from pinder.flow.placement import ListBlock, LoneCard, Placement
from pinder.flow.reading.options import has_own_card
from pinder.messages import EMPTY, Message, joined, msg, msg_in, translate, verbatim, worded

RULER = "".join(f"....+....{tens}" for tens in range(1, 9))
_CARDS_PER_RULER = 40
_ENTRY_LABELS = (msg_in("a field", "ROW"), "COL", "RATE")

Label = tuple[str, tuple[int, int]]
"""A field's name, and its first and last columns."""


def annotated_cards(cards: Cards, layout: Layout, placement: Placement | None) -> Iterator[Message]:
    """With no placement, because the grid size cannot be read, only the header is named."""
    yield _line("", RULER)
    for index in range(len(cards)):
        if index < layout.title_cards:
            yield _card_line(cards, index, msg("title"))
        elif index < layout.header_cards:
            yield from _control_card(cards, index, layout.placed_header[index])
        elif placement is None:
            yield _card_line(cards, index)
        elif index >= placement.card_count:
            yield _card_line(cards, index, msg("after the deck"))
        else:
            yield from _card_after_header(cards, index, placement)


def _card_after_header(cards: Cards, index: int, placement: Placement) -> Iterator[Message]:
    section = placement.block_at(index)
    if isinstance(section, LoneCard):
        yield EMPTY
        yield from _control_card(cards, index, section.card, section.card_name(index) if section.spec else EMPTY)
        return
    if (index - section.start) % _CARDS_PER_RULER == 0:
        yield from _heading(placement.layout, section)
    if isinstance(section, ListBlock):
        yield _card_line(cards, index, _entries_on(section, index))
    else:
        yield _card_line(cards, index, _values_on(section, index))


def _control_card(cards: Cards, index: int, card: ControlCard, remark: str = EMPTY) -> Iterator[Message]:
    if card.fields and not has_own_card(card.fields[0]):
        yield _card_line(cards, index, remark)
        labels = [(field.name.partition(" of ")[0], field.columns) for field in card.fields]
        yield _label_line(labels, " ".join(str(field.format) for field in card.fields))
    elif card.options:
        yield _card_line(cards, index, msg("{word} or blank", word=card.options[0].word))
    else:
        yield _card_line(cards, index, card.label)


def _heading(layout: Layout, section: Block | ListBlock) -> Iterator[Message]:
    spec = section.spec
    meaning = layout.program.units.reworded(spec.name, spec.meaning)
    yield EMPTY
    yield _line("", RULER, joined(": ", [spec.name, meaning]))
    labels: list[Label] = []
    if isinstance(section, ListBlock):
        formats = []
        for entry in section.form.entries:
            for name, field in zip(_ENTRY_LABELS, entry, strict=True):
                labels.append((name, field.columns))
                formats.append(str(field.format))
        yield _label_line(labels, " ".join(formats))
    else:
        labels += [("", field.columns) for field in section.format.first.fields if field.card == 0]
        labels += [("#", field.columns) for field in section.number_fields if field.card == 0]
        without_brackets = section.format.text[1:-1]
        yield _label_line(labels, without_brackets)


def _entries_on(block: ListBlock, card: int) -> Message:
    first = (card - block.start) * len(block.form.entries)
    if first >= len(block.nodes):
        return msg("end of the list")
    return msg("{name} entry {number}", name=block.spec.name, number=first + 1)


def _values_on(block: Block, card: int) -> Message:
    indices = block.indices_on(card)
    if not indices:
        return msg("{place}: no values", place=block.card_name(card))
    if len(block.shape) == 1:
        return msg("{name} values {first}-{last}", name=block.spec.name, first=indices[0] + 1, last=indices[-1] + 1)
    first_row, first_column = divmod(indices[0], block.shape[1])
    last_row, last_column = divmod(indices[-1], block.shape[1])
    place = block.card_name(card)
    if block.by_columns and first_column == last_column:
        return msg("{place}, rows {first}-{last}", place=place, first=first_row + 1, last=last_row + 1)
    if not block.by_columns and first_row == last_row:
        return msg("{place}, columns {first}-{last}", place=place, first=first_column + 1, last=last_column + 1)
    return msg("{count} values from {place}", count=len(indices), place=block.value_name(indices[0]))


def _card_line(cards: Cards, index: int, remark: str = EMPTY) -> Message:
    return _line(str(cards.number(index)), cards.lines[index], remark)


def _label_line(labels: list[Label], formats: str) -> Message:
    return worded({lang: _line("", _labelled_columns(labels, lang), formats) for lang in LANGUAGES})


def _labelled_columns(labels: list[Label], lang: str) -> str:
    characters = [" "] * CARD_WIDTH
    for name, (first, last) in labels:
        characters[first - 1 : last] = _spanning(translate(name, lang), last - first + 1)
    return "".join(characters)


def _spanning(name: str, width: int) -> str:
    """`<--DIML-->`, or as much of the name as fits."""
    if len(name) <= width - 2:
        return f"<{name.center(width - 2, '-')}>"
    return name.ljust(width, "-")[:width]


def _line(number: str, text: str, remark: str = EMPTY) -> Message:
    card = f"{number:>7} |{printable(text[:CARD_WIDTH]):{CARD_WIDTH}}|"
    if not remark:
        return verbatim(card)
    return joined(" ", [card, remark]).changed(_tidied)


def _tidied(line: str) -> str:
    return printable(line).rstrip()
