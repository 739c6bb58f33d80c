"""The files that a deck names with `FILE=`."""

import posixpath
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pinder.cards.names import folded
from pinder.cards.sources import read_bytes


class Attachment(NamedTuple):
    """`file` is the name for messages; `path` is None if the bytes did not come from this machine's disk."""

    data: bytes
    file: str
    path: Path | None = None


Opener = Callable[[str], Attachment]
"""Takes the name as the deck gives it. Raises DeckError."""


def locate(folder: Path, name: str) -> Path:
    """A name relative to `folder`. Decks from other systems may have backslashes, or the wrong letter case."""
    path = folder / name.replace("\\", "/")
    try:
        if not path.exists():
            alike = [other for other in path.parent.iterdir() if folded(other.name) == folded(path.name)]
            return alike[0] if len(alike) == 1 else path
    except (OSError, ValueError):
        pass  # reading it will say what is wrong
    return path


def named_within(deck: str, name: str) -> str:
    """A file that an attached deck names, as the deck that attaches it would name it."""
    folder = posixpath.dirname(deck.replace("\\", "/"))
    return posixpath.join(folder, name.replace("\\", "/"))


def beside(deck: Path | None) -> Opener:
    """Opens files in the deck's folder, or in the current one if the deck came from no file."""
    folder = deck.parent if deck else Path()

    def open_file(name: str) -> Attachment:
        path = locate(folder, name)
        return Attachment(read_bytes(path), str(path), path)

    return open_file
