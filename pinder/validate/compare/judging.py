"""Judging each printed value against the rerun."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pinder.flow.layout import ARRAYS
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.records import StepRecord
from pinder.flow.pinder_result import PinderResult
from pinder.validate.compare.maps import judge_map
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, NOT_COMPARED, WITHIN, Judged, judge
from pinder.validate.printout import tables
from pinder.validate.printout.labels import SAME_LABEL
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scanning import Value
from pinder.validate.printout.tables import Table
from pinder.validate.printout.typed import LAST_STEP

SECONDS_IN = {"time": 1, "minutes": 60, "hours": 3600, "days": 86400}
_LEAST_TO_RECOGNISE = 3


def last_printed_step(printout: Printout, print_every: int) -> Value | None:
    """The printout's last step, if it shows that the run ended there."""
    steps = [value for value in printout.scan.values if value.step and value.name in ("step", "dt")]
    last = max(steps, key=lambda value: value.step or 0, default=None)
    announced = last and last.name == "step" and (last.step or 0) % print_every
    return last if announced or (last and printout.scan.reaches_end and last.name == "step") else None


class Judge:
    """`remarks` collects keys to the wording, with their values, on what was left out or moved."""

    def __init__(self, printout: Printout, rerun: PinderResult, symbols: dict[str, str]) -> None:
        self.printout, self.rerun, self.deck, self._symbols = printout, rerun, rerun.deck, symbols
        self.remarks: list[tuple[str, dict[str, object]]] = []
        self._records = {record.step.number: record for record in rerun.records}
        self._err = float(self.deck.control["ERR"])

    def judged(self) -> list[Judged]:
        """The input first, then step by step."""
        found = [*self._options(), *self._ending()]
        found += [each for value in self.printout.scan.values if (each := self._value(value))]
        found += self._balances()
        for table in self.printout.tables:
            whole = self._table(table)
            spliced = self._as_two(table) if whole and whole.count(DIFFERENT) and table.is_scanned else None
            found += filter(None, spliced or [whole])
        for block in (block for block in self.printout.scan.blocks if block.kind == "map"):
            choices = [
                judge_map(block, self.printout.scan, self.rerun, step, self._symbols)
                for step in self._steps_for(block.step)
            ]
            found.append(self._best(choices, block.step, block.heading_line))
        return sorted(
            (each for each in found if each.verdict.any()), key=lambda each: (each.step or 0, each.line.max())
        )

    def _remark(self, key: str, **values: object) -> None:
        if (key, values) not in self.remarks:
            self.remarks.append((key, values))

    @staticmethod
    def _single(part: str, value: Value, rerun: float, tolerance: float = 0.0, exact: bool = False) -> Judged:
        verdict = judge(value.cell.value, 0 if exact else value.cell.half, rerun, tolerance)
        arrays = map(np.array, (float(value.cell.value), float(rerun), value.line, value.field))
        return Judged(part, value.name, value.step, verdict, *arrays)

    def _options(self) -> Iterator[Judged]:
        for word, line in self.printout.scan.options.items():
            is_on = self.deck.layout.water_table_card if word == "WATERTABLE" else word in self.deck.options
            yield Judged(
                "input", word, None, *map(np.array, (EQUAL if is_on else DIFFERENT, 1.0, float(is_on), line, -1))
            )

    def _ending(self) -> Iterator[Judged]:
        if last := last_printed_step(self.printout, int(self.deck.control["KTH"])):
            yield self._single("times", last._replace(name="last_step"), len(self._records), exact=True)

    def _value(self, value: Value) -> Judged | None:
        name, control = value.name, self.deck.control
        if name.isupper():
            name = name if name in control else SAME_LABEL.get(name, name)
            if name not in control:
                self._remark("not_in_deck", name=name)
                return None
            return self._single("input", value._replace(name=name), control[name], exact=value.cell.is_whole)
        if name in ("step", "other") or not value.step:
            return None
        record = self._records.get(value.step)
        if name == "iterations":
            compared = self.rerun.solver == "iadi"
            return (
                self._single("iterations", value, record.iterations if record else np.nan, exact=True)
                if compared
                else None
            )
        if name in (*SECONDS_IN, "dt"):
            if self._is_steady:
                self._remark("steady")
                return None
            seconds = np.nan if record is None else record.step.dt if name == "dt" else record.step.time
            return self._single("times", value, seconds / SECONDS_IN.get(name, 1))
        return None

    @cached_property
    def _is_steady(self) -> bool:
        model = self.rerun.model
        stores = (model.confined_storage + model.specific_yield)[model.free].any()
        return not stores and not (model.bed.specific_storage and model.leaky.any())

    def _balances(self) -> Iterator[Judged]:
        """The lines of one balance stand together, and share a step."""
        groups: list[list[Value]] = []
        for value in (value for value in self.printout.scan.values if " " in value.name):
            if not groups or any(other.name == value.name for other in groups[-1]) or groups[-1][0].step != value.step:
                groups.append([])
            groups[-1].append(value)
        for group in groups:
            choices = [
                [self._balance(value._replace(step=step)) for value in group] for step in self._steps_for(group[0].step)
            ]
            wholes = [replace(each[0], verdict=np.array([one.verdict for one in each])) for each in choices]
            yield from choices[wholes.index(self._best(wholes, group[0].step, group[0].line))]

    def _balance(self, value: Value) -> Judged:
        span, term = value.name.split()
        if (record := self._records.get(value.step or 0)) is None:
            return self._single("balance", value, np.nan)
        balance = self.rerun.carried + record.total if span == "total" else record.balance
        allowed = self._volume_tolerances(record, span)
        allowed["residual"] = sum(allowed.values()) + 1e-12 * sum(balance.totals)
        allowed["percent_error"] = 200 * allowed["residual"] / (sum(balance.totals) or 1)
        return self._single("balance", value, balance.as_json()[term], allowed.get(term, 0.0))

    def _volume_tolerances(self, record: StepRecord, span: str) -> dict[str, float]:
        """How far each term would move if every head moved by ERR."""
        storage, leakance, conductance = self._sensitivities
        seconds = record.step.time - self.deck.control["SUM"] if span == "total" else record.step.dt
        return {
            "storage": self._err * storage,
            "leakage": self._err * leakance * seconds,
            "constant_head": self._err * conductance * seconds,
        }

    @cached_property
    def _sensitivities(self) -> tuple[float, float, float]:
        model = self.rerun.model
        storage = model.storage_at(model.initial_head) * model.area
        leakance = (model.bed.conductivity * model.area[model.leaky] / model.bed.thickness[model.leaky]).sum()
        across, down = Equations(model).conductances(model.initial_head)
        conductance = across[np.diff(model.fixed, axis=1)].sum() + down[np.diff(model.fixed, axis=0)].sum()
        return float(storage[model.free].sum()), float(leakance), float(conductance)

    def _table(self, table: Table) -> Judged | None:
        if table.kind == "iteration_parameters":
            ours = self.rerun.iteration_parameters
            if self.rerun.solver != "iadi":
                return None
            return self._against(
                "iterations", table, ours if len(ours) == table.value.size else np.full(table.value.shape, np.nan)
            )
        if table.kind in ARRAYS:
            return self._echo(table)
        return self._best(
            [self._result(table, step) for step in self._steps_for(table.step)], table.step, table.span[0]
        )

    def _as_two(self, table: Table) -> list[Judged | None] | None:
        """After a missing page, a table can run on into one whose heading is lost, with no sign but the values."""
        present = {(SAME_LABEL.get(each.kind, each.kind), each.step) for each in self.printout.tables}
        if table.kind in ARRAYS and table.value.ndim == 2:
            fronts = [self._echo(table)]
            others: list[tuple[str, int | None]] = [
                (name, None) for name, values in self.deck.arrays.items() if values.ndim == 2
            ]
        elif table.kind in ("head", "drawdown"):
            fronts = [
                self._result(table, step)
                for step in ([table.step] if table.step is not None else self._steps_for(None))
            ]
            others = [
                (kind, step)
                for step in self.rerun.step.tolist()
                if step >= (table.step or 0)
                for kind in ("head", "drawdown")
            ]
        else:
            return None
        cut = max(table.line[np.isin(each.verdict, (WITHIN, DIFFERENT))].min() for each in fronts if each)
        front, back = table.keeping(table.line < cut), table.keeping(table.line >= cut)
        for kind, step in (other for other in others if (SAME_LABEL.get(other[0], other[0]), other[1]) not in present):
            later = (
                self._echo(replace(back, kind=kind)) if step is None else self._result(replace(back, kind=kind), step)
            )
            if later and later.count(EQUAL) >= _LEAST_TO_RECOGNISE and not later.count(WITHIN) + later.count(DIFFERENT):
                self._remark("spliced", line=int(cut), name=f"{kind} {step or ''}".strip())
                return [self._table(front), later]
        return None

    def _echo(self, table: Table) -> Judged | None:
        """Another program may print an array after its multiplier, and that is no difference."""
        name = table.kind if table.kind in self.deck.arrays else SAME_LABEL.get(table.kind, table.kind)
        if name not in self.deck.arrays:
            self._remark("not_in_deck", name=name)
            return None
        readings = [self.deck.arrays[name]] + ([] if table.as_punched else [self.deck.scaled(name)])
        if name == "RATE" and not table.as_punched:
            readings.append(np.where(readings[0] < 0, readings[0], readings[1]))
        return min((self._against("input", table, ours) for ours in readings), key=lambda each: each.count(DIFFERENT))

    def _against(
        self, part: str, table: Table, ours: np.ndarray, step: int | None = None, tolerance: float = 0.0
    ) -> Judged:
        verdict = np.where(table.state == tables.ABSENT, NOT_COMPARED, judge(table.value, table.half, ours, tolerance))
        return Judged(part, table.kind, step, verdict, table.value, ours, table.line, table.position)

    def _result(self, table: Table, step: int) -> Judged:
        model, held = self.rerun.model, np.flatnonzero(self.rerun.step == step)
        head = (
            self.rerun.head[held[0]] if held.size else np.where(model.aquifer & (step == 0), model.initial_head, np.nan)
        )
        ours = head if table.kind == "head" else model.initial_head - head
        judged = self._against(table.kind, table, ours, step, self._err)
        # Outside the aquifer a program prints a mark, a zero or the unchanged initial head.
        idle = (
            (table.value == 0) | (judge(table.value, table.half, model.initial_head) == EQUAL) | np.isnan(table.value)
        )
        judged.verdict[~model.aquifer & idle] = NOT_COMPARED
        marked = table.state == tables.MARKED_OUTSIDE
        judged.verdict[marked] = np.where(np.isnan(ours[marked]), NOT_COMPARED, DIFFERENT)
        return judged

    def _steps_for(self, labelled: int | None) -> list[int]:
        """A table's own step first. After a missing page it may really belong to a later one."""
        held = self.rerun.step.tolist()
        if labelled == LAST_STEP:
            return held[-1:] or [1]
        if labelled is None:
            return held or [1]
        return [labelled] + [step for step in held if step > labelled] * self._has_lost_steps

    @cached_property
    def _has_lost_steps(self) -> bool:
        announced = {value.step for value in self.printout.scan.values if value.name == "step"}
        return bool(announced) and not announced >= set(self.rerun.step.tolist())

    def _best(self, choices: list[Judged], labelled: int | None, line: int) -> Judged:
        own = choices[0]
        if labelled is not None and not own.count(DIFFERENT):
            return own
        best = min(choices, key=lambda each: (each.count(DIFFERENT), each.count(WITHIN)))
        if labelled is not None and (best.count(DIFFERENT) or best.count(WITHIN)):
            return own
        self._remark("step_inferred", line=line, step=best.step)
        return best
