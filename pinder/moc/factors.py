"""Factors on the values of a MOC deck: see `pinder.dialects.registry.factors_of`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pinder.flow.factors import Change
from pinder.messages import EMPTY, Message, msg
from pinder.moc.checks import checked
from pinder.moc.deck import Code, MocDeck, Well
from pinder.moc.physical import diffuse_flux, leakance, well_rates
from pinder.moc.punch import punch

_CONTROL_VALUES = ("S", "ANFCTR")


def adjustable(deck: MocDeck) -> dict[str, np.ndarray | float]:
    """PUMP is each cell's largest rate in any period, and RECH is positive in."""
    rates = np.array([well_rates(period.wells, deck.shape) for period in deck.periods])
    busiest_period = np.abs(rates).argmax(axis=0, keepdims=True)
    return {
        "T": deck.arrays["T"],
        "WT": deck.arrays["WT"],
        "RECH": -diffuse_flux(deck),
        "LEAKANCE": leakance(deck),
        "PUMP": np.take_along_axis(rates, busiest_period, axis=0)[0],
        **{name: deck.control[name] for name in _CONTROL_VALUES},
    }


def indivisible(deck: MocDeck, name: str, where: np.ndarray) -> Message:
    """Why a factor cannot apply at only these cells; empty if it can."""
    if name in _CONTROL_VALUES:
        return msg("a MOC deck has one {name} for the whole grid, so it cannot differ by place", name=name)
    for card in deck.codes:
        if not _gives(card, name):
            continue
        is_chosen = where[deck.arrays["NODEID"] == card.code]
        if is_chosen.any() and not is_chosen.all():
            return msg(
                "one card gives {name} to all cells of node code {code}, but only some of them are chosen",
                name=name,
                code=card.code,
            )
    return EMPTY


def _gives(card: Code, name: str) -> bool:
    """Whether a code card gives its cells a value of that name, other than zero."""
    if name == "RECH":
        return card.override != 0 and card.flux != 0
    return name == "LEAKANCE" and card.leakance != 0


def multiplied(deck: MocDeck, changes: Iterable[Change]) -> MocDeck:
    """A copy with each factor applied in turn. It has not been checked."""
    for name, factor, where in changes:
        cells = np.ones(deck.shape, bool) if where is None else where
        deck = _with_factor(deck, name, factor, cells)
    return deck


def _with_factor(deck: MocDeck, name: str, factor: float, where: np.ndarray) -> MocDeck:
    if name in _CONTROL_VALUES:
        return replace(deck, control={**deck.control, name: deck.control[name] * factor})
    if name == "PUMP":
        later = [period._replace(wells=_scaled_wells(period.wells, factor, where)) for period in deck.later_periods]
        return replace(deck, wells=_scaled_wells(deck.wells, factor, where), later_periods=tuple(later))
    if name in deck.arrays:
        scaled = deck.arrays[name] * np.where(where, factor, 1)
        deck = replace(deck, arrays={**deck.arrays, name: scaled})
    if name in ("RECH", "LEAKANCE"):
        deck = replace(deck, codes=_scaled_codes(deck, name, factor, where))
    return deck


def _scaled_wells(wells: tuple[Well, ...], factor: float, where: np.ndarray) -> tuple[Well, ...]:
    scaled = []
    for well in wells:
        is_chosen = where[well.y - 1, well.x - 1]
        scaled.append(well._replace(rate=well.rate * factor) if is_chosen else well)
    return tuple(scaled)


def _scaled_codes(deck: MocDeck, name: str, factor: float, where: np.ndarray) -> tuple[Code, ...]:
    chosen_codes = set(deck.arrays["NODEID"][where].tolist())
    scaled = []
    for card in deck.codes:
        if card.code not in chosen_codes:
            scaled.append(card)
        elif name == "RECH":
            scaled.append(card._replace(flux=card.flux * factor))
        else:
            scaled.append(card._replace(leakance=card.leakance * factor))
    return tuple(scaled)


def punched(deck: MocDeck) -> tuple[MocDeck, str]:
    """The deck, checked, and its cards. Raises DeckError."""
    return checked(replace(deck, cards=None, origin=deck.file)), punch(deck)
