"""Why a numeric field cannot be read, in words."""

import math
import re

from pinder.cards.fields import Format, read_field

_LOOK_ALIKES = {"O": "0", "o": "0", "Ø": "0", "ø": "0", "l": "1", "I": "1", "S": "5", "B": "8", "Z": "2"}


def explain_field(text: str, field_format: Format) -> tuple[str, str]:
    """The end of a sentence that begins with the field's name, and a hint."""
    reads = f'reads "{text}"'
    if "*" in text and not text.strip("* "):
        return f"{reads}: the value overflowed its field when it was punched ({field_format})", "retype the value"
    if not math.isnan(read_field(text, field_format)[0]):
        return f"{reads}, which is out of range when blanks are zeros ({field_format})", "move it to the right"
    if field_format.is_integer and re.fullmatch(r" *[-+]?\d+ *", text):
        return f"{reads}, which is too large ({field_format})", ""
    kind = "a whole number" if field_format.is_integer else "a number"
    return f"{reads}, which is not {kind} ({field_format})", _hint(text, field_format)


def _hint(text: str, field_format: Format) -> str:
    if "\t" in text:
        return "a tab: fields are cut by column, so use blanks"
    if "," in text or ";" in text:
        return "a comma or semicolon: fields are cut by column, and the decimal mark is a point"
    for letter, digit in _LOOK_ALIKES.items():
        if letter in text and not math.isnan(read_field(text.replace(letter, digit), field_format)[0]):
            return f"letter {letter} for {'zero' if digit == '0' else digit}?"
    if field_format.is_integer and "." in text:
        return "this field takes no decimal point"
    if text.count(".") > 1:
        return "two decimal points: is the card out of its columns?"
    foreign = next((character for character in text if not " " <= character <= "~"), None)
    return f"it holds the character U+{ord(foreign):04X}" if foreign else ""
