"""What a report adds at the edges of a printout's pages, and the marks that a scan adds anywhere."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from pinder.cards.furniture import edge_lines, is_page_number

_WORD = re.compile(r"[A-Za-z]{4}")
_ALONE = r"(?<=  ){0}(?!\S)|(?<!\S){0}(?=  |$)"
_SPECK = re.compile(_ALONE.format(r"""(?:[;/\\'"`_~^,:]+|[;/\\'"`_~^,:.]{2})"""))
_DECIMAL = re.compile(r"\d\.\d")
_CONTENT = re.compile(r"[^\W_]|\*|-\+|\?\.\?|^\s*$")


@dataclass(frozen=True)
class Paging:
    """Lines count from 1. `starts` has the first of each page, and `edges` those that may be a head or a caption.

    Text that `is_scanned` has every character in its column, and `?` for a doubt.
    """

    starts: Sequence[int] = ()
    edges: frozenset[int] = field(default_factory=frozenset)
    is_scanned: bool = False

    def page_of(self, line: int) -> int:
        """The page's place among the pages."""
        return bisect_right(self.starts, line)

    def is_noise(self, number: int, line: str) -> bool:
        """A page number, or a line of nothing but specks and doubts."""
        if number in self.edges and is_page_number(line):
            return True
        if not self.is_scanned or _CONTENT.search(line):
            return False
        marks = line.split()
        return len(marks) <= 2 or marks.count(".") <= len(marks) / 2

    def is_aside(self, number: int, line: str) -> bool:
        """Whether a line that is no known label leaves a table as it was: a caption, or handwriting."""
        return number in self.edges or (self.is_scanned and not _WORD.search(line))

    def is_worn_row(self, line: str) -> bool:
        """Whether a line with more doubts than values is a row all the same."""
        return self.is_scanned and "=" not in line and not _WORD.search(line) and bool(_DECIMAL.search(line))


def without_specks(line: str) -> str:
    """Punctuation that stands alone is dirt. If it was the point of a dead node, that node is then illegible."""
    return _SPECK.sub(lambda speck: " " * len(speck[0]), line).rstrip()


def paging_of(lines: list[str], starts: Sequence[int], is_scanned: bool) -> Paging:
    """`starts` has the first line of each page."""
    if not is_scanned:
        return Paging(starts)
    edges: set[int] = set()
    for start, stop in pairwise([*starts, len(lines) + 1]):
        edges.update(start + index for index in edge_lines(lines[start - 1 : stop - 1]))
    return Paging(starts, frozenset(edges), is_scanned)


def page_starts(text: str) -> list[int]:
    """The first line of each page, numbered as `split_lines` leaves them."""
    lines = text.replace("\r\n", "\n").replace("\n\f\n", "\n\f").split("\n")
    return [number for number, line in enumerate(lines, 1) if number == 1 or "\f" in line]
