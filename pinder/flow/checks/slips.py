"""Values that look like slips of the keypunch."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import read_field
from pinder.flow.deck import FlowDeck
from pinder.flow.layout.names import MULTIPLIERS
from pinder.flow.numerics.model import Model
from pinder.messages import msg

_SPACING_RATIO = 2 * (1 + 1e-9)  # so that rounding cannot put a ratio of exactly 2 above it
_PROPERTY_RATIO = 8  # a lost or added digit is a factor of ten
_WELL_RATIO = 50
_USUAL_STEPS = 5


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    """Warnings of missing decimal points, abrupt spacings, and values far out of line with their neighbours."""
    if deck.cards is not None:
        yield from _control_values_without_points(deck, deck.cards)
        yield from _heads_without_points(deck, deck.cards, model)
    yield from _abrupt_spacings(deck, model)
    yield from _outlying_nodes(deck, model)
    yield from _outlying_well(deck)


def _control_values_without_points(deck: FlowDeck, cards: Cards) -> Iterator[Diagnostic]:
    """With no point, F10.4 reads `5` as 0.0005."""
    fields = deck.placement.control_fields
    punched = {}
    for name, (card, field) in fields.items():
        if field.format.decimals and field.role in ("value", "whole") and name not in deck.overridden:
            text = cards.text(card, field.columns).strip()
            if text.strip("0.+-"):
                punched[name] = text
    without_point = {name: text for name, text in punched.items() if "." not in text}
    never_uses_points = len(without_point) == len(punched)
    for name, text in without_point.items():
        card, field = fields[name]
        if never_uses_points and text.isdigit() and len(text) > field.format.decimals:
            continue  # the decimals seem to be punched
        ignoring, as_zeros = read_field(cards.text(card, field.columns), field.format)
        value = as_zeros if deck.conventions.blanks == "zero" else ignoring
        if value == 0 or (value == 1 and name in MULTIPLIERS):
            continue
        message = msg(
            '{name} is punched "{text}" with no decimal point, so {format} makes it {value:g}',
            name=name,
            text=text,
            format=field.format,
            value=value,
        )
        hint = msg("if that is not what was meant, punch the point")
        yield cards.diagnose("warning", card, message, field.columns, hint)


def _heads_without_points(deck: FlowDeck, cards: Cards, model: Model) -> Iterator[Diagnostic]:
    block = deck.placement.blocks.get("STRT")
    if block is None or not block.spec.format.decimals:
        return
    tiny = model.aquifer & (model.initial_head != 0) & (np.abs(model.initial_head) < 1)
    if not tiny.any():
        return
    fields = block.fields(cards.block(block.start, block.card_count))
    has_point = (fields == ord(".")).any(axis=1).reshape(deck.shape)
    suspect = tiny & ~has_point
    if suspect.any():
        remark = msg(
            "it has no decimal point, so {format} implies {decimals} decimals",
            format=block.spec.format,
            decimals=block.spec.format.decimals,
        )
        yield deck.at_values("warning", "STRT", suspect, remark)


def _abrupt_spacings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    for name, axis in (("DELX", 0), ("DELY", 1)):
        spacing = deck.arrays[name]
        ratio = np.maximum(spacing[1:] / spacing[:-1], spacing[:-1] / spacing[1:])
        abrupt = ratio > _SPACING_RATIO
        if not abrupt.any():
            continue
        in_aquifer = np.count_nonzero(model.aquifer, axis=axis) > 0
        abrupt &= in_aquifer[1:] & in_aquifer[:-1]
        if abrupt.any():
            remark = msg(
                "its ratio to the spacing before it is {ratio:.3g}; above 2, the grid loses accuracy",
                ratio=ratio[abrupt][0],
            )
            yield deck.at_values("warning", name, np.insert(abrupt, 0, False), remark)


def _outlying_nodes(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    """Each array is judged only at the nodes where it is used."""
    has_top = model.aquifer & (deck.scaled("TOPE") != 0)
    elevations = {"STRT": model.aquifer, "BOTTOM": model.aquifer, "TOPE": has_top}
    properties = {"PERM": model.aquifer, "T": model.aquifer, "S": model.free, "SL": model.free, "SC": has_top}
    for name, used in (elevations | properties).items():
        if name not in deck.arrays or not used.any():
            continue
        find_outliers = _elevation_spikes if name in elevations else _property_spikes
        outliers = find_outliers(deck.arrays[name], used)
        if outliers is None:
            continue
        if name == "STRT":  # a well, a leaky bed or a constant head can make a true spike
            outliers &= model.free & (deck.arrays["PUMP"] == 0) & ~model.leaky
        if outliers.any():
            yield _out_of_line(deck, name, outliers)


def _out_of_line(deck: FlowDeck, name: str, outliers: np.ndarray) -> Diagnostic:
    row, column = np.argwhere(outliers)[0]
    values = deck.arrays[name]
    around = (values[row - 1, column], values[row, column - 1], values[row, column + 1], values[row + 1, column])
    listed = ", ".join(f"{value:g}" for value in around)
    return deck.at_values(
        "warning", name, outliers, msg("far out of line with its neighbours ({values})", values=listed)
    )


def _outlying_well(deck: FlowDeck) -> Iterator[Diagnostic]:
    pumping = deck.arrays["PUMP"]
    rates = np.sort(np.abs(pumping[pumping != 0]))
    if len(rates) > 2 and rates[-1] > _WELL_RATIO * rates[-2]:
        remark = msg("far out of line with the other wells, of which the largest is {rate:g}", rate=rates[-2])
        yield deck.at_values("warning", "PUMP", np.abs(pumping) == rates[-1], remark)


def _property_spikes(array: np.ndarray, used: np.ndarray) -> np.ndarray | None:
    """Nodes that are many times greater, or smaller, than all their neighbours; None if there are none."""
    in_use = array[used]
    if in_use.max() <= _PROPERTY_RATIO * in_use.min():
        return None  # not even the extremes are so far apart
    inner, lowest, highest = _inner_nodes_and_neighbours(array, used)
    spikes = (inner > _PROPERTY_RATIO * highest) | (inner * _PROPERTY_RATIO < lowest)
    return np.pad(spikes, 1) if spikes.any() else None


def _elevation_spikes(array: np.ndarray, used: np.ndarray) -> np.ndarray | None:
    """Nodes that pass all their neighbours by several times the usual step between nodes, and by 5% of their size."""
    inner, lowest, highest = _inner_nodes_and_neighbours(array, used)
    excess = np.fmax(inner - highest, lowest - inner)
    notable = excess > np.maximum(0.05 * np.abs(inner), 1)
    if not notable.any():
        return None
    spread = highest - lowest
    usual_step = np.median(spread[~np.isnan(spread)]) / 2
    return np.pad(notable & (excess > _USUAL_STEPS * usual_step), 1)


def _inner_nodes_and_neighbours(array: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each node inside the outer ring: its value, and the least and greatest of its four neighbours.

    A node that is not used is NaN, and is no one's neighbour.
    """
    values = np.where(used, array, np.nan)
    above = values[:-2, 1:-1]
    below = values[2:, 1:-1]
    left = values[1:-1, :-2]
    right = values[1:-1, 2:]
    lowest = np.fmin(np.fmin(above, below), np.fmin(left, right))
    highest = np.fmax(np.fmax(above, below), np.fmax(left, right))
    return values[1:-1, 1:-1], lowest, highest
