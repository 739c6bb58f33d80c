"""Faults of a *MESH deck, named at their cards and rows."""

from collections.abc import Callable

import numpy as np

from pinder.cards.diagnostics import Severity
from pinder.cards.keywords.script import Script, Statement
from pinder.messages import EMPTY, Message, msg

MOST_NAMED = 5


def report_rows(
    script: Script,
    card: Statement,
    marked: np.ndarray,
    message: Message | Callable[[int], Message],
    column: str = "",
    hint: Message = EMPTY,
    severity: Severity = "error",
) -> None:
    """A finding at each of the first few rows marked, under `column` or else the whole row.

    `message` may be a function of the row's index.
    """
    rows = np.flatnonzero(marked).tolist()
    unnamed = len(rows) - MOST_NAMED
    columns = (column,) if column else tuple(card.table.sources)
    for count, row in enumerate(rows[:MOST_NAMED], 1):
        text = message(row) if callable(message) else message
        if count == MOST_NAMED and unnamed > 0:
            text = msg("{message} (and {count:,} more)", message=text, count=unnamed)
        script.findings.append(script.at_row(severity, card.table, row, text, hint, columns))


def either_card(script: Script, first: str, second: str) -> Statement:
    """The one of two keywords that the deck has. Raises DeckError if it has both, or neither."""
    cards = script.all(first, second)
    if not cards:
        raise script.refusal(script[first], msg("a *MESH deck needs {first} or {second}", first=first, second=second))
    if len(cards) > 1:
        raise script.refusal(cards[-1], msg("give {first} or {second}, not both", first=first, second=second))
    return cards[0]
