"""Errors, warnings and notes that point at a file, a card and its columns."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

Severity = Literal["error", "warning", "note"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_LONGEST_CARD_SHOWN = 160


def printable(text: str) -> str:
    """Replace control characters one for one, so that a card cannot steer a terminal and columns stay put."""
    return _UNPRINTABLE.sub("?", text)


@dataclass(frozen=True)
class Diagnostic:
    """One finding. `card` is the line number in the file; `columns` count from 1 and include both ends."""

    severity: Severity
    message: str
    file: str = ""
    card: int | None = None
    columns: tuple[int, int] | None = None
    text: str | None = None
    hint: str = ""

    @property
    def place(self) -> str:
        parts = [self.file] if self.file else []
        if self.card is not None:
            parts.append(str(self.card))
            if self.columns:
                parts.append("{}-{}".format(*self.columns))
        return ":".join(parts)

    @property
    def headline(self) -> str:
        """Place, severity and message on one line."""
        return printable(f"{self.place or 'pinder'}: {self.severity}: {self.message}")

    def __str__(self) -> str:
        lines = [self.headline]
        gutter = " " * len(f"  {self.card or ''} ")
        if self.text is not None:
            lines.append(f"  {self.card} | {printable(self.text[:_LONGEST_CARD_SHOWN])}".rstrip())
        if self.text is not None and self.columns and self.columns[0] <= _LONGEST_CARD_SHOWN:
            first, last = self.columns[0], min(self.columns[1], _LONGEST_CARD_SHOWN)
            lines.append(f"{gutter}| {' ' * (first - 1)}{'^' * (last - first + 1)} {printable(self.hint)}".rstrip())
        elif self.hint:
            lines.append(f"{gutter}= {printable(self.hint)}")
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        return {
            "severity": self.severity,
            "file": printable(self.file),
            "card": self.card,
            "columns": list(self.columns) if self.columns else None,
            "message": printable(self.message),
            "hint": printable(self.hint),
        }


class DeckError(Exception):
    """Input that cannot be used, with everything that was found wrong with it."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def refusal(message: str, file: str = "", hint: str = "") -> DeckError:
    """An error about a whole file or an option."""
    return DeckError([Diagnostic("error", message, file, hint=hint)])


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(found.severity == "error" for found in diagnostics)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint for an unknown word: the nearest known one, or else all of them."""
    by_upper = {name.upper(): name for name in known}
    nearest = difflib.get_close_matches(word[:40].upper(), by_upper, n=1)
    return f"did you mean {by_upper[nearest[0]]}?" if nearest else f"known: {', '.join(by_upper.values())}"


def counted(number: int, noun: str) -> str:
    """`1 card`, `2 cards`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
