"""Flow across a boundary of constant gradient, T i width, as PUMP (Cabrera 1980)."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem
from pinder.messages import msg


class Boundary(NamedTuple):
    """`inflow` is by node, and 0 away from its `nodes`."""

    card: Statement
    nodes: np.ndarray
    inflow: np.ndarray

    @property
    def crosses_row(self) -> bool:
        """Otherwise the flow crosses a column."""
        return "ROW" in self.card

    def as_json(self) -> dict[str, Any]:
        """With the sum of its PUMP, which is positive out."""
        place = {name.lower(): self.card.get(name) for name in ("ROW", "COLUMN", "GRADIENT")}
        return place | {"nodes": int(self.nodes.sum()), "pump": -float(self.inflow.sum())}


def read_boundaries(script: Script, model: Model) -> list[Boundary]:
    """One for each BOUNDARY card. Raises DeckError."""
    boundaries: list[Boundary] = []
    for card in script.all("BOUNDARY"):
        nodes = _nodes(script, card, model)
        crosses_row = "ROW" in card
        parallel = [earlier for earlier in boundaries if earlier.crosses_row == crosses_row]
        if any((earlier.nodes & nodes).any() for earlier in parallel):
            raise script.refusal(card, msg("an earlier BOUNDARY has some of these nodes"))
        if abs(card["GRADIENT"]) >= 1:
            raise script.refusal(card, msg("GRADIENT must be under 1 in size"), "GRADIENT", msg("give a fraction"))
        inflow = card["GRADIENT"] * _transmissivity_times_width(model, crosses_row)
        boundaries.append(Boundary(card, nodes, np.where(nodes, inflow, 0.0)))
    return boundaries


def with_boundary_flow(script: Script, problem: Problem, boundaries: list[Boundary]) -> Problem:
    """The boundaries' flow takes the place of their nodes' PUMP, so that none is counted twice."""
    if not boundaries:
        return problem
    for boundary in boundaries:
        if replaced := np.count_nonzero(problem.periods[0].pumping[boundary.nodes]):
            message = msg("this flow takes the place of the flow deck's PUMP at {count} of its nodes", count=replaced)
            script.findings.append(script.at("warning", boundary.card, message))
    nodes = np.any([boundary.nodes for boundary in boundaries], axis=0)
    inflow = np.sum([boundary.inflow for boundary in boundaries], axis=0)
    periods = [replace(period, pumping=np.where(nodes, -inflow, period.pumping)) for period in problem.periods]
    return replace(problem, periods=tuple(periods))


def _nodes(script: Script, card: Statement, model: Model) -> np.ndarray:
    if ("ROW" in card) == ("COLUMN" in card):
        raise script.refusal(card, msg("BOUNDARY needs either ROW= or COLUMN="))
    name = "ROW" if "ROW" in card else "COLUMN"
    nodes = np.zeros(model.shape, bool)
    lines = nodes if name == "ROW" else nodes.T
    line_count, line_length = lines.shape
    for item, most in {name: line_count, "FROM": line_length, "TO": line_length}.items():
        if item in card and card[item] > most:
            message = msg("{name} is outside the grid, where it runs from 1 to {most}", name=item, most=most)
            raise script.refusal(card, message, item)
    lines[card[name] - 1, card["FROM"] - 1 : card.get("TO")] = True
    if not (nodes & model.free).any():
        hint = msg("the outer ring and constant heads take no PUMP, and FROM comes before TO")
        raise script.refusal(card, msg("the boundary has no node whose head is solved for"), name, hint)
    return nodes & model.free


def _transmissivity_times_width(model: Model, crosses_row: bool) -> np.ndarray:
    """At the initial heads."""
    transmissivity = model.conductivity
    if model.base is not None:
        saturated_thickness = np.maximum(np.minimum(model.initial_head, model.top) - model.base, 0)
        transmissivity = transmissivity * saturated_thickness
    if crosses_row:
        return transmissivity * model.anisotropy * model.column_widths
    return transmissivity * model.row_heights[:, np.newaxis]
