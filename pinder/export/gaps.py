"""What does not carry over exactly from a problem to its MODFLOW 6 model."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pinder.cards.diagnostics import Diagnostic, Severity, printable
from pinder.cards.units import LENGTH_NAMES
from pinder.export.bed import boundaries
from pinder.export.layer import Layer, build_layer
from pinder.export.mf6 import BUDGET_FILE, HEAD_FILE
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.model import unanchored
from pinder.flow.numerics.outcomes import (
    COMPLETED,
    NODE_DRY,
    NODE_EMPTIED,
    NOT_CONVERGED,
    WELL_DRY,
    WELL_SHUT,
)
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.run import Run
from pinder.messages import Message, msg, plural
from pinder.version import __version__

_Gap = tuple[Severity, Message]
_TEXT_WIDTH = 100
_EVENTS = {
    NODE_DRY: msg("a node drained at step {step} of pinder's run; MODFLOW's heads may differ from there on"),
    WELL_SHUT: msg("a well was shut at step {step} of pinder's run; MODFLOW's heads may differ from there on"),
    NODE_EMPTIED: msg("a cell was emptied at step {step} of pinder's run; MODFLOW's heads may differ from there on"),
}
_EARLY_STOPS = {NOT_CONVERGED: msg("not-converged"), WELL_DRY: msg("well-dry")}


def find_gaps(problem: Problem, run: Run | None = None) -> list[Diagnostic]:
    """Warnings where the heads are likely to differ, and notes on the rest. A run shows which risks came true."""
    layer = build_layer(problem.model)
    gaps = [
        *_in_method(problem),
        *_in_layer(layer),
        *_in_drying(problem, layer),
        *_in_storage(problem, layer),
        *_in_leakage(problem, layer),
    ]
    if run is not None:
        gaps += _in_run(run, layer)
    return [Diagnostic(severity, message, problem.source) for severity, message in gaps]


def gaps_text(deck: AnyFlowDeck, problem: Problem, gaps: Sequence[Diagnostic]) -> str:
    """The page that stays with the model. Like MODFLOW's own files, it is always in English."""
    name = deck.cards.name if deck.cards else "a deck"
    settings = f"Conventions: {_assignments(deck.conventions_in_force)}."
    if deck.overrides:
        settings += f" Overridden: {_assignments(deck.overrides)}."
    paragraphs = [
        f"MODFLOW 6 model of {name}, written by pinder {__version__}.",
        *(line.strip() for line in deck.title if line.strip()),
        f"Run mf6 in this folder. Stress period n is the deck's step n; {HEAD_FILE} and {BUDGET_FILE} hold the printed "
        f"steps. Time is in seconds, and lengths are in {LENGTH_NAMES[problem.length_unit]}.",
        settings,
        "What does not carry over exactly:",
        *(f"{gap.severity}: {gap.message}." for gap in gaps),
    ]
    wrapped = [textwrap.fill(printable(text), _TEXT_WIDTH, break_on_hyphens=False) for text in paragraphs]
    return "\n\n".join(wrapped) + "\n"


def _assignments(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value}" for name, value in values.items())


def _in_method(problem: Problem) -> Iterator[_Gap]:
    message = msg("MODFLOW 6 converges each step and ignores ERR, or TOL, and ITMAX; compare it with --solver direct")
    yield "note", message
    start = problem.schedule.start
    if start:
        yield "note", msg("MODFLOW's clock starts at zero: add SUM, {start:.11g} s, to its times", start=start)
    if problem.carried.volumes.any():
        yield "note", msg("MODFLOW's budget starts at zero, without the volumes that the deck carries in")


def _in_layer(layer: Layer) -> Iterator[_Gap]:
    if not layer.convertible:
        message = msg("the deck gives T alone, so MODFLOW's layer is 1 thick with K = T; its elevations mean nothing")
        yield "note", message
    if layer.topless.any():
        message = plural(
            "MODFLOW needs a top at {count:,} node with none; it is {top:.10g}, and has no effect on heads below it",
            "MODFLOW needs a top at {count:,} nodes with none; it is {top:.10g}, and has no effect on heads below it",
            int(layer.topless.sum()),
            top=layer.top[layer.topless][0],
        )
        yield "note", message


def _in_drying(problem: Problem, layer: Layer) -> Iterator[_Gap]:
    model = problem.model
    if model.pore_depth is not None and model.confined_storage.any():
        message = msg("a cell that loses all its pore volume becomes a head of zero in pinder, and goes on in MODFLOW")
        yield "note", message
    if not layer.convertible:
        return
    message = msg(
        "a node that drains leaves both models for good, but not always at the same step or with the same water"
    )
    yield "note", message
    is_ever_pumped = np.any([period.pumping > 0 for period in problem.periods], axis=0)
    wells = model.free & is_ever_pumped
    if (wells & layer.active).any():
        if problem.shut_dry_wells:
            message = msg(
                "if a well drains its node, MODFLOW drops the node and goes on, where pinder shuts the well and keeps the node"
            )
        else:
            message = msg("if a well drains its node, MODFLOW drops the node and goes on, where pinder stops")
        yield "note", message
    if (wells & ~layer.active).any() and not problem.shut_dry_wells:
        yield "warning", msg("a well's node starts dry: MODFLOW runs without that well, where pinder stops")


def _in_storage(problem: Problem, layer: Layer) -> Iterator[_Gap]:
    model = problem.model
    free = layer.active & model.free
    fixed = layer.active & ~model.free
    can_switch = free & ~layer.topless & (model.confined_storage != model.specific_yield)
    if not problem.split_storage and can_switch.any():
        yield "warning", msg("MODFLOW has no storage-switch=start: heads differ once one of them crosses its top")
    has_storage = model.storage_at(model.initial_head) > 0
    if unanchored(free, fixed, has_storage | model.leaky).any():
        message = msg("part of the aquifer has nothing to hold its heads: MODFLOW may fail there, or find others")
        yield "warning", message


def _in_leakage(problem: Problem, layer: Layer) -> Iterator[_Gap]:
    model = problem.model
    cells = layer.active & model.leaky
    if not cells.any():
        return
    if model.bed.specific_storage > 0:
        message = msg(
            "transient leakage is a GHB worked out for these steps and initial heads; export again to change them"
        )
        yield "note", message
    if any(boundary.remainder.any() for _, boundary in boundaries(model, cells, problem.steps)):
        message = msg(
            "the head over the bed is below the base in places, so leakage is the sum of packages BED and BED_REST"
        )
        yield "note", message


def _in_run(run: Run, layer: Layer) -> Iterator[_Gap]:
    for kind, template in _EVENTS.items():
        steps = [event.step for event in run.events if event.kind == kind]
        if steps:
            yield "warning", template.filled(step=steps[0])
    if (run.head[:, layer.topless] > layer.top[layer.topless]).any():
        message = msg("heads rise above the top made up for MODFLOW, so its heads differ; give those nodes a top")
        yield "warning", message
    if run.status != COMPLETED:
        template = msg("pinder's run stopped early ({status}), but the MODFLOW model has all the deck's steps")
        yield "warning", template.filled(status=_EARLY_STOPS.get(run.status, run.status))
