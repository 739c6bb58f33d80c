"""Why a numeric field cannot be read, in words."""

import math
import re

from pinder.cards.fields import Format, read_field
from pinder.messages import EMPTY, Message, msg

_LOOK_ALIKES = {"O": "0", "o": "0", "Ø": "0", "ø": "0", "l": "1", "I": "1", "S": "5", "B": "8", "Z": "2"}


def explain_field(text: str, field_format: Format) -> tuple[Message, Message]:
    """The end of a sentence that begins with the field's name, and a hint."""
    if "*" in text and not text.strip("* "):
        problem = msg('reads "{text}": the value overflowed its field when it was punched ({format})')
        hint = msg("retype the value")
    elif _is_readable(text, field_format):
        problem = msg('reads "{text}", which is out of range when blanks are zeros ({format})')
        hint = msg("move it to the right")
    elif not field_format.is_integer:
        problem = msg('reads "{text}", which is not a number ({format})')
        hint = _hint(text, field_format)
    elif re.fullmatch(r" *[-+]?\d+ *", text):
        problem = msg('reads "{text}", which is too large ({format})')
        hint = EMPTY
    else:
        problem = msg('reads "{text}", which is not a whole number ({format})')
        hint = _hint(text, field_format)
    return problem.filled(text=text, format=field_format), hint


def _is_readable(text: str, field_format: Format) -> bool:
    with_blanks_ignored, _ = read_field(text, field_format)
    return not math.isnan(with_blanks_ignored)


def _hint(text: str, field_format: Format) -> Message:
    if "\t" in text:
        return msg("a tab: fields are cut by column, so use blanks")
    if "," in text or ";" in text:
        return msg("a comma or semicolon: fields are cut by column, and the decimal mark is a point")
    for letter, digit in _LOOK_ALIKES.items():
        if letter in text and _is_readable(text.replace(letter, digit), field_format):
            if digit == "0":
                return msg("letter {letter} for zero?", letter=letter)
            return msg("letter {letter} for {digit}?", letter=letter, digit=digit)
    if field_format.is_integer and "." in text:
        return msg("this field takes no decimal point")
    if text.count(".") > 1:
        return msg("two decimal points: is the card out of its columns?")
    for character in text:
        if not " " <= character <= "~":
            return msg("it holds the character U+{code:04X}", code=ord(character))
    return EMPTY
