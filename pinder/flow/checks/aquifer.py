"""Aquifers that can be computed but are probably not what was meant."""

from collections.abc import Iterator

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import Model, unanchored
from pinder.flow.physical import storage_arrays


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    yield from _blank_multipliers(deck)
    yield from _geometry(deck, model)
    if not model.free.any():
        outline = deck.layout.outline
        message = f"no node is left to solve for: each has zero {outline}, a constant head or a place on the outer ring"
        yield Diagnostic("error", message, deck.file)
        return
    yield from _stresses(deck, model)
    yield from _restart(deck, model)
    if "CONTOUR" in deck.options and deck.control["SPACNG"] == 0:
        yield deck.at_control("warning", "SPACNG", "SPACNG is blank or zero, so no map can be drawn")


def _blank_multipliers(deck: FlowDeck) -> Iterator[Diagnostic]:
    for spec in deck.layout.arrays:
        if spec.multiplier and deck.control[spec.multiplier] == 0:
            values = deck.arrays[spec.name]
            if (values > 0 if spec.name == "RATE" else values).any():
                effect = "there is no leakage" if spec.name == "RATE" else f"all of {spec.name} counts as zero"
                message = f"{spec.multiplier}, the multiplier of {spec.name}, is blank or zero, so {effect}"
                yield deck.at_control("warning", spec.multiplier, message, "punch 1. to take the array as it is")


def _geometry(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    if (where := (model.conductivity > 0) & ~model.aquifer).any():
        yield deck.at_values("warning", "TOPE", where, "the top is at or below the base, so the node is left out")
    if (where := model.drained(model.initial_head)).any():
        yield deck.at_values("warning", "STRT", where, "the head is at or below the base, so the node starts dry")
    if (where := model.aquifer & model.outer_ring & ~model.constant_head).any():
        remark = "the outer ring should be outside the aquifer; its nodes keep their initial head"
        yield deck.at_values("warning", deck.layout.outline, where, remark)


def _stresses(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    wells, rate = deck.arrays["PUMP"] != 0, deck.arrays["RATE"]
    if (where := wells & ~model.aquifer).any():
        yield deck.at_values("warning", "PUMP", where, "the well is outside the aquifer and does nothing")
    if (where := wells & model.fixed).any():
        yield deck.at_values("warning", "PUMP", where, "the well is on a constant head and does nothing")
    if (where := model.constant_head & ~model.aquifer).any():
        yield deck.at_values(
            "warning",
            deck.layout.program.constant_head,
            where,
            "the constant head is outside the aquifer and does nothing",
        )
    if (where := model.free & (rate > 0)).any() and deck.control["HYCOND"] == 0:
        yield deck.at_values("warning", "RATE", where, "the confining bed passes no water, because HYCOND is zero")
    if (where := model.leaky).any() and "WTABLE" not in deck.arrays:
        yield deck.at_values("warning", "RATE", where, "the deck has no WTABLE, so the head above this bed is zero")
    storage = model.storage_at(model.initial_head)
    if (where := unanchored(model.free, model.fixed, (storage > 0) | model.leaky)).any():
        confined = model.initial_head[where][0] > model.top[where][0]
        name = storage_arrays(deck)[0 if confined else 1]
        remark = "this part of the aquifer has zero storage, and no constant head or leakage to hold its heads"
        yield deck.at_values("warning", name, where, remark)


def _restart(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    control, layout = deck.control, deck.layout
    if "PUNCH" in deck.options and not layout.holds_heads:
        yield Diagnostic("warning", "no deck will be punched, as this layout has no cards for STRT", deck.file)
    elif "PUNCH" in deck.options and "SUM" not in layout.fields:
        message = "no card holds SUM, so the punched deck will start its clock at zero, and run for TMAX more"
        yield Diagnostic("note", message, deck.file)
    if control["SUM"] > 0 and control["SS"] > 0 and model.leaky.any():
        message = "the run starts part-way, and transient leakage is measured from this deck's STRT"
        hint = "the cards cannot carry the confining bed's history, so an unbroken run would differ"
        yield deck.at_control("warning", "SUM", message, hint)
    if control["FLUXT"] and model.fixed.any():
        message = "FLUXT is recharge and constant-head inflow in one sum; the balance splits it as if QRE never changed"
        yield deck.at_control("note", "FLUXT", message)
