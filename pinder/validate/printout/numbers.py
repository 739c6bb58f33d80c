"""Numbers as OCR leaves them. A look-alike is repaired; anything else is illegible."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from pinder.messages import Message, msg

READ = "read"
ILLEGIBLE = "illegible"
OVERFLOW = "overflow"
OUTSIDE = "outside"

_LOOK_ALIKES = {"0": "OoØ", "1": "lI|", "5": "Ss", "8": "B", "2": "Z", ".": ":,·", "-": "–—"}
_MEANT = {seen: meant for meant, look_alikes in _LOOK_ALIKES.items() for seen in look_alikes}
_REPAIR_TABLE = str.maketrans(_MEANT)
_REPAIRS = {seen: msg("{seen} for {meant}", seen=seen, meant=meant) for seen, meant in _MEANT.items()}
_DIGIT = r"[\dOoØlI|SsBZ?]"
_NUMBER = re.compile(r"[-+]?(\d{0,30})(\.(\d{0,30}))?(?:[EeD]\s?([-+]?\d{1,3}))?", re.ASCII)
# FORTRAN IV printed a blank for an exponent's plus. Stars, and a minus after a digit, start a new field.
_FIELD = re.compile(rf"\*+|(?:{_DIGIT}[ED]\s{_DIGIT}{{2}}(?!\S)|[^\s*])+?(?=\s|\*|$|(?<=\d)-\d*[.:,])")

_LARGEST_EXPONENT = 200


class Cell(NamedTuple):
    """`half` is half a unit of the last digit printed. `style` tells formats apart: see `style_of`."""

    state: str
    value: float = math.nan
    half: float = math.nan
    style: int = 0
    repairs: tuple[Message, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it was read, and has neither a point nor an exponent."""
        return self.state == READ and self.style == WHOLE


WHOLE = -1
SCIENTIFIC = 100
UNREADABLE = Cell(ILLEGIBLE)
DOUBTED = Cell(ILLEGIBLE, style=1)  # a number, of which a scan could not read every character
_WITH_DOUBT = re.compile(r"[-+.,:\dOlED]*\?[-+.,:\dOlED?]*")


def style_of(decimals: int | None, has_exponent: bool) -> int:
    """One number for a format: its decimals, plus SCIENTIFIC if it has an exponent. With no point, WHOLE."""
    if has_exponent:
        return SCIENTIFIC + (decimals or 0)
    return WHOLE if decimals is None else decimals


@lru_cache(maxsize=200_000)
def read_cell(text: str) -> Cell:
    """One field. Stars are an overflow, and a lone point marks a node outside the aquifer."""
    if set(text) == {"*"}:
        return Cell(OVERFLOW)
    if "?" in text:
        return DOUBTED if _WITH_DOUBT.fullmatch(text) and text.strip("?") else UNREADABLE
    repaired = text.translate(_REPAIR_TABLE)
    repairs = tuple(_REPAIRS[seen] for seen in text if seen in _REPAIRS)
    if repaired == ".":
        return Cell(OUTSIDE, repairs=repairs)
    match = _NUMBER.fullmatch(repaired)
    if not match:
        return UNREADABLE
    whole, point, fraction, exponent = match.groups()
    power = int(exponent or 0)
    if not (whole or fraction) or abs(power) > _LARGEST_EXPONENT:
        return UNREADABLE
    sign = "-" if repaired.startswith("-") else ""
    value = float(f"{sign}{whole or 0}.{fraction or 0}e{power}")
    decimals = len(fraction) if point else None
    half = 0.0 if value == 0 and exponent else 0.5 * 10.0 ** (power - (decimals or 0))
    return Cell(READ, value, half, style_of(decimals, bool(exponent)), repairs)


def field_spans(line: str) -> list[tuple[int, int]]:
    """Where each field starts and ends. Fields that touch are parted, if they have the same decimals."""
    spans = []
    for match in _FIELD.finditer(line):
        text = match[0]
        decimals = len(text) - text.rfind(".") - 1
        one_field = rf"-?\d*\.\d{{{decimals}}}"
        if text.count(".") > 1 and re.fullmatch(f"({one_field})+", text):
            parts = re.compile(one_field).finditer(line, match.start(), match.end())
            spans += [part.span() for part in parts]
        else:
            spans.append(match.span())
    return spans


def read_cells(line: str) -> list[Cell]:
    """The fields as the blanks part them or, if that leaves one unread, as `field_spans` does."""
    cells = [read_cell(text) for text in line.split()]
    if UNREADABLE in cells or DOUBTED in cells:
        return [read_cell(line[start:end]) for start, end in field_spans(line)]
    return cells


def is_table_line(cells: list[Cell]) -> bool:
    """Mostly numbers. Look-alikes alone, as in the word SOS, do not make a line of them."""
    legible = [cell for cell in cells if cell != UNREADABLE]
    may_be_words = all(cell.is_whole and len(cell.repairs) > 1 for cell in legible)
    return len(legible) > len(cells) / 2 and not may_be_words


def first_cell(text: str) -> Cell:
    """The value after an equals sign. A doubt that stands apart may be a part of the number."""
    if any("?" in word for word in text.split()[:2]):
        return UNREADABLE
    cells = read_cells(text)
    return cells[0] if cells else UNREADABLE
