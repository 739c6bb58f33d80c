"""The result of a flow run."""

import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow.deck import FlowDeck
from pinder.flow.events import describe_event, event_json
from pinder.flow.listing import listing_context
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.simulation import Simulation, State
from pinder.flow.physical import SECONDS_PER_HOUR, carried_balance
from pinder.flow.pictures import run_pictures
from pinder.flow.punch import punch
from pinder.flow.restart import restart_deck
from pinder.printing.charts import Picture
from pinder.printing.environment import Templates
from pinder.printing.files import Writer, text_writer
from pinder.printing.result import Result

if TYPE_CHECKING:
    import pandas as pd


class Drawdown(NamedTuple):
    """A drawdown and its node, counted from 1."""

    value: float
    row: int
    column: int


class FlowResult(Result):
    """`step`, `time`, `head` and `drawdown` hold the printed steps; heads are NaN outside the aquifer."""

    kind = "flow"

    def __init__(
        self, deck: FlowDeck, solver: str, parameters: np.ndarray, simulation: Simulation, printed: list[State]
    ) -> None:
        self.deck, self.solver, self.iteration_parameters = deck, solver, parameters
        self.model, self.status = simulation.equations.model, simulation.status
        self.records, self.events, self.printed = simulation.records, simulation.events, printed
        self._sound_state = simulation.sound_state
        self.carried = carried_balance(deck, self.model)
        steps = [state.record.step for state in printed if state.record]
        self.step = np.array([step.number for step in steps], np.int64)
        self.time = np.array([step.time for step in steps], float)
        self.head = np.array([state.wet_head for state in printed]).reshape(-1, *deck.shape)
        self.drawdown = self.model.initial_head - self.head

    @cached_property
    def cards(self) -> Cards:
        if self.deck.cards:
            return self.deck.cards
        text = punch(self.deck)
        return Cards(text.split("\n")[:-1], sha256=hashlib.sha256(text.encode()).hexdigest())

    @property
    def title(self) -> list[str]:
        return list(self.deck.title)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*self.deck.diagnostics, *(describe_event(event, self.deck, self.solver) for event in self.events))

    @property
    def balance(self) -> dict[str, float]:
        """Cumulative m³, each term positive into the aquifer, including what cards 6 and 7 carry in."""
        return (self.carried + self._own_balance).as_json()

    @property
    def largest_drawdown(self) -> Drawdown | None:
        """At the last step taken."""
        if not len(self.drawdown) or np.isnan(self.drawdown[-1]).all():
            return None
        row, column = divmod(int(np.nanargmax(self.drawdown[-1])), self.deck.shape[1])
        return Drawdown(float(self.drawdown[-1, row, column]), row + 1, column + 1)

    @property
    def steps(self) -> "pd.DataFrame":
        """A row for every step taken: its time, length, iterations and its own volumes."""
        import pandas as pd

        rows = [step | record.balance.as_json() for step, record in zip(self._steps(), self.records, strict=True)]
        columns = ["step", "time", "dt", "iterations", "converged", *TERMS, "residual", "percent_error"]
        return pd.DataFrame(rows, columns=columns)

    @property
    def nodes(self) -> "pd.DataFrame":
        """Head and drawdown in long form: a row for each aquifer node at each printed step."""
        import pandas as pd

        printed, row, column = wet = np.nonzero(~np.isnan(self.head))
        place = {"step": self.step[printed], "time": self.time[printed], "row": row + 1, "column": column + 1}
        return pd.DataFrame(place | {"head": self.head[wet], "drawdown": self.drawdown[wet]})

    def restart_deck(self) -> FlowDeck:
        """The deck that carries on from the last step that converged."""
        return restart_deck(self.deck, self.model, self._sound_state, self.carried)

    def summary(self) -> list[str]:
        lines = [f"{self.deck.description}: {self.status}"]
        if not self.records:
            return [*lines, "no step was completed"]
        iterations = counted(sum(record.iterations for record in self.records), "iteration")
        hours = self.records[-1].step.time / SECONDS_PER_HOUR
        lines.append(f"{counted(len(self.records), 'step')} to {hours:.6g} hours, {iterations}")
        if largest := self.largest_drawdown:
            lines.append(f"largest drawdown {largest.value:.3f} at row {largest.row}, column {largest.column}")
        return [*lines, f"balance error {self.balance['percent_error']:.2g}%"]

    @property
    def _own_balance(self) -> Balance:
        return self.records[-1].total if self.records else Balance()

    def _steps(self) -> list[dict[str, Any]]:
        return [
            {
                "step": record.step.number,
                "time": record.step.time,
                "dt": record.step.dt,
                "iterations": record.iterations,
                "converged": record.converged,
            }
            for record in self.records
        ]

    def _findings(self) -> dict[str, Any]:
        largest = self.largest_drawdown
        return {
            "title": self.title,
            "dialect": self.deck.dialect,
            "solver": self.solver,
            "conventions": self.deck.conventions.as_json(),
            "overrides": {name: self.deck.control.get(name, name in self.deck.options) for name in self._overridden},
            "iteration_parameters": self.iteration_parameters.tolist(),
            "largest_drawdown": largest._asdict() if largest else None,
            "balance": self.balance,
            "balance_of_this_run": self._own_balance.as_json(),
            "events": [event_json(event) for event in self.events],
            "printed_steps": self.step.tolist(),
            "steps": self._steps(),
        }

    @property
    def _overridden(self) -> list[str]:
        return sorted(self.deck.overridden)

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return listing_context(self, templates.settings("flow/symbols.toml"))

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return run_pictures(self, words)

    def _data_files(self) -> dict[str, Writer]:
        arrays: dict[str, Any] = {"step": self.step, "time": self.time, "head": self.head, "drawdown": self.drawdown}
        writers: dict[str, Writer] = {".npz": lambda stream: np.savez(stream, **arrays)}
        if "PUNCH" in self.deck.options:
            writers[".pch"] = text_writer(punch(self.restart_deck(), keep_cards=True))
        return writers
