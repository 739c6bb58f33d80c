"""Companion decks in a caller's hands: their edits, and options that do not bear on them."""

from copy import deepcopy
from dataclasses import fields
from typing import Any, TypeVar

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.history import History
from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.options import Options
from pinder.messages import EMPTY, Message, msg

Deck = TypeVar("Deck", bound=CompanionDeck)


def record(deck: CompanionDeck) -> None:
    """Note what the deck holds, before a caller is given it."""
    deck.script.history = History.starting_at(_parts(deck), deck.script.cards.sha256)


def snapshot(deck: Deck) -> Deck:
    """A copy that shares nothing that can be edited, and whose history names the edits."""
    script = deck.script
    constants = [script.cards, script.options, *(statement.keyword for statement in script.statements)]
    already_copied = {id(constant): constant for constant in constants}  # so deepcopy shares them
    copy = deepcopy(deck, already_copied)
    parts = _parts(copy)
    if edited := script.history.changes(parts):
        copy.script.history = script.history.moved_to(parts, edited)
        message = msg(
            "{names} edited in Python: the edits are not checked, and "
            "what was worked out from the cards when they were read is not worked out again",
            names=", ".join(sorted(edited)),
        )
        _warn(copy.script, message, msg("edit the file to be sure"))
    return copy


def warn_of_idle_options(deck: CompanionDeck, options: Options, takes_flow_options: bool) -> None:
    """`dialect`, `conventions` and `cards` bear only on a flow deck that is named, and `solver` only if that is run."""
    flow_options = {"dialect": options.dialect, "conventions": options.conventions, "cards": options.cards}
    idle = [] if takes_flow_options else [name for name, value in flow_options.items() if value]
    if options.solver != Options().solver and deck.kind not in ("study", "calibrate"):
        idle.append("solver")
    for name in idle:
        if "DECK" in deck.script and name != "solver":
            message = msg("{name}= has no effect on a {deck} that is already read", name=name, deck=deck.description)
        else:
            message = msg("{name}= has no effect on a {deck}", name=name, deck=deck.description)
        _warn(deck.script, message)


def _warn(script: Script, message: Message, hint: Message = EMPTY) -> None:
    script.findings.append(Diagnostic("warning", message, script.cards.file, hint=hint))


def _parts(deck: CompanionDeck) -> dict[str, Any]:
    """A study's flow deck keeps a history of its own."""
    parts = {part.name: getattr(deck, part.name) for part in fields(deck) if part.name != "flow"}
    statements = [(statement.given, statement.table.columns) for statement in deck.script.statements]
    return parts | {"script": statements}
