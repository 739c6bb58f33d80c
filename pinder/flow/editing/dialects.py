"""The same model in another dialect, where it fits."""

from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError
from pinder.flow.checks import checked
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.aquifer_kinds import Scaled, arrays_for, length_ratio, zeros
from pinder.flow.editing.losses import differences, losses
from pinder.flow.layout import ArraySpec, Layout, load_dialect
from pinder.flow.layout.names import MULTIPLIERS, RUNNING_VOLUMES
from pinder.flow.numerics.model import Model
from pinder.flow.physical import build_model
from pinder.flow.uniform import filled

_LENGTH_POWERS = {"QRE": 1, "ERR": 1, "SPACNG": 1, "HYCOND": 1, "SS": -1} | dict.fromkeys(RUNNING_VOLUMES, 3)


def in_dialect(deck: FlowDeck, dialect: str | None) -> FlowDeck:
    """Values may no longer fit their fields: see `fitted`. Raises DeckError if the dialect cannot state the model."""
    if dialect is None:
        return deck
    target = load_dialect(dialect)
    if target.program == deck.layout.program:
        return deck
    checked(deck)
    smallest_first = sorted(target.layouts, key=lambda layout: len(layout.arrays))
    suited = [layout for layout in smallest_first if _suits(deck, layout)]
    others = [layout for layout in smallest_first if not _suits(deck, layout)]
    faults = []
    for layout in suited + others:
        try:
            return _rebuilt(deck, layout)
        except DeckError as error:
            faults.append(error)
    raise faults[0]


def _suits(deck: FlowDeck, layout: Layout) -> bool:
    """Whether the layout is for this kind of aquifer, with no made-up slab."""
    if deck.scaled("TOPE").any():
        return layout.outline == "T" or "TOPE" in layout.specs
    return layout.outline == deck.layout.outline


def _rebuilt(deck: FlowDeck, layout: Layout) -> FlowDeck:
    model = build_model(deck)
    unplaced, warnings = arrays_for(deck, model, layout)
    control = _control_values(deck, model, layout)
    _move_recharge(deck, model, layout, control, unplaced)
    control = _control_as_punched(deck, layout, control)
    arrays = {}
    for spec in layout.arrays:
        values = _array_as_punched(layout, spec, unplaced.pop(spec.name, zeros(deck)), control)
        if _is_even_in_aquifer(model, layout, spec, values):
            values = filled(layout, spec.name, values[model.aquifer][0], deck.shape)
        arrays[spec.name] = values
    rebuilt = FlowDeck(
        layout=layout,
        title=_title(deck, layout.title_cards),
        control={name: control[name] for name in layout.fields},
        options=layout.options_held(deck.options),
        arrays=arrays,
        conventions=replace(deck.conventions, step_growth=deck.step_growth),
        origin=deck.file,
    )
    if errors := losses(deck, rebuilt, control, unplaced):
        raise DeckError(errors)
    warnings += differences(deck, rebuilt, control)
    return replace(rebuilt, reading_notes=(*deck.reading_notes, *warnings))


def _control_values(deck: FlowDeck, model: Model, layout: Layout) -> dict[str, float]:
    """In seconds and the other layout's unit of length."""
    values = {name: deck.converted(name) for name in deck.control if name not in MULTIPLIERS}
    ratio = length_ratio(deck, layout)
    if ratio != 1:
        for name, power in _LENGTH_POWERS.items():
            values[name] *= ratio**power
    values["CDLT"] = deck.step_growth
    for name in ("ANISO", "FACTX", "FACTY"):
        values[name] = layout.fixed_values.get(name, 1.0)
    anisotropy = float(model.anisotropy) * values["FACTX"] / (values["ANISO"] * values["FACTY"])
    if "ANISO" in layout.fields:
        values["ANISO"] = anisotropy
    elif "FACTY" in layout.fields:
        values["FACTY"] = anisotropy
    return values


def _move_recharge(
    deck: FlowDeck, model: Model, layout: Layout, control: dict[str, float], arrays: dict[str, Scaled]
) -> None:
    """From RECH into QRE or the reverse, if the layout has cards for only one of them."""
    recharge = deck.converted("RECH")[model.free] * length_ratio(deck, layout)
    if "RECH" not in layout.specs and np.ptp(recharge) == 0:
        control["QRE"] += float(recharge[0])
        arrays.pop("RECH", None)
    elif "RECH" in layout.specs and "QRE" not in layout.fields:
        values, scale = arrays.get("RECH", zeros(deck))
        extra = control["QRE"] - layout.fixed_values["QRE"] * layout.program.units.factor("QRE")
        arrays["RECH"] = Scaled(values + extra / scale * model.aquifer, scale)
        control["QRE"] -= extra


def _control_as_punched(deck: FlowDeck, layout: Layout, values: dict[str, float]) -> dict[str, float]:
    """In the layout's own units and signs, with its arrays' multipliers at 1."""
    control = {}
    for name, value in values.items():
        factor = layout.program.units.factor(name)
        control[name] = value if factor == 1 else value / factor  # a count stays whole
    in_use = {spec.multiplier for spec in layout.arrays}
    for name in layout.fields:
        if name in in_use:
            control[name] = 1.0
        elif name in MULTIPLIERS:
            control[name] = deck.control.get(name, 1.0)
    return control


def _array_as_punched(layout: Layout, spec: ArraySpec, array: Scaled, control: dict[str, float]) -> np.ndarray:
    """In the layout's own units and signs. The scale goes into `control` if the array has a multiplier to itself."""
    factor = layout.program.units.factor(spec.name)
    values = array.values * np.sign(factor) + 0.0  # adding zero clears the sign of -0.0
    scale = array.scale / abs(factor)
    if spec.multiplier and layout.owns_multiplier(spec.name) and scale > 0:
        control[spec.multiplier] = float(f"{scale:.15g}")
        return values
    return values * scale / layout.fixed_values.get(spec.multiplier or "", 1.0)


def _is_even_in_aquifer(model: Model, layout: Layout, spec: ArraySpec, values: np.ndarray) -> bool:
    """Whether the layout's one number will do, since the array varies only where it has no effect."""
    if not spec.is_one_number or values.ndim != 2 or spec.name == layout.outline:
        return False
    return bool(np.ptp(values[model.aquifer]) == 0)


def _title(deck: FlowDeck, count: int) -> tuple[str, ...]:
    """Cut or padded to `count` cards. Blank ones are the first to go."""
    lines = list(deck.title)
    if len(lines) > count:
        lines = [line for line in lines if line.strip()]
    lines += [""] * count
    return tuple(lines[:count])
