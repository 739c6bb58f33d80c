"""The water balance of a *MESH deck, in the deck's units and with its discrepancy."""

from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.mesh.deck import MeshDeck
from pinder.mesh.numerics.problem import Problem, Solution


def balance_rows(deck: MeshDeck, solution: Solution) -> list[dict[str, Any]]:
    """One row of rates if the flow is steady; otherwise a row for each time, of volumes since time 0."""
    problem = deck.problem
    if problem.is_steady:
        budget = solution.balances[0]
        return [_row(None, budget, _steady_turnover(problem, budget), deck.units.rate_scale)]
    rows = []
    for time, heads, budget in zip(problem.times.tolist(), solution.heads, solution.balances, strict=True):
        rows.append(_row(time, budget, _transient_turnover(problem, budget, time, heads)))
    return rows


def _row(time: float | None, budget: Budget, turnover: float, unit_size: float = 1) -> dict[str, Any]:
    """`turnover` is the water that moved. Net terms alone would miss it where gains and losses within one cancel."""
    return {
        "time": time,
        **{name: amount / unit_size for name, amount in budget.net.items()},
        "discrepancy": budget.residual / unit_size,
        "relative_discrepancy": budget.residual / (turnover or 1),
    }


def _steady_turnover(problem: Problem, budget: Budget) -> float:
    pumped = np.abs(problem.wells.rate).sum()
    return float(_through_fixed_heads(budget) + _gross_supply_rate(problem) + pumped) / 2


def _transient_turnover(problem: Problem, budget: Budget, time: float, heads: np.ndarray) -> float:
    wells = problem.wells
    time_pumped = (np.minimum(wells.stop, time) - wells.start).clip(0)
    pumped = np.abs(wells.rate) @ time_pumped
    supplied = _gross_supply_rate(problem) * time
    head_change = np.where(np.isnan(problem.fixed), np.abs(heads - problem.initial), 0)
    stored = problem.mesh.integral(problem.storage * head_change)
    return float(_through_fixed_heads(budget) + supplied + pumped + stored) / 2


def _through_fixed_heads(budget: Budget) -> float:
    return budget.net["fixed_in"] - budget.net["fixed_out"]


def _gross_supply_rate(problem: Problem) -> float:
    """Recharge and boundary inflows, whichever way they run."""
    inflow = sum(abs(stretch.rate) for stretch in problem.inflows)
    return problem.mesh.integral(np.abs(problem.recharge)) + inflow
