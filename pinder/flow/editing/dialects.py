"""The same model in another dialect, where it fits."""

import math
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.flow.checks import checked
from pinder.flow.conventions import RESULT_CONVENTIONS
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.aquifer_kinds import Scaled, arrays_for, length_ratio
from pinder.flow.layout import Layout, load_dialect
from pinder.flow.layout.names import MULTIPLIERS, RUNNING_VALUES
from pinder.flow.physical import build_model
from pinder.flow.uniform import filled

_LENGTH_POWERS = {"QRE": 1, "ERR": 1, "SPACNG": 1, "HYCOND": 1, "SS": -1} | dict.fromkeys(RUNNING_VALUES[1:], 3)
_DECIDING_THE_HEADS = ("TMAX", "DIML", "DIMW", "DELT", "SUM", "QRE", "HYCOND", "SS")


def in_dialect(deck: FlowDeck, dialect: str | None) -> FlowDeck:
    """Values may no longer fit their fields: see `fitted`. Raises DeckError if the dialect cannot state the model."""
    target = None if dialect is None else load_dialect(dialect)
    if target is None or target.program == deck.layout.program:
        return deck
    checked(deck)
    faults = []
    for layout in sorted(target.layouts, key=lambda each: (not _suits(deck, each), len(each.arrays))):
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
    model, units = build_model(deck), layout.program.units
    quantities, found = arrays_for(deck, model, layout)
    wanted = _control_values(deck, layout)
    recharge = deck.converted("RECH")[model.free] * length_ratio(deck, layout)
    if "RECH" not in layout.specs and np.ptp(recharge) == 0:
        wanted["QRE"] += float(recharge[0])
        quantities.pop("RECH", None)
    elif "RECH" in layout.specs and "QRE" not in layout.fields:
        values, scale = quantities.get("RECH", Scaled(np.zeros(deck.shape), 1.0))
        extra = wanted["QRE"] - layout.fixed_values["QRE"] * units.factor("QRE")
        quantities["RECH"] = Scaled(values + extra / scale * model.aquifer, scale)
        wanted["QRE"] -= extra
    control = {name: wanted[name] / units.factor(name) if units.factor(name) != 1 else wanted[name] for name in wanted}
    control |= {name: deck.control.get(name, 1.0) for name in MULTIPLIERS if name in layout.fields}
    control |= {spec.multiplier: 1.0 for spec in layout.arrays if spec.multiplier in layout.fields and spec.multiplier}
    arrays = {}
    for spec in layout.arrays:
        values, scale = quantities.pop(spec.name, Scaled(np.zeros(deck.shape), 1.0))
        values, scale = values * np.sign(units.factor(spec.name)) + 0.0, scale / abs(units.factor(spec.name))
        if layout.owns_multiplier(spec.name) and scale > 0:
            control[str(spec.multiplier)] = float(f"{scale:.15g}")
        else:
            values = values * scale / layout.fixed_values.get(spec.multiplier or "", 1.0)
        if (
            spec.is_one_number
            and values.ndim == 2
            and spec.name != layout.outline
            and np.ptp(values[model.aquifer]) == 0
        ):
            values = filled(layout, spec.name, values[model.aquifer][0], deck.shape)
        arrays[spec.name] = values
    title = [line for line in deck.title if line.strip()] if len(deck.title) > layout.title_cards else deck.title
    rebuilt = FlowDeck(
        layout,
        (*title, *[""] * layout.title_cards)[: layout.title_cards],
        {name: control[name] for name in layout.fields},
        layout.options_held(deck.options),
        arrays,
        replace(deck.conventions, step_growth=deck.step_growth),
        origin=deck.file,
    )
    found += _losses(deck, rebuilt, control, quantities)
    if has_errors(found):
        raise DeckError(each for each in found if each.severity == "error")
    return replace(rebuilt, reading_notes=(*deck.reading_notes, *found))


def _control_values(deck: FlowDeck, layout: Layout) -> dict[str, float]:
    """In seconds and the other layout's unit of length."""
    ratio = length_ratio(deck, layout)
    values = {name: deck.converted(name) for name in deck.control if name not in MULTIPLIERS}
    values |= {name: values[name] * ratio**power for name, power in _LENGTH_POWERS.items() if ratio != 1}
    values |= {"CDLT": deck.step_growth, "ANISO": 1.0, "FACTX": 1.0, "FACTY": 1.0}
    values |= {name: value for name, value in layout.fixed_values.items() if name in ("ANISO", "FACTX", "FACTY")}
    if name := next((name for name in ("ANISO", "FACTY") if name in layout.fields), None):
        values[name] = float(build_model(deck).anisotropy) * values["FACTX"] / (values["ANISO"] * values["FACTY"])
    return values


def _losses(deck: FlowDeck, rebuilt: FlowDeck, control: dict[str, float], left: dict[str, Scaled]) -> list[Diagnostic]:
    """What the other layout has no cards for. `left` holds the arrays that found no place."""
    before, after, name = build_model(deck), build_model(rebuilt), rebuilt.dialect
    lost = []
    for key, (values, scale) in left.items():
        differs = ~np.isclose(values * scale, rebuilt.converted(key), rtol=1e-9, atol=0)
        lost += [key] * bool((differs & before.aquifer if differs.ndim == 2 else differs).any())
    changed = [
        key
        for key, value in rebuilt.layout.fixed_values.items()
        if key in deck.layout.fields.keys() | deck.layout.program.fixed.keys()
        and not math.isclose(control.get(key, value), value, rel_tol=1e-9)
    ]
    lost += [
        key for key in changed if key in _DECIDING_THE_HEADS and (before.leaky.any() or key not in ("HYCOND", "SS"))
    ]
    lost += ["anisotropy"] * (not np.allclose(before.anisotropy, after.anisotropy))
    lost += ["outer ring"] * bool((before.aquifer != after.aquifer).any())
    found = [Diagnostic("error", f"a {name} deck has no cards for this deck's {key}", deck.file) for key in lost]
    if changed:
        found.append(Diagnostic("warning", f"a {name} deck has its own {', '.join(changed)}, on no card", deck.file))
    if sum(map(bool, deck.title)) > sum(map(bool, rebuilt.title)):
        found.append(
            Diagnostic("warning", f"the title is cut to the {len(rebuilt.title)} cards of a {name} deck", deck.file)
        )
    usual = replace(rebuilt, conventions=rebuilt.layout.usual_conventions).conventions_in_force
    own = replace(deck, conventions=deck.layout.usual_conventions).conventions_in_force
    if settings := " ".join(f"--set {key}={own[key]}" for key in RESULT_CONVENTIONS if own[key] != usual[key]):
        found.append(Diagnostic("warning", f"the new deck gives the same heads only under {settings}", deck.file))
    if own["convergence"] != usual["convergence"]:
        message = "the dialects test convergence at different moments, so heads may differ within the tolerance"
        found.append(Diagnostic("note", message, deck.file, hint="--set convergence= makes them alike"))
    return found
