"""The result of a *PUMPTEST deck."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import DeckError
from pinder.messages import Message, joined, msg, verbatim
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.tabular import Columns, by_column, figure
from pinder.pumptest import listing
from pinder.pumptest.charts import analysis_charts, record_chart
from pinder.pumptest.deck import PumpTestDeck
from pinder.pumptest.entries import json_entry
from pinder.pumptest.methods.records import Analysis
from pinder.pumptest.remarks import remark_on
from pinder.pumptest.yields import yield_charts

_OF_THE_WELL = ("skin", "linear_loss", "well_loss")
_SUMMARISED = {
    "storativity": verbatim("S {value}"),
    "resistance": verbatim("c {value} d"),
    "specific_yield": verbatim("Sy {value}"),
    "skin": msg("skin {value}"),
    "well_loss": verbatim("C {value} d2/m5"),
}


class PumpTestResult(CompanionResult):
    """`analyses` has one entry for each METHOD card, in metres and days."""

    def __init__(self, deck: PumpTestDeck, analyses: list[Analysis]) -> None:
        super().__init__(deck.script)
        self.deck = deck
        self.analyses = analyses
        self._remarks_by_analysis = []
        for task, analysis in zip(deck.tasks, analyses, strict=True):
            remarks = [remark_on(finding, task, deck) for finding in analysis.findings]
            self._remarks_by_analysis.append(remarks)
            self.remarks += remarks
        if not any(analysis.values for analysis in analyses):
            reasons = [replace(remark, severity="error").diagnose(deck.script) for remark in self.remarks]
            raise DeckError([*deck.diagnostics, *reasons])

    @property
    def table(self) -> Columns:
        """A row for each analysis."""
        rows = [_table_row(analysis) for analysis in self.analyses]
        errors = [f"{name}_error" for name in listing.PROPERTIES]
        names = ["method", "wells", "readings", *listing.PROPERTIES, "rmse", *errors]
        for name in _OF_THE_WELL:
            if any(name in row for row in rows):
                names += [name, f"{name}_error"]
        return by_column(rows, names)

    def summary(self) -> list[Message]:
        return [self.deck.description, *(_summary_line(analysis) for analysis in self.analyses)]

    def _values(self) -> dict[str, Any]:
        return {
            "units": self.deck.units._asdict(),
            "start": self.deck.date_at(0) or None,
            "analyses": [json_entry(analysis, self.deck.test) for analysis in self.analyses],
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        sections = [
            listing.section(analysis, remarks, self.deck, words)
            for analysis, remarks in zip(self.analyses, self._remarks_by_analysis, strict=True)
        ]
        return {
            **listing.description_of_test(self.deck),
            "sections": sections,
            "comparison": listing.side_by_side(self.analyses, self.deck.units),
            "for_flow_deck": listing.flow_deck_table(self.analyses, self.deck.test),
            "remarks": [],  # each section has its own
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        pictures: list[Picture] = []
        if self.deck.timeline.has_dates:
            pictures.append(record_chart(self.deck, words))
        for analysis in self.analyses:
            if analysis.values:
                pictures += analysis_charts(analysis, self.deck, words)
                pictures += yield_charts(analysis, self.deck.units, words)
        return pictures


def _table_row(analysis: Analysis) -> dict[str, Any]:
    errors = {f"{name}_error": error for name, error in analysis.standard_errors.items()}
    return {
        "method": analysis.method,
        "wells": " ".join(analysis.wells),
        "readings": analysis.residuals.size,
        "rmse": analysis.rmse,
        **analysis.values,
        **errors,
    }


def _summary_line(analysis: Analysis) -> Message:
    method = listing.method_name(analysis).ljust(16)
    if not analysis.values:
        return joined(" ", [method, msg("not applicable")])
    parts = [f"T {figure(analysis.values.get('transmissivity'), '.4g')} m2/d"]
    for name, wording in _SUMMARISED.items():
        if name in analysis.values:
            parts.append(wording.filled(value=figure(analysis.values[name], ".4g")))
    return joined(" ", [method, joined(", ", parts)])
