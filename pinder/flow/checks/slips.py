"""Values that look like slips of the keypunch."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.fields import read_field
from pinder.flow.deck import FlowDeck
from pinder.flow.layout.names import MULTIPLIERS
from pinder.flow.numerics.model import Model

_SPACING_RATIO = 2
_PROPERTY_RATIO = 8  # a lost or added digit is a factor of ten
_WELL_RATIO = 50
_USUAL_STEPS = 5


def findings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    yield from _implied_points(deck, model)
    yield from _spacings(deck, model)
    yield from _outliers(deck, model)


def _implied_points(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    if deck.cards is None:
        return
    fields = {
        name: (card, declared)
        for name, (card, declared) in deck.placement.control_fields.items()
        if declared.format.decimals and declared.role in ("value", "whole") and name not in deck.overridden
    }
    texts = {name: deck.cards.text(card, declared.columns).strip() for name, (card, declared) in fields.items()}
    punched = {name: text for name, text in texts.items() if text.strip("0.+-")}
    some_have_points = any("." in text for text in punched.values())
    for name, text in punched.items():
        card, declared = fields[name]
        field_format = declared.format
        looks_meant = text.isdigit() and len(text) > field_format.decimals and not some_have_points
        if "." in text or looks_meant:
            continue
        readings = read_field(deck.cards.text(card, declared.columns), field_format)
        value = readings[deck.conventions.blanks == "zero"]
        if value and not (name in MULTIPLIERS and value == 1):
            message = f'{name} is punched "{text}" with no decimal point, so {field_format} makes it {value:g}'
            hint = "if that is not what was meant, punch the point"
            yield deck.cards.diagnose("warning", card, message, declared.columns, hint)
    block = deck.placement.blocks.get("STRT")
    tiny = model.aquifer & (model.initial_head != 0) & (np.abs(model.initial_head) < 1)
    if block and block.spec.format.decimals and tiny.any():
        heads = block.fields(deck.cards.block(block.start, block.card_count))
        if (where := tiny & ~(heads == ord(".")).any(axis=1).reshape(deck.shape)).any():
            remark = f"it has no decimal point, so {block.spec.format} implies {block.spec.format.decimals} decimals"
            yield deck.at_values("warning", "STRT", where, remark)


def _spacings(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    for name, axis in (("DELX", 0), ("DELY", 1)):
        spacing, live = deck.arrays[name], model.aquifer.sum(axis=axis) > 0
        ratio = np.maximum(spacing[1:] / spacing[:-1], spacing[:-1] / spacing[1:])
        if (abrupt := (ratio > _SPACING_RATIO * (1 + 1e-9)) & live[1:] & live[:-1]).any():
            remark = f"its ratio to the spacing before it is {ratio[abrupt][0]:.3g}; above 2, the grid loses accuracy"
            yield deck.at_values("warning", name, np.insert(abrupt, 0, False), remark)


def _outliers(deck: FlowDeck, model: Model) -> Iterator[Diagnostic]:
    aquifer, has_top = model.aquifer, model.aquifer & (deck.scaled("TOPE") != 0)
    undisturbed = model.free & (deck.arrays["PUMP"] == 0) & ~model.leaky
    for name, used in {"STRT": aquifer, "BOTTOM": aquifer, "TOPE": has_top}.items():
        if name in deck.arrays:
            where = _elevation_spikes(np.where(used, deck.arrays[name], np.nan))
            yield from _out_of_line(deck, name, where & (undisturbed if name == "STRT" else True))
    for name, used in {"PERM": aquifer, "T": aquifer, "S": model.free, "SL": model.free, "SC": has_top}.items():
        if name in deck.arrays:
            values = np.where(used, deck.arrays[name], np.nan)
            lowest, highest = _neighbour_range(values)
            inner = values[1:-1, 1:-1]
            where = (inner > _PROPERTY_RATIO * highest) | (inner * _PROPERTY_RATIO < lowest)
            yield from _out_of_line(deck, name, where)
    rates = np.sort(np.abs(deck.arrays["PUMP"][deck.arrays["PUMP"] != 0]))
    if len(rates) > 2 and rates[-1] > _WELL_RATIO * rates[-2]:
        remark = f"far out of line with the other wells, of which the largest is {rates[-2]:g}"
        yield deck.at_values("warning", "PUMP", np.abs(deck.arrays["PUMP"]) == rates[-1], remark)


def _out_of_line(deck: FlowDeck, name: str, where: np.ndarray) -> Iterator[Diagnostic]:
    if where.any():
        where = where if where.shape == deck.shape else np.pad(where, 1)
        row, column = np.argwhere(where)[0]
        values = deck.arrays[name]
        around = (values[row - 1, column], values[row, column - 1], values[row, column + 1], values[row + 1, column])
        listed = ", ".join(f"{value:g}" for value in around)
        yield deck.at_values("warning", name, where, f"far out of line with its neighbours ({listed})")


def _neighbour_range(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each inner node, the least and greatest of its four neighbours that are not NaN."""
    above, below, left, right = values[:-2, 1:-1], values[2:, 1:-1], values[1:-1, :-2], values[1:-1, 2:]
    return np.fmin(np.fmin(above, below), np.fmin(left, right)), np.fmax(np.fmax(above, below), np.fmax(left, right))


def _elevation_spikes(values: np.ndarray) -> np.ndarray:
    """Nodes that pass all their neighbours by several times the usual step between nodes, and by 5% of their size."""
    lowest, highest = _neighbour_range(values)
    inner, spikes = values[1:-1, 1:-1], np.zeros(values.shape, bool)
    excess = np.fmax(inner - highest, lowest - inner)
    notable = excess > np.maximum(0.05 * np.abs(inner), 1)
    if notable.any():
        spread = highest - lowest
        spikes[1:-1, 1:-1] = notable & (excess > _USUAL_STEPS * np.median(spread[~np.isnan(spread)]) / 2)
    return spikes
