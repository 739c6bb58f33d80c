"""What happened during a run, as diagnostics and as JSON."""

from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.records import Event
from pinder.flow.physical import SECONDS_PER_HOUR

_NODES_NAMED = 6
FOR_LONG_STEPS = "take shorter steps, or compare with --solver direct"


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
    if event.kind == outcomes.LOOSE:
        return Diagnostic("warning", f"{when}: {loose_solution(event)}", deck.file)
    if event.kind == outcomes.LONG_STEP:
        return Diagnostic("warning", f"{when} {long_step(event)}", deck.file, hint=FOR_LONG_STEPS)
    closure = f"ITMAX {deck.control['ITMAX']}, ERR {deck.control['ERR']:g}"
    message, advice = describe_failure(event, solver, closure)
    if solver != "iadi" or event.kind == outcomes.DIVERGED:
        return Diagnostic("error", f"{when} {message}", deck.file, hint=advice)
    return deck.at_control("error", "ITMAX", f"{when} {message}", advice)


def loose_solution(event: Event) -> str:
    return f"the direct solver left a head moving by {event.amount:.2g}, within the deck's tolerance but not its own"


def long_step(event: Event) -> str:
    return f"is longer than {event.amount:.3g} s, beyond which ADI's heads can oscillate"


def describe_failure(event: Event, solver: str, closure: str) -> tuple[str, str]:
    """What became of a step, as the rest of a sentence that names it, and what would help."""
    moved = f"the head at row and column {node_list(event)} still moved {event.amount:.3g}"
    if solver != "iadi":
        fault = moved if event.nodes else "the heads grew without bound"
        return f"did not converge: {fault}; the run stops", "the equations may have no solution"
    if event.kind == outcomes.DIVERGED:
        advice = "more iterations will not help; use --solver direct, or try more iteration parameters or shorter steps"
        return f"diverges: the heads swing ever wider{f', and {moved}' if event.nodes else ''}; the run stops", advice
    advice = "many more iterations do not settle it either; use --solver direct"
    if event.iterations_needed:
        advice = (
            f"it converges in {event.iterations_needed:,}; raise the limit with --card ITMAX=, or use --solver direct"
        )
    return f"did not converge: {moved} in the last iteration ({closure}); the run stops", advice


def _at_well(deck: FlowDeck, event: Event, severity: Severity, message: str) -> Diagnostic:
    row, column = event.nodes[0]
    return deck.at_node(severity, "PUMP", (row - 1) * deck.shape[1] + column - 1, message)
