"""Getting a file's bytes, within the limit on size."""

import gzip
import io
import zlib
from pathlib import Path
from typing import IO

from pinder.cards.diagnostics import DeckError, refusal

MOST_BYTES = 512 * 2**20
_CHUNK = 2**20


def too_large(file: str, verb: str = "is") -> DeckError:
    return refusal(f"the file {verb} larger than the limit of {MOST_BYTES // 2**20} MiB", file)


def read_stream(stream: IO[bytes], file: str, expected_size: int = 0) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(_CHUNK if chunks else expected_size or _CHUNK):
        if (size := size + len(chunk)) > MOST_BYTES:
            raise too_large(file)
        chunks.append(chunk)
    return b"".join(chunks)


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            hint = "pinder convert turns an edited folder into a deck"
            raise refusal("this is a folder, not a file", str(path), hint)
        if (size := path.stat().st_size) > MOST_BYTES:
            raise too_large(str(path))
        with path.open("rb") as stream:
            return read_stream(stream, str(path), size)
    except (OSError, ValueError) as error:
        raise refusal(f"cannot read the file: {getattr(error, 'strerror', error)}", str(path)) from None


def is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")


def gunzip(data: bytes, file: str) -> bytes:
    """The size is measured in a first pass that keeps nothing."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while stream.read(_CHUNK):
                if stream.tell() > MOST_BYTES:
                    raise too_large(file, "expands to something")
            stream.rewind()
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(f"the gzip file is damaged or cut short: {error}", file) from None
