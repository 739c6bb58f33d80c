"""The ADJUST cards: what each factor multiplies, where, and within what bounds."""

import re
from collections.abc import Collection, Sequence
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
from pinder.messages import all_of, msg

MOST_FACTORS = 100
FLOWS = ("PUMP", "QRE", "RECH")
STORAGES = ("S", "SL", "SC")
_SELECTIONS = ("ZONE", "ROWS", "COLUMNS")
_EMPTY_SELECTIONS = {
    "ZONE": msg("zone {number:g} is empty: it has no node of the aquifer"),
    "ROWS": msg("row {number:g} is empty: it has no node of the aquifer"),
    "COLUMNS": msg("column {number:g} is empty: it has no node of the aquifer"),
}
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
        """As the card has it, such as `PERM ZONE=1,2`."""
        words = [self.name]
        for key in _selections_on(self.card):
            numbers = ",".join(f"{number:g}" for number in self.card[key])
            words.append(f"{key}={numbers}")
        return " ".join(words)


def _selections_on(card: Statement) -> list[str]:
    return [key for key in _SELECTIONS if key in card]


def adjusted(deck: AnyFlowDeck, adjustments: Sequence[Adjustment], factors: Sequence[float]) -> AnyFlowDeck:
    """Where two adjustments overlap, both factors apply."""
    changes = [
        (target, factor, adjustment.where)
        for adjustment, factor in zip(adjustments, factors, strict=True)
        for target in adjustment.targets
    ]
    return factors_of(deck.dialect).multiplied(deck, changes)


def read_adjustments(script: Script, deck: AnyFlowDeck, model: Model) -> list[Adjustment]:
    """One for each ADJUST card. Raises DeckError."""
    cards = script.all("ADJUST")
    if len(cards) > MOST_FACTORS:
        message = msg("there are more factors than the limit of {limit}", limit=MOST_FACTORS)
        raise script.refusal(cards[MOST_FACTORS], message)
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
    fractions = np.argwhere(zones % 1 != 0)
    if fractions.size:
        row, column = fractions[0]
        message = msg(
            "{file}: row {row}, column {column} is {value:g}, but a zone is a whole number",
            file=file,
            row=row + 1,
            column=column + 1,
            value=zones[row, column],
        )
        raise script.refusal(card, message, "FILE")
    return zones


def _adjustment(
    script: Script, card: Statement, deck: AnyFlowDeck, model: Model, zones: np.ndarray | None
) -> Adjustment:
    family = factors_of(deck.dialect)
    adjustable = family.adjustable(deck)
    name = capitals(card["NAME"])
    targets = _targets(script, card, name, adjustable)
    where = _selection(script, card, model, zones)
    nodes = model.free if targets[0] in (*FLOWS, *STORAGES) else model.aquifer
    if where is not None:
        nodes = nodes & where
        for target in targets:
            if reason := family.indivisible(deck, target, where):
                raise script.refusal(card, reason, _selections_on(card)[0])
    values = np.concatenate([np.broadcast_to(adjustable[target], model.shape)[nodes] for target in targets])
    if not values.any():
        if where is None:
            message = msg("{name} is zero in this deck, so a factor changes nothing", name=name)
        else:
            message = msg("{name} is zero at every node chosen, so a factor changes nothing", name=name)
        raise script.refusal(card, message, "NAME")
    low, high, start = _bounds(script, card, targets[0], values)
    return Adjustment(card, name, targets, where, low, high, start, _wetter(targets[0], values))


def _targets(script: Script, card: Statement, name: str, adjustable: Collection[str]) -> tuple[str, ...]:
    if name in adjustable:
        return (name,)
    targets = tuple(synonym for synonym in _ALSO_CALLED.get(name, ()) if synonym in adjustable)
    if not targets:
        message = msg("this deck has no {name} that a factor can adjust", name=name[:40])
        raise script.refusal(card, message, "NAME", suggestion(name, adjustable))
    message = msg("in this deck {name} stands for {targets}", name=name, targets=all_of(targets))
    script.findings.append(script.at("note", card, message, "NAME"))
    return targets


def _selection(script: Script, card: Statement, model: Model, zones: np.ndarray | None) -> np.ndarray | None:
    if not _selections_on(card):
        return None
    if "ZONE" in card and zones is None:
        raise script.refusal(card, msg("ZONE= needs a ZONES card"), "ZONE")
    rows, columns = np.indices(model.shape) + 1
    where = np.ones(model.shape, bool)
    for key, numbers in zip(_SELECTIONS, (zones, rows, columns), strict=True):
        if numbers is None or key not in card:
            continue
        for number in card[key]:
            if not (model.aquifer & (numbers == number)).any():
                raise script.refusal(card, _EMPTY_SELECTIONS[key].filled(number=number), key)
        where &= np.isin(numbers, card[key])
    if not (where & model.aquifer).any():
        raise script.refusal(card, msg("the choice is empty: no node of the aquifer meets all of it"))
    return where


def _bounds(script: Script, card: Statement, target: str, values: np.ndarray) -> tuple[float, float, float]:
    """The least factor, the greatest, and the first to try."""
    low = card["LOW"]
    high = card["HIGH"]
    if target in STORAGES and values.max() < 1:
        high = min(high, 1 / values.max())  # no rock gives more than its own volume
    if low <= 0 and target not in FLOWS:
        message = msg("LOW must be positive, since {name} cannot vanish or change sign", name=target)
        raise script.refusal(card, message, "LOW")
    if low >= high:
        message = msg("LOW is {low:g}, but must be below HIGH, which is {high:g}", low=low, high=high)
        raise script.refusal(card, message, "LOW")
    start = card.get("START", min(max(1.0, low), high))
    if not low <= start <= high:
        raise script.refusal(card, msg("START must be from {low:g} to {high:g}", low=low, high=high), "START")
    return low, high, start


def _wetter(target: str, values: np.ndarray) -> int:
    if target == "PUMP":
        return -1 if values.max() > 0 else 1
    if target in FLOWS:
        return 1 if values.min() >= 0 else 0
    return 1 if target in ("PERM", "T", "HYCOND", *STORAGES) else 0
