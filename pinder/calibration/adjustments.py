"""The ADJUST cards: what each factor multiplies, where, and within what bounds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.grammar import capitals
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.spreadsheet import Row, Sheet, read_csv
from pinder.cards.workbook import is_workbook, read_workbook
from pinder.dialects.registry import factors_of
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.editing.grid_reading import array_in
from pinder.flow.numerics.model import Model

MOST_FACTORS = 100
FLOWS = ("PUMP", "QRE", "RECH")
STORAGES = ("S", "SL", "SC")
_SELECTIONS = ("ZONE", "ROWS", "COLUMNS")
_ALSO_CALLED = {
    "PERM": ("T",),
    "T": ("PERM",),
    "K": ("PERM", "T"),
    "S": ("SL", "SC"),
    "SL": ("S",),
    "SY": ("SL", "S"),
    "SC": ("S",),
    "QRE": ("RECH",),
    "RECH": ("QRE",),
    "ANISO": ("ANFCTR",),
    "STRT": ("WT",),
}
_ESRI_HEADER = re.compile(rb"(?im)^[ \t]*(ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata_value)[ \t]+\S+[ \t]*(?=\r?$)")


@dataclass(frozen=True, eq=False)
class Adjustment:
    """`targets` are the deck's own names for `name`. `where` is None for the whole grid.

    `wetter` is 1 if a greater factor helps wells to keep their water, -1 if a smaller one does, and else 0.
    """

    card: Statement
    name: str
    targets: tuple[str, ...]
    where: np.ndarray | None
    low: float
    high: float
    start: float
    wetter: int

    @property
    def label(self) -> str:
        chosen = [f"{key}={','.join(f'{n:g}' for n in self.card[key])}" for key in _SELECTIONS if key in self.card]
        return " ".join([self.name, *chosen])


def adjusted(deck: AnyFlowDeck, adjustments: Sequence[Adjustment], factors: Sequence[float]) -> AnyFlowDeck:
    """Where two adjustments overlap, both factors apply."""
    changes = [
        (target, factor, adjustment.where)
        for adjustment, factor in zip(adjustments, factors, strict=True)
        for target in adjustment.targets
    ]
    return factors_of(deck.dialect).multiplied(deck, changes)


def read_adjustments(script: Script, deck: AnyFlowDeck, model: Model) -> list[Adjustment]:
    cards = script.all("ADJUST")
    if len(cards) > MOST_FACTORS:
        raise script.refusal(cards[MOST_FACTORS], f"there are more factors than the limit of {MOST_FACTORS}")
    zones = _zones(script, model.shape) if "ZONES" in script else None
    adjustments = [_adjustment(script, card, deck, model, zones) for card in cards]
    script.stop_on_errors()
    return adjustments


def _zones(script: Script, shape: tuple[int, int]) -> np.ndarray:
    card = script["ZONES"]
    data, file, _ = script.open(card)
    if is_workbook(data):
        grid, notes = read_workbook(data, file, card.get("SHEET"))
        sheet = Sheet(file, list(map(Row, grid.numbers, grid.rows)), notes=notes)
    else:
        sheet = read_csv(_ESRI_HEADER.sub(b"", data), file)
    zones = array_in(sheet, shape)
    script.findings += sheet.notes
    if (fractions := np.argwhere(zones % 1 != 0)).size:
        row, column = fractions[0]
        message = f"{file}: row {row + 1}, column {column + 1} is {zones[row, column]:g}, but a zone is a whole number"
        raise script.refusal(card, message, "FILE")
    return zones


def _adjustment(
    script: Script, card: Statement, deck: AnyFlowDeck, model: Model, zones: np.ndarray | None
) -> Adjustment:
    family = factors_of(deck.dialect)
    adjustable = family.adjustable(deck)
    name = capitals(card["NAME"])
    targets = (
        (name,) if name in adjustable else tuple(each for each in _ALSO_CALLED.get(name, ()) if each in adjustable)
    )
    if not targets:
        hint = suggestion(name, adjustable) or f"it has {', '.join(adjustable)}"
        raise script.refusal(card, f"this deck has no {name[:40]} that a factor can adjust", "NAME", hint)
    if targets != (name,):
        script.findings.append(
            script.at("note", card, f"in this deck {name} stands for {' and '.join(targets)}", "NAME")
        )
    where = _selection(script, card, model, zones)
    if where is not None and (
        reason := next(filter(None, (family.indivisible(deck, each, where) for each in targets)), "")
    ):
        raise script.refusal(card, reason, next(key for key in _SELECTIONS if key in card))
    nodes = (model.free if targets[0] in (*FLOWS, *STORAGES) else model.aquifer) & (True if where is None else where)
    values = np.concatenate([np.broadcast_to(adjustable[target], model.shape)[nodes] for target in targets])
    if not values.any():
        place = "in this deck" if where is None else "at every node chosen"
        raise script.refusal(card, f"{name} is zero {place}, so a factor changes nothing", "NAME")
    low, high, start = _bounds(script, card, targets[0], values)
    return Adjustment(card, name, targets, where, low, high, start, _wetter(targets[0], values))


def _selection(script: Script, card: Statement, model: Model, zones: np.ndarray | None) -> np.ndarray | None:
    if not any(key in card for key in _SELECTIONS):
        return None
    if "ZONE" in card and zones is None:
        raise script.refusal(card, "ZONE= needs a ZONES card", "ZONE")
    rows, columns = np.indices(model.shape) + 1
    where = np.ones(model.shape, bool)
    for key, numbers in zip(_SELECTIONS, (zones, rows, columns), strict=True):
        if numbers is None or key not in card:
            continue
        for number in card[key]:
            if not (model.aquifer & (numbers == number)).any():
                message = f"{key.lower().removesuffix('s')} {number:g} is empty: it has no node of the aquifer"
                raise script.refusal(card, message, key)
        where &= np.isin(numbers, card[key])
    if not (where & model.aquifer).any():
        raise script.refusal(card, "the choice is empty: no node of the aquifer meets all of it")
    return where


def _bounds(script: Script, card: Statement, target: str, values: np.ndarray) -> tuple[float, float, float]:
    low, high = card["LOW"], card["HIGH"]
    if target in STORAGES and values.max() < 1:
        high = min(high, 1 / values.max())  # no rock gives more than its own volume
    if low <= 0 and target not in FLOWS:
        raise script.refusal(card, f"LOW must be positive, since {target} cannot vanish or change sign", "LOW")
    if low >= high:
        raise script.refusal(card, f"LOW is {low:g}, but must be below HIGH, which is {high:g}", "LOW")
    start = card.get("START", min(max(1.0, low), high))
    if not low <= start <= high:
        raise script.refusal(card, f"START must be from {low:g} to {high:g}", "START")
    return low, high, start


def _wetter(target: str, values: np.ndarray) -> int:
    if target == "PUMP":
        return -1 if values.max() > 0 else 1
    if target in FLOWS:
        return 1 if values.min() >= 0 else 0
    return int(target in ("PERM", "T", "HYCOND", *STORAGES))
