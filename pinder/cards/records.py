"""From text to lines, with any line ending or none."""

import re

import numpy as np

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.diagnostics import refusal

MOST_LINES = 6_000_000
_LONGEST_RECORD = 133
_RECORDS_SAMPLED = 2000
_LOOK_ALIKES = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": ""}
_DASH = "[\u2010-\u2015]"
_DASH_AS_SIGN = re.compile(rf"(?:(?<!\w)|(?<=[\d.][EeDd])){_DASH}(?=\.?\d)")
_NUMBERS_WITH_DASHES = re.compile(rf"(?m)^[-+.\dEe ]*{_DASH}\.?\d[-+.\dEe \u2010-\u2015]*$")
FORM_FEED = "\f"


def split_lines(text: str, file: str, as_cards: bool = False, record_length: int = 0) -> tuple[list[str], list[str]]:
    """The lines, and notes on what was inferred.

    With `as_cards`, text with no line ends is cut into records, and a line of nothing but a form feed stays as one.
    """
    notes: list[str] = []
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text:
        text = re.sub(r"(?m)^\x1a+(?=.)", "", re.sub(r"\x1a[\x1a\0\s]{0,4096}\Z", "", text.rstrip("\x1a")))
        notes.append("the end-of-file mark Ctrl-Z is ignored")
    if "\x15" in text or not text.isascii():
        text = _with_plain_characters(_with_plain_line_ends(text, notes), notes)
    if text.count("\n") > MOST_LINES:
        raise refusal(f"the file has more than the limit of {MOST_LINES:,} lines", file)
    body = text.rstrip("\n")
    if as_cards and (record_length or len(body) > 3 * CARD_WIDTH) and "\n" not in body:
        body = body.replace(FORM_FEED, " " if len(body) % CARD_WIDTH == 0 else "")
        length = record_length or likeliest_record_length(body)
        notes.append(f"the file has no line ends; it is read as records of {length} characters")
        return [body[start : start + length] for start in range(0, len(body), length)], notes
    if FORM_FEED not in text:
        return text.removesuffix("\n").split("\n"), notes
    if not as_cards:
        return text.replace("\n\f\n", "\n").replace(FORM_FEED, "").removesuffix("\n").split("\n"), notes
    lines = text.rstrip(FORM_FEED).removesuffix("\n").split("\n")
    notes.append("form feeds are ignored")
    return [FORM_FEED if FORM_FEED in line and line.isspace() else line.replace(FORM_FEED, "") for line in lines], notes


def _with_plain_line_ends(text: str, notes: list[str]) -> str:
    """EBCDIC's line end, NEL, becomes Ctrl-U if it is not translated, and an ellipsis if it is taken for Windows text."""
    for mark, name in (("\x85", "NEL"), ("\x15", "Ctrl-U"), ("\u2026", "an ellipsis, once NEL,")):
        count = text.count(mark)
        if not count or (mark != "\x85" and count < max(text.count("\n") - 1, 3)):
            continue
        pair = next((pair for pair in (f"\n{mark}", f"{mark}\n") if text.count(pair) == count), mark)
        if mark == "\u2026" and pair == mark and text.count("\n") > 1:
            continue
        text = text.replace(pair, "\n")
        notes.append(f"{name} is read as the end of a line")
    return text.replace("\u2028", "\n")


def _with_plain_characters(text: str, notes: list[str]) -> str:
    if any(character in text for character in "\xa0\u2007\u202f\u2212"):
        notes.append("no-break spaces and typeset minus signs are read as plain ones")
    for character, plain in _LOOK_ALIKES.items():
        text = text.replace(character, plain)
    if not any(chr(dash) in text for dash in range(0x2010, 0x2016)):
        return text
    signed = _DASH_AS_SIGN.sub("-", _NUMBERS_WITH_DASHES.sub(lambda card: re.sub(_DASH, "-", card[0]), text))
    if signed != text:
        notes.append("dashes before numbers are read as minus signs")
    return signed


def likeliest_record_length(text: str) -> int:
    """80, unless another length that divides the file lines its columns up clearly better."""
    characters = np.frombuffer(text[: _RECORDS_SAMPLED * CARD_WIDTH].encode("ascii", "replace"), np.uint8)
    classes = (characters != ord(" ")).astype(np.uint8) + (characters == ord("."))

    def disorder(length: int) -> float:
        records = classes[: len(classes) // length * length].reshape(-1, length)
        shares = np.array([(records == kind).mean(axis=0) for kind in range(3)])
        chance_agreement = 1 / max(len(records), 2)  # a few long records agree more often than many short ones
        mixture = float(1 - (shares**2).sum(axis=0).mean()) / (1 - chance_agreement)
        return mixture * (0.95 if length == CARD_WIDTH and len(text) % length == 0 else 1)

    dividing = (length for length in range(CARD_WIDTH + 1, _LONGEST_RECORD + 1) if len(text) % length == 0)
    # A file of cards with carriage control may be cut short, so 81 need not divide it.
    lengths = [length for length in (CARD_WIDTH + 1, *dividing) if len(text) >= 2 * length]
    return min([CARD_WIDTH, *lengths], key=disorder) if lengths else CARD_WIDTH
