"""What a deck would lose, or have changed, when it is rebuilt in another dialect."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.conventions import RESULT_CONVENTIONS
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.aquifer_kinds import Scaled
from pinder.flow.physical import build_model
from pinder.messages import msg

_DECIDING_THE_HEADS = ("TMAX", "DIML", "DIMW", "DELT", "SUM", "QRE")
_DECIDING_THE_LEAKAGE = ("HYCOND", "SS")


def losses(
    deck: FlowDeck, rebuilt: FlowDeck, control: Mapping[str, float], unplaced: Mapping[str, Scaled]
) -> list[Diagnostic]:
    """An error for each thing that decides the heads and has no cards in the rebuilt deck.

    `control` has the values that the rebuilt deck should have, and `unplaced` the arrays that found no place in it.
    """
    before = build_model(deck)
    after = build_model(rebuilt)
    lost = []
    for name, (values, scale) in unplaced.items():
        differs = ~np.isclose(values * scale, rebuilt.converted(name), rtol=1e-9, atol=0)
        if differs.ndim == 2:
            differs &= before.aquifer
        if differs.any():
            lost.append(name)
    for name in _fixed_otherwise(deck, rebuilt, control):
        if name in _DECIDING_THE_HEADS or (name in _DECIDING_THE_LEAKAGE and before.leaky.any()):
            lost.append(name)

    dialect = rebuilt.dialect
    messages = [
        msg("a {dialect} deck has no cards for this deck's {name}", dialect=dialect, name=name) for name in lost
    ]
    if not np.allclose(before.anisotropy, after.anisotropy):
        messages.append(msg("a {dialect} deck has no cards for this deck's anisotropy", dialect=dialect))
    if (before.aquifer != after.aquifer).any():
        messages.append(msg("a {dialect} deck has no cards for this deck's outer ring", dialect=dialect))
    return [Diagnostic("error", message, deck.file) for message in messages]


def differences(deck: FlowDeck, rebuilt: FlowDeck, control: Mapping[str, float]) -> Iterator[Diagnostic]:
    """Warnings and notes on what changes, though the model is the same."""
    dialect = rebuilt.dialect
    if changed := _fixed_otherwise(deck, rebuilt, control):
        message = msg("a {dialect} deck has its own {names}, on no card", dialect=dialect, names=", ".join(changed))
        yield Diagnostic("warning", message, deck.file)
    if _title_lines(rebuilt) < _title_lines(deck):
        message = msg(
            "the title is cut to the {count} cards of a {dialect} deck", count=len(rebuilt.title), dialect=dialect
        )
        yield Diagnostic("warning", message, deck.file)
    old = _usual_conventions(deck)
    new = _usual_conventions(rebuilt)
    settings = [f"--set {name}={old[name]}" for name in RESULT_CONVENTIONS if old[name] != new[name]]
    if settings:
        message = msg("the new deck gives the same heads only under {settings}", settings=" ".join(settings))
        yield Diagnostic("warning", message, deck.file)
    if old["convergence"] != new["convergence"]:
        message = msg("the dialects test convergence at different moments, so heads may differ within the tolerance")
        yield Diagnostic("note", message, deck.file, hint=msg("--set convergence= makes them alike"))


def _fixed_otherwise(deck: FlowDeck, rebuilt: FlowDeck, control: Mapping[str, float]) -> list[str]:
    """The values that the deck states, and that the other program fixes at something else."""
    stated = deck.layout.fields.keys() | deck.layout.program.fixed.keys()
    return [
        name
        for name, fixed in rebuilt.layout.fixed_values.items()
        if name in stated and not math.isclose(control.get(name, fixed), fixed, rel_tol=1e-9)
    ]


def _title_lines(deck: FlowDeck) -> int:
    return len([line for line in deck.title if line])


def _usual_conventions(deck: FlowDeck) -> dict[str, Any]:
    """Those in force when the deck is run with no `--set`."""
    return replace(deck, conventions=deck.layout.usual_conventions).conventions_in_force
