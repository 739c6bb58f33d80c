"""The report on how far the historical answer is from the converged one."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.options import Options, Progress
from pinder.cards.units import HOUR, LENGTH_NAMES
from pinder.dialects.job import run
from pinder.flow import pictures
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics import outcomes
from pinder.flow.result import FlowResult
from pinder.messages import Message, msg, msg_in
from pinder.printing.charmap import shaded_map
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import plain
from pinder.printing.environment import Templates, load_templates
from pinder.printing.files import Writer
from pinder.printing.tabular import by_column, figure
from pinder.validate.derived import DerivedResult
from pinder.validate.errors import SOURCES, Reference, largest_size, measure_errors

_STATUSES = {
    outcomes.COMPLETED: msg_in("how a run ended", "completed"),
    outcomes.NOT_CONVERGED: msg_in("how a run ended", "not-converged"),
    outcomes.WELL_DRY: msg_in("how a run ended", "well-dry"),
}
_LARGEST_ERROR = {
    "iteration": msg("from stopping the iterations: {error:.3g} at row {row}, column {column}, step {step}"),
    "time_step": msg("from the long time steps: {error:.3g} at row {row}, column {column}, step {step}"),
    "total": msg("in all: {error:.3g} at row {row}, column {column}, step {step}"),
}
_NO_REFERENCE = msg(
    "the error of the long time steps cannot be measured: "
    "a converged run with shorter steps stops before the first printed step; print sooner with --card"
)


def verify(deck: AnyFlowDeck, progress: Progress | None = None) -> "Verification":
    """Run the deck as the original did, and then converged and with shorter steps."""
    historical = run(deck, Options())
    return Verification(historical, *measure_errors(historical.run, progress))


class Verification(DerivedResult):
    """`errors` holds, for each of SOURCES, the historical head less the better one at every printed step."""

    kind = "verify"

    def __init__(self, historical: FlowResult, errors: dict[str, np.ndarray], reference: Reference) -> None:
        super().__init__(historical)
        self.status = historical.status
        self.errors = errors
        self.reference = reference
        self._largest = {source: _largest_error(errors[source], historical.step) for source in SOURCES}
        self._rows = [_step_row(historical, errors, index) for index in range(len(historical.step))]

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        lost = int((np.isnan(self.errors["total"]) & ~np.isnan(self.rerun.head)).sum())
        if not lost:
            return self.rerun.diagnostics
        message = msg(
            "{count:,} printed heads cannot be checked: in a converged run their nodes drain, or the run stops first",
            count=lost,
        )
        return (*self.rerun.diagnostics, Diagnostic("warning", message, self.rerun.deck.file))

    def summary(self) -> list[Message]:
        opening = msg(
            "largest errors of the historical heads, in {unit}; the run: {status}",
            unit=LENGTH_NAMES[self.length_unit],
            status=_STATUSES.get(self.status, self.status),
        )
        errors = [_LARGEST_ERROR[source].filled(**largest) for source, largest in self._largest.items() if largest]
        if np.isnan(self.reference.uncertainty):
            return [opening, *errors, _NO_REFERENCE]
        reference = msg(
            "the reference cuts each step in {divisions}, and is good to about {uncertainty}",
            divisions=self.reference.divisions,
            uncertainty=figure(self.reference.uncertainty, ".1g"),
        )
        return [opening, *errors, reference]

    def _findings(self) -> dict[str, Any]:
        reference = {"divisions": self.reference.divisions, "uncertainty": self.reference.uncertainty}
        return plain({"largest": self._largest, "reference": reference, "steps": self._rows})

    def _data_files(self) -> dict[str, Writer]:
        arrays: dict[str, Any] = {
            "step": self.rerun.step,
            "time": self.rerun.time,
            "reference_head": self.reference.head,
        }
        arrays |= {f"{source}_error": values for source, values in self.errors.items()}
        return {".npz": lambda stream: np.savez(stream, **arrays)}

    def _worst_fields(self) -> list[tuple[str, int, np.ndarray]]:
        """For each source, the step that has its largest error, and its error at every node then."""
        steps = {source: largest["step"] for source, largest in self._largest.items() if largest}
        return [(source, step, self.errors[source][self.rerun.step == step][0]) for source, step in steps.items()]

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return self._findings() | {
            "title": self.title,
            "table": by_column(self._rows),
            "maps": [
                {"source": source, "step": step, **shaded_map(np.abs(values))}
                for source, step, values in self._worst_fields()
            ],
            "remarks": [],
            "warnings": [finding.headline for finding in self.diagnostics],
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        flow_words = load_templates().words("flow", words["lang"], self.length_unit)
        plot_words = flow_words["plots"]
        made: list[Picture] = []
        for source, step, values in self._worst_fields():
            title = f"{words['sources'][source]} ({self.length_unit}), {plot_words['step']} {step}"
            made.append(pictures.grid_map(self.rerun.problem, title, values, flow_words, signed=True))
        if table := by_column(self._rows):
            hours = np.array(table["hours"])
            series = [Series(hours, np.array(table[source]), words["sources"][source], "line") for source in SOURCES]
            made.append(Chart(words["largest"], plot_words["hours"], self.length_unit, series, log_x=True, log_y=True))
        return made + pictures.run_pictures(self.rerun.run, flow_words)


def _largest_error(errors: np.ndarray, steps: np.ndarray) -> dict[str, Any] | None:
    """Its size, step, row and column; None if no error is known."""
    size = np.abs(errors)
    if np.isnan(size).all():
        return None
    index, row, column = map(int, np.unravel_index(np.nanargmax(size), size.shape))
    return {"error": float(size[index, row, column]), "step": int(steps[index]), "row": row + 1, "column": column + 1}


def _step_row(historical: FlowResult, errors: dict[str, np.ndarray], index: int) -> dict[str, Any]:
    """The largest and the root-mean-square error of each source, at one printed step."""
    row = {
        "step": int(historical.step[index]),
        "hours": float(historical.time[index]) / HOUR,
        "drawdown": largest_size(historical.drawdown[index]),
    }
    for source in SOURCES:
        at_step = errors[source][index]
        known = at_step[~np.isnan(at_step)]
        row[source] = largest_size(known)
        row[f"{source}_rms"] = np.sqrt(np.mean(known**2)) if known.size else np.nan
    return row
