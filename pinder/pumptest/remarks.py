"""An analysis's findings as remarks, in the deck's units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pinder.cards.diagnostics import Severity
from pinder.printing.companion import Remark
from pinder.pumptest import display
from pinder.pumptest.deck import PumpTestDeck, Task
from pinder.pumptest.methods.records import Finding

_NOTES = {
    *("mean_of_wells", "steady_extrapolated", "steady_from_reading", "leakage_from_de_glee", "first_rate_only"),
    *("simpler_model", "close_ranking_same_t", "barrier_found", "recharge_found", "injection"),
    *("no_prediction", "not_corrected", "screen_has_no_effect", "prediction_far_beyond", "no_well_loss"),
}


@dataclass(frozen=True)
class _MethodRemark(Remark):
    subject: str = ""

    def worded(self, words: Mapping[str, Any]) -> str:
        values = dict(self.values)
        if "quantity" in values:
            quantity, _, _well = values["quantity"].partition(" ")
            values["quantity"] = words["quantities"][quantity]
        text = Remark(self.key, self.statement, values).worded(words)
        return f"{self.subject}: {text}"


def remark_on(finding: Finding, task: Task, deck: PumpTestDeck) -> Remark:
    """The finding, placed on its METHOD card."""
    values = dict(finding.values)
    for name in values.keys() & {"length", "time"}:
        unit, size = display.unit_of(name, deck.units)
        to_four_figures = float(f"{values[name] / size:.4g}")
        values[name] = f"{to_four_figures:g} {unit.lower()}"
    date = deck.date_at(finding.values["time"]) if "time" in values else ""
    if date:
        values["time"] += f" ({date})"
    subject = task.request.method
    if "well" in values:
        subject += f", {values['well']}"
    severity: Severity = "note" if finding.key in _NOTES else "warning"
    return _MethodRemark(finding.key, task.statement, values, severity, subject)
