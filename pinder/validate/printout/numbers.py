"""Numbers as OCR leaves them. A look-alike is repaired; anything else is illegible."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

READ, ILLEGIBLE, OVERFLOW, OUTSIDE = "read", "illegible", "overflow", "outside"

_REPAIRS = {**dict.fromkeys("OoØ", "0"), **dict.fromkeys("lI|", "1"), **dict.fromkeys("Ss", "5"), "B": "8", "Z": "2"}
_REPAIRS |= {":": ".", ",": ".", "·": ".", "–": "-", "—": "-"}
_REPAIR_TABLE = str.maketrans(_REPAIRS)
_DIGIT = r"[\dOoØlI|SsBZ?]"
_NUMBER = re.compile(r"[-+]?(\d{0,30})(\.(\d{0,30}))?(?:[EeD]\s?([-+]?\d{1,3}))?", re.ASCII)
# FORTRAN IV printed a blank for an exponent's plus. Stars, and a minus after a digit, start a new field.
_FIELD = re.compile(rf"\*+|(?:{_DIGIT}[ED]\s{_DIGIT}{{2}}(?!\S)|[^\s*])+?(?=\s|\*|$|(?<=\d)-\d*[.:,])")

_CLEAN_LINE = re.compile(r"(?: *+(?:-?\d{1,20}+(?:\.\d{0,20}+(?:E[-+]\d\d)?+)?+|\.)(?![^ ]))++ *+", re.ASCII)


class Cell(NamedTuple):
    """`half` is half a unit of the last digit printed. `style` tells formats apart: see `style_of`."""

    state: str
    value: float = math.nan
    half: float = math.nan
    style: int = 0
    repairs: tuple[str, ...] = ()

    @property
    def is_whole(self) -> bool:
        return self.state == READ and self.style == WHOLE


WHOLE = -1
SCIENTIFIC = 100
UNREADABLE = Cell(ILLEGIBLE)
DOUBTED = Cell(ILLEGIBLE, style=1)  # a number, of which a scan could not read every character
_WITH_DOUBT = re.compile(r"[-+.,:\dOlED]*\?[-+.,:\dOlED?]*")


def style_of(decimals: int | None, has_exponent: bool) -> int:
    return WHOLE if decimals is None and not has_exponent else (decimals or 0) + SCIENTIFIC * has_exponent


@lru_cache(maxsize=200_000)
def read_cell(text: str) -> Cell:
    if set(text) == {"*"}:
        return Cell(OVERFLOW)
    if "?" in text:
        return DOUBTED if _WITH_DOUBT.fullmatch(text) and text.strip("?") else UNREADABLE
    repaired = text.translate(_REPAIR_TABLE)
    repairs = tuple(f"{seen} for {meant}" for seen, meant in zip(text, repaired, strict=True) if seen != meant)
    if repaired == ".":
        return Cell(OUTSIDE, repairs=repairs)
    match = _NUMBER.fullmatch(repaired)
    if not match or not (match[1] or match[3]) or abs(power := int(match[4] or 0)) > 200:
        return UNREADABLE
    value = float(f"{'-' * repaired.startswith('-')}{match[1] or 0}.{match[3] or 0}e{power}")
    decimals = len(match[3]) if match[2] else None
    half = 0.0 if value == 0 and match[4] else 0.5 * 10.0 ** (power - (decimals or 0))
    return Cell(READ, value, half, style_of(decimals, bool(match[4])), repairs)


def field_spans(line: str) -> list[tuple[int, int]]:
    spans = []
    for match in _FIELD.finditer(line):
        start, text = match.start(), match[0]
        decimals = len(text) - text.rfind(".") - 1
        if text.count(".") > 1 and re.fullmatch(rf"(-?\d*\.\d{{{decimals}}})+", text):  # fields that touch
            spans += [
                (start + part.start(), start + part.end()) for part in re.finditer(rf"-?\d*\.\d{{{decimals}}}", text)
            ]
        else:
            spans.append(match.span())
    return spans


def read_cells(line: str) -> list[Cell]:
    cells = [read_cell(text) for text in line.split()]
    if UNREADABLE in cells or DOUBTED in cells:
        return [read_cell(line[start:end]) for start, end in field_spans(line)]
    return cells


def is_clean(line: str) -> bool:
    """Plain numbers or points between blanks, with nothing to repair or to part."""
    return _CLEAN_LINE.fullmatch(line) is not None


def is_table_line(cells: list[Cell]) -> bool:
    """Mostly numbers. Look-alikes alone, as in the word SOS, do not make a line of them."""
    legible = [cell for cell in cells if cell != UNREADABLE]
    return len(legible) > len(cells) / 2 and any(not (cell.is_whole and len(cell.repairs) > 1) for cell in legible)


def first_cell(text: str) -> Cell:
    """The value after an equals sign. A doubt that stands apart may be a part of the number."""
    return UNREADABLE if "?" in "".join(text.split()[:2]) else [*read_cells(text), UNREADABLE][0]
