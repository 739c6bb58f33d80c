"""One deck's cards, as text for messages and as a byte matrix for reading whole arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.messages import EMPTY, Message

CARD_WIDTH = 80
BLANK = ord(" ")


@dataclass(frozen=True, eq=False)
class Cards:
    """The cards of one deck. Indices count from 0 within the deck; messages give the line in the file.

    `page_breaks` has the numbers of the blank lines that may be no cards, such as those that held only a form feed.
    """

    lines: list[str]
    file: str = ""
    name: str = "deck"
    first_number: int = 1
    sha256: str = ""
    path: Path | None = None
    notes: tuple[Diagnostic, ...] = ()
    page_breaks: tuple[int, ...] = ()
    is_from_tape: bool = False
    is_from_scan: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def image(self) -> np.ndarray:
        """Columns 1 to 80 as ASCII, one row a card. Any other character is a `?`, which no number holds."""
        one_card = f"%-{CARD_WIDTH}.{CARD_WIDTH}s"  # pads or cuts to the width
        text = (one_card * len(self.lines)) % tuple(self.lines)
        return np.frombuffer(text.encode("ascii", "replace"), np.uint8).reshape(-1, CARD_WIDTH)

    @cached_property
    def punched_count(self) -> int:
        """The number of cards up to the last that is not blank."""
        count = len(self.lines)
        while count and not self.lines[count - 1][:CARD_WIDTH].strip(" "):
            count -= 1
        return count

    def part(self, start: int, stop: int) -> "Cards":
        """The cards from `start` up to `stop`, which keep their numbers in the file."""
        if (start, stop) == (0, len(self)):
            return self
        return replace(self, lines=self.lines[start:stop], first_number=self.number(start))

    def noting(self, *notes: Diagnostic) -> "Cards":
        """The same cards, with more said of them."""
        return replace(self, notes=(*self.notes, *notes))

    def block(self, start: int, count: int) -> np.ndarray:
        """Images of `count` cards from `start`; those outside the deck are blank."""
        if start >= 0 and start + count <= len(self.lines):
            return self.image[start : start + count]
        block = np.full((count, CARD_WIDTH), BLANK, np.uint8)
        present = self.image[max(start, 0) : max(start + count, 0)]
        blanks_before = max(-start, 0)
        block[blanks_before : blanks_before + len(present)] = present
        return block

    def text(self, index: int, columns: tuple[int, int] = (1, CARD_WIDTH)) -> str:
        """What is punched in some columns, padded with blanks."""
        line = self.lines[index] if 0 <= index < len(self.lines) else ""
        first, last = columns
        return line.ljust(last)[first - 1 : last]

    def number(self, index: int) -> int:
        """The card's line in the file, counted from 1."""
        return self.first_number + int(index)

    def diagnose(
        self,
        severity: Severity,
        index: int,
        message: Message,
        columns: tuple[int, int] | None = None,
        hint: Message = EMPTY,
    ) -> Diagnostic:
        """A finding that shows the card, with `columns` underlined."""
        text = self.lines[index] if 0 <= index < len(self) else None
        return Diagnostic(severity, message, self.file, self.number(index), columns, text, hint)
