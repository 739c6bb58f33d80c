"""What happened during a run, as diagnostics and as JSON."""

from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.records import Event
from pinder.flow.physical import SECONDS_PER_HOUR

_NODES_NAMED = 6


def node_list(event: Event) -> str:
    named = ", ".join(f"({row}, {column})" for row, column in event.nodes[:_NODES_NAMED])
    return named + (f", ... ({len(event.nodes):,})" if len(event.nodes) > _NODES_NAMED else "")


def event_json(event: Event) -> dict[str, Any]:
    return {"kind": event.kind, "step": event.step, "time": event.time, "nodes": event.nodes, "amount": event.amount}


def describe_event(event: Event, deck: FlowDeck, solver: str) -> Diagnostic:
    when, nodes = f"step {event.step} (to {event.time / SECONDS_PER_HOUR:.6g} hours)", node_list(event)
    if event.kind == outcomes.NODE_DRY:
        message = f"{when}: drained to the base and left the aquifer: row and column {nodes}"
        return Diagnostic(
            "warning", f"{message}; the {event.amount:.4g} {deck.length_unit}³ still held there left with it", deck.file
        )
    if event.kind == outcomes.WELL_SHUT:
        return _at_well(deck, event, "warning", f"{when}: the well at row and column {nodes} ran dry and is shut")
    if event.kind == outcomes.WELL_DRY:
        stopped = _at_well(deck, event, "error", f"{when}: the well at row and column {nodes} ran dry; the run stops")
        return replace(stopped, hint="--set dry-well=shut turns it off and goes on")
    if event.kind == outcomes.OVERSHOT:
        message = f"{when}: IADI overshot the base of nodes that stay wet, so this step was solved directly"
        return Diagnostic("warning", message, deck.file, hint="the original program may have failed here")
    if event.kind == outcomes.DIVERGED:
        return Diagnostic("error", f"{when} did not converge: the heads grew without bound; the run stops", deck.file)
    message = f"{when} did not converge: the head at row and column {nodes} still moved {event.amount:.3g}"
    if solver == "direct":
        return Diagnostic("error", f"{message}; the run stops", deck.file)
    message += f" in the last iteration (ITMAX {deck.control['ITMAX']}, ERR {deck.control['ERR']:g}); the run stops"
    return deck.at_control("error", "ITMAX", message, "raise it with --card ITMAX=, or try --solver direct")


def _at_well(deck: FlowDeck, event: Event, severity: Severity, message: str) -> Diagnostic:
    row, column = event.nodes[0]
    return deck.at_node(severity, "PUMP", (row - 1) * deck.shape[1] + column - 1, message)
