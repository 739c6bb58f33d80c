"""Making values fit their fields: choosing multipliers, and reporting the rounding that remains."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted
from pinder.cards.fields import Format
from pinder.flow.checks.validity import array_errors, control_errors
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import ArraySpec
from pinder.printing.numbers import nearest_punchable

_FLOAT_NOISE = 1e-12
_ELEVATIONS = ("STRT", "BOTTOM", "TOPE", "WTABLE")


class _Fit(NamedTuple):
    multiplier: float
    values: np.ndarray
    error: np.ndarray  # in metres for an elevation, otherwise as a share of the value

    @property
    def worst(self) -> float:
        return float(self.error.max())


def fitted(deck: FlowDeck) -> FlowDeck:
    """The nearest deck that cards can hold, with a note for each multiplier changed and a warning for any rounding."""
    if errors := [*control_errors(deck), *array_errors(deck)]:
        raise DeckError(errors)
    control, arrays, found = dict(deck.control), dict(deck.arrays), []
    for spec in deck.layout.arrays:
        given = control[spec.multiplier] if spec.multiplier else 1.0
        fit = _best_fit(spec, deck.arrays[spec.name], given)
        arrays[spec.name] = fit.values
        if spec.multiplier and fit.multiplier != given:
            control[spec.multiplier] = fit.multiplier
            message = (
                f"{spec.multiplier} is set to {fit.multiplier:g} (from {given:g}) so that {spec.name} fits 4 columns"
            )
            found.append(Diagnostic("note", message, deck.file))
        if fit.worst > 0:
            found.append(_rounding(deck, spec, fit, given))
    for name, declared in deck.layout.fields.items():
        if not declared.format.is_integer:
            wanted = control[name]
            control[name] = nearest_punchable(wanted, declared.format)
            if not math.isclose(control[name], wanted, rel_tol=_FLOAT_NOISE):
                message = f"{name} is rounded from {wanted!r} to {control[name]!r} to fit {declared.format}"
                found.append(Diagnostic("warning", message, deck.file))
    return replace(
        deck, control=control, arrays=arrays, cards=None, origin=deck.file, reading_notes=(*deck.reading_notes, *found)
    )


def round_to_field(values: np.ndarray, field_format: Format) -> np.ndarray:
    """Each value to as many significant digits as its sign and size leave room for."""
    size = np.abs(values)
    room = field_format.width - (values < 0)
    exponent = np.floor(np.log10(np.where(size > 0, size, 1))).astype(int)
    whole_only = (exponent == room - 1) & (field_format.decimals == 0)
    plain = np.where(exponent >= room - 1, room * whole_only, room - 1 + np.minimum(exponent + 1, 0))
    # Without a point, as in 12-4: digits, then a power of one or two figures. Wide fields keep their point.
    powered = room - 2 - (field_format.width > 4)
    powered -= np.abs(exponent + 1 - powered * (field_format.width == 4)) > 9
    digits = np.maximum(plain, powered)
    places = digits - exponent - 1
    scale = 10.0 ** np.abs(places)
    rounded = np.where(places >= 0, np.rint(values * scale) / scale, np.rint(values / scale) * scale)
    inexact = np.abs(places) > 22  # where a power of ten is no exact double
    rounded[inexact] = [float(f"{value:.12g}") for value in rounded[inexact]]
    return np.where(digits > 0, rounded, 0.0)


def _best_fit(spec: ArraySpec, values: np.ndarray, given: float) -> _Fit:
    best = _try(spec, values, given, given)
    if best.worst > 0 and spec.multiplier and given:
        for multiplier in _multipliers(np.maximum(values, 0) if spec.name == "RATE" else values, given):
            if best.worst > 0 and (trial := _try(spec, values, given, multiplier)).worst < 0.8 * best.worst:
                best = trial
    return best


def _multipliers(values: np.ndarray, given: float) -> Iterator[float]:
    """Powers of ten first, which keep the digits recognisable; then the one that uses all four columns."""
    tightest = max(values.max() / 9999, -values.min() / 999)
    if tightest > 0:
        least_power = math.ceil(math.log10(tightest))
        for power in (least_power, least_power + 1, least_power + 2, least_power - 1):
            yield float(f"{given * 10.0**power:.5g}")
        yield float(f"{given * np.abs(values[values != 0]).min():.5g}")
        yield float(f"{given * tightest * 1.01:.3g}")


def _try(spec: ArraySpec, values: np.ndarray, given: float, multiplier: float) -> _Fit:
    ratio = 1.0 if multiplier == given else given / multiplier
    rounded = round_to_field(values * ratio, spec.format)
    error = np.abs(rounded / ratio - values)
    error[error <= _FLOAT_NOISE * np.abs(values)] = 0
    if spec.name == "RATE":  # only the sign of a constant head counts
        rounded[(values < 0) & ((error > 0) | (ratio != 1))] = -1
        error[values < 0] = 0
    return _Fit(
        multiplier, rounded, error * abs(given) if spec.name in _ELEVATIONS else error / (np.abs(values) + 1e-300)
    )


def _rounding(deck: FlowDeck, spec: ArraySpec, fit: _Fit, given: float) -> Diagnostic:
    index = int(fit.error.argmax())
    wanted, kept = deck.arrays[spec.name].flat[index] * given, fit.values.flat[index] * fit.multiplier
    amount = f"{fit.worst:.3g} m" if spec.name in _ELEVATIONS else f"{100 * fit.worst:.3g}%"
    count = counted(int(np.count_nonzero(fit.error)), "value")
    place = deck.placement.blocks[spec.name].value_name(index)
    message = f"{count} of {spec.name} rounded to fit {spec.format}, by at most {amount}"
    return Diagnostic("warning", f"{message}: {place} goes from {wanted:.10g} to {kept:.10g}", deck.file)
