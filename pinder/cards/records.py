"""From text to lines, with any line ending or none."""

import re

import numpy as np

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.diagnostics import refusal

MOST_LINES = 6_000_000
_LONGEST_RECORD = 133
_RECORDS_SAMPLED = 2000
_LOOK_ALIKES = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": ""}


def split_lines(text: str, file: str, fixed_records: bool = False) -> tuple[list[str], list[str]]:
    """The lines, and notes on what was inferred. With `fixed_records`, text with no line ends is cut into cards."""
    notes = []
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text:
        text = re.sub(r"(?m)^\x1a+(?=.)", "", re.sub(r"\x1a[\x1a\0\s]{0,4096}\Z", "", text.rstrip("\x1a")))
        notes.append("the end-of-file mark Ctrl-Z is ignored")
    if not text.isascii():
        text = text.replace("\x85", "\n").replace("\u2028", "\n")
        if any(character in text for character in "\xa0\u2007\u202f\u2212"):
            notes.append("no-break spaces and typeset minus signs are read as plain ones")
        for character, plain in _LOOK_ALIKES.items():
            text = text.replace(character, plain)
    if "\f" in text:
        text = text.replace("\n\f\n", "\n").replace("\f", "")
    if text.count("\n") > MOST_LINES:
        raise refusal(f"the file has more than the limit of {MOST_LINES:,} lines", file)
    body = text.rstrip("\n")
    if fixed_records and len(body) > 3 * CARD_WIDTH and "\n" not in body:
        length = _record_length(body)
        notes.append(f"the file has no line ends; it is read as records of {length} characters")
        return [body[start : start + length] for start in range(0, len(body), length)], notes
    return text.removesuffix("\n").split("\n"), notes


def _record_length(text: str) -> int:
    """80, unless another length that divides the file lines its columns up clearly better."""
    characters = np.frombuffer(text[: _RECORDS_SAMPLED * CARD_WIDTH].encode("ascii", "replace"), np.uint8)
    classes = (characters != ord(" ")).astype(np.uint8) + (characters == ord("."))

    def disorder(length: int) -> float:
        records = classes[: len(classes) // length * length].reshape(-1, length)
        shares = np.array([(records == kind).mean(axis=0) for kind in range(3)])
        return float(1 - (shares**2).sum(axis=0).mean()) * (0.9 if length == CARD_WIDTH else 1)

    return min(
        [CARD_WIDTH, *(n for n in range(CARD_WIDTH + 1, _LONGEST_RECORD + 1) if len(text) % n == 0)], key=disorder
    )
