"""Writing a deck as cards or as a folder, without losing anyone's work."""

import hashlib
from collections.abc import Collection, Mapping
from pathlib import Path

from pinder.cards.diagnostics import refusal
from pinder.flow.deck import FlowDeck
from pinder.flow.punch import punch
from pinder.messages import msg
from pinder.printing.files import text_writer, write_files

DECK_SUFFIXES = (".deck", ".pch")
_WAY_OUT = msg("choose another -o, or --force")


def write_cards(deck: FlowDeck, target: Path, inputs: Collection[Path] = (), original_sha256: str = "") -> list[Path]:
    """`original_sha256` names the deck that a folder came from, which an edited copy must not replace."""
    text = punch(deck)
    if original_sha256 and target.is_file():
        standing = target.read_bytes()
        is_original = hashlib.sha256(standing).hexdigest() == original_sha256
        if is_original and standing != text.encode():
            raise refusal(msg("this is the deck that the folder was made from"), str(target), _WAY_OUT)
    return write_files({target: text_writer(text)}, inputs)


def write_folder(texts: Mapping[str, str], target: Path, inputs: Collection[Path], force: bool = False) -> list[Path]:
    """Unless `force` is given, nothing is written if a file is already there with another text."""
    for name, text in texts.items():
        path = target / name
        if not force and path.is_file() and path.read_bytes() != text.encode():
            raise refusal(msg("this file may hold edits; nothing was written"), str(path), _WAY_OUT)
    return write_files({target / name: text_writer(text) for name, text in texts.items()}, inputs)
