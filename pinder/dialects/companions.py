"""Companion decks in a caller's hands: their edits, and options that do not bear on them."""

from copy import deepcopy
from dataclasses import fields
from typing import Any, TypeVar

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.history import History
from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options

Deck = TypeVar("Deck", bound=CompanionDeck)


def record(deck: CompanionDeck) -> None:
    """Note what the deck holds, before a caller is given it."""
    deck.script.history = History.starting_at(_parts(deck), deck.script.cards.sha256)


def snapshot(deck: Deck) -> Deck:
    """A copy that shares nothing that can be edited, and whose history names the edits."""
    script = deck.script
    constants = [script.cards, script.options, *(statement.keyword for statement in script.statements)]
    taken = deepcopy(deck, {id(constant): constant for constant in constants})
    parts = _parts(taken)
    if edited := script.history.changes(parts):
        taken.script.history = script.history.moved_to(parts, edited)
        message = (
            f"{', '.join(sorted(edited))} edited in Python: the edits are not checked, and "
            "what was worked out from the cards when they were read is not worked out again"
        )
        _warn(taken.script, message, "edit the file to be sure")
    return taken


def warn_of_idle_options(deck: CompanionDeck, options: Options, takes_flow_options: bool) -> None:
    """`dialect`, `conventions` and `cards` bear only on a flow deck that is named, and `solver` only if that is run."""
    flow_options = {"dialect": options.dialect, "conventions": options.conventions, "cards": options.cards}
    idle = [] if takes_flow_options else [name for name, value in flow_options.items() if value]
    if options.solver != Options().solver and deck.kind not in ("study", "calibrate"):
        idle.append("solver")
    for name in idle:
        reason = " that is already read" if "DECK" in deck.script and name != "solver" else ""
        _warn(deck.script, f"{name}= has no effect on a {deck.description}{reason}")


def _warn(script: Script, message: str, hint: str = "") -> None:
    script.findings.append(Diagnostic("warning", message, script.cards.file, hint=hint))


def _parts(deck: CompanionDeck) -> dict[str, Any]:
    """A study's flow deck keeps a history of its own."""
    parts = {part.name: getattr(deck, part.name) for part in fields(deck) if part.name != "flow"}
    statements = [(statement.given, statement.table.columns) for statement in deck.script.statements]
    return parts | {"script": statements}
