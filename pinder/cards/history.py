"""What a deck held when a caller was given it, so that later edits can be named."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from numbers import Real
from typing import Any

import numpy as np


@dataclass(frozen=True)
class History:
    """`fingerprints` has a hash for each part of the deck, and is empty if no caller ever held it.

    `edited` names the parts that no longer are as in the file, whose hash is `source_sha256`.
    """

    fingerprints: Mapping[str, str] = field(default_factory=dict)
    edited: frozenset[str] = frozenset()
    source_sha256: str = ""

    @classmethod
    def starting_at(cls, parts: Mapping[str, Any], source_sha256: str) -> "History":
        """The history of a deck that is still as in its file."""
        return cls({name: fingerprint(part) for name, part in parts.items()}, source_sha256=source_sha256)

    def changes(self, parts: Mapping[str, Any]) -> frozenset[str]:
        """The names of the parts that differ from those recorded."""
        recorded = self.fingerprints
        return frozenset(name for name in parts if name in recorded and fingerprint(parts[name]) != recorded[name])

    def moved_to(self, parts: Mapping[str, Any], edited: frozenset[str]) -> "History":
        """The history once the parts named in `edited` have become as in `parts`."""
        fingerprints = {name: fingerprint(part) for name, part in parts.items()}
        return History(fingerprints, self.edited | edited, self.source_sha256)

    @property
    def sha256(self) -> str:
        """A hash of the deck's values, the same for the same edits of the same file."""
        return fingerprint([self.source_sha256, sorted(self.fingerprints.items())])


def fingerprint(value: Any) -> str:
    """A hash of numbers, text, arrays and any nesting of them, the same on every machine."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(piece)
        digest.update(b"\0")
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes | memoryview]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield repr(value.shape).encode()
        yield np.asarray(value + 0.0, "<f8").ravel().data  # adding zero clears the sign of -0.0
    elif isinstance(value, np.ndarray):
        yield from _pieces(value.tolist())
    elif isinstance(value, Real):
        yield repr(float(value)).encode()
    elif isinstance(value, str | None):
        yield ascii(value).encode()
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, set | frozenset):
        yield from _pieces(sorted(value))
    elif isinstance(value, list | tuple):
        for entry in value:
            yield from _pieces(entry)
    elif hasattr(value, "editable_parts"):  # the rest is large, and cannot change
        yield from _pieces(value.editable_parts)
    elif is_dataclass(value):
        yield from _pieces([getattr(value, part.name) for part in fields(value)])
