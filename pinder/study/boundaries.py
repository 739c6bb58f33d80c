"""Flow across a boundary of constant gradient, T i width, as PUMP (Cabrera 1980)."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem


class Boundary(NamedTuple):
    """`inflow` is by node, and 0 away from its `nodes`."""

    card: Statement
    nodes: np.ndarray
    inflow: np.ndarray

    def as_json(self) -> dict[str, Any]:
        """With the sum of its PUMP, which is positive out."""
        place = {name.lower(): self.card.get(name) for name in ("ROW", "COLUMN", "GRADIENT")}
        return place | {"nodes": int(self.nodes.sum()), "pump": -float(self.inflow.sum())}


def read_boundaries(script: Script, model: Model) -> list[Boundary]:
    """One for each BOUNDARY card. Raises DeckError."""
    boundaries: list[Boundary] = []
    for card in script.all("BOUNDARY"):
        nodes = _nodes(script, card, model)
        if any(("ROW" in other.card) == ("ROW" in card) and (other.nodes & nodes).any() for other in boundaries):
            raise script.refusal(card, "an earlier BOUNDARY has some of these nodes")
        if abs(card["GRADIENT"]) >= 1:
            raise script.refusal(card, "GRADIENT must be under 1 in size", "GRADIENT", "give a fraction")
        inflow = card["GRADIENT"] * _transmissivity_times_width(model, "ROW" in card)
        boundaries.append(Boundary(card, nodes, np.where(nodes, inflow, 0.0)))
    return boundaries


def with_boundary_flow(script: Script, problem: Problem, boundaries: list[Boundary]) -> Problem:
    """The boundaries' flow takes the place of their nodes' PUMP, so that none is counted twice."""
    if not boundaries:
        return problem
    for boundary in boundaries:
        if replaced := np.count_nonzero(problem.periods[0].pumping[boundary.nodes]):
            message = f"this flow takes the place of the flow deck's PUMP at {replaced} of its nodes"
            script.findings.append(script.at("warning", boundary.card, message))
    nodes = np.any([boundary.nodes for boundary in boundaries], axis=0)
    inflow = np.sum([boundary.inflow for boundary in boundaries], axis=0)
    periods = [replace(period, pumping=np.where(nodes, -inflow, period.pumping)) for period in problem.periods]
    return replace(problem, periods=tuple(periods))


def _nodes(script: Script, card: Statement, model: Model) -> np.ndarray:
    if ("ROW" in card) == ("COLUMN" in card):
        raise script.refusal(card, "BOUNDARY needs either ROW= or COLUMN=")
    name = "ROW" if "ROW" in card else "COLUMN"
    nodes = np.zeros(model.shape, bool)
    lines = nodes if name == "ROW" else nodes.T
    for item, most in ((name, lines.shape[0]), ("FROM", lines.shape[1]), ("TO", lines.shape[1])):
        if card.get(item, 1) > most:
            raise script.refusal(card, f"{item} is outside the grid, where it runs from 1 to {most}", item)
    lines[card[name] - 1, card.get("FROM", 1) - 1 : card.get("TO")] = True
    if not (nodes & model.free).any():
        hint = "the outer ring and constant heads take no PUMP, and FROM comes before TO"
        raise script.refusal(card, "the boundary has no node whose head is solved for", name, hint)
    return nodes & model.free


def _transmissivity_times_width(model: Model, crosses_row: bool) -> np.ndarray:
    """At the initial heads."""
    transmissivity = model.conductivity
    if model.base is not None:
        transmissivity = transmissivity * np.maximum(np.minimum(model.initial_head, model.top) - model.base, 0)
    if crosses_row:
        return transmissivity * model.anisotropy * model.column_widths
    return transmissivity * model.row_heights[:, np.newaxis]
