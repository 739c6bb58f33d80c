"""Several texts as one message."""

from collections.abc import Iterable
from functools import partial

from pinder.messages.message import Message, msg, translate


def joined(separator: str, parts: Iterable[str]) -> Message:
    """As `separator.join(parts)`, with each message among them still translatable."""
    parts = tuple(parts)
    return Message(separator.join(parts), partial(_join, separator, parts))


def all_of(parts: Iterable[str]) -> Message:
    """`a and b and c`."""
    return joined(msg(" and "), parts)


def one_of(parts: Iterable[str]) -> Message:
    """`a or b or c`."""
    return joined(msg(" or "), parts)


def _join(separator: str, parts: tuple[str, ...], lang: str) -> str:
    return translate(separator, lang).join(translate(part, lang) for part in parts)
