"""Cards 1 to 12: the title, the control values and the options."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.flow.layout import CONTROL_FIELDS, HEADER_CARDS, JEGAT, OPTION_CARDS
from pinder.flow.reading.values import FieldReader, Spot

_WIDEST_FIELD = 20
_LETTER_O = str.maketrans("Ø∅Φ0", "OOOO")


def read_control(reader: FieldReader, dialect: str, overrides: Mapping[str, float]) -> dict[str, float]:
    """The control values that can be read. An overridden field is not looked at."""
    declared = [each for each in CONTROL_FIELDS[dialect].values() if each.name not in overrides]
    image = reader.cards.block(0, HEADER_CARDS)
    fields = np.full((len(declared), _WIDEST_FIELD), BLANK, np.uint8)
    for field, each in zip(fields, declared, strict=True):
        field[-each.format.width :] = image[each.card - 1, each.columns[0] - 1 : each.columns[1]]
    spots = [Spot(each.card - 1, each.columns, each.name, each.format) for each in declared]
    values = reader.read(fields, [each.format for each in declared], spots.__getitem__).tolist() if declared else []
    read = {
        each.name: int(value) if each.format.is_integer else value
        for each, value in zip(declared, values, strict=True)
        if not math.isnan(value)
    }
    read |= overrides
    return {name: read[name] for name in CONTROL_FIELDS[dialect] if name in read}


def stray_control_text(cards: Cards, dialect: str) -> Iterator[Diagnostic]:
    """Whatever is punched after a control card's last field."""
    for card, last in {each.card: each for each in CONTROL_FIELDS[dialect].values()}.items():
        rest = cards.text(card - 1, (last.columns[1] + 1, CARD_WIDTH))
        if rest.strip():
            columns = (CARD_WIDTH - len(rest.lstrip()) + 1, last.columns[1] + len(rest.rstrip()))
            if rest.lstrip()[0].isalpha() and rest[0] == " ":
                yield cards.diagnose("note", card - 1, f"the remark after {last.name} is ignored", columns)
            else:
                message = f"card {card} of a {dialect} deck ends with {last.name}, but more is punched after it"
                yield cards.diagnose("error", card - 1, message, columns)


def option_word(text: str) -> str:
    """The first word on a card, in capitals, with a slashed O or a zero read as the letter."""
    words = text[:72].upper().translate(_LETTER_O).replace("WATER TABLE", "WATERTABLE").split()
    return words[0] if words else ""


def is_water_table(cards: Cards) -> bool:
    return option_word(cards.text(8)) == OPTION_CARDS[9]


def read_options(cards: Cards) -> tuple[frozenset[str], list[Diagnostic]]:
    """The options that are switched on, and what was noticed about their cards."""
    chosen, found, respelt = set(), [], []
    for card, word in OPTION_CARDS.items():
        text = cards.text(card - 1, (1, 72))
        if not text.strip():
            continue
        columns = (len(text) - len(text.lstrip()) + 1, len(text.rstrip()))
        if option_word(text) != word:
            wanted = f"blank ({JEGAT}) or {word}" if card == 9 else f"{word} or blank"
            found.append(cards.diagnose("error", card - 1, f"card {card} should be {wanted}", columns))
            continue
        chosen.add(word)
        if columns[0] > 1:
            message = f"{word} does not start in column 1; it is taken as meant, though the original would miss it"
            found.append(cards.diagnose("warning", card - 1, message, columns))
        elif not text.startswith(word):
            respelt.append(cards.diagnose("note", card - 1, f'"{text.strip()}" is read as {word}', columns))
    return frozenset(chosen - {OPTION_CARDS[9]}), found + respelt[:1]
