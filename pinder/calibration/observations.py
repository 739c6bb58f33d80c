"""Observed heads and drawdowns, placed on a problem's grid and clock."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import Script, Statement, Table
from pinder.cards.units import HOUR
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.placing import node_positions, step_bounds, time_in_run
from pinder.flow.numerics.problem import Problem
from pinder.messages import msg

MOST_OBSERVATIONS = 200_000
MOST_HEADS_KEPT = 20_000_000


@dataclass(frozen=True, eq=False)
class Observations:
    """One entry for each observation, except in `nodes` and `shares`, which have a row for each distinct place.

    A place's head is the sum of `shares` times the heads at the flat indices `nodes`. `row` and `column` are those of
    the cell that holds it, from 1. `across` and `down` are its distances from the grid's first corner.
    """

    name: np.ndarray
    row: np.ndarray
    column: np.ndarray
    across: np.ndarray
    down: np.ndarray
    time: np.ndarray
    value: np.ndarray
    weight: np.ndarray
    is_drawdown: np.ndarray
    place: np.ndarray
    nodes: np.ndarray
    shares: np.ndarray

    @property
    def used(self) -> np.ndarray:
        """Those that count in the fit."""
        return self.weight > 0


def read_observations(script: Script, problem: Problem) -> Observations:
    """The rows of all OBSERVED cards together. Raises DeckError."""
    by_card = [_read_card(script, card, problem) for card in script.all("OBSERVED")]
    script.stop_on_errors()
    columns = {name: np.concatenate([part[name] for part in by_card]) for name in by_card[0]}
    places, place = np.unique(columns["across"] + 1j * columns["down"], return_inverse=True)
    if not columns["weight"].any():
        raise script.refusal(script["OBSERVED"], msg("every observation has a weight of 0"))
    if len(place) > MOST_OBSERVATIONS or len(places) * len(problem.steps) > MOST_HEADS_KEPT:
        message = msg(
            "this passes the limit of {observations:,} observations, or {heads:,} for their places times the steps",
            observations=MOST_OBSERVATIONS,
            heads=MOST_HEADS_KEPT,
        )
        raise script.refusal(script["OBSERVED"], message)
    nodes, shares = _bilinear(problem.model, places.real, places.imag)
    return Observations(**columns, place=place, nodes=nodes, shares=shares)


def _read_card(script: Script, card: Statement, problem: Problem) -> dict[str, np.ndarray]:
    table = card.table
    if not len(table):
        hint = msg("a row has ROW COLUMN HOURS VALUE, and a WEIGHT if wanted")
        raise script.refusal(card, msg("OBSERVED has no rows"), hint=hint)
    _check_heading(script, card)
    return {
        **_places(script, card, problem.model),
        "name": table["NAME"],
        "time": _times(script, card, problem),
        "value": table["VALUE"],
        "weight": table["WEIGHT"],
        "is_drawdown": np.full(len(table), card["QUANTITY"] == "DRAWDOWN"),
    }


def _check_heading(script: Script, card: Statement) -> None:
    source = card.table.sources.get("VALUE")
    if source is None or "FILE" not in card:
        return
    heading = source.heading.lower()
    quantity = card["QUANTITY"]
    of_the_other = ("head", "carga") if quantity == "DRAWDOWN" else ("drawdown", "abatimiento")
    if heading.startswith(of_the_other):
        message = msg(
            'the column is headed "{heading}", but is taken as {quantity}', heading=heading, quantity=quantity
        )
        hint = msg("say OBSERVED HEAD or OBSERVED DRAWDOWN")
        script.findings.append(script.at("warning", card, message, "QUANTITY", hint))


def _places(script: Script, card: Statement, model: Model) -> dict[str, np.ndarray]:
    table = card.table
    row = table["ROW"]
    column = table["COLUMN"]
    x = table["X"]
    y = table["Y"]
    if "XY" in card and np.isnan(x).all():  # the first two columns were read as ROW and COLUMN
        row, x = x, row
        column, y = y, column
    by_node = ~np.isnan(row + column)
    has_no_place = ~by_node & np.isnan(x + y)
    script.reject_rows(table, has_no_place, msg("an observation needs a ROW and a COLUMN, or X and Y"))
    across, down = _on_grid(script["DECK"], x, y, model)
    _check_nodes(script, table, model, by_node, row, column)
    _check_points(script, table, model, ~by_node, across, down)
    script.stop_on_errors()
    row = np.where(by_node, row - 1, _cell_at(down, model.row_heights)).astype(int)
    column = np.where(by_node, column - 1, _cell_at(across, model.column_widths)).astype(int)
    script.reject_rows(table, ~model.aquifer[row, column], msg("the observation is outside the aquifer"))
    return {
        "row": row + 1,
        "column": column + 1,
        "across": np.where(by_node, node_positions(model.column_widths)[column], across),
        "down": np.where(by_node, node_positions(model.row_heights)[row], down),
    }


def _check_nodes(
    script: Script, table: Table, model: Model, chosen: np.ndarray, row: np.ndarray, column: np.ndarray
) -> None:
    rows, columns = model.shape
    is_node = np.isin(row, np.arange(1, rows + 1)) & np.isin(column, np.arange(1, columns + 1))
    message = msg("ROW is from 1 to {rows}, and COLUMN from 1 to {columns}", rows=rows, columns=columns)
    script.reject_rows(table, chosen & ~is_node, message, msg("for coordinates, add XY to the card"))


def _check_points(
    script: Script, table: Table, model: Model, chosen: np.ndarray, across: np.ndarray, down: np.ndarray
) -> None:
    width = model.column_widths.sum()
    height = model.row_heights.sum()
    is_off = (across < 0) | (across > width) | (down < 0) | (down > height)
    hint = msg(
        "it is {width:g} wide and {height:g} high; the DECK card's X0= and Y0= place it on the map",
        width=width,
        height=height,
    )
    script.reject_rows(table, chosen & is_off, msg("the observation lies off the grid"), hint)


def _cell_at(distances: np.ndarray, spacings: np.ndarray) -> np.ndarray:
    inner_edges = np.cumsum(spacings)[:-1]
    return inner_edges.searchsorted(distances)


def _on_grid(deck_card: Statement, x: np.ndarray, y: np.ndarray, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Map coordinates as distances across and down from the grid's first corner."""
    from_corner = (x - deck_card["X0"]) + 1j * (y - deck_card["Y0"])
    local = from_corner * np.exp(-1j * np.radians(deck_card["ROTATION"])) * deck_card["SCALE"]
    return local.real, model.row_heights.sum() - local.imag


