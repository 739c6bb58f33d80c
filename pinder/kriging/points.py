"""The data of a *KRIGE deck: transformed, and with no two at one place."""

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import Script
from pinder.kriging.numerics.system import Data

LOG_BASES = {"LOG10": 10.0, "LN": float(np.e)}
_DUPLICATES_SHOWN = 20


def read_points(script: Script) -> tuple[Data | None, np.ndarray]:
    """The data and their names; a datum with no name gets its number."""
    card = script["POINTS"]
    table = card.table
    if not len(table):
        if "POINTS" in script:
            script.error(card, "POINTS has no rows")
        return None, np.empty(0, object)
    values, errors = table["VALUE"], np.nan_to_num(table["ERROR"])
    if base := LOG_BASES.get(script["TRANSFORM"].get("TYPE")):
        hint = "correct it, put - to leave the point out, or remove TRANSFORM"
        script.reject_rows(table, values <= 0, "VALUE is not positive, so it has no logarithm", hint)
        values = np.where(values > 0, values, 1)
        values, errors = np.log(values) / np.log(base), np.log1p(errors / values**2) / np.log(base) ** 2
    names = np.array(table.names, object)
    xy = table.xy
    _, first, place, copies = np.unique(xy[:, 0] + 1j * xy[:, 1], True, True, True)
    repeats = np.flatnonzero(first[place] != np.arange(len(xy)))
    if repeats.size and script["DUPLICATES"].get("ACTION") != "AVERAGE":
        for row in repeats[:_DUPLICATES_SHOWN].tolist():
            earlier = first[place[row]]
            where = f"{'card' if table.file == script.cards.file else 'line'} {table.lines[earlier]}"
            message = f"point {names[row]} is at the same place as point {names[earlier]}, on {where}"
            script.found.append(
                script.at_row("error", table, row, message, "move or remove one, or add DUPLICATES AVERAGE")
            )
    elif repeats.size:
        message = f"{counted(int(repeats.size), 'repeated point')} averaged with the first at the same place"
        script.found.append(script.at_row("note", table, int(repeats[0]), message))
    order = np.argsort(first)
    means, variances = np.bincount(place, values) / copies, np.bincount(place, errors) / copies**2
    return Data(xy[first[order]], means[order], variances[order]), names[first[order]]
