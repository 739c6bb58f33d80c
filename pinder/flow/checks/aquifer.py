"""Aquifers that can be computed but are probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model, unanchored
from pinder.flow.physical import storage_arrays
from pinder.messages import msg


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    """Warnings and notes; an error only if there is nothing to solve."""
    yield from _blank_multipliers(deck)
    yield from _geometry(deck, model)
    if not model.free.any():
        message = msg(
            "no node is left to solve for: each has zero {outline}, a constant head or a place on the outer ring",
            outline=deck.layout.outline,
        )
        yield Diagnostic("error", message, deck.file)
        return
    yield from _idle_wells_and_heads(deck, model)
    yield from _confining_bed(deck, model)
    yield from _parts_without_storage(deck, model)
    yield from _punching(deck)
    yield from _restart(deck, model)
    if "CONTOUR" in deck.options and deck.control["SPACNG"] == 0:
        yield deck.at_control("warning", "SPACNG", msg("SPACNG is blank or zero, so no map can be drawn"))


def _blank_multipliers(deck: FlowDeck) -> Iterator[Diagnostic]:
    for spec in deck.layout.arrays:
        if not spec.multiplier or deck.control[spec.multiplier] != 0:
            continue
        values = deck.arrays[spec.name]
        if spec.name == "RATE":
            has_effect = (values > 0).any()  # a negative RATE only marks a constant head
            message = msg("{multiplier}, the multiplier of {array}, is blank or zero, so there is no leakage")
        else:
            has_effect = values.any()
            message = msg("{multiplier}, the multiplier of {array}, is blank or zero, so all of {array} counts as zero")
        if has_effect:
            message = message.filled(multiplier=spec.multiplier, array=spec.name)
            yield deck.at_control("warning", spec.multiplier, message, msg("punch 1. to take the array as it is"))


def _geometry(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    pinched_out = (model.conductivity > 0) & ~model.aquifer
    if pinched_out.any():
        remark = msg("the top is at or below the base, so the node is left out")
        yield deck.at_values("warning", "TOPE", pinched_out, remark)
    dry = model.drained(model.initial_head)
    if dry.any():
        remark = msg("the head is at or below the base, so the node starts dry")
        yield deck.at_values("warning", "STRT", dry, remark)
    on_outer_ring = model.aquifer & model.outer_ring & ~model.constant_head
    if on_outer_ring.any():
        remark = msg("the outer ring should be outside the aquifer; its nodes keep their initial head")
        yield deck.at_values("warning", deck.layout.outline, on_outer_ring, remark)


def _idle_wells_and_heads(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    wells = deck.arrays["PUMP"] != 0
    wells_outside = wells & ~model.aquifer
    if wells_outside.any():
        yield deck.at_values("warning", "PUMP", wells_outside, msg("the well is outside the aquifer and does nothing"))
    wells_on_heads = wells & model.fixed
    if wells_on_heads.any():
        yield deck.at_values("warning", "PUMP", wells_on_heads, msg("the well is on a constant head and does nothing"))
    heads_outside = model.constant_head & ~model.aquifer
    if heads_outside.any():
        remark = msg("the constant head is outside the aquifer and does nothing")
        yield deck.at_values("warning", deck.layout.program.constant_head, heads_outside, remark)


def _confining_bed(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    if deck.control["HYCOND"] == 0:
        under_bed = model.free & (deck.arrays["RATE"] > 0)
        if under_bed.any():
            remark = msg("the confining bed passes no water, because HYCOND is zero")
            yield deck.at_values("warning", "RATE", under_bed, remark)
    if "WTABLE" not in deck.arrays and model.leaky.any():
        remark = msg("the deck has no WTABLE, so the head above this bed is zero")
        yield deck.at_values("warning", "RATE", model.leaky, remark)


def _parts_without_storage(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    has_storage = model.storage_at(model.initial_head) > 0
    adrift = unanchored(model.free, model.fixed, has_storage | model.leaky)
    if not adrift.any():
        return
    first_node = tuple(np.argwhere(adrift)[0])
    confined, unconfined = storage_arrays(deck)
    name = confined if model.initial_head[first_node] > model.top[first_node] else unconfined
    remark = msg("this part of the aquifer has zero storage, and no constant head or leakage to hold its heads")
    yield deck.at_values("warning", name, adrift, remark)


def _punching(deck: FlowDeck) -> Iterator[Diagnostic]:
    if "PUNCH" not in deck.options:
        return
    if not deck.layout.holds_heads:
        yield Diagnostic("warning", msg("no deck will be punched, as this layout has no cards for STRT"), deck.file)
    elif "SUM" not in deck.layout.fields:
        message = msg("no card holds SUM, so the punched deck will start its clock at zero, and run for TMAX more")
        yield Diagnostic("note", message, deck.file)


def _restart(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    control = deck.control
    if control["SUM"] > 0 and control["SS"] > 0 and model.leaky.any():
        message = msg("the run starts part-way, and transient leakage is measured from this deck's STRT")
        hint = msg("the cards cannot carry the confining bed's history, so an unbroken run would differ")
        yield deck.at_control("warning", "SUM", message, hint)
    if control["FLUXT"] and model.fixed.any():
        message = msg(
            "FLUXT is recharge and constant-head inflow in one sum; the balance splits it as if QRE never changed"
        )
        yield deck.at_control("note", "FLUXT", message)
