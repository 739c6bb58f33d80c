"""Finding a dialect by its name, or by the path of its layout file."""

import os
from functools import cache, lru_cache
from pathlib import Path, PurePath

from pinder.cards.diagnostics import refusal, suggestion
from pinder.cards.intake import read_lines
from pinder.cards.sources import read_bytes
from pinder.flow.layout.dialect import Dialect
from pinder.flow.layout.schema import parse_dialect
from pinder.flow.layout.source import LayoutSource
from pinder.messages import msg

JEGAT = "jegat-1977"
PINDER = "pinder-1970"
SHIPPED = (JEGAT, PINDER)
_MOST_BYTES = 100_000


def is_layout_file(dialect: str | os.PathLike[str] | None) -> bool:
    """Told by the name alone, which ends in `.toml`."""
    return dialect is not None and os.fspath(dialect).lower().endswith(".toml")


def load_dialect(dialect: str | os.PathLike[str], data: bytes | None = None) -> Dialect:
    """`data` is the layout file's content, where its path leads nowhere. Raises DeckError."""
    name = os.fspath(dialect)
    if name in SHIPPED:
        return _shipped(name)
    if not is_layout_file(name):
        hint = msg("{hint} (the name of a layout file ends in .toml)", hint=suggestion(name, SHIPPED))
        raise refusal(msg("no such dialect of Pinder's program: {name}", name=name), hint=hint)
    if data is None:
        data = read_bytes(Path(name))
    return _parsed(data, name)


@cache
def _shipped(name: str) -> Dialect:
    path = Path(__file__).with_name(f"{name}.toml")
    return parse_dialect(LayoutSource(name, path.read_text("utf-8"), name, is_shipped=True))


@lru_cache(maxsize=16)
def _parsed(data: bytes, file: str) -> Dialect:
    too_long = msg("this is no layout file: it passes the limit of {most:,} bytes", most=_MOST_BYTES)
    if len(data) > _MOST_BYTES:
        raise refusal(too_long, file)
    lines, _ = read_lines(data, file)
    if sum(map(len, lines)) > _MOST_BYTES:
        raise refusal(too_long, file)
    text = "\n".join(lines) + "\n"
    return parse_dialect(LayoutSource(PurePath(file).name, text, file))
