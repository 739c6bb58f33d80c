"""The options on the control cards, and the layouts that they call for."""

import re
from collections.abc import Mapping

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.layout import ControlCard, ControlField, Dialect, Layout
from pinder.messages import Message, msg, msg_in, one_of

_LETTER_O = str.maketrans("Ø∅Φ0", "OOOO")
_LOGICAL_VALUES = {"T": True, "F": False}


def option_word(text: str) -> str:
    """The first word on a card, in capitals, with a slashed O or a zero read as the letter."""
    capitals = text[:LAST_DATA_COLUMN].upper().translate(_LETTER_O)
    words = capitals.replace("WATER TABLE", "WATERTABLE").split()
    return words[0] if words else ""


def has_own_card(field: ControlField) -> bool:
    """Whether the field is a whole card, as PUNCH and CONTOUR are."""
    return field.format.width == LAST_DATA_COLUMN


def is_on(text: str, field: ControlField) -> bool | None:
    """Whether this text in an option's field switches it on; None if it says neither yes nor no."""
    text = text.strip()
    if not text:
        return False
    if field.format.is_integer:
        return int(text) != 0 if re.fullmatch(r"[-+]?[0-9]+", text) else None
    if field.format.letter == "L":
        return _LOGICAL_VALUES.get(text.upper().lstrip(".")[:1])
    if text == field.word or _spelling(text, field) == _spelling(field.word, field):
        return True
    if _spelling(text, field) == _spelling(field.off_word, field):
        return False
    return None


def _spelling(text: str, field: ControlField) -> str:
    """The form in which two ways of punching one word are equal."""
    if has_own_card(field) and " " not in field.word + field.off_word:
        return option_word(text)
    return text.upper().translate(_LETTER_O).replace(" ", "")


def read_options(cards: Cards, placed: Mapping[int, ControlCard]) -> tuple[frozenset[str], list[Diagnostic]]:
    """The options that are switched on, and what was noticed about their cards."""
    chosen = set()
    findings = []
    respellings = []
    fields = [(index, field) for index, card in placed.items() for field in card.options]
    for index, field in fields:
        text = cards.text(index, field.columns)
        state = is_on(text, field)
        if state is False:
            continue
        columns = punched_columns(text, field.columns[0])
        if state is None:
            findings.append(cards.diagnose("error", index, _what_it_should_be(index, field), columns))
            continue
        chosen.add(field.name)
        if has_own_card(field) and columns[0] > 1:
            message = msg(
                "{word} does not start in column 1; it is taken as meant, though the original would miss it",
                word=field.word,
            )
            findings.append(cards.diagnose("warning", index, message, columns))
        elif field.format.letter == "A" and not text.lstrip().startswith(field.word):
            message = msg('"{text}" is read as {word}', text=text.strip(), word=field.word)
            respellings.append(cards.diagnose("note", index, message, columns))
    return frozenset(chosen), findings + respellings[:1]


def punched_columns(text: str, first_column: int) -> tuple[int, int]:
    """The first and last columns that are not blank, of a text that starts in `first_column`."""
    indent = len(text) - len(text.lstrip())
    return first_column + indent, first_column + len(text.rstrip()) - 1


def _what_it_should_be(index: int, field: ControlField) -> Message:
    if field.format.letter == "I":
        wanted = msg("a whole number")
    elif field.format.letter == "L":
        wanted = one_of(_LOGICAL_VALUES)
    else:
        words = [word for word in (field.word, field.off_word) if word]
        wanted = one_of([*words, msg_in("what an option's field may be", "blank")])
    if has_own_card(field):
        return msg("card {number} should be {wanted}", number=index + 1, wanted=wanted)
    return msg("the option {name} should be {wanted}", name=field.name, wanted=wanted)


def layouts_called_for(cards: Cards, dialect: Dialect) -> tuple[Layout, ...]:
    """An option can move the cards after it, so each is looked for once those before it are known."""
    deciding_words = dialect.program.deciding_words
    switched: frozenset[str] = frozenset()
    for _ in deciding_words:
        chosen, _findings = read_options(cards, dialect.header_under(switched))
        deciding = chosen.intersection(deciding_words)
        if deciding == switched:
            break
        switched = deciding
    return dialect.layouts_under(switched)
