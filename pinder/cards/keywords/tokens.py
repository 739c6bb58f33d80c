"""Cutting a keyword card into words, and finding the cards that open and close a deck."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pinder.cards.keywords.grammar import capitals
from pinder.cards.tables.moments import form_of

_QUOTED = r""""[^"]*"|“[^”]*”|(?<![^\s=,])'[^']*'"""
_TOKEN = re.compile(rf"""(?:(?P<name>[^\W\d][\w-]*)\s*=\s*)?(?P<text>(?:{_QUOTED}|,\s+(?![\w-]+\s*=)|[^\s#])*)""")
_MARKER = re.compile(r"\s*\*([^\W\d_]+)(\s|#|$)")
_ROW = re.compile(r"""\s*(["“]?[-+]?\.?\d|-(\s|$))""")
_MOST_WORDS_IN_A_DATE = 5


class Token(NamedTuple):
    """`name` is empty unless the token is `NAME=text`. `columns` are its first and last, from 1."""

    name: str
    text: str
    columns: tuple[int, int]


def tokens(line: str) -> list[Token]:
    """The words of a card up to any `#`, without their quotation marks."""
    words: list[Token] = []
    position = 0
    while True:
        position = len(line) - len(line[position:].lstrip())
        if position == len(line) or line[position] == "#":
            return words
        match = _TOKEN.match(line, position)
        assert match is not None
        name = capitals(match["name"] or "")
        text = re.sub(_QUOTED, lambda quoted: quoted[0][1:-1], match["text"])
        words.append(Token(name, text, (position + 1, match.end())))
        position = match.end()


def row_tokens(line: str) -> list[Token]:
    """The values of a row, where a date with its clock time is one."""
    words = tokens(line)
    values = []
    while words:
        parts = _first_value(words)
        columns = (parts[0].columns[0], parts[-1].columns[1])
        values.append(Token("", _text_of(parts), columns))
        words = words[len(parts) :]
    return values


def _first_value(words: list[Token]) -> list[Token]:
    """As many of the first words as make one date or time, or else the first alone."""
    for count in range(min(len(words), _MOST_WORDS_IN_A_DATE), 1, -1):
        if _is_one_moment(_text_of(words[:count])):
            return words[:count]
    return words[:1]


def _text_of(words: list[Token]) -> str:
    return " ".join(word.text for word in words)


def _is_one_moment(text: str) -> bool:
    """`5 Mar 2024` or `2024-03-05 09:00`, but not a date followed by a number."""
    if not form_of(text) or re.search(r" [-+]\d+$", text):
        return False
    return ":" in text or len(text.split()) == 3


def marker(line: str) -> str:
    """`PUMPTEST` for the card `*PUMPTEST`; empty for any other card."""
    match = _MARKER.match(line) if "*" in line[:20] else None
    return capitals(match[1]) if match else ""


def is_row(line: str) -> bool:
    """Whether a card begins with a number, or with the `-` of a missing one."""
    return bool(_ROW.match(line))


def is_idle(line: str) -> bool:
    """Blank, or only a comment."""
    return line.lstrip()[:1] in ("", "#")


def opening_marker(lines: Iterable[str]) -> str:
    """The word after the star on the first card that is not idle; empty if it has none."""
    for line in lines:
        if not is_idle(line):
            return marker(line)
    return ""
