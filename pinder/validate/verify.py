"""The report on how far the historical answer is from the converged one."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.options import Options, Progress
from pinder.cards.units import LENGTH_NAMES
from pinder.dialects.job import run
from pinder.flow import pictures
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.result import FlowResult
from pinder.printing.charmap import shaded_map
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import plain
from pinder.printing.environment import Templates, load_templates
from pinder.printing.files import Writer
from pinder.printing.tabular import by_column, figure
from pinder.validate.derived import DerivedResult
from pinder.validate.errors import SOURCES, Reference, largest_size, measure_errors

_NO_REFERENCE = "a converged run with shorter steps stops before the first printed step; print sooner with --card"


def verify(deck: AnyFlowDeck, progress: Progress | None = None) -> "Verification":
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

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        lost = int((np.isnan(self.errors["total"]) & ~np.isnan(self.rerun.head)).sum())
        message = (
            f"{lost:,} printed heads cannot be checked: in a converged run their nodes drain, or the run stops first"
        )
        return (*self.rerun.diagnostics, *([Diagnostic("warning", message, self.rerun.deck.file)] if lost else []))

    def _worst(self, source: str) -> dict[str, Any] | None:
        size = np.abs(self.errors[source])
        if np.isnan(size).all():
            return None
        index, row, column = map(int, np.unravel_index(np.nanargmax(size), size.shape))
        return {
            "error": float(size[index, row, column]),
            "step": int(self.rerun.step[index]),
            "row": row + 1,
            "column": column + 1,
        }

    def _rows(self) -> list[dict[str, Any]]:
        rows = []
        for index, (step, time) in enumerate(zip(self.rerun.step.tolist(), self.rerun.time.tolist(), strict=True)):
            rows.append({"step": step, "hours": time / 3600, "drawdown": largest_size(self.rerun.drawdown[index])})
            for source in SOURCES:
                known = self.errors[source][index][~np.isnan(self.errors[source][index])]
                rows[-1] |= {
                    source: largest_size(known),
                    f"{source}_rms": np.sqrt(np.mean(known**2)) if known.size else np.nan,
                }
        return rows

    def summary(self) -> list[str]:
        lines = [f"largest errors of the historical heads, in {LENGTH_NAMES[self.length_unit]}; the run: {self.status}"]
        for source, label in zip(
            SOURCES, ("from stopping the iterations", "from the long time steps", "in all"), strict=True
        ):
            if worst := self._worst(source):
                lines.append("{}: {error:.3g} at row {row}, column {column}, step {step}".format(label, **worst))
        if np.isnan(self.reference.uncertainty):
            return [*lines, f"the error of the long time steps cannot be measured: {_NO_REFERENCE}"]
        good_to = figure(self.reference.uncertainty, ".1g")
        return [*lines, f"the reference cuts each step in {self.reference.divisions}, and is good to about {good_to}"]

    def _findings(self) -> dict[str, Any]:
        reference = {"divisions": self.reference.divisions, "uncertainty": self.reference.uncertainty}
        return plain(
            {
                "largest": {source: self._worst(source) for source in SOURCES},
                "reference": reference,
                "steps": self._rows(),
            }
        )

    def _data_files(self) -> dict[str, Writer]:
        arrays: dict[str, Any] = {
            "step": self.rerun.step,
            "time": self.rerun.time,
            "reference_head": self.reference.head,
        }
        arrays |= {f"{source}_error": values for source, values in self.errors.items()}
        return {".npz": lambda stream: np.savez(stream, **arrays)}

    def _worst_fields(self) -> list[tuple[str, int, np.ndarray]]:
        worst = {source: found["step"] for source in SOURCES if (found := self._worst(source))}
        return [(source, step, self.errors[source][self.rerun.step == step][0]) for source, step in worst.items()]

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return self._findings() | {
            "title": self.title,
            "table": by_column(self._rows()),
            "maps": [
                {"source": source, "step": step, **shaded_map(np.abs(values))}
                for source, step, values in self._worst_fields()
            ],
            "remarks": [],
            "warnings": self.warnings,
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        flow_words, table = load_templates().words("flow", words["lang"], self.length_unit), by_column(self._rows())
        names = flow_words["plots"]
        made: list[Picture] = [
            pictures.grid_map(
                self.rerun.problem,
                f"{words['sources'][source]} ({self.length_unit}), {names['step']} {step}",
                values,
                flow_words,
                signed=True,
            )
            for source, step, values in self._worst_fields()
        ]
        if table:
            series = [
                Series(np.array(table["hours"]), np.array(table[source]), words["sources"][source], "line")
                for source in SOURCES
            ]
            made.append(Chart(words["largest"], names["hours"], self.length_unit, series, log_x=True, log_y=True))
        return made + pictures.run_pictures(self.rerun.run, flow_words)
