"""A printout and a rerun, with the steps of the one found among those of the other."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.records import StepRecord
from pinder.flow.result import FlowResult
from pinder.moc.deck import MocDeck
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scan import MOC, Value
from pinder.validate.printout.tables import Table


class Remark(NamedTuple):
    """A key under [remarks] in the wording, with the values that its sentence names."""

    key: str
    values: dict[str, object]


def run_step(problem: Problem, period: int | None, step: int | None) -> int | None:
    """A step's number through the run. One that its period does not have gets a number that the run does not have."""
    if period is None or not step or step < 0:
        return step
    if not 1 <= period <= len(problem.periods):
        return len(problem.steps) + step
    steps = problem.periods[period - 1].steps
    is_last = period == len(problem.periods)
    before = sum(len(earlier.steps) for earlier in problem.periods[: period - 1])
    return before + step if step <= len(steps) or is_last else len(problem.steps) + step


class Case:
    """`values` and `tables` are the printout's, with steps numbered through the run. `remarks` say what was left out."""

    def __init__(self, printout: Printout, deck: AnyFlowDeck, rerun: FlowResult) -> None:
        self.printout = printout
        self.scan = printout.scan
        self.deck = deck  # `rerun.deck` would copy every card
        self.rerun = rerun
        self.problem = rerun.problem
        self.model = rerun.problem.model
        self.tolerance = rerun.problem.periods[0].stopping.tolerance
        self.moc_deck = deck if isinstance(deck, MocDeck) else None
        self.remarks: list[Remark] = []
        self._records = {record.step.number: record for record in rerun.records}
        self.values: list[Value] = [
            value._replace(step=run_step(self.problem, value.period, value.step))
            for value in self.scan.values
            if value.name == "period" or self.covers(value.period)
        ]
        self.tables: list[Table] = [
            replace(table, step=run_step(self.problem, table.period, table.step))
            for table in printout.tables
            if table.line.any() and self.covers(table.period)
        ]

    def remark(self, key: str, **values: object) -> None:
        """Say something under the verdict, once."""
        remark = Remark(key, values)
        if remark not in self.remarks:
            self.remarks.append(remark)

    def covers(self, period: int | None) -> bool:
        """Whether the deck has the period. If not, a remark says so."""
        if period is None or 1 <= period <= len(self.problem.periods):
            return True
        self.remark("later_periods", count=len(self.problem.periods))
        return False

    @cached_property
    def is_steady(self) -> bool:
        """Whether neither the aquifer nor a confining bed stores water."""
        model = self.model
        stores = (model.confined_storage + model.specific_yield)[model.free].any()
        return not stores and not (model.bed.specific_storage and model.leaky.any())

    @cached_property
    def has_own_clock(self) -> bool:
        """A Pinder deck's times mean nothing in steady flow, so a printout may have others."""
        return self.is_steady and not self.moc_deck

    @cached_property
    def repeats_first_step(self) -> bool:
        """In steady flow MOC solves once, and prints those heads at every step."""
        return self.has_own_clock and self.scan.program == MOC

    def record(self, step: int | None) -> StepRecord | None:
        """The rerun's record of a step; None if it took no such step."""
        return self._records.get(self._solved(step or 0))

    def held(self, step: int | None) -> int | None:
        """The step's place among those whose heads the rerun kept."""
        places = np.flatnonzero(self.rerun.step == self._solved(step or 0))
        return int(places[0]) if places.size else None

    def _solved(self, step: int) -> int:
        return min(step, 1) if self.repeats_first_step else step

    def echoed(self, name: str) -> float:
        """The first printed value of this name, or NaN."""
        return next((value.cell.value for value in self.scan.values if value.name == name), np.nan)
