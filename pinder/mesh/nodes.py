"""The numbered nodes of a deck, the tables that refer to them, and faults named at their rows."""

from collections.abc import Callable

import numpy as np

from pinder.cards.diagnostics import Severity
from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.grammar import LARGEST_NODE_NUMBER
from pinder.mesh.numerics.geometry import repeated
from pinder.mesh.numerics.refinement import Refinement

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
        columns = (column,) if column else tuple(card.table.sources)
        script.findings.append(script.at_row(severity, card.table, row, message(row) + more, hint, columns))


def one_of(script: Script, first: str, second: str) -> Statement:
    cards = script.all(first, second)
    if len(cards) != 1:
        message = f"give {first} or {second}, not both" if cards else f"a *MESH deck needs {first} or {second}"
        raise script.refusal(cards[-1] if cards else script[first], message)
    return cards[0]


class Nodes:
    """`xy` is in map units. The first `given` nodes are the rows of NODES, and a `refinement` adds the rest."""

    def __init__(self, script: Script) -> None:
        self.script, self.card = script, script["NODES"]
        table = self.card.table
        if len(table) < 3:
            raise script.refusal(self.card, "a mesh needs at least three nodes")
        too_large = table["NODE"] > LARGEST_NODE_NUMBER
        name_rows(script, self.card, too_large, lambda _: f"node numbers stop at {LARGEST_NODE_NUMBER:,}", "NODE")
        script.stop_on_errors()
        self.numbers, self.xy = table["NODE"].astype(int), table.xy
        self.given = len(table)
        self.refinement: Refinement | None = None
        self._order = np.argsort(self.numbers)
        self.name(repeated(self.numbers), "is given twice")
        self.name(repeated(table["X"] + 1j * table["Y"]), "is at the same place as an earlier node")
        script.stop_on_errors()

    def __len__(self) -> int:
        return len(self.numbers)

    def add(self, xy: np.ndarray, refinement: Refinement) -> None:
        """Number these nodes after the given ones. No card can name them."""
        self.numbers = np.append(self.numbers, self.numbers.max() + 1 + np.arange(len(xy)))
        self.xy = np.vstack([self.xy, xy])
        self.refinement = refinement

    def between(self, start: int, end: int) -> list[int]:
        """The nodes added on the boundary from one given node to the next."""
        return self.refinement.between(start, end) if self.refinement else []

    def name(self, where: np.ndarray, fault: str, hint: str = "", severity: Severity = "error") -> None:
        where = where[: self.given]
        name_rows(self.script, self.card, where, lambda row: f"node {self.numbers[row]} {fault}", "", hint, severity)

    def indices(self, card: Statement, column: str = "NODE") -> np.ndarray:
        """Of the nodes that a column names. An unknown number is an error, for the caller to stop on."""
        wanted = card.table[column]
        found = self._order[np.searchsorted(self.numbers[self._order], wanted).clip(max=self.given - 1)]
        unknown = self.numbers[found] != wanted
        name_rows(self.script, card, unknown, lambda row: f"there is no node {wanted[row]:.10g}", column)
        return found

    def name_repeats(self, card: Statement, numbers: np.ndarray) -> None:
        message = f"is given twice under {card.keyword.name}"
        name_rows(self.script, card, repeated(numbers), lambda row: f"node {numbers[row]:.10g} {message}", "NODE")

    def fixed_heads(self) -> np.ndarray:
        """NaN where the head is free."""
        heads = self._given_values("FIXED")
        return self.refinement.along_sides(heads) if self.refinement else heads

    def _given_values(self, keyword: str) -> np.ndarray:
        card = self.script[keyword]
        values = np.full(self.given, card.get("VALUE", np.nan))
        if len(card.table):
            self.name_repeats(card, card.table["NODE"])
            values[self.indices(card)] = card.table[card.keyword.columns[1].name]
        return values

    def field(self, keyword: str, absent: float = np.nan) -> np.ndarray:
        """A value at each node, from a card that must cover every given node if it is there at all."""
        if keyword not in self.script:
            return np.full(len(self), absent)
        values = self._given_values(keyword)
        hint = f"a number after {keyword} serves every node that has no row"
        self.blame(self.script[keyword], np.isnan(values), f"{keyword} has no value for", hint=hint)
        if self.refinement is None:
            return values
        spread = self.refinement.everywhere(values)
        if np.isnan(spread).any() and not np.isnan(values).any():
            self.script.error(
                self.script[keyword], "the given nodes make triangles too long and thin to interpolate on"
            )
        return spread

    def blame(self, card: Statement, where: np.ndarray, fault: str, item: str = "", hint: str = "") -> None:
        """An error at a keyword card, ending with the nodes marked."""
        if numbers := self.numbers[np.flatnonzero(where)].tolist():
            listed = ", ".join(map(str, numbers[:_ROWS_NAMED]))
            more = f" and {len(numbers) - _ROWS_NAMED:,} more" * (len(numbers) > _ROWS_NAMED)
            self.script.error(card, f"{fault} node{'s' * (len(numbers) > 1)} {listed}{more}", item, hint)
