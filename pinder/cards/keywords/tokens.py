"""Cutting a keyword card into words, and finding the cards that open and close a deck."""

import re
from typing import NamedTuple

from pinder.cards.keywords.grammar import capitals

_QUOTED = r""""[^"]*"|“[^”]*”|(?<![^\s=,])'[^']*'"""
_TOKEN = re.compile(rf"""(?:(?P<name>[^\W\d][\w-]*)\s*=\s*)?(?P<text>(?:{_QUOTED}|,\s+(?![\w-]+\s*=)|[^\s#])*)""")
_MARKER = re.compile(r"\s*\*([^\W\d_]+)(\s|#|$)")
_ROW = re.compile(r"\s*([-+]?\.?\d|-(\s|$))")


class Token(NamedTuple):
    """`name` is empty unless the token is `NAME=text`."""

    name: str
    text: str
    columns: tuple[int, int]


def tokens(line: str) -> list[Token]:
    found, position = list[Token](), 0
    while True:
        position = len(line) - len(line[position:].lstrip())
        if position == len(line) or line[position] == "#":
            return found
        match = _TOKEN.match(line, position)
        assert match is not None
        text = re.sub(_QUOTED, lambda quoted: quoted[0][1:-1], match["text"])
        found.append(Token(capitals(match["name"] or ""), text, (position + 1, match.end())))
        position = match.end()


def marker(line: str) -> str:
    """`PUMPTEST` for the card `*PUMPTEST`; empty for any other card."""
    match = _MARKER.match(line) if "*" in line[:20] else None
    return capitals(match[1]) if match else ""


def is_row(line: str) -> bool:
    return bool(_ROW.match(line))


def is_idle(line: str) -> bool:
    """Blank, or only a comment."""
    return line.lstrip()[:1] in ("", "#")
