"""Observed heads and drawdowns, placed on a problem's grid and clock."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.cards.units import HOUR
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.placing import node_positions, step_bounds, time_in_run
from pinder.flow.numerics.problem import Problem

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
        return self.weight > 0


def read_observations(script: Script, problem: Problem) -> Observations:
    parts = [_read_card(script, card, problem) for card in script.all("OBSERVED")]
    script.stop_on_errors()
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    places, place = np.unique(joined["across"] + 1j * joined["down"], return_inverse=True)
    if not joined["weight"].any():
        raise script.refusal(script["OBSERVED"], "every observation has a weight of 0")
    if len(place) > MOST_OBSERVATIONS or len(places) * len(problem.steps) > MOST_HEADS_KEPT:
        limits = f"{MOST_OBSERVATIONS:,} observations, or {MOST_HEADS_KEPT:,} for their places times the steps"
        raise script.refusal(script["OBSERVED"], f"this passes the limit of {limits}")
    nodes, shares = _bilinear(problem.model, places.real, places.imag)
    return Observations(**joined, place=place, nodes=nodes, shares=shares)


def _read_card(script: Script, card: Statement, problem: Problem) -> dict[str, np.ndarray]:
    table = card.table
    if not len(table):
        raise script.refusal(
            card, "OBSERVED has no rows", hint="a row has ROW COLUMN HOURS VALUE, and a WEIGHT if wanted"
        )
    _check_heading(script, card)
    return {
        **_places(script, card, problem.model),
        "name": table["NAME"],
        "time": _times(script, card, problem),
        "value": table["VALUE"],
        "weight": np.nan_to_num(table["WEIGHT"], nan=1.0),
        "is_drawdown": np.full(len(table), card["QUANTITY"] == "DRAWDOWN"),
    }


def _check_heading(script: Script, card: Statement) -> None:
    source = card.table.sources.get("VALUE")
    heading = source.heading.lower() if source and "FILE" in card else ""
    others = ("head", "carga") if card["QUANTITY"] == "DRAWDOWN" else ("drawdown", "abatimiento")
    if heading.startswith(others):
        message = f'the column is headed "{heading}", but is taken as {card["QUANTITY"]}'
        script.findings.append(
            script.at("warning", card, message, "QUANTITY", "say OBSERVED HEAD or OBSERVED DRAWDOWN")
        )


def _places(script: Script, card: Statement, model: Model) -> dict[str, np.ndarray]:
    table = card.table
    rows, columns = model.shape
    row, column, x, y = table["ROW"], table["COLUMN"], table["X"], table["Y"]
    if "XY" in card and np.isnan(x).all():
        row, column, x, y = x, y, row, column
    by_node = ~np.isnan(row + column)
    script.reject_rows(table, ~by_node & np.isnan(x + y), "an observation needs a ROW and a COLUMN, or X and Y")
    is_node = np.isin(row, np.arange(1, rows + 1)) & np.isin(column, np.arange(1, columns + 1))
    hint = "for coordinates, add XY to the card"
    script.reject_rows(table, by_node & ~is_node, f"ROW is from 1 to {rows}, and COLUMN from 1 to {columns}", hint)
    across, down = _on_grid(script["DECK"], x, y, model)
    width, height = model.column_widths.sum(), model.row_heights.sum()
    is_off = ~by_node & ((across < 0) | (across > width) | (down < 0) | (down > height))
    hint = f"it is {width:g} wide and {height:g} high; the DECK card's X0= and Y0= place it on the map"
    script.reject_rows(table, is_off, "the observation lies off the grid", hint)
    script.stop_on_errors()
    row = np.where(by_node, row - 1, np.cumsum(model.row_heights)[:-1].searchsorted(down)).astype(int)
    column = np.where(by_node, column - 1, np.cumsum(model.column_widths)[:-1].searchsorted(across)).astype(int)
    script.reject_rows(table, ~model.aquifer[row, column], "the observation is outside the aquifer")
    return {
        "row": row + 1,
        "column": column + 1,
        "across": np.where(by_node, node_positions(model.column_widths)[column], across),
        "down": np.where(by_node, node_positions(model.row_heights)[row], down),
    }


def _on_grid(deck_card: Statement, x: np.ndarray, y: np.ndarray, model: Model) -> tuple[np.ndarray, np.ndarray]:
    from_corner = (x - deck_card["X0"]) + 1j * (y - deck_card["Y0"])
    local = from_corner * np.exp(-1j * np.radians(deck_card["ROTATION"])) * deck_card["SCALE"]
    return local.real, model.row_heights.sum() - local.imag


def _times(script: Script, card: Statement, problem: Problem) -> np.ndarray:
    table = card.table
    start, *_, end = step_bounds(problem.steps)
    time = table["HOURS"] * HOUR
    placed = time_in_run(np.nan_to_num(time, nan=end), problem.steps)
    is_outside = np.isnan(placed)
    script.reject_rows(
        table, is_outside, f"HOURS is outside the run, from {start / HOUR:z.6g} to {end / HOUR:.6g} hours"
    )
    if (timeless := np.flatnonzero(np.isnan(time))).size:
        message = f"observations with no HOURS are taken at the run's end, {end / HOUR:.6g} hours"
        script.findings.append(script.at_row("note", table, int(timeless[0]), message))
    return placed


def _bilinear(model: Model, across: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Between the four nodes around each place, leaving out those outside the aquifer."""
    columns, column_shares = _between(node_positions(model.column_widths), across)
    rows, row_shares = _between(node_positions(model.row_heights), down)
    nodes = (rows[:, :, np.newaxis] * model.shape[1] + columns[:, np.newaxis, :]).reshape(-1, 4)
    shares = (row_shares[:, :, np.newaxis] * column_shares[:, np.newaxis, :]).reshape(-1, 4) * model.aquifer.take(nodes)
    return nodes, shares / shares.sum(axis=1, keepdims=True)


def _between(positions: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    index = np.interp(wanted, positions, np.arange(len(positions)))
    before = np.minimum(index.astype(int), len(positions) - 2)
    return np.column_stack([before, before + 1]), np.column_stack([1 - (index - before), index - before])
