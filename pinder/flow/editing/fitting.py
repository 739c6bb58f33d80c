"""Making values fit their fields: choosing multipliers, and reporting the rounding that remains."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, Severity, has_errors
from pinder.flow.blocks import value_name
from pinder.flow.checks.validity import array_errors, control_errors
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.rounding import nearest_value, nearest_values, round_to_field
from pinder.flow.layout import ArraySpec
from pinder.flow.uniform import filled, one_number
from pinder.messages import msg, plural

_FLOAT_NOISE = 1e-12
_WORTH_A_CHANGE = 0.8  # another multiplier must bring the worst error below this share of itself
_ELEVATIONS = ("STRT", "BOTTOM", "TOPE", "WTABLE")


class _Fit(NamedTuple):
    multiplier: float
    values: np.ndarray
    error: np.ndarray  # a length for an elevation, otherwise as a share of the value

    @property
    def worst(self) -> float:
        return float(self.error.max())


def fitted(deck: FlowDeck) -> FlowDeck:
    """The nearest deck that cards can hold, with a note for each multiplier changed and a warning for any rounding."""
    if errors := [*control_errors(deck), *array_errors(deck)]:
        raise DeckError(errors)
    if errors := list(_unpunchable(deck)):
        raise DeckError(errors)
    control = dict(deck.control)
    arrays = dict(deck.arrays)
    changes = []
    for spec in deck.layout.arrays:
        value = _for_parameter_card(deck, spec)
        if value is not None:
            arrays[spec.name] = filled(deck.layout, spec.name, value, deck.shape)
            if own_multiplier := _multiplier_on_parameter_card(spec):
                control[own_multiplier] = 1.0
            continue
        fit = _best_fit(deck, spec)
        arrays[spec.name] = fit.values
        if spec.multiplier and fit.multiplier != deck.multiplier(spec.name):
            control[spec.multiplier] = fit.multiplier
            changes.append(_new_multiplier(deck, spec, fit))
        if fit.worst > 0:
            changes.append(_rounding(deck, spec, fit))
    changes += _fit_control_values(deck, control)
    changes += _restore_fixed_values(deck, control)
    if has_errors(changes):
        raise DeckError(changes)
    notes = (*deck.reading_notes, *changes)
    return replace(deck, control=control, arrays=arrays, cards=None, origin=deck.file, reading_notes=notes)


def _unpunchable(deck: FlowDeck) -> Iterator[Diagnostic]:
    """Arrays with more in them than the layout has cards for."""
    for spec in deck.layout.arrays:
        if spec.is_one_number and one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape) is None:
            message = msg(
                "{name} varies, but a {dialect} deck has one number for it", name=spec.name, dialect=deck.dialect
            )
            yield Diagnostic("error", message, deck.file)
    for name in deck.layout.fixed_arrays:
        differs = deck.arrays[name] != deck.supplied_array(name)
        if differs.any():
            remark = msg("a {dialect} deck has no cards for this array", dialect=deck.dialect)
            yield deck.at_values("error", name, differs, remark)


def _fit_control_values(deck: FlowDeck, control: dict[str, float]) -> list[Diagnostic]:
    """Round the values in `control`. It is an error if nothing is left of one."""
    changes = []
    for name, field in deck.layout.fields.items():
        if field.format.is_integer:
            continue
        wanted = control[name]
        kept = nearest_value(wanted, field.format)
        control[name] = kept
        if not math.isclose(kept, wanted, rel_tol=_FLOAT_NOISE):
            message = msg(
                "{name} is rounded from {wanted!r} to {kept!r} to fit {format}",
                name=name,
                wanted=wanted,
                kept=kept,
                format=field.format,
            )
            changes.append(Diagnostic("warning" if kept else "error", message, deck.file))
    return changes


def _restore_fixed_values(deck: FlowDeck, control: dict[str, float]) -> list[Diagnostic]:
    """Put back into `control` what the program itself supplied."""
    changes = []
    for name, fixed in deck.layout.fixed_values.items():
        if control[name] != fixed:
            message = msg(
                "{name} is {value:g}, but no card holds it: a {dialect} deck has {fixed:g}",
                name=name,
                value=control[name],
                dialect=deck.dialect,
                fixed=fixed,
            )
            changes.append(Diagnostic("warning", message, deck.file))
            control[name] = fixed
    return changes


def _multiplier_on_parameter_card(spec: ArraySpec) -> str | None:
    field = spec.parameter_card.with_role("value") if spec.parameter_card else None
    return field.name if field else None


def _for_parameter_card(deck: FlowDeck, spec: ArraySpec) -> float | None:
    """An array of one value has the room of its parameter card's field. That value, if it fits there."""
    card = spec.parameter_card
    if card is None or card.stand_in is None:
        return None
    value = one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape)
    if not value:
        return None
    if own_multiplier := _multiplier_on_parameter_card(spec):
        value *= deck.control[own_multiplier]
    nearest = nearest_value(value, card.stand_in.format)
    if nearest and math.isclose(nearest, value, rel_tol=_FLOAT_NOISE):
        return nearest
    return None


