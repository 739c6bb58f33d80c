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


@dataclass(frozen=True, eq=False)
class FlowCells:
    """`used` marks the cells to estimate, and `factor` turns an estimate into the array's quantity."""

    deck: FlowDeck
    card: Statement
    array: str
    used: np.ndarray
    factor: np.ndarray
    origin: np.ndarray

    def _on_map(self, across: np.ndarray, up: np.ndarray) -> np.ndarray:
        local = np.stack(np.meshgrid(across, up), axis=-1) / self.card["SCALE"]
        return rotated(local, self.card["ROTATION"]) + self.origin

    def _edges(self) -> tuple[np.ndarray, np.ndarray]:
        across, down = (np.append(0, np.cumsum(self.deck.scaled(name))) for name in ("DELX", "DELY"))
        return across, down[-1] - down

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        xy = self._on_map(*self._edges())
        return xy[..., 0], xy[..., 1]

    def targets(self) -> Targets:
        centres = self._on_map(*((edges[1:] + edges[:-1]) / 2 for edges in self._edges()))
        sizes = np.stack(np.meshgrid(self.deck.scaled("DELX"), self.deck.scaled("DELY")), axis=-1)
        return Targets(centres[self.used], sizes[self.used] / self.card["SCALE"], self.card["ROTATION"])

    def filled(self, estimates: np.ndarray) -> FlowDeck:
        """The deck with these estimates, fitted to its cards. A cell with none keeps its old value."""
        deck, layout = self.deck, self.deck.layout
        values = deck.scaled(self.array).copy()
        is_marker = (deck.arrays[self.array] < 0) & (self.array == layout.program.constant_head)
        kept = np.isnan(estimates) | is_marker[self.used]
        values[self.used] = np.where(kept, values[self.used], estimates * self.factor[self.used])
        control = dict(deck.control)
        if layout.owns_multiplier(self.array):
            control[str(layout.multiplier_of(self.array))] = 1.0
        else:
            values /= deck.multiplier(self.array) or 1
        arrays = {**deck.arrays, self.array: values}
        return punchable(
            replace(deck, control=control, arrays=arrays, cards=None, reading_notes=(), origin="the new deck")
        )


def read_flow_cells(script: Script) -> FlowCells:
    card = script["DECK"]
    deck = attached_deck(script, card)
    if not isinstance(deck, FlowDeck):
        raise script.refusal(
            card, f"kriging fills the arrays of a Pinder deck, and this is a {deck.dialect} deck", "FILE"
        )
    name, model = card.get("ARRAY", deck.layout.outline), build_model(deck)
    fillable = [spec.name for spec in deck.layout.arrays if not spec.is_one_number and deck.arrays[spec.name].ndim == 2]
    if name not in fillable:
        hint = f"it has {' '.join(fillable)}"
        raise script.refusal(card, f"a {deck.layout.description} deck has no {name}", "ARRAY", hint)
    used = model.aquifer & (deck.arrays[name] != 0) if name == "TOPE" else model.aquifer
    if not used.any():
        raise script.refusal(card, "no cell of the flow deck has a top", "ARRAY")
    unit, factor = card.get("UNITS"), np.ones(deck.shape)
    if unit and name != "PERM" and not (name == "T" and unit in units.TRANSMISSIVITIES):
        raise script.refusal(card, f"{unit} is no unit of {name}", "UNITS")
    if "THICKNESS" in card and (name != "PERM" or unit in units.CONDUCTIVITIES):
        raise script.refusal(card, "THICKNESS= serves only to turn a transmissivity into PERM", "THICKNESS")
    if name == "PERM" and (unit in units.TRANSMISSIVITIES or "THICKNESS" in card):
        thickness = card.get("THICKNESS", np.minimum(model.initial_head, model.top) - deck.scaled("BOTTOM")) * factor
        used = used & (thickness > 0)
        factor /= np.where(used, thickness, 1)
    length, own_units = deck.length_unit, deck.layout.program.units
    is_transmissivity = name == "T" or "THICKNESS" in card or unit in units.TRANSMISSIVITIES
    if unit is None and name in ("PERM", "T"):
        taken = f"{length}²/s" if is_transmissivity else f"{length}/s"
        script.findings.append(script.at("warning", card, f"the data are taken as {taken}; UNITS= converts them"))
    if unit:
        factor *= (units.TRANSMISSIVITIES | units.CONDUCTIVITIES)[unit]
        factor /= units.LENGTHS[length.upper()] ** (2 if is_transmissivity else 1)
    if name in ("PERM", "T"):
        factor /= own_units.factor(name)
    return FlowCells(deck, card, name, used, factor, _origin(script, card))


def _origin(script: Script, card: Statement) -> np.ndarray:
    origin = np.array([card["X0"], card["Y0"]])
    if script.projection and not np.isclose(card["SCALE"], script.projection.unit, rtol=1e-5):
        script.error(
            card, f"a map in {script.projection.description} needs SCALE={script.projection.unit:.7g}", "SCALE"
        )
    if script.projection and "X0" in card and are_degrees(script, origin):
        return np.array(script.projection.forward(*origin))
    return origin
