"""The result of a *KRIGE deck."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow.punch import punch
from pinder.kriging import display
from pinder.kriging.workflow import Workflow
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.esri import esri_grid
from pinder.printing.files import Writer, text_writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, csv_text, figure


class KrigeResult(CompanionResult):
    """`nodes` holds the estimates by column, and `model` the variogram used."""

    def __init__(self, work: Workflow) -> None:
        super().__init__(work.script)
        self.work, self.deck, self.remarks = work, work.deck, work.remarks
        self.model, self.nodes = work.model, work.nodes

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*super().diagnostics, *(self.work.new_deck.diagnostics if self.work.new_deck else ()))

    @property
    def table(self) -> Columns:
        return self.nodes or self._validation_table() or self._variograms()[0]["lags"]

    def _variograms(self) -> list[dict[str, Any]]:
        return [
            {
                "azimuth": each.azimuth,
                "lags": {"distance": each.distance, "pairs": each.pairs, "gamma": each.gamma}
                | ({"model": self.model(each.distance)} if self.model and self.model.ratio == 1 else {}),
            }
            for each in self.work.samples
        ] or [{"azimuth": None, "lags": {"distance": [], "pairs": [], "gamma": []}}]

    def _validation_table(self) -> Columns:
        data, found = self.deck.data, self.work.validation
        if data is None or found is None:
            return {}
        columns = {"name": self.deck.names, "datum": data.values, "estimate": found.estimate}
        return columns | {
            "difference": found.estimate - data.values,
            "error": np.sqrt(found.variance),
            "points": found.points,
        }

    def summary(self) -> list[str]:
        lines = [self.deck.description + (f", {counted(len(self.deck.names), 'point')}" if self.deck.data else "")]
        if self.model:
            idle = {"partial_sill"} if not self.model.nested else set()
            idle |= {"azimuth", "ratio"} if self.model.ratio == 1 else set()
            shown = [
                f"{name.replace('_', ' ')} {value:.5g}"
                for name, value in self.model.parameters.items()
                if name not in idle
            ]
            lines.append(f"{self.model.shape.lower()} model: " + ", ".join(shown))
            for structure in self.model.nested:
                shown = [f"{name.replace('_', ' ')} {value:.5g}" for name, value in structure.own_parameters.items()]
                lines.append(f"plus {structure.shape.lower()}: " + ", ".join(shown))
        if self.work.validation:
            statistics = self.work.statistics(self.work.validation).items()
            lines.append(
                "validation: " + ", ".join(f"{name.replace('_', ' ')} {figure(value)}" for name, value in statistics)
            )
        if self.nodes:
            known = ~np.isnan(self.nodes["estimate"])
            lines.append(f"{int(known.sum()):,} of {counted(len(known), 'node')} estimated")
        return lines

    def _model_values(self) -> dict[str, Any] | None:
        if self.model is None:
            return None
        structures = [{"shape": structure.shape, **structure.own_parameters} for structure in self.model.structures]
        fitted = self.deck.fixed is not None
        return {"shape": self.model.shape, **self.model.parameters, "fitted": fitted, "structures": structures}

    def _values(self) -> dict[str, Any]:
        work, search = self.work, self.deck.search
        known = {
            name: values[~np.isnan(values)]
            for name in ("estimate", "variance", "cv")
            if (values := self.nodes.get(name)) is not None
        }
        return {
            "points": len(self.deck.names),
            "transform": self.script["TRANSFORM"]["TYPE"],
            "drift": self.script["DRIFT"]["TYPE"],
            "blocks": "BLOCK" in self.script,
            "variograms": self._variograms() if work.samples else [],
            "projection": self.deck.projection and self.deck.projection.description,
            "degrees": self.deck.has_degrees,
            "model": self._model_values(),
            "search": {
                "radius": search.radius if np.isfinite(search.radius) else None,
                "max": search.most,
                "min": search.least,
            },
            "validation": work.validation and work.statistics(work.validation),
            "trials": work.trials,
            "best_trial": min(work.trials, key=lambda trial: (-trial["count"], trial["deviation"]), default=None),
            "nodes": len(self.nodes.get("x", ())),
            "summary": {
                name: {"count": values.size, "min": values.min(), "mean": values.mean(), "max": values.max()}
                for name, values in known.items()
                if values.size
            },
        }

    def _data_files(self) -> dict[str, Writer]:
        work = self.work
        texts = {}
        if work.validation and self.nodes:
            texts[".validation.csv"] = csv_text(self._validation_table())
        for name, matrix in zip(("covariance", "correlation"), work.covariance or (), strict=False):
            texts[f".{name}.csv"] = csv_text(self._matrix_table(matrix))
        texts |= self._grids()
        if work.new_deck:
            texts[".pch"] = punch(work.new_deck)
        return super()._data_files() | {suffix: text_writer(text) for suffix, text in texts.items()}

    def _grids(self) -> dict[str, str]:
        """ESRI grids by suffix, each with a `.prj` file if the coordinate system is known."""
        layout, projection = self.deck.layout, self.deck.projection
        if layout is None or layout.corners is None or layout.cells:
            return {}
        texts = {}
        for name in ("estimate", "variance", "median", "mean", "std", "unbiased_mean"):
            if name in self.nodes:
                stem = "" if name == "estimate" else f".{name}"
                texts[f"{stem}.asc"] = esri_grid(layout.gridded(self.nodes[name]), *layout.corners)
                if projection:
                    texts[f"{stem}.prj"] = projection.degrees_prj if layout.in_degrees else projection.prj
        return texts

    @staticmethod
    def _matrix_table(matrix: np.ndarray) -> Columns:
        return {"node": np.arange(1, len(matrix) + 1), **{str(number): row for number, row in enumerate(matrix, 1)}}

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        work, nodes = self.work, {}
        if self.nodes:
            nodes = {"node": np.arange(1, len(self.nodes["x"]) + 1), **self.nodes}
            nodes = {("error" if name == "variance" else name): values for name, values in nodes.items()}
            nodes["error"] = np.sqrt(nodes["error"])
        small = work.covariance is not None and len(work.covariance[1]) <= 40
        return {
            "plot": printer_plot(display.variogram_chart(work, words)) if work.samples else "",
            "validation_rows": self._validation_table(),
            "node_rows": nodes,
            "maps": display.character_maps(work),
            "correlation": self._matrix_table(work.covariance[1]) if work.covariance and small else {},
            "warnings": [
                found.headline
                for found in (*self.script.findings, *(work.new_deck.diagnostics if work.new_deck else ()))
            ],
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return display.pictures(self.work, words)
