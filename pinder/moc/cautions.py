"""What a modeller would want to know before trusting the run of a MOC deck that can be run."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic, counted
from pinder.cards.units import YEAR
from pinder.flow.checks import physics
from pinder.flow.numerics.model import Model, unanchored
from pinder.moc.deck import MocDeck, in_period
from pinder.moc.physical import build_model
from pinder.moc.timing import steps_of

_ROUNDING = 1e-9


def cautions(deck: MocDeck) -> Iterator[Diagnostic]:
    model = build_model(deck)
    if not model.free.any():
        yield deck.at_cells("error", "THCK", ~model.outer_ring, "no cell has a thickness, so there is no aquifer")
        return
    yield Diagnostic("note", "solute transport is not computed: pinder runs the flow part of a MOC deck", deck.file)
    if deck.control["ANFCTR"] == 0:
        yield deck.at("warning", "ANFCTR", "ANFCTR is zero or blank, and is taken as 1")
    yield from _impossible_values(deck, model)
    yield from _cells(deck, model)
    yield from _wells(deck, model)
    yield from _periods(deck)


def _impossible_values(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    for name, bound in (("S", physics.STORAGE), ("POROS", physics.Bound("a porosity", 1))):
        if deck.control[name] > bound.most:
            yield deck.at("warning", name, f"{name}: {bound.remark(deck.control[name], 'ft')}")
    for name, bound in (("T", physics.TRANSMISSIVITY), ("RECH", physics.LOCAL_FLUX), ("WT", physics.ELEVATION)):
        where = model.aquifer & (np.abs(deck.arrays[name]) > bound.limit("ft"))
        if where.any():
            remark = f"after the factor on its parameter card, {bound.remark(deck.arrays[name][where][0], 'ft')}"
            yield deck.at_cells("warning", name, where, remark)


def _cells(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    if model.empty.any():
        remark = "the cell has a transmissivity and no thickness, so it acts as a fixed head of 0"
        yield deck.at_cells(
            "warning", "THCK", model.empty, remark, "as in the program, whose balance leaves that water out"
        )
    if (where := model.aquifer & (model.conductivity == 0)).any():
        yield deck.at_cells("warning", "T", where, "the cell has a thickness, but is cut off from its neighbours")
    holding = model.leaky | (model.confined_storage > 0) | (model.conductivity == 0)
    if (where := unanchored(model.free, model.empty, holding)).any():
        remark = "the flow is steady, and this part of the aquifer has no leakance to hold its heads"
        yield deck.at_cells("warning", "NODEID", where, remark)
    for x, y in dict.fromkeys(deck.observations):
        if not model.aquifer[y - 1, x - 1]:
            name = f"observation point {deck.observations.index((x, y)) + 1}"
            yield deck.at("warning", name, f"{name} is in a cell with no thickness, whose head never changes")


def _wells(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    for period, wells in enumerate([deck.wells, *(later.wells for later in deck.later_periods)], 1):
        rates: dict[tuple[int, int], float] = {}
        for number, (x, y, rate, _) in enumerate(wells, 1):
            name = in_period(f"well {number}", period)
            if abs(rate) > physics.WELL.limit("ft"):
                yield deck.at("warning", name, f"{name}: {physics.WELL.remark(rate, 'ft')}")
            if rate and not model.aquifer[y - 1, x - 1]:
                yield deck.at("warning", name, f"{name} is in a cell with no thickness, and does nothing")
            elif (x, y) in rates:
                message = (
                    f"{name} replaces the rate {rates[x, y]:g} of an earlier card for its cell; they are not added"
                )
                yield deck.at("warning", name, message)
            rates[x, y] = rate


def _periods(deck: MocDeck) -> Iterator[Diagnostic]:
    periods = deck.periods
    for number, (period, timing) in enumerate(zip(periods, steps_of(periods), strict=True), 1):
        reached = timing.steps[-1].time
        if reached < timing.end * (1 - _ROUNDING):
            steps = counted(len(timing.steps), "step")
            message = (
                f"NTIM ends period {number} after {steps}, at {reached / YEAR:.4g} years of {timing.end / YEAR:.4g}"
            )
            hint = "the next period starts there, and is that much longer" if number < len(periods) else ""
            yield deck.at("warning", in_period("NTIM", number), message, hint)
        if period.flag > 0 and period.control["NITP"] > deck.control["NITP"]:
            message = (
                f"period {number} has more iteration parameters than the first; the program makes the added ones 0"
            )
            yield deck.at("warning", in_period("NITP", number), message)
