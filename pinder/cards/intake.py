"""From a file's bytes to its cards."""

import hashlib
import re
from pathlib import Path, PurePath

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import refusal


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise refusal(f"cannot read the file: {error.strerror}", str(path)) from None


def take_in(data: bytes, file: str, path: Path | None = None) -> Cards:
    if not data.strip():
        raise refusal("the file is empty", file)
    try:
        lines = re.split("\r\n|\r|\n", data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise refusal("the file is not UTF-8 text", file) from None
    if not lines[-1]:
        lines.pop()
    return Cards(lines, file, PurePath(file).stem, sha256=hashlib.sha256(data).hexdigest(), path=path)