def _times(script: Script, card: Statement, problem: Problem) -> np.ndarray:
    table = card.table
    start, *_, end = step_bounds(problem.steps)
    given = table["HOURS"] * HOUR
    time = time_in_run(np.nan_to_num(given, nan=end), problem.steps)
    message = msg("HOURS is outside the run, from {start:z.6g} to {end:.6g} hours", start=start / HOUR, end=end / HOUR)
    script.reject_rows(table, np.isnan(time), message)
    timeless = np.flatnonzero(np.isnan(given))
    if timeless.size:
        message = msg("observations with no HOURS are taken at the run's end, {end:.6g} hours", end=end / HOUR)
        script.findings.append(script.at_row("note", table, int(timeless[0]), message))
    return time


def _bilinear(model: Model, across: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Between the four nodes around each place, leaving out those outside the aquifer."""
    columns, column_shares = _between(node_positions(model.column_widths), across)
    rows, row_shares = _between(node_positions(model.row_heights), down)
    nodes = (rows[:, :, np.newaxis] * model.shape[1] + columns[:, np.newaxis, :]).reshape(-1, 4)
    shares = (row_shares[:, :, np.newaxis] * column_shares[:, np.newaxis, :]).reshape(-1, 4)
    shares = shares * model.aquifer.take(nodes)
    return nodes, shares / shares.sum(axis=1, keepdims=True)


def _between(positions: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two nodes on either side of each wanted distance, and their shares."""
    index = np.interp(wanted, positions, np.arange(len(positions)))
    before = np.minimum(index.astype(int), len(positions) - 2)
    share_of_next = index - before
    return np.column_stack([before, before + 1]), np.column_stack([1 - share_of_next, share_of_next])
