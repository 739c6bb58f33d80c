"""A flow deck's cells as kriging targets, and the deck again with one array replaced."""

from dataclasses import dataclass, replace

import numpy as np

from pinder.cards import units
from pinder.cards.keywords.script import Script, Statement
from pinder.dialects.attached import attached_deck
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.building import punchable
from pinder.flow.physical import build_model
from pinder.kriging.degrees import are_degrees
from pinder.kriging.numerics.places import Targets, rotated
from pinder.messages import msg

_NEW_DECK = msg("the new deck")


@dataclass(frozen=True, eq=False)
class FlowCells:
    """`used` marks the cells to estimate, and `factor` turns an estimate into the array's quantity."""

    deck: FlowDeck
    card: Statement
    array: str
    used: np.ndarray
    factor: np.ndarray
    origin: np.ndarray

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and y on the map of every cell corner."""
        xy = self._on_map(*self._edges())
        return xy[..., 0], xy[..., 1]

    def targets(self) -> Targets:
        """The cells used, row by row, as blocks on the map."""
        across, up = self._edges()
        centres = self._on_map(_midpoints(across), _midpoints(up))
        widths, heights = np.meshgrid(self.deck.scaled("DELX"), self.deck.scaled("DELY"))
        sizes = np.stack([widths, heights], axis=-1)
        return Targets(centres[self.used], sizes[self.used] / self.card["SCALE"], self.card["ROTATION"])

    def filled(self, estimates: np.ndarray) -> FlowDeck:
        """The deck with these estimates, fitted to its cards. A cell with none keeps its old value."""
        deck = self.deck
        values = deck.scaled(self.array).copy()
        is_kept = np.isnan(estimates)
        if self.array == deck.layout.program.constant_head:  # a negative value there marks a constant head
            is_kept |= deck.arrays[self.array][self.used] < 0
        values[self.used] = np.where(is_kept, values[self.used], estimates * self.factor[self.used])
        control = dict(deck.control)
        if deck.layout.owns_multiplier(self.array):
            control[str(deck.layout.multiplier_of(self.array))] = 1.0
        else:
            values /= deck.multiplier(self.array) or 1
        arrays = {**deck.arrays, self.array: values}
        new_deck = replace(deck, control=control, arrays=arrays, cards=None, reading_notes=(), origin=_NEW_DECK)
        return punchable(new_deck)

    def _on_map(self, across: np.ndarray, up: np.ndarray) -> np.ndarray:
        local = np.stack(np.meshgrid(across, up), axis=-1) / self.card["SCALE"]
        return rotated(local, self.card["ROTATION"]) + self.origin

    def _edges(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the columns and of the rows, from the outer corner of the last row's first column."""
        across = np.append(0, np.cumsum(self.deck.scaled("DELX")))
        down = np.append(0, np.cumsum(self.deck.scaled("DELY")))
        return across, down[-1] - down


def read_flow_cells(script: Script) -> FlowCells:
    """The cells that the DECK card asks for, of the flow deck that it names."""
    card = script["DECK"]
    deck = attached_deck(script, card)
    if not isinstance(deck, FlowDeck):
        message = msg("kriging fills the arrays of a Pinder deck, and this is a {dialect} deck", dialect=deck.dialect)
        raise script.refusal(card, message, "FILE")
    array = card.get("ARRAY", deck.layout.outline)
    model = build_model(deck)
    _check_array(script, deck, array)
    used = model.aquifer
    if array == "TOPE":
        used = used & (deck.arrays[array] != 0)
    if not used.any():
        raise script.refusal(card, msg("no cell of the flow deck has a top"), "ARRAY")
    _check_units(script, array)
    is_transmissivity = array == "T" or "THICKNESS" in card or card.get("UNITS") in units.TRANSMISSIVITIES
    factor = np.ones(deck.shape)
    if array == "PERM" and is_transmissivity:
        saturated = np.minimum(model.initial_head, model.top) - deck.scaled("BOTTOM")
        thickness = np.broadcast_to(card.get("THICKNESS", saturated), deck.shape)
        used = used & (thickness > 0)
        factor /= np.where(used, thickness, 1)
    if array in ("PERM", "T"):
        factor = _in_deck_length(script, factor, deck.length_unit, is_transmissivity)
        factor /= deck.layout.program.units.factor(array)
    return FlowCells(deck, card, array, used, factor, _origin(script, card))


def _midpoints(edges: np.ndarray) -> np.ndarray:
    return (edges[1:] + edges[:-1]) / 2


def _check_array(script: Script, deck: FlowDeck, array: str) -> None:
    names = [declared.name for declared in deck.layout.arrays if not declared.is_one_number]
    fillable = [name for name in names if deck.arrays[name].ndim == 2]
    if array not in fillable:
        message = msg("a {layout} deck has no {array}", layout=deck.layout.description, array=array)
        hint = msg("it has {names}", names=" ".join(fillable))
        raise script.refusal(script["DECK"], message, "ARRAY", hint)


def _check_units(script: Script, array: str) -> None:
    card = script["DECK"]
    unit = card.get("UNITS")
    suits_array = array == "PERM" or (array == "T" and unit in units.TRANSMISSIVITIES)
    if unit and not suits_array:
        raise script.refusal(card, msg("{unit} is no unit of {array}", unit=unit, array=array), "UNITS")
    if "THICKNESS" in card and (array != "PERM" or unit in units.CONDUCTIVITIES):
        message = msg("THICKNESS= serves only to turn a transmissivity into PERM")
        raise script.refusal(card, message, "THICKNESS")


def _in_deck_length(script: Script, factor: np.ndarray, length: str, is_transmissivity: bool) -> np.ndarray:
    """The factor, made to convert from the card's UNITS to the flow deck's length and seconds."""
    card = script["DECK"]
    if "UNITS" not in card:
        assumed = f"{length}²/s" if is_transmissivity else f"{length}/s"
        message = msg("the data are taken as {unit}; UNITS= converts them", unit=assumed)
        script.findings.append(script.at("warning", card, message))
        return factor
    unit_sizes = units.TRANSMISSIVITIES | units.CONDUCTIVITIES
    power_of_length = 2 if is_transmissivity else 1
    return factor * unit_sizes[card["UNITS"]] / units.LENGTHS[length.upper()] ** power_of_length


def _origin(script: Script, card: Statement) -> np.ndarray:
    origin = np.array([card["X0"], card["Y0"]])
    projection = script.projection
    if projection is None:
        return origin
    if not np.isclose(card["SCALE"], projection.unit, rtol=1e-5):
        message = msg("a map in {system} needs SCALE={scale:.7g}", system=projection.description, scale=projection.unit)
        script.error(card, message, "SCALE")
    if "X0" in card and are_degrees(script, origin):
        return np.array(projection.forward(*origin))
    return origin