def _best_fit(deck: FlowDeck, spec: ArraySpec) -> _Fit:
    """Under the deck's own multiplier, unless another is clearly better."""
    given = deck.multiplier(spec.name)
    best = _fit_under(deck, spec, given)
    if best.worst == 0 or given == 0 or not deck.layout.owns_multiplier(spec.name):
        return best
    values = deck.arrays[spec.name]
    if spec.name == deck.layout.program.constant_head:
        values = np.maximum(values, 0)
    multiplier_format = deck.layout.fields[str(spec.multiplier)].format
    for multiplier in _multipliers(values, given, spec.format.width):
        if best.worst > 0 and nearest_value(multiplier, multiplier_format) == multiplier:
            trial = _fit_under(deck, spec, multiplier)
            if trial.worst < _WORTH_A_CHANGE * best.worst:
                best = trial
    return best


def _multipliers(values: np.ndarray, given: float, width: int) -> Iterator[float]:
    """Powers of ten first, which keep the digits recognisable; then the one that uses all the columns."""
    largest_positive = 10**width - 1
    largest_negative = max(10 ** (width - 1) - 1, 1)
    tightest = max(values.max() / largest_positive, -values.min() / largest_negative)
    if tightest > 0:
        least_power = math.ceil(math.log10(tightest))
        for power in (least_power, least_power + 1, least_power + 2, least_power - 1):
            yield float(f"{given * 10.0**power:.5g}")
        smallest = np.abs(values[values != 0]).min()
        yield float(f"{given * smallest:.5g}")
        yield float(f"{given * tightest * 1.01:.3g}")


def _fit_under(deck: FlowDeck, spec: ArraySpec, multiplier: float) -> _Fit:
    values = deck.arrays[spec.name]
    given = deck.multiplier(spec.name)
    ratio = 1.0 if multiplier == given else given / multiplier
    rounded = round_to_field(values * ratio, spec.format)
    if spec.record:
        for field_format in spec.record.formats:
            if field_format != spec.format:
                rounded = nearest_values(rounded, field_format)
    error = np.abs(rounded / ratio - values)
    error[error <= _FLOAT_NOISE * np.abs(values)] = 0
    if spec.name == deck.layout.program.constant_head:  # only the sign of a mark counts
        is_mark = values < 0
        is_changed = (error > 0) | (ratio != 1)
        rounded[is_mark & is_changed] = -1
        error[is_mark] = 0
    if spec.name in _ELEVATIONS:
        return _Fit(multiplier, rounded, error * abs(given))
    return _Fit(multiplier, rounded, error / (np.abs(values) + 1e-300))


def _new_multiplier(deck: FlowDeck, spec: ArraySpec, fit: _Fit) -> Diagnostic:
    message = msg(
        "{multiplier} is set to {new:g} (from {old:g}) so that {name} fits {width} columns",
        multiplier=spec.multiplier,
        new=fit.multiplier,
        old=deck.multiplier(spec.name),
        name=spec.name,
        width=spec.format.width,
    )
    return Diagnostic("note", message, deck.file)


def _rounding(deck: FlowDeck, spec: ArraySpec, fit: _Fit) -> Diagnostic:
    """Names the value that is rounded most. It is an error if that one is too large for the field."""
    index = int(fit.error.argmax())
    wanted = deck.arrays[spec.name].flat[index] * deck.multiplier(spec.name)
    punched = fit.values.flat[index]
    amount = f"{fit.worst:.3g} {deck.length_unit}" if spec.name in _ELEVATIONS else f"{100 * fit.worst:.3g}%"
    message = plural(
        "{count:,} value of {name} rounded to fit {format}, by at most {amount}: {place} goes from {old:.10g} to {new:.10g}",
        "{count:,} values of {name} rounded to fit {format}, by at most {amount}: {place} goes from {old:.10g} to {new:.10g}",
        int(np.count_nonzero(fit.error)),
        name=spec.name,
        format=spec.format,
        amount=amount,
        place=value_name(spec.name, fit.values.shape, index),
        old=wanted,
        new=punched * fit.multiplier,
    )
    is_too_large = punched == 0 and abs(wanted / (fit.multiplier or 1)) >= 1
    severity: Severity = "error" if is_too_large else "warning"
    return Diagnostic(severity, message, deck.file)
