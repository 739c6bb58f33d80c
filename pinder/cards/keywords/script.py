"""A companion deck as read: its statements and tables, each value with its place.

`Table`, in `pinder.cards.tables.table`, says what a table gives back.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from pinder.cards.attachments import Attachment, beside
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, has_errors
from pinder.cards.history import History
from pinder.cards.keywords.grammar import Keyword, Unfit
from pinder.cards.keywords.tokens import row_tokens
from pinder.cards.options import Options
from pinder.cards.tables.projection import Projection
from pinder.cards.tables.table import Table
from pinder.cards.tables.timeline import Timeline
from pinder.messages import EMPTY, Message

__all__ = ["CompanionDeck", "Script", "Statement", "Table"]


@dataclass
class Statement:
    """A keyword card. `given` has its values and options by name, and `places` their columns.

    `card[name]` and `card.get(name)` fall back on the grammar's default; `name in card` says whether it was given.
    """

    keyword: Keyword
    card: int
    given: dict[str, Any] = field(default_factory=dict)
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    table: Table = field(default_factory=lambda: Table({}, "", []))

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def __getitem__(self, name: str) -> Any:
        return self.given[name] if name in self.given else self.keyword.defaults[name]

    def get(self, name: str, default: Any = None) -> Any:
        return self.given.get(name, self.keyword.defaults.get(name, default))


@dataclass
class Script:
    """Findings collect here, so that a deck's errors are shown together.

    `projection` is that of the tables in degrees, or else the one that a `CRS=` names.
    """

    kind: str
    cards: Cards
    options: Options
    statements: list[Statement] = field(default_factory=list)
    findings: list[Diagnostic] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    history: History = field(default_factory=History)
    keywords: dict[str, Keyword] = field(default_factory=dict)
    projection: Projection | None = None

    @property
    def found(self) -> list[Diagnostic]:
        """The name that version 0.1.0 gave to `findings`."""
        return self.findings

    @property
    def title(self) -> list[str]:
        return [statement.get("TEXT", "") for statement in self.all("TITLE")]

    @property
    def inputs(self) -> list[Path]:
        return [path for path in (self.cards.path, *(each.path for each in self.attachments)) if path]

    def all(self, *keywords: str) -> list[Statement]:
        return [statement for statement in self.statements if statement.keyword.name in keywords]

    def __contains__(self, keyword: str) -> bool:
        return bool(self.all(keyword))

    def __getitem__(self, keyword: str) -> Statement:
        """A keyword's statement; one with only the defaults, placed on the deck's first card, if it has none."""
        return next(iter(self.all(keyword)), Statement(self.keywords.get(keyword, Keyword(keyword, "")), 0))

    def at(
        self, severity: Severity, statement: Statement, message: Message, item: str = "", hint: Message = EMPTY
    ) -> Diagnostic:
        place = statement.places.get(item) or statement.places.get("")
        return self.cards.diagnose(severity, statement.card, message, place, hint)

    def error(self, statement: Statement, message: Message, item: str = "", hint: Message = EMPTY) -> None:
        self.findings.append(self.at("error", statement, message, item, hint))

    def refusal(self, statement: Statement, message: Message, item: str = "", hint: Message = EMPTY) -> DeckError:
        """This error, after whatever was found before it."""
        return DeckError([*self.findings, self.at("error", statement, message, item, hint)])

    def time(self, statement: Statement, item: str, timeline: Timeline, default: Any = None) -> Any:
        """A `dated` value or option as a number on a table's timeline. Raises DeckError if it has no place there."""
        given = statement.get(item)
        try:
            return default if given is None else timeline.count(given)
        except Unfit as unfit:
            raise self.refusal(statement, f"{item} {unfit.message}", item, unfit.hint) from None

    def at_row(
        self,
        severity: Severity,
        table: Table,
        row: int,
        message: Message,
        hint: Message = EMPTY,
        columns: tuple[str, ...] = (),
    ) -> Diagnostic:
        """A finding about the named `columns` of a row; by default those that the message names, or else all.

        On a card they are underlined. For a file, the message ends with their numbers and headings.
        """
        names = columns or [name for name in table.sources if name in message.replace(",", " ").split()]
        sources = [table.sources[name] for name in names if name in table.sources] or list(table.sources.values())
        if table.file != self.cards.file:
            cells = [f'{source.number} "{source.heading}"'.removesuffix(' ""') for source in sources]
            where = f" (column{'s' * (len(cells) > 1)} {', '.join(cells)})" if cells else ""
            return Diagnostic(severity, message + where, table.file, table.lines[row], hint=hint)
        finding = self.cards.diagnose(severity, table.lines[row] - self.cards.first_number, message, hint=hint)
        words = row_tokens(finding.text or "")
        words = [words[source.number - 1] for source in sources if source.number <= len(words)] or words
        spans = [word.columns for word in words]
        return replace(finding, columns=(min(spans)[0], max(spans)[1])) if spans else finding

    def reject_rows(
        self, table: Table, where: np.ndarray, message: Message, hint: Message = EMPTY, columns: tuple[str, ...] = ()
    ) -> None:
        """An error at the first row marked, if there is one."""
        if (rows := np.flatnonzero(where)).size:
            more = f" (and {rows.size - 1:,} more)" if rows.size > 1 else ""
            self.findings.append(self.at_row("error", table, int(rows[0]), message + more, hint, columns))

    def open(self, statement: Statement, item: str = "FILE") -> Attachment:
        try:
            self.attachments.append((self.options.opener or beside(self.cards.path))(statement[item]))
        except DeckError as error:
            reason = error.diagnostics[0]
            raise DeckError([self.at("error", statement, f"{reason.file}: {reason.message}", item)]) from None
        return self.attachments[-1]

    def stop_on_errors(self) -> None:
        if has_errors(self.findings):
            raise DeckError(self.findings)


@dataclass(frozen=True, eq=False)
class CompanionDeck:
    """Each kind adds the physical problem that its script describes."""

    script: Script

    @property
    def kind(self) -> str:
        return self.script.kind

    @property
    def description(self) -> Message:
        return f"*{self.kind.upper()} deck"

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(self.script.findings)
