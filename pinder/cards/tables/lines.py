"""A file's lines. Those of a long, plain record stay as bytes until they are asked for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.intake import read_lines
from pinder.cards.records import MOST_LINES

_HEAD_BYTES = 2**16


class LongLines(Sequence[str]):
    """The `head` as any file's is read, then the ASCII lines of `data` that stop at `ends`, after the head's own."""

    def __init__(self, head: list[str], data: bytes, ends: np.ndarray) -> None:
        self._head = head
        self._data = data
        self._ends = ends

    def __len__(self) -> int:
        return len(self._head) + len(self._ends) - 1

    def __getitem__(self, wanted: Any) -> Any:
        index = range(len(self))[wanted]
        if isinstance(index, range):
            return [self[row] for row in index]
        if index < len(self._head):
            return self._head[index]
        row = index - len(self._head)
        return self._data[self._ends[row] + 1 : self._ends[row + 1]].decode()

    def pieces(self, start: int, stop: int) -> list[bytes | memoryview]:
        """These lines in UTF-8, to be joined by line ends."""
        pieces: list[bytes | memoryview] = [line.encode() for line in self._head[start:stop]]
        first = max(start - len(self._head), 0)
        last = stop - len(self._head)
        if last > first:
            pieces.append(memoryview(self._data)[self._ends[first] + 1 : self._ends[last]])
        return pieces

    @property
    def quoted(self) -> Sequence[str]:
        """Lines that include all with a quotation mark."""
        return self if self._data.find(b'"', self._ends[0]) >= 0 else self._head


def table_lines(data: bytes, file: str) -> tuple[Sequence[str], list[Diagnostic]]:
    """The same lines and notes as `read_lines` gives, but sooner for a long record."""
    if len(data) < 2 * _HEAD_BYTES:
        return read_lines(data, file)
    text = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    text = text if text.endswith(b"\n") else text + b"\n"
    cut = text.find(b"\n", _HEAD_BYTES)
    if cut < 0:
        return read_lines(data, file)
    ends = _plain_line_ends(text, cut)
    if ends is None or len(ends) + _HEAD_BYTES > MOST_LINES:
        return read_lines(data, file)
    head, notes = read_lines(text[: cut + 1], file)
    return LongLines(head, text, ends), notes


def _plain_line_ends(text: bytes, start: int) -> np.ndarray | None:
    """Where lines end from `start` on; None unless all else there is printable ASCII or a tab."""
    codes = np.frombuffer(text, np.int8)
    unprintable = np.flatnonzero(codes < ord(" "))  # control codes and, being signed, all beyond ASCII
    unprintable = unprintable[np.searchsorted(unprintable, start) :]
    ends = unprintable[codes[unprintable] != ord("\t")]
    return ends if (codes[ends] == ord("\n")).all() else None
