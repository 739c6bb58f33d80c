"""What happened during a run, as diagnostics and as JSON."""

from typing import Any

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.records import Event
from pinder.flow.physical import SECONDS_PER_HOUR
from pinder.messages import EMPTY, Message, joined, msg, verbatim

_NODES_NAMED = 6
FOR_LONG_STEPS = msg("take shorter steps, or compare with --solver direct")


def node_list(event: Event) -> Message:
    """The row and column of an event's first few nodes, and how many there are if some are left out."""
    named = verbatim(", ".join(f"({row}, {column})" for row, column in event.nodes[:_NODES_NAMED]))
    if len(event.nodes) > _NODES_NAMED:
        return msg("{nodes}, ... ({count:,})", nodes=named, count=len(event.nodes))
    return named


def event_json(event: Event) -> dict[str, Any]:
    """`time` is in seconds, and `nodes` count from 1."""
    return {"kind": event.kind, "step": event.step, "time": event.time, "nodes": event.nodes, "amount": event.amount}


def describe_event(event: Event, deck: FlowDeck, solver: str) -> Diagnostic:
    """An error if the event stopped the run, and otherwise a warning. It points at the card to change, if one helps."""
    step = msg("step {step} (to {hours:.6g} hours)", step=event.step, hours=event.time / SECONDS_PER_HOUR)
    nodes = node_list(event)
    if event.kind == outcomes.NODE_DRY:
        message = msg(
            "{step}: drained to the base and left the aquifer: row and column {nodes}; "
            "the {volume:.4g} {unit}³ still held there left with it",
            step=step,
            nodes=nodes,
            volume=event.amount,
            unit=deck.length_unit,
        )
        return Diagnostic("warning", message, deck.file)
    if event.kind == outcomes.WELL_SHUT:
        message = msg("{step}: the well at row and column {nodes} ran dry and is shut", step=step, nodes=nodes)
        return _at_well(deck, event, "warning", message)
    if event.kind == outcomes.WELL_DRY:
        message = msg("{step}: the well at row and column {nodes} ran dry; the run stops", step=step, nodes=nodes)
        return _at_well(deck, event, "error", message, msg("--set dry-well=shut turns it off and goes on"))
    if event.kind == outcomes.OVERSHOT:
        message = msg(
            "{step}: IADI overshot the base of nodes that stay wet, so this step was solved directly", step=step
        )
        return Diagnostic("warning", message, deck.file, hint=msg("the original program may have failed here"))
    if event.kind == outcomes.LOOSE:
        return Diagnostic("warning", joined(": ", [step, loose_solution(event)]), deck.file)
    if event.kind == outcomes.LONG_STEP:
        return Diagnostic("warning", joined(" ", [step, long_step(event)]), deck.file, hint=FOR_LONG_STEPS)
    limits = f"ITMAX {deck.control['ITMAX']}, ERR {deck.control['ERR']:g}"
    failure, advice = describe_failure(event, solver, limits)
    message = joined(" ", [step, failure])
    if solver != "iadi" or event.kind == outcomes.DIVERGED:
        return Diagnostic("error", message, deck.file, hint=advice)
    return deck.at_control("error", "ITMAX", message, advice)


def loose_solution(event: Event) -> Message:
    """For a step that the direct solver settled less closely than it aims to."""
    return msg(
        "the direct solver left a head moving by {amount:.2g}, within the deck's tolerance but not its own",
        amount=event.amount,
    )


def long_step(event: Event) -> Message:
    """The rest of a sentence that names a step too long for ADI."""
    return msg("is longer than {seconds:.3g} s, beyond which ADI's heads can oscillate", seconds=event.amount)


def describe_failure(event: Event, solver: str, limits: str) -> tuple[Message, Message]:
    """What became of a step, as the rest of a sentence that names it, and what would help.

    `limits` has the deck's most iterations and its tolerance, under their card names.
    """
    moved = msg(
        "the head at row and column {nodes} still moved {amount:.3g}", nodes=node_list(event), amount=event.amount
    )
    if solver != "iadi":
        fault = moved if event.nodes else msg("the heads grew without bound")
        return msg("did not converge: {fault}; the run stops", fault=fault), msg("the equations may have no solution")
    if event.kind == outcomes.DIVERGED:
        advice = msg(
            "more iterations will not help; use --solver direct, or try more iteration parameters or shorter steps"
        )
        if event.nodes:
            return msg("diverges: the heads swing ever wider, and {moved}; the run stops", moved=moved), advice
        return msg("diverges: the heads swing ever wider; the run stops"), advice
    failure = msg(
        "did not converge: {moved} in the last iteration ({limits}); the run stops", moved=moved, limits=limits
    )
    if not event.iterations_needed:
        return failure, msg("many more iterations do not settle it either; use --solver direct")
    advice = msg(
        "it converges in {iterations:,}; raise the limit with --card ITMAX=, or use --solver direct",
        iterations=event.iterations_needed,
    )
    return failure, advice


def _at_well(deck: FlowDeck, event: Event, severity: Severity, message: Message, hint: Message = EMPTY) -> Diagnostic:
    row, column = event.nodes[0]
    index = (row - 1) * deck.shape[1] + (column - 1)
    return deck.at_node(severity, "PUMP", index, message, hint)
