"""Whether a run's heads are near those of its converged equations.

IADI's tolerance bounds the last move of a head, not its error. Water that goes missing from the balance is the cheap sign
of a poor answer; where it shows, a converged run measures the error itself, unless that would take long.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.records import State, StepRecord
from pinder.flow.solve import start_simulation

POOR_BALANCE = 1.0  # percent
_SUSPECT_BALANCE = 0.05  # percent, in any one step
_MOST_NODE_STEPS = 1_000_000  # a converged run of this size takes a few seconds
_TOLERANCES_ALLOWED = 5
_SHARE_OF_CHANGE_ALLOWED = 0.025
_NO_ERROR = 1e-6


@dataclass(frozen=True)
class HeadError:
    """How far a head is from the converged one, at a node counted from 1."""

    size: float
    step: int
    row: int
    column: int


@dataclass(frozen=True)
class Accuracy:
    """`head_error` is the largest at the printed steps, if it was measured. `stops_at` is a step that only IADI got past."""

    is_poor: bool
    balance_error: float
    head_error: HeadError | None = None
    stops_at: int | None = None


def assess(problem: Problem, solver: str, records: Sequence[StepRecord], printed: Sequence[State]) -> Accuracy:
    """A run that failed to converge is not judged: it has said so already."""
    if not records:
        return Accuracy(False, 0.0)
    balance_error = records[-1].total.percent_error
    if solver == "direct" or not records[-1].converged:
        return Accuracy(False, balance_error)
    if _worst_step_error(records) <= _SUSPECT_BALANCE:
        return Accuracy(False, balance_error)
    # ADI steps through time by another rule, so a converged run would not measure its error.
    if solver == "adi" or problem.model.free.sum() * len(records) > _MOST_NODE_STEPS:
        last_step_error = records[-1].balance.percent_error
        is_poor = max(abs(balance_error), abs(last_step_error)) > POOR_BALANCE
        return Accuracy(is_poor, balance_error)
    states = {state.step_number: state for state in printed if state.record}
    return _measured(problem, states, balance_error)


def _worst_step_error(records: Sequence[StepRecord]) -> float:
    """The largest percent error of any one step."""
    volumes = np.array([record.balance.volumes for record in records])
    entered, left = volumes.sum(axis=1).T
    percent_errors = 200 * np.abs(entered - left) / np.maximum(entered + left, 1e-300)
    return float(percent_errors.max())


def _measured(problem: Problem, states: dict[int, State], balance_error: float) -> Accuracy:
    tolerance = max(period.stopping.tolerance for period in problem.periods)
    simulation = start_simulation(problem, "direct")
    errors = []
    is_off = False
    reached = 0
    last_step = max(states, default=0)
    for converged in islice(simulation.states(), last_step):
        reached = converged.step_number
        if reached not in states:
            continue
        both_wet = states[reached].wet & converged.wet
        gaps = np.abs(states[reached].head - converged.head) * both_wet
        change = (np.abs(converged.head - problem.model.initial_head) * both_wet).max()
        row, column = divmod(int(gaps.argmax()), gaps.shape[1])
        errors.append(HeadError(float(gaps.max()), reached, row + 1, column + 1))
        is_off |= gaps.max() > max(_TOLERANCES_ALLOWED * tolerance, _SHARE_OF_CHANGE_ALLOWED * change)
    largest = max(errors, key=lambda error: error.size, default=None)
    stops_at = reached + 1 if reached < last_step else None
    # Where nothing flows, a percent error is only the ratio of two roundings.
    loses_water = abs(balance_error) > POOR_BALANCE and (largest is None or largest.size > _NO_ERROR)
    return Accuracy(bool(is_off or loses_water or stops_at), balance_error, largest, stops_at)
