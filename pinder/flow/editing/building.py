"""A deck from NumPy arrays, and any deck to cards."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.flow.checks import checked
from pinder.flow.checks.validity import grid_faults
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.dialects import in_dialect
from pinder.flow.editing.fitting import fitted
from pinder.flow.editing.values import as_numbers
from pinder.flow.layout import ARRAYS, Layout, load_dialect
from pinder.flow.layout.names import MULTIPLIERS, SPACINGS, SWITCHES
from pinder.flow.overrides import overridden, parse_overrides
from pinder.flow.uniform import filled
from pinder.messages import msg, with_cause

_DEFAULTS = {"NUMT": 1000, "ITMAX": 200, "KTH": 10, "LENGTH": 5, "ERR": 1e-3, "SPACNG": 1.0}
_DEFAULTS |= dict.fromkeys((*MULTIPLIERS, "ANISO", "FACTX", "FACTY"), 1.0)
_REQUIRED = ("DELX", "DELY", "STRT", "TMAX", "DELT")


def punchable(deck: FlowDeck, dialect: str | None = None) -> FlowDeck:
    """The deck as its cards will hold it, checked, with diagnostics that say what had to change."""
    return checked(fitted(in_dialect(deck, dialect)))


def title_cards(title: str | Sequence[str], count: int, file: str = "") -> tuple[str, ...]:
    """A title as just `count` lines. Raises DeckError if it has more."""
    lines = title.splitlines() if isinstance(title, str) else [str(line) for line in title]
    if len(lines) > count:
        raise refusal(msg("the title has {lines} lines, but only {cards} cards", lines=len(lines), cards=count), file)
    blanks = [""] * (count - len(lines))
    return tuple(line.rstrip() for line in lines + blanks)


def build(title: str | Sequence[str], dialect: str, values: Mapping[str, Any]) -> FlowDeck:
    """See `pinder.build`. The arrays that are given choose among the dialect's layouts."""
    values = {name.upper(): value for name, value in values.items()}
    given = {name: as_numbers(name, value) for name, value in values.items() if name in ARRAYS}
    control = parse_overrides({name: value for name, value in values.items() if name not in ARRAYS}, origin="")
    layout = load_dialect(dialect).layout_for(given)
    if missing := [name for name in _REQUIRED if name not in values and name not in layout.program.fixed]:
        raise refusal(msg("a deck needs {names}", names=", ".join(missing)))
    grid = _grid(given)
    try:
        arrays = {spec.name: _array(layout, spec.name, given.get(spec.name, 0), grid) for spec in layout.arrays}
    except ValueError as error:
        message = with_cause(msg("the arrays must be numbers of one shape, (len(DELY), len(DELX))"), error)
        raise refusal(message) from None
    deck = FlowDeck(
        layout=layout,
        title=title_cards(title, layout.title_cards),
        control=_default_control(layout, grid),
        options=layout.options_held(SWITCHES),
        arrays=arrays,
        conventions=layout.usual_conventions,
    )
    deck = overridden(deck, control)
    return punchable(replace(deck, overridden=frozenset()))


def _grid(given: Mapping[str, np.ndarray]) -> tuple[int, int]:
    """The shape of the first array that has rows and columns, or else that of the spacings."""
    shapes = [array.shape for name, array in given.items() if name not in SPACINGS and array.ndim == 2]
    if shapes:
        rows, columns = shapes[0]
    else:
        rows = np.size(given.get("DELY", 0))
        columns = np.size(given.get("DELX", 0))
    if faults := [Diagnostic("error", message) for _, message in grid_faults(rows, columns)]:
        raise DeckError(faults)
    return rows, columns


def _array(layout: Layout, name: str, value: Any, grid: tuple[int, int]) -> np.ndarray:
    """A copy of an array, or one filled with a number. Raises ValueError for the wrong shape."""
    spec = layout.specs[name]
    shape = spec.shape(*grid)
    array = np.array(value, float, order="C")
    if array.ndim == 0 and spec.is_one_number:
        return filled(layout, name, float(array), grid)
    if array.ndim == 0:
        return np.full(shape, array)
    if array.shape != shape:
        raise ValueError(msg("found {given} where {wanted} belongs", given=array.shape, wanted=shape))
    return array


def _default_control(layout: Layout, grid: tuple[int, int]) -> dict[str, float]:
    usual = _DEFAULTS | {"CDLT": layout.usual_conventions.step_growth}
    control = {name: usual.get(name, 0.0) for name in layout.fields}
    control["DIML"], control["DIMW"] = grid
    return control
