"""Transmissivity from the CSV file of a *KRIGE deck, matched to the nodes by place."""

import numpy as np
from scipy.spatial import KDTree

from pinder.cards.diagnostics import DeckError
from pinder.cards.keywords.grammar import NUMBER, Item, Unfit
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.spreadsheet import Row, Sheet, read_csv
from pinder.mesh.nodes import Nodes

_SAME_PLACE = 1e-6  # of the mesh's extent
_LIKE_LOGARITHMS = (1, 12)  # the greatest log T, in either base, of most aquifers in m²/d


def kriged_transmissivity(script: Script, card: Statement, nodes: Nodes) -> np.ndarray:
    use, rows = _column_used(card), _read(script, card)
    places, values = rows[:, :2], rows[:, 2]
    tolerance = card.get("TOLERANCE", _SAME_PLACE * np.ptp(nodes.xy, axis=0).max())
    distance, nearest = KDTree(places).query(nodes.xy, k=2)
    hint = "krige at the mesh's nodes, in its map units, or widen TOLERANCE="
    if nodes.refinement:
        hint = "run once with TRANSMISSIVITY, and krige at the nodes in that run's CSV file"
    nodes.blame(card, distance[:, 0] > tolerance, f"the file has no row within {tolerance:.3g} of", "FILE", hint)
    script.stop_on_errors()
    found, runner_up = values[nearest.clip(max=len(values) - 1)].T
    nodes.blame(card, np.isnan(found), f"the file has no {use} for", "FILE", "widen the kriging's SEARCH")
    nodes.blame(card, found <= 0, f"the {use} is not positive at", "USE", "krige T itself, with a TRANSFORM card")
    ambiguous = (distance[:, 1] <= tolerance) & (found != runner_up) & ~np.isnan(found)
    nodes.blame(card, ambiguous, f"the file has rows that differ within {tolerance:.3g} of", "FILE")
    if use == "estimate" and _LIKE_LOGARITHMS[0] <= found.max() <= _LIKE_LOGARITHMS[1]:
        message = f"the estimates, {found.min():.3g} to {found.max():.3g}, are used as T but could be logarithms"
        script.findings.append(script.at("warning", card, message, "USE"))
    return found


def _column_used(card: Statement) -> str:
    return "unbiased_mean" if card["USE"] == "UNBIASED" else card["USE"].lower()


def _read(script: Script, card: Statement) -> np.ndarray:
    """Rows of x, y and the value to use. Columns go by heading, so that a transform cannot be overlooked."""
    data, file, _ = script.open(card)
    sheet = read_csv(data, file)
    heading, *body = [row for row in sheet.rows if any(row.cells)] or [Row(0, [])]
    headings, use = [cell.lower() for cell in heading.cells], _column_used(card)
    if use == "estimate" and {"median", "mean", "std"} & set(headings):
        message = "the file was kriged with a transform, so its estimates are logarithms"
        raise script.refusal(card, message, "USE", "say USE=MEDIAN or USE=MEAN")
    for name in ("x", "y", use):
        if headings.count(name) != 1:
            hint = "*KRIGE writes x, y and estimate for its targets, and median and mean only with a transform"
            raise script.refusal(card, f'{file} needs one column headed "{name}"', "FILE", hint)
    if not body:
        raise script.refusal(card, f"{file} has no rows", "FILE")
    rows = np.array([[_number(sheet, row, headings, name) for name in ("x", "y", use)] for row in body])
    script.findings += sheet.notes
    return rows


def _number(sheet: Sheet, row: Row, headings: list[str], name: str) -> float:
    if len(row.cells) != len(headings):
        raise DeckError([sheet.diagnose("error", row, f"the row has {len(row.cells)} cells, not {len(headings)}")])
    cell = row.cells[place := headings.index(name)]
    if not cell and name not in ("x", "y"):
        return np.nan
    try:
        if (number := sheet.number(cell)) is None:
            raise Unfit(f'reads "{cell[:40]}", which is not a number')
        return Item(name, NUMBER, "").admit(number)
    except Unfit as unfit:
        raise DeckError([sheet.diagnose("error", row, f"column {place + 1}, {name}, {unfit.message}")]) from None
