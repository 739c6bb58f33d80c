"""The registry of dialects. Each names the module of its family, which is imported only when it is needed.

A family's module has `read(cards, options)`, `annotate(cards, options)`, `revise(deck, options)`,
`parse_overrides(values, origin)`, `build_problem(deck)`
and `build_result(deck, run)`.
"""

from importlib import import_module
from types import ModuleType

_LAID_OUT = "pinder.flow.job"
_MOC = "pinder.moc.job"
DIALECTS = {"jegat-1977": _LAID_OUT, "pinder-1970": _LAID_OUT, "moc": _MOC, "moc-fixed": _MOC, "moc-free": _MOC}


def family_of(dialect: str | None) -> ModuleType:
    """Any other name is left to the reader of layouts, to load or refuse."""
    return import_module(DIALECTS.get(dialect or "", _LAID_OUT))


def factors_of(dialect: str) -> ModuleType:
    """The family's `adjustable(deck)`, `indivisible(deck, name, where)`, `multiplied(deck, changes)` and `punched(deck)`."""
    return import_module(DIALECTS.get(dialect, _LAID_OUT).removesuffix("job") + "factors")
