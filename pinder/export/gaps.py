"""What does not carry over exactly from a problem to its MODFLOW 6 model."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from pinder.cards.diagnostics import Diagnostic, Severity, counted, printable
from pinder.cards.units import LENGTH_NAMES
from pinder.export.bed import boundaries
from pinder.export.layer import Layer, build_layer
from pinder.export.mf6 import BUDGET_FILE, HEAD_FILE
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.model import unanchored
from pinder.flow.numerics.outcomes import COMPLETED, NODE_DRY, NODE_EMPTIED, WELL_SHUT
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.run import Run
from pinder.version import __version__

_Finding = tuple[Severity, str]
_TEXT_WIDTH = 100


def find_gaps(problem: Problem, run: Run | None = None) -> list[Diagnostic]:
    """Warnings where the heads are likely to differ, and notes on the rest. A run shows which risks came true."""
    layer = build_layer(problem.model)
    found = [*_in_method(problem), *_in_layer(layer), *_in_drying(problem, layer), *_in_storage(problem, layer)]
    found += _in_leakage(problem, layer)
    if run is not None:
        found += _in_run(run, layer)
    return [Diagnostic(severity, message, problem.source) for severity, message in found]


def gaps_text(deck: AnyFlowDeck, problem: Problem, gaps: Sequence[Diagnostic]) -> str:
    """The page that stays with the model."""
    changed = [f"{name}={value}" for name, value in deck.overrides.items()]
    conventions = [f"{name}={value}" for name, value in deck.conventions_in_force.items()]
    paragraphs = [
        f"MODFLOW 6 model of {deck.cards.name if deck.cards else 'a deck'}, written by pinder {__version__}.",
        *(line.strip() for line in deck.title if line.strip()),
        f"Run mf6 in this folder. Stress period n is the deck's step n; {HEAD_FILE} and {BUDGET_FILE} hold the printed "
        f"steps. Time is in seconds, and lengths are in {LENGTH_NAMES[problem.length_unit]}.",
        f"Conventions: {', '.join(conventions)}." + (f" Overridden: {', '.join(changed)}." if changed else ""),
        "What does not carry over exactly:",
        *(f"{gap.severity}: {gap.message}." for gap in gaps),
    ]
    return (
        "\n\n".join(textwrap.fill(printable(text), _TEXT_WIDTH, break_on_hyphens=False) for text in paragraphs) + "\n"
    )


def _in_method(problem: Problem) -> Iterator[_Finding]:
    yield "note", "MODFLOW 6 converges each step and ignores ERR, or TOL, and ITMAX; compare it with --solver direct"
    if start := problem.schedule.start:
        yield "note", f"MODFLOW's clock starts at zero: add SUM, {start:.11g} s, to its times"
    if problem.carried.volumes.any():
        yield "note", "MODFLOW's budget starts at zero, without the volumes that the deck carries in"


def _in_layer(layer: Layer) -> Iterator[_Finding]:
    if not layer.convertible:
        yield "note", "the deck gives T alone, so MODFLOW's layer is 1 thick with K = T; its elevations mean nothing"
    if layer.topless.any():
        nodes, top = counted(int(layer.topless.sum()), "node"), layer.top[layer.topless][0]
        yield "note", f"MODFLOW needs a top at {nodes} with none; it is {top:.10g}, and has no effect on heads below it"


def _in_drying(problem: Problem, layer: Layer) -> Iterator[_Finding]:
    model = problem.model
    if model.pore_depth is not None and model.confined_storage.any():
        yield "note", "a cell that loses all its pore volume becomes a head of zero in pinder, and goes on in MODFLOW"
    if not layer.convertible:
        return
    yield (
        "note",
        "a node that drains leaves both models for good, but not always at the same step or with the same water",
    )
    wells = model.free & np.any([period.pumping > 0 for period in problem.periods], axis=0)
    ours = "shuts the well and keeps the node" if problem.shut_dry_wells else "stops"
    if (wells & layer.active).any():
        yield "note", f"if a well drains its node, MODFLOW drops the node and goes on, where pinder {ours}"
    if (wells & ~layer.active).any() and not problem.shut_dry_wells:
        yield "warning", "a well's node starts dry: MODFLOW runs without that well, where pinder stops"


def _in_storage(problem: Problem, layer: Layer) -> Iterator[_Finding]:
    model = problem.model
    free = layer.active & model.free
    switching = free & ~layer.topless & (model.confined_storage != model.specific_yield)
    if not problem.split_storage and switching.any():
        yield "warning", "MODFLOW has no storage-switch=start: heads differ once one of them crosses its top"
    storage = model.storage_at(model.initial_head)
    if unanchored(free, layer.active & ~model.free, (storage > 0) | model.leaky).any():
        yield "warning", "part of the aquifer has nothing to hold its heads: MODFLOW may fail there, or find others"


def _in_leakage(problem: Problem, layer: Layer) -> Iterator[_Finding]:
    model = problem.model
    if not (cells := layer.active & model.leaky).any():
        return
    if model.bed.specific_storage > 0:
        yield (
            "note",
            "transient leakage is a GHB worked out for these steps and initial heads; export again to change them",
        )
    if any(boundary.remainder.any() for _, boundary in boundaries(model, cells, problem.steps)):
        yield (
            "note",
            "the head over the bed is below the base in places, so leakage is the sum of packages BED and BED_REST",
        )


def _in_run(run: Run, layer: Layer) -> Iterator[_Finding]:
    happenings = {NODE_DRY: "a node drained", WELL_SHUT: "a well was shut", NODE_EMPTIED: "a cell was emptied"}
    for kind, happening in happenings.items():
        if steps := [event.step for event in run.events if event.kind == kind]:
            yield "warning", f"{happening} at step {steps[0]} of pinder's run; MODFLOW's heads may differ from there on"
    if (run.head[:, layer.topless] > layer.top[layer.topless]).any():
        yield "warning", "heads rise above the top made up for MODFLOW, so its heads differ; give those nodes a top"
    if run.status != COMPLETED:
        yield "warning", f"pinder's run stopped early ({run.status}), but the MODFLOW model has all the deck's steps"
