"""The numbered nodes of a deck, and the tables that refer to them."""

import numpy as np

from pinder.cards.diagnostics import Severity
from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.findings import MOST_NAMED, report_rows
from pinder.mesh.grammar import LARGEST_NODE_NUMBER
from pinder.mesh.numerics.geometry import place_keys, repeated
from pinder.mesh.numerics.refinement import Refinement
from pinder.messages import EMPTY, Message, msg, plural


class Nodes:
    """`xy` is in map units. The first `given` nodes are the rows of NODES, and a `refinement` adds the rest."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self.card = script["NODES"]
        table = self.card.table
        if len(table) < 3:
            raise script.refusal(self.card, msg("a mesh needs at least three nodes"))
        message = msg("node numbers stop at {limit:,}", limit=LARGEST_NODE_NUMBER)
        report_rows(script, self.card, table["NODE"] > LARGEST_NODE_NUMBER, message, "NODE")
        script.stop_on_errors()
        self.numbers = table["NODE"].astype(int)
        self.xy = table.xy
        self.given = len(table)
        self.refinement: Refinement | None = None
        self._by_number = np.argsort(self.numbers)
        self.report(repeated(self.numbers), msg("node {node} is given twice"))
        self.report(repeated(place_keys(self.xy)), msg("node {node} is at the same place as an earlier node"))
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

    def indices(self, card: Statement, column: str = "NODE") -> np.ndarray:
        """Of the nodes that a column names. An unknown number is an error, for the caller to stop on."""
        wanted = card.table[column]
        ranks = np.searchsorted(self.numbers[self._by_number], wanted)
        indices = self._by_number[ranks.clip(max=self.given - 1)]

        def describe(row: int) -> Message:
            return msg("there is no node {node:.10g}", node=wanted[row])

        report_rows(self.script, card, self.numbers[indices] != wanted, describe, column)
        return indices

    def fixed_heads(self) -> np.ndarray:
        """NaN where the head is free."""
        heads = self._given_values("FIXED")
        return self.refinement.along_sides(heads) if self.refinement else heads

    def field(self, keyword: str, absent: float = np.nan) -> np.ndarray:
        """A value at each node, from a card that must cover every given node if it is there at all."""
        if keyword not in self.script:
            return np.full(len(self), absent)
        card = self.script[keyword]
        values = self._given_values(keyword)
        is_lacking = np.isnan(values)
        if is_lacking.any():
            message = msg("{keyword} has no value for {nodes}", keyword=keyword, nodes=self.listed(is_lacking))
            hint = msg("a number after {keyword} serves every node that has no row", keyword=keyword)
            self.script.error(card, message, hint=hint)
        if self.refinement is None:
            return values
        interpolated = self.refinement.everywhere(values)
        if np.isnan(interpolated).any() and not is_lacking.any():
            self.script.error(card, msg("the given nodes make triangles too long and thin to interpolate on"))
        return interpolated

    def report(
        self, marked: np.ndarray, template: Message, hint: Message = EMPTY, severity: Severity = "error"
    ) -> None:
        """A finding at the row of each given node that is marked. Its number fills the template's `{node}`."""

        def describe(row: int) -> Message:
            return template.filled(node=self.numbers[row])

        report_rows(self.script, self.card, marked[: self.given], describe, hint=hint, severity=severity)

    def report_repeats(self, card: Statement, numbers: np.ndarray) -> None:
        """An error at each row of a card whose node number has come before."""

        def describe(row: int) -> Message:
            return msg("node {node:.10g} is given twice under {keyword}", node=numbers[row], keyword=card.keyword.name)

        report_rows(self.script, card, repeated(numbers), describe, "NODE")

    def listed(self, marked: np.ndarray) -> Message:
        """The marked nodes for a sentence: `node 4`, or `nodes 1, 2, 3, 4, 5 and 7 more`."""
        numbers = self.numbers[np.flatnonzero(marked)]
        named = ", ".join(map(str, numbers[:MOST_NAMED]))
        if len(numbers) > MOST_NAMED:
            return msg("nodes {numbers} and {count:,} more", numbers=named, count=len(numbers) - MOST_NAMED)
        return plural("node {numbers}", "nodes {numbers}", len(numbers), numbers=named)

    def _given_values(self, keyword: str) -> np.ndarray:
        card = self.script[keyword]
        values = np.full(self.given, card.get("VALUE", np.nan))
        if len(card.table):
            _, value_column = card.keyword.columns
            self.report_repeats(card, card.table["NODE"])
            values[self.indices(card)] = card.table[value_column.name]
        return values
