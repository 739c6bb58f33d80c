"""The numbered nodes of a deck, the tables that refer to them, and faults named at their rows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import Severity
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tokens import tokens
from pinder.mesh.grammar import LARGEST_NODE_NUMBER
from pinder.mesh.numerics.geometry import repeated

_ROWS_NAMED = 5


def name_rows(
    script: Script,
    card: Statement,
    where: np.ndarray,
    message: Callable[[int], str],
    column: str = "",
    hint: str = "",
    severity: Severity = "error",
) -> None:
    """A finding at each of the first few rows marked, under `column` or else the whole row."""
    rows = np.flatnonzero(where).tolist()
    for count, row in enumerate(rows[:_ROWS_NAMED], 1):
        more = f" (and {len(rows) - count:,} more)" if count == _ROWS_NAMED < len(rows) else ""
        found = script.at_row(severity, card.table, row, message(row) + more, hint)
        if "FILE" not in card:
            words = tokens(script.cards.lines[card.table.lines[row] - script.cards.first_number])
            words = words[list(card.table.columns).index(column) :][:1] if column else words
            found = replace(found, columns=(words[0].columns[0], words[-1].columns[1]))
        script.found.append(found)


def one_of(script: Script, first: str, second: str) -> Statement:
    cards = script.all(first, second)
    if len(cards) != 1:
        message = f"give {first} or {second}, not both" if cards else f"a *MESH deck needs {first} or {second}"
        raise script.refusal(cards[-1] if cards else script[first], message)
    return cards[0]


class Nodes:
    """`xy` is in map units."""

    def __init__(self, script: Script) -> None:
        self.script, self.card = script, script["NODES"]
        table = self.card.table
        if len(table) < 3:
            raise script.refusal(self.card, "a mesh needs at least three nodes")
        too_large = table["NODE"] > LARGEST_NODE_NUMBER
        name_rows(script, self.card, too_large, lambda _: f"node numbers stop at {LARGEST_NODE_NUMBER:,}", "NODE")
        script.stop_on_errors()
        self.numbers, self.xy = table["NODE"].astype(int), table.xy
        self._order = np.argsort(self.numbers)
        self.name(repeated(self.numbers), "is given twice")
        self.name(repeated(table["X"] + 1j * table["Y"]), "is at the same place as an earlier node")
        script.stop_on_errors()

    def __len__(self) -> int:
        return len(self.numbers)

    def name(self, where: np.ndarray, fault: str, hint: str = "", severity: Severity = "error") -> None:
        name_rows(self.script, self.card, where, lambda row: f"node {self.numbers[row]} {fault}", "", hint, severity)

    def indices(self, card: Statement, column: str = "NODE") -> np.ndarray:
        """Of the nodes that a column names. An unknown number is an error, for the caller to stop on."""
        wanted = card.table[column]
        found = self._order[np.searchsorted(self.numbers[self._order], wanted).clip(max=len(self) - 1)]
        unknown = self.numbers[found] != wanted
        name_rows(self.script, card, unknown, lambda row: f"there is no node {wanted[row]:.10g}", column)
        return found

    def name_repeats(self, card: Statement, numbers: np.ndarray) -> None:
        message = f"is given twice under {card.keyword.name}"
        name_rows(self.script, card, repeated(numbers), lambda row: f"node {numbers[row]:.10g} {message}", "NODE")

    def values(self, keyword: str) -> np.ndarray:
        """A card's value at each node; NaN where it gives none."""
        card = self.script[keyword]
        values = np.full(len(self), card.get("VALUE", np.nan))
        if len(card.table):
            self.name_repeats(card, card.table["NODE"])
            values[self.indices(card)] = card.table[card.keyword.columns[1].name]
        return values

    def field(self, keyword: str, absent: float = np.nan) -> np.ndarray:
        """The same, from a card that must cover every node if it is there at all."""
        if keyword not in self.script:
            return np.full(len(self), absent)
        values = self.values(keyword)
        hint = f"a number after {keyword} serves every node that has no row"
        self.blame(self.script[keyword], np.isnan(values), f"{keyword} has no value for", hint=hint)
        return values

    def blame(self, card: Statement, where: np.ndarray, fault: str, item: str = "", hint: str = "") -> None:
        """An error at a keyword card, ending with the nodes marked."""
        if numbers := self.numbers[where].tolist():
            listed = ", ".join(map(str, numbers[:_ROWS_NAMED]))
            more = f" and {len(numbers) - _ROWS_NAMED:,} more" * (len(numbers) > _ROWS_NAMED)
            self.script.error(card, f"{fault} node{'s' * (len(numbers) > 1)} {listed}{more}", item, hint)
