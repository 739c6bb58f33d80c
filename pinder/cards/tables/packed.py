"""A long record's cells, left in the file's bytes. Making a string of each would take most of the reading time."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

WIDEST = 64
_MOST_DIGITS = 15  # so that the digits and their power of ten are both exact, and the quotient is rounded once
_BLANK, _LINE_END = b" \n"
_CELLS_AT_ONCE = 64


class PackedCells(Sequence[str]):
    """The cells between `starts` and `stops` in ASCII text, trimmed when first used."""

    def __init__(self, text: bytes, starts: np.ndarray, stops: np.ndarray) -> None:
        self._text = text
        self._bytes = np.frombuffer(text, np.uint8)
        self._starts = starts
        self._stops = stops

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, rows: Any) -> Any:
        if not isinstance(rows, slice):
            return self._text[self._starts[rows] : self._stops[rows]].decode().strip()
        spans = zip(self._starts[rows].tolist(), self._stops[rows].tolist(), strict=True)
        return [self._text[start:stop].decode().strip() for start, stop in spans]

    def __iter__(self) -> Iterator[str]:
        for first in range(0, len(self), _CELLS_AT_ONCE):
            yield from self[first : first + _CELLS_AT_ONCE]

    def kept(self, is_kept: np.ndarray) -> "PackedCells":
        return PackedCells(self._text, self._starts[is_kept], self._stops[is_kept])

    @cached_property
    def matrix(self) -> np.ndarray:
        """As `matrix_of`."""
        starts = self._starts.copy()
        stops = self._stops.copy()
        for _ in range(WIDEST):
            leads = (self._bytes[starts] <= _BLANK) & (starts < stops)
            trails = (self._bytes[stops - 1] <= _BLANK) & (starts + leads < stops)
            if not (leads.any() or trails.any()):
                break
            starts += leads
            stops -= trails
        lengths = np.minimum(stops - starts, WIDEST).astype(np.uint8)
        width = int(lengths.max(initial=1))
        matrix = sliding_window_view(self._bytes, width)[starts]
        for place in range(lengths.min(initial=width), width):
            matrix[:, place] *= lengths > place
        return matrix


def packed_columns(
    pieces: Sequence[bytes | memoryview], count: int, separator: str, width: int
) -> list[Sequence[str]] | None:
    """The columns of `count` lines that are all ASCII, free of quotes and of this many cells; otherwise None."""
    text = b"\n".join([*pieces, b" " * WIDEST])
    if not (width and text.isascii() and separator.isascii()) or b'"' in text or b"'" in text:
        return None
    characters = np.frombuffer(text, np.uint8)[:-WIDEST]
    if separator == " ":
        edges = np.flatnonzero(np.diff(characters > _BLANK, prepend=False))
        starts = edges[::2]
        stops = edges[1::2]
        cells_so_far = np.searchsorted(starts, np.flatnonzero(characters == _LINE_END))
        is_regular = (np.diff(cells_so_far, prepend=0) == width).all()
    else:
        is_stop = characters == ord(separator)
        is_stop |= characters == _LINE_END
        stops = np.flatnonzero(is_stop)
        starts = np.empty_like(stops)
        starts[:1] = 0
        np.add(stops[:-1], 1, out=starts[1:])
        is_regular = len(stops) == width * count and (characters[stops[width - 1 :: width]] == _LINE_END).all()
    if not is_regular:
        return None
    spans = zip(starts.reshape(-1, width).T, stops.reshape(-1, width).T, strict=True)
    return [PackedCells(text, *span) if (span[0] < span[1]).any() else [""] * count for span in spans]


def matrix_of(cells: Sequence[str]) -> np.ndarray:
    """A row of ASCII codes for each cell, filled out with zeros and cut at `WIDEST`."""
    if isinstance(cells, PackedCells):
        return cells.matrix
    texts = np.array([cell[:WIDEST].encode("ascii", "replace") for cell in cells], "S")
    return texts.view(np.uint8).reshape(len(cells), texts.itemsize)


def rows_without_leading_digit(cells: Sequence[str]) -> list[int]:
    first = matrix_of(cells)[:, 0]
    return np.flatnonzero((first < ord("0")) | (first > ord("9"))).tolist()


def shapes_of(matrix: np.ndarray, digits: bytes = b"0123456789") -> Iterator[tuple[str, np.ndarray | slice]]:
    """Each shape that the cells have, with all these successive digits written as the first of them, and its rows."""
    codes = np.ascontiguousarray(matrix).ravel()
    rise = codes - np.uint8(digits[0])
    rise *= rise < len(digits)
    codes = np.subtract(codes, rise, out=rise)
    width = matrix.shape[1]
    shapes = codes.view(f"S{width}")
    if np.array_equal(codes[width:], codes[:-width]):  # every row is as the one above
        yield from ((shape.decode(), slice(None)) for shape in shapes[:1])
        return
    # Neighbours are mostly alike, so only the first of each run is sorted.
    is_first = np.concatenate([[True], shapes[1:] != shapes[:-1]])
    distinct, kinds = np.unique(shapes[is_first], return_inverse=True)
    kinds = kinds[np.cumsum(is_first) - 1]
    rows = np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])
    yield from zip((shape.decode() for shape in distinct), rows, strict=True)


def plain_numbers(matrix: np.ndarray, mark: str) -> np.ndarray:
    """The cells that are digits with at most a minus sign and this decimal mark; NaN for any other."""
    count = len(matrix)
    digits = np.zeros(count)
    digit_count, decimals, marks = np.zeros((3, count), np.uint8)
    is_negative = matrix[:, 0] == ord("-")
    is_plain = np.ones(count, bool)
    for place, codes in enumerate(np.ascontiguousarray(matrix.T)):
        digit = codes - np.uint8(ord("0"))
        is_digit = digit < 10
        is_mark = codes == ord(mark)
        digits *= is_digit * np.uint8(9) + np.uint8(1)
        digits += digit * is_digit
        digit_count += is_digit
        decimals += is_digit & (marks > 0)
        marks += is_mark
        is_plain &= is_digit | is_mark | ((codes == 0) if place else is_negative)
    is_plain &= (marks <= 1) & (digit_count > 0) & (digit_count <= _MOST_DIGITS)
    values = digits / (10.0 ** np.arange(WIDEST + 1))[decimals]
    values[is_negative] *= -1
    values[~is_plain] = np.nan
    return values
