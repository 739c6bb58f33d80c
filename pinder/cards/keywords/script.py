"""A companion deck as read: its statements and tables, each value with its place."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pinder.cards.attachments import Attachment, beside
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, has_errors
from pinder.cards.history import History
from pinder.cards.keywords.grammar import Keyword
from pinder.cards.options import Options


@dataclass
class Table:
    """Numeric columns have NaN, and text columns an empty string, where a value is missing."""

    columns: dict[str, np.ndarray]
    file: str
    lines: list[int]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    @property
    def xy(self) -> np.ndarray:
        return np.column_stack([self["X"], self["Y"]])

    @property
    def names(self) -> list[str]:
        """The NAME column, where a row with none goes by its number."""
        return [name or str(number) for number, name in enumerate(self.columns.get("NAME", ()), 1)]


@dataclass
class Statement:
    """A keyword card. `given` has its values and options by name, and `places` their columns."""

    keyword: Keyword
    card: int
    given: dict[str, Any] = field(default_factory=dict)
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    table: Table = field(default_factory=lambda: Table({}, "", []))

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def __getitem__(self, name: str) -> Any:
        return self.given[name]

    def get(self, name: str, default: Any = None) -> Any:
        return self.given.get(name, default)


@dataclass
class Script:
    """Findings collect here, so that a deck's errors are shown together."""

    kind: str
    cards: Cards
    options: Options
    statements: list[Statement] = field(default_factory=list)
    found: list[Diagnostic] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    history: History = field(default_factory=History)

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
        """A keyword's statement; an empty one, placed on the deck's first card, if it has none."""
        return next(iter(self.all(keyword)), Statement(Keyword(keyword, ""), 0))

    def at(self, severity: Severity, statement: Statement, message: str, item: str = "", hint: str = "") -> Diagnostic:
        place = statement.places.get(item) or statement.places.get("")
        return self.cards.diagnose(severity, statement.card, message, place, hint)

    def error(self, statement: Statement, message: str, item: str = "", hint: str = "") -> None:
        self.found.append(self.at("error", statement, message, item, hint))

    def refusal(self, statement: Statement, message: str, item: str = "", hint: str = "") -> DeckError:
        """This error, after whatever was found before it."""
        return DeckError([*self.found, self.at("error", statement, message, item, hint)])

    def at_row(self, severity: Severity, table: Table, row: int, message: str, hint: str = "") -> Diagnostic:
        if table.file == self.cards.file:
            return self.cards.diagnose(severity, table.lines[row] - self.cards.first_number, message, hint=hint)
        return Diagnostic(severity, message, table.file, table.lines[row], hint=hint)

    def reject_rows(self, table: Table, where: np.ndarray, message: str, hint: str = "") -> None:
        """An error at the first row marked, if there is one."""
        if (rows := np.flatnonzero(where)).size:
            more = f" (and {rows.size - 1:,} more)" if rows.size > 1 else ""
            self.found.append(self.at_row("error", table, int(rows[0]), message + more, hint))

    def open(self, statement: Statement, item: str = "FILE") -> Attachment:
        try:
            self.attachments.append((self.options.opener or beside(self.cards.path))(statement[item]))
        except DeckError as error:
            reason = error.diagnostics[0]
            raise DeckError([self.at("error", statement, f"{reason.file}: {reason.message}", item)]) from None
        return self.attachments[-1]

    def stop_on_errors(self) -> None:
        if has_errors(self.found):
            raise DeckError(self.found)


@dataclass(frozen=True, eq=False)
class CompanionDeck:
    """Each kind adds the physical problem that its script describes."""

    script: Script

    @property
    def kind(self) -> str:
        return self.script.kind

    @property
    def description(self) -> str:
        return f"*{self.kind.upper()} deck"

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(self.script.found)
