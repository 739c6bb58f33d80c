"""What does not carry over exactly from a deck to its MODFLOW 6 model."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pinder.cards.diagnostics import Diagnostic, Severity, counted, printable
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model, unanchored
from pinder.flow.numerics.simulation import COMPLETED, NODE_DRY, WELL_SHUT
from pinder.flow.physical import build_model, build_schedule
from pinder.validate.export.bed import boundaries
from pinder.validate.export.layer import Layer, build_layer
from pinder.validate.export.mf6 import BUDGET_FILE, HEAD_FILE
from pinder.version import __version__

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult

_Finding = tuple[Severity, str]
_CARRIED_VOLUMES = ("CONET", "PUMPT", "DELQT", "FLUXT")
_TEXT_WIDTH = 100


def find_gaps(deck: FlowDeck, result: "FlowResult | None" = None) -> list[Diagnostic]:
    """Warnings where the heads are likely to differ, and notes on the rest. A run shows which risks came true."""
    model = build_model(deck)
    layer = build_layer(model)
    found = [*_in_method(deck), *_in_layer(layer), *_in_drying(deck, model, layer), *_in_storage(deck, model, layer)]
    found += _in_leakage(deck, model, layer)
    if result is not None:
        found += _in_run(result, layer)
    return [Diagnostic(severity, message, deck.file) for severity, message in found]


def gaps_text(deck: FlowDeck, gaps: Sequence[Diagnostic]) -> str:
    """The page that stays with the model."""
    changed = [f"{name}={deck.control.get(name, name in deck.options)}" for name in sorted(deck.overridden)]
    conventions = [f"{name}={value}" for name, value in deck.conventions.as_json().items()]
    paragraphs = [
        f"MODFLOW 6 model of {deck.cards.name if deck.cards else 'a deck'}, written by pinder {__version__}.",
        *(line.strip() for line in deck.title if line.strip()),
        f"Run mf6 in this folder. Stress period n is the deck's step n; {HEAD_FILE} and {BUDGET_FILE} hold the printed "
        "steps. Time is in seconds. Lengths are as punched, and labelled metres.",
        f"Conventions: {', '.join(conventions)}." + (f" Overridden: {', '.join(changed)}." if changed else ""),
        "What does not carry over exactly:",
        *(f"{gap.severity}: {gap.message}." for gap in gaps),
    ]
    return (
        "\n\n".join(textwrap.fill(printable(text), _TEXT_WIDTH, break_on_hyphens=False) for text in paragraphs) + "\n"
    )


def _in_method(deck: FlowDeck) -> Iterator[_Finding]:
    yield "note", "MODFLOW 6 converges each step and ignores ERR, LENGTH and ITMAX; compare it with --solver direct"
    if start := deck.control["SUM"]:
        yield "note", f"MODFLOW's clock starts at zero: add SUM, {start:.11g} s, to its times"
    if any(deck.control[name] for name in _CARRIED_VOLUMES):
        yield "note", "MODFLOW's budget starts at zero, without the volumes on cards 6 and 7"


def _in_layer(layer: Layer) -> Iterator[_Finding]:
    if not layer.convertible:
        yield "note", "the deck gives T alone, so MODFLOW's layer is 1 thick with K = T; its elevations mean nothing"
    if layer.topless.any():
        nodes, top = counted(int(layer.topless.sum()), "node"), layer.top[layer.topless][0]
        yield "note", f"MODFLOW needs a top at {nodes} with none; it is {top:.10g}, and has no effect on heads below it"


def _in_drying(deck: FlowDeck, model: Model, layer: Layer) -> Iterator[_Finding]:
    if not layer.convertible:
        return
    yield (
        "note",
        "a node that drains leaves both models for good, but not always at the same step or with the same water",
    )
    wells = model.free & (model.pumping > 0)
    ours = "shuts the well and keeps the node" if deck.conventions.dry_well == "shut" else "stops"
    if (wells & layer.active).any():
        yield "note", f"if a well drains its node, MODFLOW drops the node and goes on, where pinder {ours}"
    if (wells & ~layer.active).any() and deck.conventions.dry_well == "stop":
        yield "warning", "a well's node starts dry: MODFLOW runs without that well, where pinder stops"


def _in_storage(deck: FlowDeck, model: Model, layer: Layer) -> Iterator[_Finding]:
    free = layer.active & model.free
    switching = free & ~layer.topless & (model.confined_storage != model.specific_yield)
    if deck.conventions.storage_switch == "start" and switching.any():
        yield "warning", "MODFLOW has no storage-switch=start: heads differ once one of them crosses its top"
    storage = model.storage_at(model.initial_head)
    if unanchored(free, layer.active & model.fixed, (storage > 0) | model.leaky).any():
        yield "warning", "part of the aquifer has nothing to hold its heads: MODFLOW may fail there, or find others"


def _in_leakage(deck: FlowDeck, model: Model, layer: Layer) -> Iterator[_Finding]:
    if not (cells := layer.active & model.leaky).any():
        return
    if model.bed.specific_storage > 0:
        yield (
            "note",
            "transient leakage is a GHB worked out for these steps and initial heads; export again to change them",
        )
    if any(boundary.remainder.any() for _, boundary in boundaries(model, cells, list(build_schedule(deck)))):
        yield (
            "note",
            "the head over the bed is below the base in places, so leakage is the sum of packages BED and BED_REST",
        )


def _in_run(result: "FlowResult", layer: Layer) -> Iterator[_Finding]:
    for kind, happening in ((NODE_DRY, "a node drained"), (WELL_SHUT, "a well was shut")):
        if steps := [event.step for event in result.events if event.kind == kind]:
            yield "warning", f"{happening} at step {steps[0]} of pinder's run; MODFLOW's heads may differ from there on"
    if (result.head[:, layer.topless] > layer.top[layer.topless]).any():
        yield "warning", "heads rise above the top made up for MODFLOW, so its heads differ; give those nodes a top"
    if result.status != COMPLETED:
        yield "warning", f"pinder's run stopped early ({result.status}), but the MODFLOW model has all the deck's steps"
