"""The registry of dialects. Each belongs to a family, whose modules are imported only when they are needed."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Family(NamedTuple):
    """The names of the two modules that serve some dialects.

    `job` has `read(cards, options)`, `annotate(cards, options)`, `revise(deck, options)`,
    `parse_overrides(values, origin)`, `build_problem(deck)` and `build_result(deck, run)`.

    `factors` has `adjustable(deck)`, `indivisible(deck, name, where)`, `multiplied(deck, changes)` and `punched(deck)`.
    """

    job: str
    factors: str


_LAID_OUT = Family(job="pinder.flow.job", factors="pinder.flow.factors")
_MOC = Family(job="pinder.moc.job", factors="pinder.moc.factors")
DIALECTS = {"jegat-1977": _LAID_OUT, "pinder-1970": _LAID_OUT, "moc": _MOC, "moc-fixed": _MOC, "moc-free": _MOC}


def family_of(dialect: str | None) -> ModuleType:
    """The module that reads and runs a dialect. Any other name is left to the reader of layouts, to load or refuse."""
    return import_module(DIALECTS.get(dialect or "", _LAID_OUT).job)


def factors_of(dialect: str) -> ModuleType:
    """The module that multiplies a dialect's values, for calibration."""
    return import_module(DIALECTS.get(dialect, _LAID_OUT).factors)
