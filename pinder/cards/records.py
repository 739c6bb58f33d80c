"""From text to lines, with any line ending or none."""

import re

import numpy as np

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.diagnostics import over_limit
from pinder.messages import Message, msg

MOST_LINES = 6_000_000
_LONGEST_RECORD = 133
_RECORDS_SAMPLED = 2000
_LOOK_ALIKES = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": ""}
_DASH = "[\u2010-\u2015]"
_DASH_AS_SIGN = re.compile(rf"(?:(?<!\w)|(?<=[\d.][EeDd])){_DASH}(?=\.?\d)")
_NUMBERS_WITH_DASHES = re.compile(rf"(?m)^[-+.\dEe ]*{_DASH}\.?\d[-+.\dEe \u2010-\u2015]*$")

FORM_FEED = "\f"
_CTRL_U = "\x15"
_CTRL_Z = "\x1a"
_NEL = "\x85"
_ELLIPSIS = "\u2026"
_CTRL_Z_AT_END = re.compile(r"\x1a[\x1a\0\s]{0,4096}\Z")
_CTRL_Z_BEFORE_LINE = re.compile(r"(?m)^\x1a+(?=.)")
_LINE_END_NOTES = {
    _NEL: msg("NEL is read as the end of a line"),
    _CTRL_U: msg("Ctrl-U is read as the end of a line"),
    _ELLIPSIS: msg("an ellipsis, once NEL, is read as the end of a line"),
}


def split_lines(
    text: str, file: str, as_cards: bool = False, record_length: int = 0
) -> tuple[list[str], list[Message]]:
    """The lines, and notes on what was inferred.

    With `as_cards`, text with no line ends is cut into records, and a line of nothing but a form feed stays as one.
    """
    notes: list[Message] = []
    text = _as_plain_text(text, notes)
    if text.count("\n") > MOST_LINES:
        raise over_limit(msg("the file has more than the limit of {most:,} lines", most=MOST_LINES), file)
    body = text.rstrip("\n")
    if as_cards and (record_length or len(body) > 3 * CARD_WIDTH) and "\n" not in body:
        return _fixed_records(body, record_length, notes), notes
    if FORM_FEED not in text:
        return _split(text), notes
    if not as_cards:
        return _split(text.replace("\n\f\n", "\n").replace(FORM_FEED, "")), notes
    notes.append(msg("form feeds are ignored"))
    lines = _split(text.rstrip(FORM_FEED))
    return [_with_lone_form_feed(line) for line in lines], notes


def _split(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n")


def _with_lone_form_feed(line: str) -> str:
    """A form feed is kept only where the line holds nothing else."""
    if FORM_FEED in line and line.isspace():
        return FORM_FEED
    return line.replace(FORM_FEED, "")


def _fixed_records(text: str, record_length: int, notes: list[Message]) -> list[str]:
    form_feeds_take_a_column = len(text) % CARD_WIDTH == 0
    text = text.replace(FORM_FEED, " " if form_feeds_take_a_column else "")
    length = record_length or likeliest_record_length(text)
    notes.append(msg("the file has no line ends; it is read as records of {length} characters", length=length))
    return [text[start : start + length] for start in range(0, len(text), length)]


def _as_plain_text(text: str, notes: list[Message]) -> str:
    """With one kind of line end, and nothing that an editor or a word processor added."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if _CTRL_Z in text:
        text = _CTRL_Z_AT_END.sub("", text.rstrip(_CTRL_Z))
        text = _CTRL_Z_BEFORE_LINE.sub("", text)
        notes.append(msg("the end-of-file mark Ctrl-Z is ignored"))
    if _CTRL_U in text or not text.isascii():
        text = _with_plain_line_ends(text, notes)
        text = _with_plain_characters(text, notes)
    return text


def _with_plain_line_ends(text: str, notes: list[Message]) -> str:
    """EBCDIC's line end, NEL, becomes Ctrl-U if it is not translated, and an ellipsis if it is taken for Windows text."""
    for mark, note in _LINE_END_NOTES.items():
        count = text.count(mark)
        if not count:
            continue
        line_feeds = text.count("\n")
        if mark != _NEL and count < max(line_feeds - 1, 3):
            continue
        if text.count("\n" + mark) == count:
            line_end = "\n" + mark
        elif text.count(mark + "\n") == count:
            line_end = mark + "\n"
        elif mark == _ELLIPSIS and line_feeds > 1:
            continue  # true ellipses, within the lines
        else:
            line_end = mark
        text = text.replace(line_end, "\n")
        notes.append(note)
    return text.replace("\u2028", "\n")


def _with_plain_characters(text: str, notes: list[Message]) -> str:
    if any(character in text for character in "\xa0\u2007\u202f\u2212"):
        notes.append(msg("no-break spaces and typeset minus signs are read as plain ones"))
    for character, plain in _LOOK_ALIKES.items():
        text = text.replace(character, plain)
    if not any(chr(dash) in text for dash in range(0x2010, 0x2016)):
        return text
    signed = _NUMBERS_WITH_DASHES.sub(lambda card: re.sub(_DASH, "-", card[0]), text)
    signed = _DASH_AS_SIGN.sub("-", signed)
    if signed != text:
        notes.append(msg("dashes before numbers are read as minus signs"))
    return signed


def likeliest_record_length(text: str) -> int:
    """80, unless another length that divides the file lines its columns up clearly better."""
    sample = text[: _RECORDS_SAMPLED * CARD_WIDTH].encode("ascii", "replace")
    characters = np.frombuffer(sample, np.uint8)
    classes = np.ones_like(characters)  # a blank is 0, a point 2, and anything else 1
    classes[characters == ord(" ")] = 0
    classes[characters == ord(".")] = 2

    def disorder(length: int) -> float:
        """The chance that two records differ in the class of a column."""
        record_count = len(classes) // length
        records = classes[: record_count * length].reshape(-1, length)
        shares = np.array([(records == kind).mean(axis=0) for kind in range(3)])
        agreement = (shares**2).sum(axis=0).mean()
        chance_agreement = 1 / max(record_count, 2)  # a few long records agree more often than many short ones
        mixture = float(1 - agreement) / (1 - chance_agreement)
        is_whole_cards = length == CARD_WIDTH and len(text) % length == 0
        return 0.95 * mixture if is_whole_cards else mixture

    dividing = (length for length in range(CARD_WIDTH + 1, _LONGEST_RECORD + 1) if len(text) % length == 0)
    # A file of cards with carriage control may be cut short, so 81 need not divide it.
    lengths = [length for length in (CARD_WIDTH + 1, *dividing) if len(text) >= 2 * length]
    if not lengths:
        return CARD_WIDTH
    return min([CARD_WIDTH, *lengths], key=disorder)
