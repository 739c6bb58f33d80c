"""A long record's cells, left in the file's bytes. Making a string of each would take most of the reading time."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

WIDEST = 64
_MOST_DIGITS = 15  # so that the digits and their power of ten are both exact, and the quotient is rounded once
_BLANK = ord(" ")
_LINE_END = ord("\n")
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
        """The cells that a mask marks, still in the same bytes."""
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
            starts += leads  # a byte off each cell that has a blank there
            stops -= trails
        lengths = np.minimum(stops - starts, WIDEST).astype(np.uint8)
        width = int(lengths.max(initial=1))
        matrix = sliding_window_view(self._bytes, width)[starts]
        for position in range(lengths.min(initial=width), width):
            matrix[:, position] *= lengths > position  # zeros beyond each cell's end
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
        spans = _spans_between_blanks(characters, width)
    else:
        spans = _spans_between_separators(characters, separator, width, count)
    if spans is None:
        return None
    columns: list[Sequence[str]] = []
    for place in range(width):
        starts = spans[0][place::width]
        stops = spans[1][place::width]
        is_used = (starts < stops).any()
        columns.append(PackedCells(text, starts, stops) if is_used else [""] * count)
    return columns


def _spans_between_blanks(characters: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Where each cell starts and stops; None unless every line has `width` cells."""
    edges = np.flatnonzero(np.diff(characters > _BLANK, prepend=False))
    starts = edges[::2]
    stops = edges[1::2]
    cells_so_far = np.searchsorted(starts, np.flatnonzero(characters == _LINE_END))
    cells_per_line = np.diff(cells_so_far, prepend=0)
    return (starts, stops) if (cells_per_line == width).all() else None


def _spans_between_separators(
    characters: np.ndarray, separator: str, width: int, count: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """The same, for `count` lines."""
    is_stop = characters == ord(separator)
    is_stop |= characters == _LINE_END
    stops = np.flatnonzero(is_stop)
    last_cells_stops = stops[width - 1 :: width]
    if len(stops) != width * count or (characters[last_cells_stops] != _LINE_END).any():
        return None
    starts = np.empty_like(stops)
    starts[:1] = 0
    np.add(stops[:-1], 1, out=starts[1:])
    return starts, stops


def matrix_of(cells: Sequence[str]) -> np.ndarray:
    """A row of ASCII codes for each cell, filled out with zeros and cut at `WIDEST`."""
    if isinstance(cells, PackedCells):
        return cells.matrix
    texts = np.array([cell[:WIDEST].encode("ascii", "replace") for cell in cells], "S")
    return texts.view(np.uint8).reshape(len(cells), texts.itemsize)


def rows_without_leading_digit(cells: Sequence[str]) -> list[int]:
    """The few rows of a long record that could be a comment, a total or a repeated heading."""
    first = matrix_of(cells)[:, 0]
    return np.flatnonzero((first < ord("0")) | (first > ord("9"))).tolist()


def shapes_of(matrix: np.ndarray, digits: bytes = b"0123456789") -> Iterator[tuple[str, np.ndarray | slice]]:
    """Each shape that the cells have, with all these successive digits written as the first of them, and its rows."""
    codes = np.ascontiguousarray(matrix).ravel()
    rise = codes - np.uint8(digits[0])  # unsigned, so any lower code wraps round to a large number
    rise *= rise < len(digits)  # now zero for all but these digits
    codes = np.subtract(codes, rise, out=rise)
    width = matrix.shape[1]
    shapes = codes.view(f"S{width}")
    if np.array_equal(codes[width:], codes[:-width]):  # every row is as the one above
        yield from ((shape.decode(), slice(None)) for shape in shapes[:1])
        return
    # Neighbours are mostly alike, so only the first of each run is sorted.
    is_first = np.concatenate([[True], shapes[1:] != shapes[:-1]])
    distinct, shape_of_run = np.unique(shapes[is_first], return_inverse=True)
    shape_of_row = shape_of_run[np.cumsum(is_first) - 1]
    rows_by_shape = np.argsort(shape_of_row, kind="stable")
    group_ends = np.cumsum(np.bincount(shape_of_row))
    for shape, rows in zip(distinct, np.split(rows_by_shape, group_ends[:-1]), strict=True):
        yield shape.decode(), rows


def plain_numbers(matrix: np.ndarray, mark: str) -> np.ndarray:
    """The cells that are digits with at most a minus sign and this decimal mark; NaN for any other."""
    count = len(matrix)
    digits = np.zeros(count)
    digit_count = np.zeros(count, np.uint8)
    decimals = np.zeros(count, np.uint8)
    marks = np.zeros(count, np.uint8)
    is_negative = matrix[:, 0] == ord("-")
    is_plain = np.ones(count, bool)
    # One character of every cell at a time. Masks multiply and add, at a fraction of the cost of `np.where`.
    for position, codes in enumerate(np.ascontiguousarray(matrix.T)):
        digit = codes - np.uint8(ord("0"))
        is_digit = digit < 10
        is_mark = codes == ord(mark)
        digits *= is_digit * np.uint8(9) + np.uint8(1)  # by 10 at a digit, else by 1
        digits += digit * is_digit
        digit_count += is_digit
        decimals += is_digit & (marks > 0)
        marks += is_mark
        is_sign_or_end = is_negative if position == 0 else codes == 0
        is_plain &= is_digit | is_mark | is_sign_or_end
    is_plain &= (marks <= 1) & (digit_count > 0) & (digit_count <= _MOST_DIGITS)
    powers_of_ten = 10.0 ** np.arange(WIDEST + 1)
    values = digits / powers_of_ten[decimals]
    values[is_negative] *= -1
    values[~is_plain] = np.nan
    return values
