"""Errors, warnings and notes that point at a file, a card and its columns."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from pinder.messages import EMPTY, Message, joined, msg, translate

Severity = Literal["error", "warning", "note"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_LONGEST_CARD_SHOWN = 160
SEVERITIES = {"error": msg("error"), "warning": msg("warning"), "note": msg("note")}


def printable(text: str) -> str:
    """Replace control characters one for one, so that a card cannot steer a terminal and columns stay put."""
    return _UNPRINTABLE.sub("?", text)


@dataclass(frozen=True)
class Diagnostic:
    """One finding. `card` is the line number in the file; `columns` count from 1 and include both ends."""

    severity: Severity
    message: Message
    file: str = ""
    card: int | None = None
    columns: tuple[int, int] | None = None
    text: str | None = None
    hint: Message = EMPTY

    @property
    def place(self) -> Message:
        """`file:card:first-last`, as far as those are known."""
        parts = [self.file] if self.file else []
        if self.card is not None:
            parts.append(str(self.card))
            if self.columns:
                parts.append("{}-{}".format(*self.columns))
        return joined(":", parts)

    @property
    def headline(self) -> Message:
        """Place, severity and message on one line."""
        severity = SEVERITIES.get(self.severity, self.severity)
        return joined(": ", [self.place or "pinder", severity, self.message]).changed(printable)

    def __str__(self) -> str:
        return self.shown("en")

    def shown(self, lang: str) -> str:
        """The headline, then the card with its columns underlined, and the hint."""
        lines = [self.headline.translated(lang)]
        gutter = " " * len(f"  {self.card or ''} ")
        hint = printable(translate(self.hint, lang))
        if self.text is not None:
            lines.append(f"  {self.card} | {printable(self.text[:_LONGEST_CARD_SHOWN])}".rstrip())
        underline = self._underline()
        if underline:
            lines.append(f"{gutter}| {underline} {hint}".rstrip())
        elif hint:
            lines.append(f"{gutter}= {hint}")
        return "\n".join(lines)

    def _underline(self) -> str:
        if self.text is None or not self.columns or self.columns[0] > _LONGEST_CARD_SHOWN:
            return ""
        first, last = self.columns
        width = min(last, _LONGEST_CARD_SHOWN) - first + 1
        return " " * (first - 1) + "^" * width

    def as_json(self) -> dict[str, Any]:
        """Always in English, since scripts read it."""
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


class LimitExceeded(DeckError):
    """Input that is refused for its size alone, and so may well be a deck."""


def refusal(message: Message, file: str = "", hint: Message = EMPTY) -> DeckError:
    """An error about a whole file or an option."""
    return DeckError([Diagnostic("error", message, file, hint=hint)])


def over_limit(message: Message, file: str = "", hint: Message = EMPTY) -> LimitExceeded:
    """As `refusal`, for a file that passes a limit on size."""
    return LimitExceeded([Diagnostic("error", message, file, hint=hint)])


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    """Warnings and notes do not count."""
    return any(finding.severity == "error" for finding in diagnostics)


def suggestion(word: str, known: Iterable[str]) -> Message:
    """A hint for an unknown word: the nearest known one, or else all of them."""
    by_upper = {name.upper(): name for name in known}
    nearest = difflib.get_close_matches(word[:40].upper(), by_upper, n=1)
    if nearest:
        return msg("did you mean {name}?", name=by_upper[nearest[0]])
    return msg("known: {names}", names=", ".join(by_upper.values()))
