"""The options on the control cards, and the layouts that they call for."""

import re
from collections.abc import Mapping

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.layout import ControlCard, ControlField, Dialect, Layout

_LETTER_O = str.maketrans("Ø∅Φ0", "OOOO")


def option_word(text: str) -> str:
    """The first word on a card, in capitals, with a slashed O or a zero read as the letter."""
    words = text[:LAST_DATA_COLUMN].upper().translate(_LETTER_O).replace("WATER TABLE", "WATERTABLE").split()
    return words[0] if words else ""


def _plain(text: str, field: ControlField) -> str:
    if field.format.width == LAST_DATA_COLUMN and " " not in field.word + field.off_word:
        return option_word(text)
    return text.upper().translate(_LETTER_O).replace(" ", "")


def is_on(text: str, field: ControlField) -> bool | None:
    """None if the field says neither yes nor no."""
    text = text.strip()
    if not text:
        return False
    if field.format.is_integer:
        return int(text) != 0 if re.fullmatch(r"[-+]?[0-9]+", text) else None
    if field.format.letter == "L":
        return {"T": True, "F": False}.get(text.upper().lstrip(".")[:1])
    return {_plain(field.off_word, field): False, _plain(field.word, field): True}.get(_plain(text, field))


def read_options(cards: Cards, placed: Mapping[int, ControlCard]) -> tuple[frozenset[str], list[Diagnostic]]:
    """The options that are switched on, and what was noticed about their cards."""
    chosen, found, respelt = set(), [], []
    for index, field in ((index, field) for index, card in placed.items() for field in card.options):
        text, word = cards.text(index, field.columns), field.word
        state = is_on(text, field)
        if state is False:
            continue
        start = field.columns[0]
        columns = (start + len(text) - len(text.lstrip()), start - 1 + len(text.rstrip()))
        has_own_card = field.format.width == LAST_DATA_COLUMN
        if state is None:
            words = " or ".join(filter(None, (word, field.off_word, "blank")))
            wanted = {"I": "a whole number", "L": "T or F"}.get(field.format.letter, words)
            what = f"card {index + 1}" if has_own_card else f"the option {field.name}"
            found.append(cards.diagnose("error", index, f"{what} should be {wanted}", columns))
            continue
        chosen.add(field.name)
        if has_own_card and columns[0] > 1:
            message = f"{word} does not start in column 1; it is taken as meant, though the original would miss it"
            found.append(cards.diagnose("warning", index, message, columns))
        elif field.format.letter == "A" and not text.lstrip().startswith(word):
            respelt.append(cards.diagnose("note", index, f'"{text.strip()}" is read as {word}', columns))
    return frozenset(chosen), found + respelt[:1]


def layouts_called_for(cards: Cards, dialect: Dialect) -> tuple[Layout, ...]:
    """An option can move the cards after it, so each is looked for once those before it are known."""
    switched: frozenset[str] = frozenset()
    for _ in dialect.program.deciding_words:
        chosen = read_options(cards, dialect.header_under(switched))[0]
        switched = chosen.intersection(dialect.program.deciding_words)
    return dialect.layouts_under(switched)
