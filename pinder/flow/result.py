"""The result of a flow run in any dialect. Each dialect adds its listing, and its words for what happened."""

import copy
import hashlib
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.history import History
from pinder.cards.units import HOUR
from pinder.flow.accuracy import Accuracy, assess
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.events import event_json
from pinder.flow.numerics.balance import TERMS
from pinder.flow.numerics.outcomes import LOOSE, OVERSHOT
from pinder.flow.numerics.records import Event, StepRecord
from pinder.flow.numerics.run import Drawdown, Run
from pinder.flow.pictures import run_pictures
from pinder.flow.released import StressedModel, stressed_model
from pinder.flow.statuses import STATUS_WORDS
from pinder.flow.verdicts import impossible_heads, poor_answer
from pinder.messages import Message, joined, msg, plural
from pinder.printing.charts import Picture
from pinder.printing.files import Writer
from pinder.printing.result import Result

if TYPE_CHECKING:
    import pandas as pd


class FlowResult(Result):
    """`step`, `time`, `head` and `drawdown` hold the printed steps; heads are NaN outside the aquifer."""

    kind = "flow"

    def __init__(self, deck: AnyFlowDeck, run: Run) -> None:
        self._deck = deck
        self.run = run
        self.problem = run.problem
        self.length_unit = run.problem.length_unit
        self.carried = run.problem.carried
        self.solver = run.solver
        self.iteration_parameters = run.iteration_parameters
        self.status = run.status
        self.records = run.records
        self.events = run.events
        self.printed = run.printed

    # The caller's own copies: writing in them changes neither the listing nor the files.
    @cached_property
    def deck(self) -> AnyFlowDeck:
        return copy.deepcopy(self._deck)

    @cached_property
    def step(self) -> np.ndarray:
        return self.run.step.copy()

    @cached_property
    def time(self) -> np.ndarray:
        return self.run.time.copy()

    @cached_property
    def head(self) -> np.ndarray:
        return self.run.head.copy()

    @cached_property
    def drawdown(self) -> np.ndarray:
        return self.run.drawdown.copy()

    @property
    def _history(self) -> History:
        return self._deck.history

    @abstractmethod
    def _describe(self, event: Event) -> Diagnostic:
        """An event in the dialect's own terms, pointing at its cards."""

    @abstractmethod
    def _punched(self) -> str:
        """The cards of a deck that was never read."""

    @cached_property
    def model(self) -> StressedModel:
        return stressed_model(self.problem)

    @cached_property
    def cards(self) -> Cards:
        if self._deck.cards:
            return self._deck.cards
        text = self._punched()
        return Cards(text.split("\n")[:-1], sha256=hashlib.sha256(text.encode()).hexdigest())

    @property
    def title(self) -> list[str]:
        return list(self._deck.title)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*self._deck.diagnostics, *self._describe_events(), *self._verdicts)

    @cached_property
    def accuracy(self) -> Accuracy:
        """Whether the heads are near the converged ones, and how far off they are if that had to be measured."""
        return assess(self.problem, self.solver, self.records, self.printed)

    @property
    def accuracy_warning(self) -> Diagnostic | None:
        """None unless the answer is poor."""
        return poor_answer(self.accuracy, self.run)

    @cached_property
    def _verdicts(self) -> list[Diagnostic]:
        verdicts = list(impossible_heads(self.run))
        if self.accuracy_warning:
            verdicts.append(self.accuracy_warning)
        return verdicts

    @property
    def _listed_warnings(self) -> list[Message]:
        """The listing has its own words for the events."""
        return [finding.headline for finding in (*self._deck.diagnostics, *self._verdicts)]

    def _describe_events(self) -> Iterator[Diagnostic]:
        """What the solver may do at every step is told once."""
        counts = Counter(event.kind for event in self.events)
        for event in self.events:
            if event.kind not in (OVERSHOT, LOOSE):
                yield self._describe(event)
            elif event.kind in counts:
                yield _with_later_steps(self._describe(event), counts.pop(event.kind) - 1)

    @property
    def balance(self) -> dict[str, float]:
        """Cumulative volumes, each positive into the aquifer, including those that the deck carries in."""
        return self.run.balance.as_json()

    @property
    def largest_drawdown(self) -> Drawdown | None:
        """At the last step taken."""
        return self.run.largest_drawdown

    @property
    def steps(self) -> "pd.DataFrame":
        """A row for every step taken: its time, length, iterations and its own volumes."""
        import pandas as pd

        rows = [self._step_json(record) | record.balance.as_json() for record in self.records]
        columns = ["step", "time", "dt", "iterations", "converged", *TERMS, "residual", "percent_error"]
        return pd.DataFrame(rows) if rows else pd.DataFrame(columns=columns)

    @property
    def nodes(self) -> "pd.DataFrame":
        """Head and drawdown in long form: a row for each aquifer node at each printed step."""
        import pandas as pd

        wet = np.nonzero(~np.isnan(self.run.head))
        printed, row, column = wet
        place = {"step": self.run.step[printed], "time": self.run.time[printed], "row": row + 1, "column": column + 1}
        return pd.DataFrame(place | {"head": self.run.head[wet], "drawdown": self.run.drawdown[wet]})

    def summary(self) -> list[Message]:
        lines = [joined(": ", [self._deck.description, STATUS_WORDS[self.status]])]
        if not self.records:
            return [*lines, msg("no step was completed")]
        lines.append(_steps_taken(self.records))
        if largest := self.largest_drawdown:
            unit = "" if self.length_unit == "m" else f" {self.length_unit}"
            wording = msg("largest drawdown {value:.3f}{unit} at row {row}, column {column}")
            lines.append(wording.filled(unit=unit, **largest._asdict()))
        error = self.balance["percent_error"]
        if self.accuracy.is_poor:
            return [*lines, msg("balance error {error:.2g}%: a poor answer; see the warning", error=error)]
        return [*lines, msg("balance error {error:.2g}%", error=error)]

    def _step_json(self, record: StepRecord) -> dict[str, Any]:
        return {
            "step": record.step.number,
            "time": record.step.time,
            "dt": record.step.dt,
            "iterations": record.iterations,
            "converged": record.converged,
        }

    def _findings(self) -> dict[str, Any]:
        largest = self.largest_drawdown
        return {
            "title": self.title,
            "dialect": self._deck.dialect,
            "units": {"length": self.length_unit, "volume": f"{self.length_unit}3", "time": "s"},
            "solver": self.solver,
            "conventions": self._deck.conventions_in_force,
            "overrides": self._deck.overrides,
            "iteration_parameters": self.iteration_parameters.tolist(),
            "largest_drawdown": largest._asdict() if largest else None,
            "balance": self.balance,
            "balance_of_this_run": self.run.own_balance.as_json(),
            "accuracy": asdict(self.accuracy),
            "events": [event_json(event) for event in self.events],
            "printed_steps": self.run.step.tolist(),
            "steps": [self._step_json(record) for record in self.records],
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return run_pictures(self.run, words)

    def _data_files(self) -> dict[str, Writer]:
        arrays: dict[str, Any] = {
            "step": self.run.step,
            "time": self.run.time,
            "head": self.run.head,
            "drawdown": self.run.drawdown,
        }
        return {".npz": lambda stream: np.savez(stream, **arrays)}


def _with_later_steps(first: Diagnostic, later_steps: int) -> Diagnostic:
    if not later_steps:
        return first
    later = plural("so too in {count:,} later step", "so too in {count:,} later steps", later_steps)
    return replace(first, message=joined("; ", [first.message, later]))


def _steps_taken(records: list[StepRecord]) -> Message:
    hours = records[-1].step.time / HOUR
    steps = plural(
        "{count:,} step to {hours:.6g} hours", "{count:,} steps to {hours:.6g} hours", len(records), hours=hours
    )
    iterations = sum(record.iterations for record in records)
    return joined(", ", [steps, plural("{count:,} iteration", "{count:,} iterations", iterations)])
