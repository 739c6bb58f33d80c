"""What a modeller would want to know before trusting the run of a MOC deck that can be run."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import YEAR
from pinder.flow.checks import physics
from pinder.flow.numerics.model import Model, unanchored
from pinder.messages import EMPTY, joined, msg, plural
from pinder.moc.deck import OBSERVATION_POINT, Label, MocDeck
from pinder.moc.physical import build_model
from pinder.moc.timing import PeriodSteps, steps_of

_ROUNDING = 1e-9
_CONTROL_BOUNDS = {"S": physics.STORAGE, "POROS": physics.Bound(msg("a porosity"), 1)}
_ARRAY_BOUNDS = {"T": physics.TRANSMISSIVITY, "RECH": physics.LOCAL_FLUX, "WT": physics.ELEVATION}


def cautions(deck: MocDeck) -> Iterator[Diagnostic]:
    """Notes and warnings; or the one error that there is no aquifer."""
    model = build_model(deck)
    if not model.free.any():
        remark = msg("no cell has a thickness, so there is no aquifer")
        yield deck.at_cells("error", "THCK", ~model.outer_ring, remark)
        return
    message = msg("solute transport is not computed: pinder runs the flow part of a MOC deck")
    yield Diagnostic("note", message, deck.file)
    if deck.control["ANFCTR"] == 0:
        yield deck.at("warning", Label("ANFCTR"), msg("ANFCTR is zero or blank, and is taken as 1"))
    yield from _impossible_values(deck, model)
    yield from _cells(deck, model)
    yield from _observation_points(deck, model)
    yield from _wells(deck, model)
    yield from _periods(deck)


def _impossible_values(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    for name, bound in _CONTROL_BOUNDS.items():
        if deck.control[name] > bound.most:
            reason = bound.remark(deck.control[name], "ft")
            yield deck.at("warning", Label(name), joined(": ", [name, reason]))
    for name, bound in _ARRAY_BOUNDS.items():
        values = deck.arrays[name]
        is_impossible = model.aquifer & (np.abs(values) > bound.limit("ft"))
        if is_impossible.any():
            reason = bound.remark(values[is_impossible][0], "ft")
            remark = msg("after the factor on its parameter card, {reason}", reason=reason)
            yield deck.at_cells("warning", name, is_impossible, remark)


def _cells(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    if model.empty.any():
        remark = msg("the cell has a transmissivity and no thickness, so it acts as a fixed head of 0")
        hint = msg("as in the program, whose balance leaves that water out")
        yield deck.at_cells("warning", "THCK", model.empty, remark, hint)
    is_cut_off = model.aquifer & (model.conductivity == 0)
    if is_cut_off.any():
        remark = msg("the cell has a thickness, but is cut off from its neighbours")
        yield deck.at_cells("warning", "T", is_cut_off, remark)
    holds_its_head = model.leaky | (model.confined_storage > 0) | (model.conductivity == 0)
    is_adrift = unanchored(model.free, model.empty, holds_its_head)
    if is_adrift.any():
        remark = msg("the flow is steady, and this part of the aquifer has no leakance to hold its heads")
        yield deck.at_cells("warning", "NODEID", is_adrift, remark)


def _observation_points(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    for x, y in dict.fromkeys(deck.observations):  # once for each cell
        if not model.aquifer[y - 1, x - 1]:
            label = Label(OBSERVATION_POINT, deck.observations.index((x, y)) + 1)
            message = msg("{point} is in a cell with no thickness, whose head never changes", point=label.text)
            yield deck.at("warning", label, message)


def _wells(deck: MocDeck, model: Model) -> Iterator[Diagnostic]:
    earlier_rates: dict[tuple[int, int, int], float] = {}
    for label, well in deck.numbered_wells():
        if abs(well.rate) > physics.WELL.limit("ft"):
            reason = physics.WELL.remark(well.rate, "ft")
            yield deck.at("warning", label, joined(": ", [label.text, reason]))
        cell_in_period = (well.x, well.y, label.period)
        if well.rate and not model.aquifer[well.y - 1, well.x - 1]:
            message = msg("{well} is in a cell with no thickness, and does nothing", well=label.text)
            yield deck.at("warning", label, message)
        elif cell_in_period in earlier_rates:
            message = msg(
                "{well} replaces the rate {rate:g} of an earlier card for its cell; they are not added",
                well=label.text,
                rate=earlier_rates[cell_in_period],
            )
            yield deck.at("warning", label, message)
        earlier_rates[cell_in_period] = well.rate


def _periods(deck: MocDeck) -> Iterator[Diagnostic]:
    periods = deck.periods
    for number, (period, timing) in enumerate(zip(periods, steps_of(periods), strict=True), 1):
        if timing.steps[-1].time < timing.end * (1 - _ROUNDING):
            yield _ended_early(deck, number, timing, is_last=number == len(periods))
        if period.flag > 0 and period.control["NITP"] > deck.control["NITP"]:
            message = msg(
                "period {number} has more iteration parameters than the first; the program makes the added ones 0",
                number=number,
            )
            yield deck.at("warning", Label("NITP", period=number), message)


def _ended_early(deck: MocDeck, period: int, timing: PeriodSteps, is_last: bool) -> Diagnostic:
    message = plural(
        "NTIM ends period {period} after {count:,} step, at {reached:.4g} years of {end:.4g}",
        "NTIM ends period {period} after {count:,} steps, at {reached:.4g} years of {end:.4g}",
        len(timing.steps),
        period=period,
        reached=timing.steps[-1].time / YEAR,
        end=timing.end / YEAR,
    )
    hint = EMPTY if is_last else msg("the next period starts there, and is that much longer")
    return deck.at("warning", Label("NTIM", period=period), message, hint)
