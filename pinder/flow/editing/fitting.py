"""Making values fit their fields: choosing multipliers, and reporting the rounding that remains."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, has_errors
from pinder.flow.blocks import value_name
from pinder.flow.checks.validity import array_errors, control_errors
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.rounding import nearest_value, nearest_values, round_to_field
from pinder.flow.layout import ArraySpec
from pinder.flow.uniform import filled, one_number

_FLOAT_NOISE = 1e-12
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
    if errors := [*control_errors(deck), *array_errors(deck)] or list(_unpunchable(deck)):
        raise DeckError(errors)
    control, arrays, found = dict(deck.control), dict(deck.arrays), []
    for spec in deck.layout.arrays:
        given = deck.multiplier(spec.name)
        if _fits_parameter_card(deck, spec, control, arrays):
            continue
        fit = _best_fit(deck, spec, given)
        arrays[spec.name] = fit.values
        if spec.multiplier and fit.multiplier != given:
            control[spec.multiplier] = fit.multiplier
            reason = f"so that {spec.name} fits {spec.format.width} columns"
            message = f"{spec.multiplier} is set to {fit.multiplier:g} (from {given:g}) {reason}"
            found.append(Diagnostic("note", message, deck.file))
        if fit.worst > 0:
            found.append(_rounding(deck, spec, fit, given))
    for name, declared in deck.layout.fields.items():
        if not declared.format.is_integer:
            wanted = control[name]
            control[name] = nearest_value(wanted, declared.format)
            if not math.isclose(control[name], wanted, rel_tol=_FLOAT_NOISE):
                message = f"{name} is rounded from {wanted!r} to {control[name]!r} to fit {declared.format}"
                found.append(Diagnostic("warning" if control[name] else "error", message, deck.file))
    for name, value in deck.layout.fixed_values.items():
        if control[name] != value:
            message = f"{name} is {control[name]:g}, but no card holds it: a {deck.dialect} deck has {value:g}"
            found.append(Diagnostic("warning", message, deck.file))
            control[name] = value
    if has_errors(found):
        raise DeckError(found)
    return replace(
        deck, control=control, arrays=arrays, cards=None, origin=deck.file, reading_notes=(*deck.reading_notes, *found)
    )


def _unpunchable(deck: FlowDeck) -> Iterator[Diagnostic]:
    """Arrays with more in them than the layout has cards for."""
    for spec in deck.layout.arrays:
        if spec.is_one_number and one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape) is None:
            yield Diagnostic("error", f"{spec.name} varies, but a {deck.dialect} deck has one number for it", deck.file)
    for name in deck.layout.fixed_arrays:
        if (where := deck.arrays[name] != deck.supplied_array(name)).any():
            yield deck.at_values("error", name, where, f"a {deck.dialect} deck has no cards for this array")


def _fits_parameter_card(
    deck: FlowDeck, spec: ArraySpec, control: dict[str, float], arrays: dict[str, np.ndarray]
) -> bool:
    """An array of one value has the room of its parameter card's field. Puts it in `arrays` if it fits there."""
    card = spec.parameter_card
    value = one_number(deck.layout, spec.name, deck.arrays[spec.name], deck.shape) if card else None
    if card is None or card.stand_in is None or not value:
        return False
    own = card.with_role("value")
    value *= control[own.name] if own else 1
    nearest = nearest_value(value, card.stand_in.format)
    if not nearest or not math.isclose(nearest, value, rel_tol=_FLOAT_NOISE):
        return False
    arrays[spec.name] = filled(deck.layout, spec.name, nearest, deck.shape)
    control |= {own.name: 1.0} if own else {}
    return True


def _best_fit(deck: FlowDeck, spec: ArraySpec, given: float) -> _Fit:
    values = deck.arrays[spec.name]
    has_marks = spec.name == deck.layout.program.constant_head
    best = _try(spec, values, given, given, has_marks)
    if best.worst > 0 and deck.layout.owns_multiplier(spec.name) and given:
        own_format = deck.layout.fields[str(spec.multiplier)].format
        for multiplier in _multipliers(np.maximum(values, 0) if has_marks else values, given, spec.format.width):
            if best.worst > 0 and nearest_value(multiplier, own_format) == multiplier:
                trial = _try(spec, values, given, multiplier, has_marks)
                best = trial if trial.worst < 0.8 * best.worst else best
    return best


def _multipliers(values: np.ndarray, given: float, width: int) -> Iterator[float]:
    """Powers of ten first, which keep the digits recognisable; then the one that uses all the columns."""
    tightest = max(values.max() / (10**width - 1), -values.min() / max(10 ** (width - 1) - 1, 1))
    if tightest > 0:
        least_power = math.ceil(math.log10(tightest))
        for power in (least_power, least_power + 1, least_power + 2, least_power - 1):
            yield float(f"{given * 10.0**power:.5g}")
        yield float(f"{given * np.abs(values[values != 0]).min():.5g}")
        yield float(f"{given * tightest * 1.01:.3g}")


def _try(spec: ArraySpec, values: np.ndarray, given: float, multiplier: float, has_marks: bool) -> _Fit:
    ratio = 1.0 if multiplier == given else given / multiplier
    rounded = round_to_field(values * ratio, spec.format)
    for field_format in spec.record.formats if spec.record else ():
        if field_format != spec.format:
            rounded = nearest_values(rounded, field_format)
    error = np.abs(rounded / ratio - values)
    error[error <= _FLOAT_NOISE * np.abs(values)] = 0
    if has_marks:  # only the sign of a constant head counts
        rounded[(values < 0) & ((error > 0) | (ratio != 1))] = -1
        error[values < 0] = 0
    return _Fit(
        multiplier, rounded, error * abs(given) if spec.name in _ELEVATIONS else error / (np.abs(values) + 1e-300)
    )


def _rounding(deck: FlowDeck, spec: ArraySpec, fit: _Fit, given: float) -> Diagnostic:
    index = int(fit.error.argmax())
    wanted, kept = deck.arrays[spec.name].flat[index] * given, fit.values.flat[index] * fit.multiplier
    amount = f"{fit.worst:.3g} {deck.length_unit}" if spec.name in _ELEVATIONS else f"{100 * fit.worst:.3g}%"
    count = counted(int(np.count_nonzero(fit.error)), "value")
    place = value_name(spec.name, fit.values.shape, index)
    message = f"{count} of {spec.name} rounded to fit {spec.format}, by at most {amount}"
    is_too_large = not fit.values.flat[index] and abs(wanted / (fit.multiplier or 1)) >= 1
    return Diagnostic(
        "error" if is_too_large else "warning", f"{message}: {place} goes from {wanted:.10g} to {kept:.10g}", deck.file
    )
