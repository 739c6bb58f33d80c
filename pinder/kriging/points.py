"""The data of a *KRIGE deck: checked for strays, transformed, and with no two at one place."""

import math
from typing import NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Table
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.sense import stray_places, stray_values
from pinder.kriging.surface import Surface, external_at
from pinder.messages import msg, plural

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
            script.error(card, msg("POINTS has no rows"))
        return Points(None, np.empty(0, object), [])
    values, error_variances = _transformed(script, table)
    names = np.array(table.names, object)
    strays = _warn_of_stray_places(script, table, names)
    _warn_of_stray_values(script, table, names)
    data = Data(table.xy, values, error_variances, external_at(script, card, table.xy, surface))
    first_rows = _first_row_at_each_place(table)
    repeats = np.flatnonzero(first_rows != np.arange(len(table))).tolist()
    if not repeats:
        return Points(data, names, strays)
    if script["DUPLICATES"]["ACTION"] == "AVERAGE":
        _note_averaging(script, table, repeats)
    else:
        for row in repeats[:_ROWS_SHOWN]:
            _refuse_repeat(script, table, names, row, first_rows[row])
    kept, group = np.unique(first_rows, return_inverse=True)
    return Points(_averaged(data, kept, group), names[kept], strays)


def _transformed(script: Script, table: Table) -> tuple[np.ndarray, np.ndarray]:
    """The values and their error variances. Under a transform, each error is taken as lognormal."""
    values = table["VALUE"]
    error_variances = np.nan_to_num(table["ERROR"])
    base = LOG_BASES.get(script["TRANSFORM"]["TYPE"])
    if base is None:
        return values, error_variances
    message = msg("VALUE is not positive, so it has no logarithm")
    hint = msg("correct it, put - to leave the point out, or remove TRANSFORM")
    script.reject_rows(table, values <= 0, message, hint)
    values = np.where(values > 0, values, 1)
    log_variances = np.log1p(error_variances / values**2) / np.log(base) ** 2
    return np.log(values) / np.log(base), log_variances


def _warn_of_stray_places(script: Script, table: Table, names: np.ndarray) -> list[str]:
    """Returns the strays' names."""
    rows = np.flatnonzero(stray_places(table.xy))[:_ROWS_SHOWN]
    for row in rows.tolist():
        message = msg("point {name} is a stray, far from all the others", name=names[row])
        hint = msg("look for a lost digit, or X and Y exchanged")
        script.findings.append(script.at_row("warning", table, row, message, hint, ("X", "Y")))
    return names[rows].tolist()


def _warn_of_stray_values(script: Script, table: Table, names: np.ndarray) -> None:
    values = table["VALUE"]
    rows = np.flatnonzero(stray_values(values))[:_ROWS_SHOWN]
    for row in rows.tolist():
        message = msg(
            "point {name} has a stray value, {value:g}, far from all the others", name=names[row], value=values[row]
        )
        hint = msg("look for a lost decimal point, another unit, or a code for no value")
        script.findings.append(script.at_row("warning", table, row, message, hint, ("VALUE",)))


def _first_row_at_each_place(table: Table) -> np.ndarray:
    """For each row, the first that has the same X and Y."""
    places = table["X"] + 1j * table["Y"]  # one number a place, which sorts quickly
    _, first_rows, place_of_row = np.unique(places, return_index=True, return_inverse=True)
    return first_rows[place_of_row]


def _note_averaging(script: Script, table: Table, repeats: list[int]) -> None:
    message = plural(
        "{count:,} repeated point averaged with the first at the same place",
        "{count:,} repeated points averaged with the first at the same place",
        len(repeats),
    )
    if (table["ERROR"] > 0).any():
        message = msg("{averaged}, by inverse error variance", averaged=message)
    script.findings.append(script.at_row("note", table, repeats[0], message, columns=("X", "Y")))


def _refuse_repeat(script: Script, table: Table, names: np.ndarray, row: int, first_row: int) -> None:
    if table.file == script.cards.file:
        template = msg("point {name} is at the same place as point {first}, on card {number}")
    else:
        template = msg("point {name} is at the same place as point {first}, on line {number}")
    message = template.filled(name=names[row], first=names[first_row], number=table.lines[first_row])
    hint = msg("move or remove one, or add DUPLICATES AVERAGE")
    script.findings.append(script.at_row("error", table, row, message, hint, ("X", "Y")))


def _averaged(data: Data, kept: np.ndarray, group: np.ndarray) -> Data:
    """Each group weighted by inverse error variance, so that data with no error prevail over the rest."""
    is_exact = data.error_variances == 0
    has_exact = np.bincount(group, is_exact) > 0
    weights = 1 / np.where(is_exact, 1, data.error_variances)
    weights[has_exact[group] & ~is_exact] = 0
    totals = np.bincount(group, weights)
    shares = weights / totals[group]
    return Data(
        xy=data.xy[kept],
        values=np.bincount(group, shares * data.values),
        error_variances=np.where(has_exact, 0, 1 / totals),
        external=None if data.external is None else np.bincount(group, shares * data.external),
    )
