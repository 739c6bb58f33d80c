"""The data of a *KRIGE deck: checked for strays, transformed, and with no two at one place."""

import math
from typing import NamedTuple

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import Script, Table
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.sense import stray_places, stray_values
from pinder.kriging.surface import Surface, external_at

LOG_BASES = {"LOG10": 10.0, "LN": math.e}
_ROWS_SHOWN = 20


class Points(NamedTuple):
    """A datum with no name gets its number. `strays` names those far from the rest."""

    data: Data | None
    names: np.ndarray
    strays: list[str]


def read_points(script: Script, surface: Surface | None) -> Points:
    """The POINTS table as data to krige."""
    card = script["POINTS"]
    table = card.table
    if not len(table):
        if "POINTS" in script:
            script.error(card, "POINTS has no rows")
        return Points(None, np.empty(0, object), [])
    values = table["VALUE"]
    errors = np.nan_to_num(table["ERROR"])
    if base := LOG_BASES.get(script["TRANSFORM"]["TYPE"]):
        hint = "correct it, put - to leave the point out, or remove TRANSFORM"
        script.reject_rows(table, values <= 0, "VALUE is not positive, so it has no logarithm", hint)
        values = np.where(values > 0, values, 1)
        errors = np.log1p(errors / values**2) / np.log(base) ** 2
        values = np.log(values) / np.log(base)
    names = np.array(table.names, object)
    strays = _name_strays(script, table, names)
    data = Data(table.xy, values, errors, external_at(script, card, table.xy, surface))
    _, first, place = np.unique(table["X"] + 1j * table["Y"], return_index=True, return_inverse=True)
    if len(first) == len(table):
        return Points(data, names, strays)
    _name_repeats(script, table, names, first[place])
    kept, group = np.unique(first[place], return_inverse=True)
    return Points(_averaged(data, kept, group), names[kept], strays)


def _name_strays(script: Script, table: Table, names: np.ndarray) -> list[str]:
    misplaced = np.flatnonzero(stray_places(table.xy))[:_ROWS_SHOWN].tolist()
    for row in misplaced:
        message = f"point {names[row]} is a stray, far from all the others"
        hint = "look for a lost digit, or X and Y exchanged"
        script.findings.append(script.at_row("warning", table, row, message, hint, ("X", "Y")))
    for row in np.flatnonzero(stray_values(table["VALUE"]))[:_ROWS_SHOWN].tolist():
        message = f"point {names[row]} has a stray value, {table['VALUE'][row]:g}, far from all the others"
        hint = "look for a lost decimal point, another unit, or a code for no value"
        script.findings.append(script.at_row("warning", table, row, message, hint, ("VALUE",)))
    return names[misplaced].tolist()


def _name_repeats(script: Script, table: Table, names: np.ndarray, first: np.ndarray) -> None:
    """`first` has, for each row, the first row at its place."""
    repeats = np.flatnonzero(first != np.arange(len(first))).tolist()
    if script["DUPLICATES"]["ACTION"] == "AVERAGE":
        message = f"{counted(len(repeats), 'repeated point')} averaged with the first at the same place"
        message += ", by inverse error variance" if (table["ERROR"] > 0).any() else ""
        script.findings.append(script.at_row("note", table, repeats[0], message, columns=("X", "Y")))
        return
    for row in repeats[:_ROWS_SHOWN]:
        where = f"{'card' if table.file == script.cards.file else 'line'} {table.lines[first[row]]}"
        message = f"point {names[row]} is at the same place as point {names[first[row]]}, on {where}"
        hint = "move or remove one, or add DUPLICATES AVERAGE"
        script.findings.append(script.at_row("error", table, row, message, hint, ("X", "Y")))


def _averaged(data: Data, kept: np.ndarray, group: np.ndarray) -> Data:
    """Each group weighted by inverse error variance, so that data with no error prevail over the rest."""
    is_exact = data.error_variances == 0
    has_exact = np.bincount(group, is_exact) > 0
    weights = np.where(has_exact[group], is_exact, 1 / np.where(is_exact, 1, data.error_variances))
    totals = np.bincount(group, weights)
    shares = weights / totals[group]
    external = None if data.external is None else np.bincount(group, shares * data.external)
    return Data(data.xy[kept], np.bincount(group, shares * data.values), np.where(has_exact, 0, 1 / totals), external)
