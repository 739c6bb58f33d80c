"""Transmissivity from the CSV file of a *KRIGE deck, matched to the nodes by place."""

import numpy as np
from scipy.spatial import KDTree

from pinder.cards.diagnostics import DeckError
from pinder.cards.keywords.grammar import NUMBER, Item, Unfit
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.spreadsheet import Row, Sheet, read_csv
from pinder.mesh.nodes import Nodes
from pinder.messages import EMPTY, Message, msg

_SAME_PLACE = 1e-6  # of the mesh's extent
_LIKE_LOGARITHMS = (1, 12)  # the greatest log T, in either base, of most aquifers in m²/d
_COLUMNS_USED = {"MEDIAN": "median", "MEAN": "mean", "UNBIASED": "unbiased_mean", "ESTIMATE": "estimate"}
_COLUMNS_OF_A_TRANSFORM = ("median", "mean", "std")


def kriged_transmissivity(script: Script, card: Statement, nodes: Nodes) -> np.ndarray:
    """At each node, in the deck's unit of T, from the file's nearest row."""
    column = _COLUMNS_USED[card["USE"]]
    rows = _read_rows(script, card, column)
    tolerance = card.get("TOLERANCE", _SAME_PLACE * np.ptp(nodes.xy, axis=0).max())

    def reject(marked: np.ndarray, template: Message, option: str, hint: Message = EMPTY) -> None:
        if marked.any():
            message = template.filled(nodes=nodes.listed(marked), column=column, tolerance=tolerance)
            script.error(card, message, option, hint)

    distances, nearest_two = KDTree(rows[:, :2]).query(nodes.xy, k=2)
    is_matched, has_second_match = (distances <= tolerance).T
    if nodes.refinement:
        hint = msg("run once with TRANSMISSIVITY, and krige at the nodes in that run's CSV file")
    else:
        hint = msg("krige at the mesh's nodes, in its map units, or widen TOLERANCE=")
    reject(~is_matched, msg("the file has no row within {tolerance:.3g} of {nodes}"), "FILE", hint)
    script.stop_on_errors()

    nearest_two = nearest_two.clip(max=len(rows) - 1)  # a file of one row has no second
    values, second_values = rows[nearest_two, 2].T
    is_blank = np.isnan(values)
    reject(is_blank, msg("the file has no {column} for {nodes}"), "FILE", msg("widen the kriging's SEARCH"))
    hint = msg("krige T itself, with a TRANSFORM card")
    reject(values <= 0, msg("the {column} is not positive at {nodes}"), "USE", hint)
    is_ambiguous = has_second_match & (values != second_values) & ~is_blank
    reject(is_ambiguous, msg("the file has rows that differ within {tolerance:.3g} of {nodes}"), "FILE")
    if column == "estimate":
        _warn_if_like_logarithms(script, card, values)
    return values


def _warn_if_like_logarithms(script: Script, card: Statement, values: np.ndarray) -> None:
    least, greatest = _LIKE_LOGARITHMS
    if least <= values.max() <= greatest:
        template = msg("the estimates, {low:.3g} to {high:.3g}, are used as T but could be logarithms")
        message = template.filled(low=values.min(), high=values.max())
        script.findings.append(script.at("warning", card, message, "USE"))


def _read_rows(script: Script, card: Statement, column: str) -> np.ndarray:
    """Rows of x, y and the value to use. Columns go by heading, so that a transform cannot be overlooked."""
    data, file, _ = script.open(card)
    sheet = read_csv(data, file)
    rows = [row for row in sheet.rows if any(row.cells)]
    headings = [cell.lower() for cell in rows[0].cells] if rows else []
    if column == "estimate" and any(name in headings for name in _COLUMNS_OF_A_TRANSFORM):
        message = msg("the file was kriged with a transform, so its estimates are logarithms")
        raise script.refusal(card, message, "USE", msg("say USE=MEDIAN or USE=MEAN"))
    needed = ("x", "y", column)
    for name in needed:
        if headings.count(name) != 1:
            message = msg('{file} needs one column headed "{name}"', file=file, name=name)
            hint = msg("*KRIGE writes x, y and estimate for its targets, and median and mean only with a transform")
            raise script.refusal(card, message, "FILE", hint)
    if len(rows) == 1:
        raise script.refusal(card, msg("{file} has no rows", file=file), "FILE")
    numbers = []
    for row in rows[1:]:
        numbers.append([_number(sheet, row, headings, name) for name in needed])
    script.findings += sheet.notes
    return np.array(numbers)


def _number(sheet: Sheet, row: Row, headings: list[str], name: str) -> float:
    """NaN for a node that got no estimate."""
    if len(row.cells) != len(headings):
        message = msg("the row has {count} cells, not {expected}", count=len(row.cells), expected=len(headings))
        raise DeckError([sheet.diagnose("error", row, message)])
    index = headings.index(name)
    cell = row.cells[index]
    if not cell and name not in ("x", "y"):
        return np.nan
    try:
        number = sheet.number(cell)
        if number is None:
            raise Unfit(msg('reads "{text}", which is not a number', text=cell[:40]))
        return Item(name, NUMBER, "").admit(number)
    except Unfit as unfit:
        message = msg("column {number}, {name}, {fault}", number=index + 1, name=name, fault=unfit.message)
        raise DeckError([sheet.diagnose("error", row, message)]) from None
