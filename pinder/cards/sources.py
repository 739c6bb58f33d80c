"""Getting a file's bytes, within the limit on size."""

import gzip
import io
import zlib
from pathlib import Path
from typing import IO

from pinder.cards.diagnostics import DeckError, LimitExceeded, over_limit, refusal
from pinder.messages import cause_of, msg, with_cause

MOST_BYTES = 512 * 2**20
_CHUNK = 2**16


def too_large(file: str) -> LimitExceeded:
    """The refusal of a file of more than `MOST_BYTES`."""
    message = msg("the file is larger than the limit of {most} MiB", most=MOST_BYTES // 2**20)
    return over_limit(message, file)


def expands_too_far(file: str) -> LimitExceeded:
    """The refusal of a compressed file that holds more than `MOST_BYTES`."""
    message = msg("the file expands to something larger than the limit of {most} MiB", most=MOST_BYTES // 2**20)
    return over_limit(message, file)


def unreadable(file: str, error: Exception) -> DeckError:
    """The refusal of a file that the system would not give."""
    return refusal(msg("cannot read the file: {cause}", cause=cause_of(error)), file)


def read_stream(stream: IO[bytes], file: str, expected_size: int = 0) -> bytes:
    """All of a stream, which may never end. One of the `expected_size` is read in one piece."""
    chunks: list[bytes] = []
    size = 0
    chunk = stream.read(expected_size or _CHUNK)
    while chunk:
        size += len(chunk)
        if size > MOST_BYTES:
            raise too_large(file)
        chunks.append(chunk)
        chunk = stream.read(_CHUNK)
    return b"".join(chunks)


def read_bytes(path: Path) -> bytes:
    """As `path.read_bytes()`, but any failure is a DeckError."""
    file = str(path)
    try:
        if path.is_dir():
            hint = msg("pinder convert turns an edited folder into a deck")
            raise refusal(msg("this is a folder, not a file"), file, hint)
        size = path.stat().st_size
        if size > MOST_BYTES:
            raise too_large(file)
        with path.open("rb") as stream:
            return read_stream(stream, file, size)
    except (OSError, ValueError) as error:
        raise unreadable(file, error) from None


def is_gzip(data: bytes) -> bool:
    """Judged by the first bytes, whatever the file's name."""
    return data.startswith(b"\x1f\x8b")


def gunzip(data: bytes, file: str) -> bytes:
    """The size is measured in a first pass that keeps nothing."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while stream.read(_CHUNK):
                if stream.tell() > MOST_BYTES:
                    raise expands_too_far(file)
            stream.rewind()
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(with_cause(msg("the gzip file is damaged or cut short"), error), file) from None
