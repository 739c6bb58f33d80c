"""The result of a *PUMPTEST deck."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.cards.diagnostics import DeckError
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column, figure
from pinder.pumptest import display
from pinder.pumptest.charts import analysis_charts, record_chart, semilog_chart
from pinder.pumptest.deck import PumpTestDeck, Task
from pinder.pumptest.entries import json_entry
from pinder.pumptest.methods.records import Analysis
from pinder.pumptest.remarks import remark_on
from pinder.pumptest.yields import prediction_table, step_table, yield_charts

_PROPERTIES = ("transmissivity", "storativity", "resistance", "leakage_factor", "specific_yield")
_OF_THE_WELL = ("skin", "linear_loss", "well_loss")
_READINGS_LISTED = 200


class PumpTestResult(CompanionResult):
    """`analyses` has one entry for each METHOD card, in metres and days."""

    def __init__(self, deck: PumpTestDeck, analyses: list[Analysis]) -> None:
        super().__init__(deck.script)
        self.deck, self.analyses = deck, analyses
        for task, analysis in zip(deck.tasks, analyses, strict=True):
            self.remarks += [remark_on(finding, task, deck) for finding in analysis.findings]
        if not any(analysis.values for analysis in analyses):
            reasons = [replace(remark, severity="error").diagnose(deck.script) for remark in self.remarks]
            raise DeckError([*deck.diagnostics, *reasons])

    @property
    def table(self) -> Columns:
        rows = [
            {"method": each.method, "wells": " ".join(each.wells), "readings": each.residuals.size, "rmse": each.rmse}
            | each.values
            | {f"{name}_error": error for name, error in each.standard_errors.items()}
            for each in self.analyses
        ]
        names = ["method", "wells", "readings", *_PROPERTIES, "rmse", *(f"{name}_error" for name in _PROPERTIES)]
        for name in _OF_THE_WELL:
            names += [name, f"{name}_error"] if any(name in row for row in rows) else []
        return by_column(rows, names)

    def summary(self) -> list[str]:
        lines = [self.deck.description]
        for each in self.analyses:
            found = (
                [f"T {figure(each.values.get('transmissivity'), '.4g')} m2/d"] if each.values else ["not applicable"]
            )
            for symbol, name, unit in (
                ("S", "storativity", ""),
                ("c", "resistance", " d"),
                ("Sy", "specific_yield", ""),
                ("skin", "skin", ""),
                ("C", "well_loss", " d2/m5"),
            ):
                found += [f"{symbol} {figure(each.values[name], '.4g')}{unit}"] if name in each.values else []
            lines.append(f"{self._name(each):16} {', '.join(found)}")
        return lines

    @staticmethod
    def _name(analysis: Analysis) -> str:
        return f"AUTO: {analysis.model}" if analysis.method == "AUTO" else analysis.method

    def _values(self) -> dict[str, Any]:
        return {
            "units": self.deck.units._asdict(),
            "start": self.deck.date_at(0) or None,
            "analyses": [json_entry(each, self.deck.test) for each in self.analyses],
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        given, test = self.deck.units, self.deck.test
        unit = display.unit_of("transmissivity", given)[0]
        wells = [
            {
                "name": well.name,
                "distance": well.distance / given.metres,
                "steady": well.steady and well.steady / given.metres,
                "count": well.time.size,
                "dates": self._dates(well.time),
                "screen": display.screen_depths(well.screen, given),
                "from_stop": well.is_from_stop,
                "time": well.time[:: 1 + (well.time.size - 1) // _READINGS_LISTED or 1] / given.days,
                "drawdown": well.drawdown[:: 1 + (well.time.size - 1) // _READINGS_LISTED or 1] / given.metres,
            }
            for well in test.wells
        ]
        rates: dict[str, Any] = {"start": test.rate_starts / given.days, "rate": test.rates / given.cubic_metres_a_day}
        if self.deck.timeline.origin is not None:
            rates["date"] = [self.deck.date_at(start) for start in test.rate_starts]
        entries = [json_entry(each, self.deck.test) for each in self.analyses]
        return {
            "transmissivity_unit": unit,
            "rates": rates,
            "thickness": test.thickness and test.thickness / given.metres,
            "pump": display.pump_sizes(test.pump, given),
            "corrected": test.is_corrected,
            "boundary": self.script["BOUNDARY"].get("TYPE"),
            "wells": wells,
            "sections": [
                self._section(task, each, words) for task, each in zip(self.deck.tasks, self.analyses, strict=True)
            ],
            "comparison": self._side_by_side(self.analyses),
            "for_flow_deck": by_column([{"method": entry["method"], **entry["flow_deck"]} for entry in entries]),
            "remarks": [],
        }

    def _dates(self, days: np.ndarray) -> dict[str, str]:
        if not days.size or self.deck.timeline.origin is None:
            return {}
        return {"first": self.deck.date_at(days[0]), "last": self.deck.date_at(days[-1])}

    def _side_by_side(self, analyses: list[Analysis]) -> Columns:
        given = self.deck.units
        rows = [
            {"method": self._name(each), "wells": " ".join(each.wells)}
            | {
                name: value / display.unit_of(name, given)[1]
                for name, value in (each.values | {"rmse": each.rmse}).items()
            }
            for each in analyses
        ]
        shown = [name for name in _PROPERTIES if any(name in row for row in rows)]
        return by_column(rows, ["method", "wells", *shown, "rmse"])

    def _section(self, task: Task, analysis: Analysis, words: Mapping[str, Any]) -> dict[str, Any]:
        given = self.deck.units
        size = display.unit_of(analysis.abscissa, given)[1]
        pairs = by_column(analysis.pairs)
        if pairs:
            pairs["transmissivity"] = list(
                np.array(pairs["transmissivity"]) / display.unit_of("transmissivity", given)[1]
            )
        ranking = {"aic": [part.workings["aic"] for part in analysis.parts]} if analysis.model else {}
        pieces = analysis.parts if analysis.parts and not analysis.model else [analysis]
        return {
            "name": self._name(analysis),
            "method": analysis.method,
            "pieces": [
                {
                    "wells": ", ".join(piece.wells),
                    "count": piece.residuals.size,
                    "first": piece.window[0] / size,
                    "last": piece.window[1] / size,
                    "dates": self._dates(np.array(piece.window)) if piece.abscissa == "time" else {},
                    "own_window": piece.workings.get("own_window", False),
                    "rows": display.quantity_rows(piece, given, words),
                }
                for piece in pieces
                if piece.window
            ],
            "abscissa": display.label(analysis.abscissa, given, words).upper(),
            "pairs": pairs,
            "steps": step_table(analysis, given),
            "predictions": prediction_table(analysis, given),
            "ranking": {**self._side_by_side(analysis.parts), **ranking} if analysis.parts and ranking else {},
            "remarks": [remark.worded(words) for remark in self.remarks if remark.statement is task.statement],
            "plot": printer_plot(semilog_chart(analysis, self.deck, words)),
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        fitted = [analysis for analysis in self.analyses if analysis.values]
        record = [record_chart(self.deck, words)] if self.deck.timeline.has_dates else []
        pictures: list[Picture] = [*record]
        for analysis in fitted:
            pictures += analysis_charts(analysis, self.deck, words)
            pictures += yield_charts(analysis, self.deck.units, words)
        return pictures
