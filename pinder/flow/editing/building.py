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
from pinder.flow.layout import ARRAYS, load_dialect
from pinder.flow.layout.names import MULTIPLIERS, SWITCHES
from pinder.flow.overrides import overridden, parse_overrides
from pinder.flow.uniform import filled

_DEFAULTS = {"NUMT": 1000, "ITMAX": 200, "KTH": 10, "LENGTH": 5, "ERR": 1e-3, "SPACNG": 1.0}
_DEFAULTS |= dict.fromkeys((*MULTIPLIERS, "ANISO", "FACTX", "FACTY"), 1.0)
_REQUIRED = ("DELX", "DELY", "STRT", "TMAX", "DELT")


def punchable(deck: FlowDeck, dialect: str | None = None) -> FlowDeck:
    """The deck as its cards will hold it, checked, with diagnostics that say what had to change."""
    return checked(fitted(in_dialect(deck, dialect)))


def title_cards(title: str | Sequence[str], count: int, file: str = "") -> tuple[str, ...]:
    lines = title.splitlines() if isinstance(title, str) else [str(line) for line in title]
    if len(lines) > count:
        raise refusal(f"the title has {len(lines)} lines, but only {count} cards", file)
    return tuple(line.rstrip() for line in lines) + ("",) * (count - len(lines))


def build(title: str | Sequence[str], dialect: str, values: Mapping[str, Any]) -> FlowDeck:
    values = {name.upper(): value for name, value in values.items()}
    given = {name: as_numbers(name, value) for name, value in values.items() if name in ARRAYS}
    control = parse_overrides({name: value for name, value in values.items() if name not in ARRAYS}, origin="")
    layout = load_dialect(dialect).layout_for(given)
    for name in sorted(given.keys() - {spec.name for spec in layout.arrays}):
        if name in layout.fixed_arrays or given[name].any():
            raise refusal(f"a {layout.description} deck has no cards for {name}")
    if missing := [name for name in _REQUIRED if name not in values and name not in layout.program.fixed]:
        raise refusal(f"a deck needs {', '.join(missing)}")
    try:
        grids = [
            np.shape(value) for name, value in given.items() if name not in ("DELX", "DELY") and np.ndim(value) == 2
        ]
        rows, columns = grids[0] if grids else (np.size(given.get("DELY", 0)), np.size(given.get("DELX", 0)))
        if faults := [Diagnostic("error", message) for _, message in grid_faults(rows, columns)]:
            raise DeckError(faults)
        arrays = {spec.name: _filled(given.get(spec.name, 0), spec.shape(rows, columns)) for spec in layout.arrays}
        for spec in layout.arrays:
            if spec.is_one_number and np.ndim(given.get(spec.name, 0)) == 0:
                arrays[spec.name] = filled(layout, spec.name, float(given.get(spec.name, 0)), (rows, columns))
    except (TypeError, ValueError) as error:
        raise refusal(f"the arrays must be numbers of one shape, (len(DELY), len(DELX)): {error}") from None
    conventions = layout.usual_conventions
    usual = _DEFAULTS | {"CDLT": conventions.step_growth}
    defaults = {name: usual.get(name, 0.0) for name in layout.fields} | {"DIML": rows, "DIMW": columns}
    options = layout.options_held(SWITCHES)
    deck = FlowDeck(layout, title_cards(title, layout.title_cards), defaults, options, arrays, conventions)
    deck = overridden(deck, control)
    return punchable(replace(deck, overridden=frozenset()))


def _filled(value: Any, shape: tuple[int, ...]) -> np.ndarray:
    array = np.asarray(value, float)
    if array.ndim and array.shape != shape:
        raise ValueError(f"found {array.shape} where {shape} belongs")
    return np.array(np.broadcast_to(array, shape))
