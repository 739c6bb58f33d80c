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
from pinder.cards.tables.table import Source, Table
from pinder.cards.tables.timeline import Timeline
from pinder.messages import EMPTY, Message, joined, msg, plural

__all__ = ["CompanionDeck", "Script", "Statement", "Table"]


@dataclass
class Statement:
    """A keyword card. `card[name]` and `card.get(name)` give a value or option, or else the grammar's default.

    card     its index among the deck's cards, from 0
    given    the values and options that are on it, by name; `name in card` looks here
    places   the first and last column of each; those of the keyword itself are under ""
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
        """`default` serves only if the grammar has none."""
        return self.given.get(name, self.keyword.defaults.get(name, default))


@dataclass
class Script:
    """A deck's statements, in order. Findings collect here, so that its errors are shown together.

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
        """The deck's own file and those that it names."""
        paths = [self.cards.path, *(attachment.path for attachment in self.attachments)]
        return [path for path in paths if path]

    def all(self, *keywords: str) -> list[Statement]:
        """Every statement of these keywords, in the deck's order."""
        return [statement for statement in self.statements if statement.keyword.name in keywords]

    def __contains__(self, keyword: str) -> bool:
        return bool(self.all(keyword))

    def __getitem__(self, keyword: str) -> Statement:
        """A keyword's statement; one with only the defaults, placed on the deck's first card, if it has none."""
        statements = self.all(keyword)
        if statements:
            return statements[0]
        return Statement(self.keywords.get(keyword, Keyword(keyword, EMPTY)), 0)

    def at(
        self, severity: Severity, statement: Statement, message: Message, item: str = "", hint: Message = EMPTY
    ) -> Diagnostic:
        """A finding that underlines the value or option `item`, or else the keyword. It is not yet in `findings`."""
        place = statement.places.get(item) or statement.places.get("")
        return self.cards.diagnose(severity, statement.card, message, place, hint)

    def error(self, statement: Statement, message: Message, item: str = "", hint: Message = EMPTY) -> None:
        """Records an error and carries on; `stop_on_errors` raises it later."""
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
            raise self.refusal(statement, unfit.about(item), item, unfit.hint) from None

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
        sources = _sources_meant(table, message, columns)
        line = table.lines[row]
        if table.file != self.cards.file:
            return Diagnostic(severity, _with_columns(message, sources), table.file, line, hint=hint)
        finding = self.cards.diagnose(severity, line - self.cards.first_number, message, hint=hint)
        return _with_underline(finding, sources)

    def reject_rows(
        self, table: Table, where: np.ndarray, message: Message, hint: Message = EMPTY, columns: tuple[str, ...] = ()
    ) -> None:
        """An error at the first row marked, if there is one."""
        rows = np.flatnonzero(where)
        if not rows.size:
            return
        if rows.size > 1:
            message = msg("{message} (and {count:,} more)", message=message, count=rows.size - 1)
        self.findings.append(self.at_row("error", table, int(rows[0]), message, hint, columns))

    def open(self, statement: Statement, item: str = "FILE") -> Attachment:
        """The file that an option names, relative to the deck. Raises DeckError, at that option, if it cannot be read."""
        opener = self.options.opener or beside(self.cards.path)
        try:
            attachment = opener(statement[item])
        except DeckError as error:
            reason = error.diagnostics[0]
            message = joined(": ", [reason.file, reason.message])
            raise DeckError([self.at("error", statement, message, item)]) from None
        self.attachments.append(attachment)
        return attachment

    def stop_on_errors(self) -> None:
        """Raises DeckError with every finding so far, if any is an error."""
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
        return msg("*{kind} deck", kind=self.kind.upper())

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(self.script.findings)


def _sources_meant(table: Table, message: str, columns: tuple[str, ...]) -> list[Source]:
    """Column names are the same in every language, so the English message serves to find them."""
    words = message.replace(",", " ").split()
    names = columns or [name for name in table.sources if name in words]
    sources = [table.sources[name] for name in names if name in table.sources]
    return sources or list(table.sources.values())


def _with_columns(message: Message, sources: list[Source]) -> Message:
    if not sources:
        return message
    labels = joined(", ", [source.label for source in sources])
    return plural(
        "{message} (column {labels})", "{message} (columns {labels})", len(sources), message=message, labels=labels
    )


def _with_underline(finding: Diagnostic, sources: list[Source]) -> Diagnostic:
    """Under these values of a row on a card, or under the whole row if it stops short of them."""
    values = row_tokens(finding.text or "")
    meant = [values[source.number - 1] for source in sources if source.number <= len(values)]
    spans = sorted(value.columns for value in meant or values)
    if not spans:
        return finding
    return replace(finding, columns=(spans[0][0], spans[-1][1]))
