"""A scan as it was read: its text, its doubts, and the way back from the text to the paper."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.messages import Message, msg, plural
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
        """The number of doubtful characters on all the pages."""
        return sum(len(page.doubts) for page in self.pages)

    @property
    def skipped(self) -> dict[Message, Message]:
        """Each reason for skipping, with its pages in words."""
        by_reason: dict[Message, list[PageText]] = {}
        for page in self.pages:
            if page.skipped:
                by_reason.setdefault(page.skipped, []).append(page)
        return {reason: _named(pages) for reason, pages in by_reason.items()}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Skipped pages, marks that were left out, and the count of doubts."""
        notes = []
        for reason, pages in self.skipped.items():
            message = msg("{pages} skipped: {reason}", pages=pages, reason=reason)
            notes.append(Diagnostic("note", message, self.file))
        marked = [page for page in self.pages if page.marks]
        if marked:
            message = plural(
                "{count:,} mark left out, such as handwriting, blots or other type, on {pages}",
                "{count:,} marks left out, such as handwriting, blots or other type, on {pages}",
                sum(len(page.marks) for page in marked),
                pages=_named(marked),
            )
            notes.append(Diagnostic("note", message, self.file))
        if self.doubts:
            message = plural(
                "{count:,} doubtful character read as ?, on {lines}",
                "{count:,} doubtful characters read as ?, on {lines}",
                self.doubt_count,
                lines=plural("{count:,} line", "{count:,} lines", len(self.doubts)),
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


def _named(pages: list[PageText]) -> Message:
    """`page 3`, or `pages 1-4, 9`."""
    runs: list[list[int]] = []
    for page in pages:
        if runs and page.number == runs[-1][-1] + 1:
            runs[-1].append(page.number)
        else:
            runs.append([page.number])
    ranges = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return plural("page {numbers}", "pages {numbers}", len(pages), numbers=", ".join(ranges))
