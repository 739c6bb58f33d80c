"""The result of a *KRIGE deck."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.punch import punch
from pinder.kriging import display
from pinder.kriging.numerics.sample import SampleVariogram
from pinder.kriging.summary import summary_lines
from pinder.kriging.workflow import Workflow
from pinder.messages import Message
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.esri import esri_grid
from pinder.printing.files import Writer, text_writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, csv_text

_GRIDDED_COLUMNS = ("estimate", "variance", "median", "mean", "std", "unbiased_mean")
_MOST_CORRELATIONS_LISTED = 40


class KrigeResult(CompanionResult):
    """`nodes` holds the estimates by column, and `model` the variogram used."""

    def __init__(self, work: Workflow) -> None:
        super().__init__(work.script)
        self.work = work
        self.deck = work.deck
        self.remarks = work.remarks
        self.model = work.model
        self.nodes = work.nodes
        self._new_deck_findings = work.new_deck.diagnostics if work.new_deck else ()

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """With those of the flow deck that was punched anew."""
        return (*super().diagnostics, *self._new_deck_findings)

    @property
    def table(self) -> Columns:
        """The estimates; failing those the validation, or else the sample variogram."""
        if self.nodes:
            return self.nodes
        if self.work.validation:
            return self.work.validation_table
        if self.work.samples:
            return self._lags(self.work.samples[0])
        return {"distance": [], "pairs": [], "gamma": []}

    def summary(self) -> list[Message]:
        return summary_lines(self.work)

    def _values(self) -> dict[str, Any]:
        deck = self.deck
        work = self.work
        return {
            "points": len(deck.names),
            "transform": deck.transform,
            "drift": deck.drift,
            "blocks": deck.has_blocks,
            "variograms": [{"azimuth": sample.azimuth, "lags": self._lags(sample)} for sample in work.samples],
            "projection": deck.projection.description if deck.projection else None,
            "degrees": deck.has_degrees,
            "model": self._model_values(),
            "search": {"radius": deck.search.finite_radius, "max": deck.search.most, "min": deck.search.least},
            "validation": work.validation_statistics,
            "trials": work.trials,
            "best_trial": work.best_trial,
            "nodes": len(self.nodes.get("x", ())),
            "summary": work.node_statistics,
        }

    def _lags(self, sample: SampleVariogram) -> Columns:
        lags = {"distance": sample.distance, "pairs": sample.pairs, "gamma": sample.gamma}
        if self.model and self.model.ratio == 1:
            lags["model"] = self.model(sample.distance)
        return lags

    def _model_values(self) -> dict[str, Any] | None:
        if self.model is None:
            return None
        structures = [{"shape": structure.shape, **structure.own_parameters} for structure in self.model.structures]
        return {
            "shape": self.model.shape,
            **self.model.parameters,
            "fitted": self.deck.is_fitted,
            "structures": structures,
        }

    def _data_files(self) -> dict[str, Writer]:
        work = self.work
        texts = {}
        if work.validation and self.nodes:
            texts[".validation.csv"] = csv_text(work.validation_table)
        if work.covariance:
            texts[".covariance.csv"] = csv_text(_matrix_table(work.covariance.covariance))
            texts[".correlation.csv"] = csv_text(_matrix_table(work.covariance.correlation))
        texts |= self._grids()
        if work.new_deck:
            texts[".pch"] = punch(work.new_deck)
        writers = {suffix: text_writer(text) for suffix, text in texts.items()}
        return super()._data_files() | writers

    def _grids(self) -> dict[str, str]:
        """ESRI grids by suffix, each with a `.prj` file if the coordinate system is known."""
        layout = self.deck.layout
        if layout is None or layout.corners is None or layout.cells:
            return {}
        projection = self.deck.projection
        texts = {}
        for name in _GRIDDED_COLUMNS:
            if name not in self.nodes:
                continue
            stem = "" if name == "estimate" else f".{name}"
            texts[f"{stem}.asc"] = esri_grid(layout.gridded(self.nodes[name]), *layout.corners)
            if projection:
                texts[f"{stem}.prj"] = projection.degrees_prj if layout.in_degrees else projection.prj
        return texts

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        work = self.work
        findings = (*self.deck.diagnostics, *self._new_deck_findings)
        return {
            "plot": printer_plot(display.variogram_chart(work, words)) if work.samples else "",
            "validation_rows": work.validation_table,
            "node_rows": self._node_rows(),
            "maps": display.character_maps(work),
            "correlation": self._correlation_rows(),
            "warnings": [finding.headline for finding in findings],
        }

    def _node_rows(self) -> Columns:
        """The nodes numbered, with the kriging error in place of its variance."""
        if not self.nodes:
            return {}
        rows = {"node": np.arange(1, len(self.nodes["x"]) + 1)}
        for name, values in self.nodes.items():
            if name == "variance":
                rows["error"] = np.sqrt(values)
            else:
                rows[name] = values
        return rows

    def _correlation_rows(self) -> Columns:
        errors = self.work.covariance
        if errors is None or len(errors.correlation) > _MOST_CORRELATIONS_LISTED:
            return {}
        return _matrix_table(errors.correlation)

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return display.pictures(self.work, words)


def _matrix_table(matrix: np.ndarray) -> Columns:
    columns = {str(number): row for number, row in enumerate(matrix, 1)}
    return {"node": np.arange(1, len(matrix) + 1), **columns}
