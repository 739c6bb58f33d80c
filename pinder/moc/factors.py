"""Factors on the values of a MOC deck: see `pinder.dialects.registry.factors_of`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pinder.flow.factors import Change
from pinder.moc.checks import checked
from pinder.moc.deck import MocDeck, Well
from pinder.moc.physical import diffuse_flux, leakance, well_rates
from pinder.moc.punch import punch

_CONTROL_VALUES = ("S", "ANFCTR")
_ON_CODE_CARDS = {"RECH": "flux", "LEAKANCE": "leakance"}


def adjustable(deck: MocDeck) -> dict[str, np.ndarray | float]:
    """PUMP is each cell's largest rate in any period, and RECH is positive in."""
    rates = np.array([well_rates(period.wells, deck.shape) for period in deck.periods])
    largest = np.take_along_axis(rates, np.abs(rates).argmax(axis=0, keepdims=True), axis=0)[0]
    arrays = {"T": deck.arrays["T"], "WT": deck.arrays["WT"], "RECH": -diffuse_flux(deck), "LEAKANCE": leakance(deck)}
    return arrays | {"PUMP": largest} | {name: deck.control[name] for name in _CONTROL_VALUES}


def indivisible(deck: MocDeck, name: str, where: np.ndarray) -> str:
    """Why a factor cannot apply at only these cells; empty if it can."""
    if name in _CONTROL_VALUES:
        return f"a MOC deck has one {name} for the whole grid, so it cannot differ by place"
    for card in deck.codes if name in _ON_CODE_CARDS else ():
        chosen = where[deck.arrays["NODEID"] == card.code]
        is_in_force = card.override if name == "RECH" else True
        if is_in_force and getattr(card, _ON_CODE_CARDS[name]) and chosen.any() and not chosen.all():
            return f"one card gives {name} to all cells of node code {card.code}, but only some of them are chosen"
    return ""


def multiplied(deck: MocDeck, changes: Iterable[Change]) -> MocDeck:
    for name, factor, where in changes:
        deck = _with_factor(deck, name, factor, np.ones(deck.shape, bool) if where is None else where)
    return deck


def _with_factor(deck: MocDeck, name: str, factor: float, where: np.ndarray) -> MocDeck:
    def scaled(wells: tuple[Well, ...]) -> tuple[Well, ...]:
        return tuple(
            well._replace(rate=well.rate * factor) if where[well.y - 1, well.x - 1] else well for well in wells
        )

    if name in _CONTROL_VALUES:
        return replace(deck, control={**deck.control, name: deck.control[name] * factor})
    if name == "PUMP":
        later = tuple(period._replace(wells=scaled(period.wells)) for period in deck.later_periods)
        return replace(deck, wells=scaled(deck.wells), later_periods=later)
    if name in deck.arrays:
        deck = replace(deck, arrays={**deck.arrays, name: deck.arrays[name] * np.where(where, factor, 1)})
    if value := _ON_CODE_CARDS.get(name):
        chosen = set(deck.arrays["NODEID"][where].tolist())
        codes = [
            card._replace(**{value: getattr(card, value) * factor}) if card.code in chosen else card
            for card in deck.codes
        ]
        deck = replace(deck, codes=tuple(codes))
    return deck


def punched(deck: MocDeck) -> tuple[MocDeck, str]:
    """The deck, checked, and its cards. Raises DeckError."""
    return checked(replace(deck, cards=None, origin=deck.file)), punch(deck)
