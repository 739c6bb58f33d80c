"""A scan as it was read: its text, its doubts, and the way back from the text to the paper."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import Diagnostic, counted
from pinder.printing.environment import Templates, load_templates
from pinder.printing.files import Writer
from pinder.scan.document import Box, DoubtfulCharacter, PageText


class Place(NamedTuple):
    """A page's number in its file, and a line of that page, from 1."""

    page: int
    line: int


class Scan:
    """`pages` includes the skipped ones. `pictures` draws each page, by its number.

    A `line` here counts from 1 through the whole `text`, as an editor does.
    """

    def __init__(
        self, file: str, pages: Sequence[PageText], pictures: Mapping[int, Callable[[], np.ndarray]] | None = None
    ) -> None:
        self.file = file
        self.pages = list(pages)
        self._by_number = {page.number: page for page in pages}
        self._pictures = pictures or {}
        self._drawn = lru_cache(maxsize=1)(lambda number: self._pictures[number]())

    @cached_property
    def text(self) -> str:
        """A form feed opens the first line of each later page, so it takes no line of its own."""
        return "\f".join("\n".join(page.lines) + "\n" for page in self.pages if page.lines)

    @cached_property
    def places(self) -> dict[int, Place]:
        """Where each line of the text was printed."""
        places = (Place(page.number, line) for page in self.pages for line in range(1, len(page.lines) + 1))
        return dict(enumerate(places, 1))

    @cached_property
    def doubts(self) -> dict[int, list[DoubtfulCharacter]]:
        """The doubts of each line of the text that has any, from left to right."""
        lines = {place: line for line, place in self.places.items()}
        by_line: dict[int, list[DoubtfulCharacter]] = {}
        for page in self.pages:
            for doubt in sorted(page.doubts):
                by_line.setdefault(lines[Place(page.number, doubt.line)], []).append(doubt)
        return by_line

    @property
    def doubt_count(self) -> int:
        return sum(len(page.doubts) for page in self.pages)

    @property
    def skipped(self) -> dict[str, str]:
        """Each reason for skipping, with its pages in words."""
        reasons = dict.fromkeys(page.skipped for page in self.pages if page.skipped)
        return {reason: _named(page for page in self.pages if page.skipped == reason) for reason in reasons}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Skipped pages, marks that were left out, and the count of doubts."""
        notes = [Diagnostic("note", f"{pages} skipped: {reason}", self.file) for reason, pages in self.skipped.items()]
        if marked := [page for page in self.pages if page.marks]:
            marks = counted(sum(len(page.marks) for page in marked), "mark")
            message = f"{marks} left out, such as handwriting, blots or other type, on {_named(marked)}"
            notes.append(Diagnostic("note", message, self.file))
        if self.doubts:
            message = (
                f"{counted(self.doubt_count, 'doubtful character')} read as ?, on {counted(len(self.doubts), 'line')}"
            )
            notes.append(Diagnostic("warning", message, self.file))
        return notes

    def picture_of(self, line: int, first_column: int, last_column: int) -> bytes:
        """An upright PNG of those columns and no more, or no bytes if the page has no picture.

        Only the last page drawn is kept, so ask in the order of the lines.
        """
        from pinder.scan.crops import line_picture

        place = self.places[line]
        placing = self._by_number[place.page].placing
        if placing is None or place.page not in self._pictures:
            return b""
        return line_picture(self._drawn(place.page), placing, place.line, first_column, last_column)

    def picture_of_mark(self, page: int, mark: Box) -> bytes:
        """An upright PNG of a mark, framed, among its surroundings; no bytes if the page has no picture."""
        from pinder.scan.crops import mark_picture

        placing = self._by_number[page].placing
        if placing is None or page not in self._pictures:
            return b""
        return mark_picture(self._drawn(page), placing, mark)

    def writers(
        self, folder: Path, name: str, lang: str = "es", templates: Path | Templates | None = None
    ) -> dict[Path, Writer]:
        """NAME.txt, NAME.scan.json and NAME.scan.html, for `write_files`. Call `outputs.protect_corrections` first."""
        from pinder.scan.outputs import scan_writers

        return scan_writers(self, folder, name, lang, load_templates(templates))


def _named(pages: Iterable[PageText]) -> str:
    """`page 3`, or `pages 1-4, 9`."""
    numbers = [page.number for page in pages]
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    ranges = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"pages {ranges}" if len(numbers) > 1 else f"page {ranges}"
