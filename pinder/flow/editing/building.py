"""A deck from NumPy arrays, and any deck to cards."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.flow.checks import checked
from pinder.flow.checks.validity import grid_faults
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.dialects import in_dialect
from pinder.flow.editing.fitting import fitted
from pinder.flow.layout import ARRAYS, LAYOUTS, TITLE_CARDS, Layout
from pinder.flow.overrides import SWITCHES, overridden, parse_overrides

_DEFAULTS = {"NUMT": 1000, "ITMAX": 200, "KTH": 10, "LENGTH": 5, "ERR": 1e-3, "SPACNG": 1.0}
_DEFAULTS |= {spec.multiplier: 1.0 for spec in ARRAYS.values() if spec.multiplier}
_REQUIRED = ("DELX", "DELY", "STRT", "TMAX", "DELT")


def punchable(deck: FlowDeck, dialect: str | None = None) -> FlowDeck:
    """The deck as its cards will hold it, checked, with diagnostics that say what had to change."""
    return checked(fitted(in_dialect(deck, dialect)))


def layout_for(dialect: str, arrays: Collection[str]) -> Layout:
    """The dialect's smallest layout that has all these arrays."""
    layouts = [layout for layout in LAYOUTS if layout.dialect == dialect]
    if not layouts:
        raise refusal(f"no such dialect: {dialect}", hint=suggestion(dialect, {each.dialect for each in LAYOUTS}))
    for layout in layouts:
        if set(arrays) <= set(layout.array_names):
            return layout
    choices = "; or ".join(" ".join(layout.array_names) for layout in layouts)
    raise refusal(f"no {dialect} deck has the arrays {' '.join(arrays)}", hint=f"it has {choices}")


def title_cards(title: str | Sequence[str], file: str = "") -> tuple[str, str]:
    lines = title.splitlines() if isinstance(title, str) else [str(line) for line in title]
    if len(lines) > TITLE_CARDS:
        raise refusal(f"the title has {len(lines)} lines, but only {TITLE_CARDS} cards", file)
    first, second = (*lines, "", "")[:TITLE_CARDS]
    return first.rstrip(), second.rstrip()


def build(title: str | Sequence[str], dialect: str, values: Mapping[str, Any]) -> FlowDeck:
    values = {name.upper(): value for name, value in values.items()}
    if missing := [name for name in _REQUIRED if name not in values]:
        raise refusal(f"a deck needs {', '.join(missing)}")
    given = {name: value for name, value in values.items() if name in ARRAYS}
    control = parse_overrides({name: value for name, value in values.items() if name not in ARRAYS}, origin="")
    layout = layout_for(dialect, given)
    try:
        grids = [
            np.shape(value) for name, value in given.items() if name not in ("DELX", "DELY") and np.ndim(value) == 2
        ]
        rows, columns = grids[0] if grids else (np.size(given["DELY"]), np.size(given["DELX"]))
        if faults := [Diagnostic("error", message) for _, message in grid_faults(rows, columns)]:
            raise DeckError(faults)
        arrays = {spec.name: _filled(given.get(spec.name, 0), spec.shape(rows, columns)) for spec in layout.arrays}
    except (TypeError, ValueError) as error:
        raise refusal(f"the arrays must be numbers of one shape, (len(DELY), len(DELX)): {error}") from None
    defaults = {name: _DEFAULTS.get(name, 0.0) for name in layout.fields} | {"DIML": rows, "DIMW": columns}
    deck = overridden(FlowDeck(layout, title_cards(title), defaults, frozenset(SWITCHES), arrays), control)
    return punchable(replace(deck, overridden=frozenset()))


def _filled(value: Any, shape: tuple[int, ...]) -> np.ndarray:
    array = np.asarray(value, float)
    if array.ndim and array.shape != shape:
        raise ValueError(f"found {array.shape} where {shape} belongs")
    return np.array(np.broadcast_to(array, shape))
