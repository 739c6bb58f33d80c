"""The result of a *CALIBRATE deck."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pinder.calibration import pictures
from pinder.calibration.adjustments import Adjustment
from pinder.calibration.calibrating import Calibration, Fit
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.misfit import Misfit
from pinder.calibration.remarks import remarks_on
from pinder.calibration.sampling import Sample
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import HOUR
from pinder.flow.numerics.outcomes import COMPLETED, NOT_CONVERGED
from pinder.flow.statuses import STATUS_WORDS
from pinder.messages import Message, msg, plural
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.files import Writer, text_writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column

_LISTED_OF_A_FACTOR = ("number", "label", "factor", "standard_error", "interval_low", "interval_high", "verdict")
_BOUNDS = {-1: "low", 1: "high"}


class CalibrationResult(CompanionResult):
    """`before` and `after` hold the four statistics, and `parameters` an entry for each ADJUST card, as in the JSON."""

    def __init__(self, deck: CalibrationDeck, calibration: Calibration) -> None:
        super().__init__(deck.script)
        self.deck = deck
        self.calibration = calibration
        self.length_unit = deck.problem.length_unit
        self.before = _statistics(calibration.before)
        self.after = _statistics(calibration.after)
        self.parameters = [
            _parameter(adjustment, index, calibration.fit) for index, adjustment in enumerate(deck.adjustments)
        ]
        self._run_findings = _run_findings(calibration, self.cards.file)
        self.remarks += remarks_on(deck, calibration)
        if any(remark.severity == "error" for remark in self.remarks):
            self.status = _failed_status(calibration)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*super().diagnostics, *self._run_findings)

    @property
    def table(self) -> Columns:
        """A row for each observation."""
        observations = self.deck.observations
        simulated = self.calibration.after.simulated
        names = {"name": observations.name} if any(observations.name) else {}
        return {
            "row": observations.row,
            "column": observations.column,
            "hours": observations.time / HOUR,
            "observed": observations.value,
            "weight": observations.weight,
            "simulated": simulated,
            "residual": simulated - observations.value,
            "before": self.calibration.before.simulated,
            "quantity": np.where(observations.is_drawdown, "drawdown", "head"),
            **names,
        }

    def summary(self) -> list[Message]:
        lines = [msg("*CALIBRATE deck: {status}", status=STATUS_WORDS[self.status]), self._misfit_line()]
        return lines + [_factor_line(entry) for entry in self.parameters]

    def _misfit_line(self) -> Message:
        change = _rmse_text(self.before)
        if self.calibration.fit:
            change = msg("{before} before, {after} after", before=change, after=_rmse_text(self.after))
        return plural(
            "RMSE of {count:,} observation, {unit}: {change}",
            "RMSE of {count:,} observations, {unit}: {change}",
            int(self.deck.observations.used.sum()),
            unit=self.length_unit,
            change=change,
        )

    def _values(self) -> dict[str, Any]:
        fit = self.calibration.fit
        confounded = fit.uncertainty.confounded if fit else []
        return {
            "solver": self.calibration.solver,
            "units": {"length": self.length_unit},
            "observations": int(self.deck.observations.used.sum()),
            "before": self.before,
            "after": self.after,
            "converged": _statistics(fit.converged) if fit else None,
            "parameters": self.parameters,
            "correlation": fit.uncertainty.correlation if fit else None,
            "confounded": [[self.parameters[index]["label"] for index in group] for group in confounded],
            "trials": fit.optimum.trials if fit else 0,
            "failed_trials": fit.optimum.failed_trials if fit else 0,
        }

    def _data_files(self) -> dict[str, Writer]:
        files = super()._data_files()
        fit = self.calibration.fit
        if fit and fit.cards:
            files[".pch"] = text_writer(fit.cards)
        return files

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        fit = self.calibration.fit
        scores = {"before": self.before}
        if fit:
            scores |= {"converged": _statistics(fit.converged), "after": self.after}
        table = dict(self.table)
        table["quantity"] = [words["quantities"][quantity] for quantity in table["quantity"]]
        along = pictures.profiles(self.deck.observations)
        charts = [pictures.profile_chart(profile, self.calibration.after, words) for profile in along]
        return {
            "scores": by_column([{"run": words["runs"][name], **score} for name, score in scores.items()]),
            "factors": by_column(self._factor_rows(words), _LISTED_OF_A_FACTOR) if fit else {},
            "correlations": _correlation_table(fit),
            "profiles": [
                {"title": chart.title, "table": self._along(profile), "plot": printer_plot(chart)}
                for profile, chart in zip(along, charts, strict=True)
            ],
            "hydrographs": [
                {"title": chart.title, "plot": printer_plot(replace(chart, series=chart.series[:2]))}
                for chart in pictures.hydrographs(self.calibration, words)
            ],
            "table": table,
            "warnings": [finding.headline for finding in (*self.script.findings, *self._run_findings)],
        }

    def _factor_rows(self, words: Mapping[str, Any]) -> list[dict[str, Any]]:
        rows = []
        for number, entry in enumerate(self.parameters, 1):
            low, high = entry["interval"] or (None, None)
            verdict = words["verdicts"][_verdict_on(entry)]
            rows.append(entry | {"number": number, "interval_low": low, "interval_high": high, "verdict": verdict})
        return rows

    def _along(self, profile: pictures.Profile) -> Columns:
        table = self.table
        position = "column" if profile.line == "row" else "row"
        names = (position, "observed", "simulated", "residual")
        return {name: np.asarray(table[name])[profile.members] for name in names}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return pictures.report_pictures(self.deck, self.calibration, words)


def _statistics(sample: Sample) -> dict[str, Any]:
    """All None if the run stopped before the last observation."""
    if not sample.is_whole:
        return dict.fromkeys(Misfit._fields)
    return Misfit.of(sample.residuals)._asdict()


def _failed_status(calibration: Calibration) -> str:
    """Why the deck as given stopped, if that is all that ran. Otherwise it is the search that failed."""
    if calibration.fit is None and calibration.before.status != COMPLETED:
        return calibration.before.status
    return NOT_CONVERGED


def _run_findings(calibration: Calibration, file: str) -> list[Diagnostic]:
    if calibration.fit is None:
        return list(calibration.verdicts)
    prefixed = msg("in the calibrated deck, {finding}")
    findings = []
    for finding in calibration.fit.punching:
        findings.append(Diagnostic(finding.severity, prefixed.filled(finding=finding.message), file))
    for finding in calibration.verdicts:
        findings.append(replace(finding, message=prefixed.filled(finding=finding.message), file=file))
    return findings


def _parameter(adjustment: Adjustment, index: int, fit: Fit | None) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": adjustment.name,
        "label": adjustment.label,
        "low": adjustment.low,
        "high": adjustment.high,
        "factor": None,
        "standard_error": None,
        "interval": None,
        "bound": None,
        "determined": False,
    }
    if fit is None:
        return entry
    entry["factor"] = float(fit.optimum.factors[index])
    entry["bound"] = _BOUNDS.get(fit.optimum.bound[index])
    entry["determined"] = bool(fit.uncertainty.is_determined[index])
    error = float(fit.uncertainty.standard_error[index])
    if not np.isnan(error):
        entry["standard_error"] = error
        entry["interval"] = None if entry["bound"] else fit.uncertainty.interval[index].tolist()
    return entry


def _verdict_on(entry: Mapping[str, Any]) -> str:
    if not entry["determined"]:
        return "undetermined"
    return entry["bound"] or "fitted"


def _correlation_table(fit: Fit | None) -> dict[str, Any]:
    if fit is None or len(fit.optimum.factors) < 2:
        return {}
    columns = {str(number): column for number, column in enumerate(fit.uncertainty.correlation, 1)}
    return {"number": list(range(1, len(columns) + 1)), **columns}


def _rmse_text(statistics: Mapping[str, Any]) -> str:
    return "-" if statistics["rmse"] is None else f"{statistics['rmse']:.4g}"


def _factor_line(entry: Mapping[str, Any]) -> Message:
    if entry["determined"]:
        error = "" if entry["standard_error"] is None else f" +- {entry['standard_error']:.2g}"
        line = msg("{name}: factor {factor:.4g}{error}", name=entry["label"], factor=entry["factor"], error=error)
    else:
        line = msg("{name}: not determined", name=entry["label"])
    return msg("{line}, on its bound", line=line) if entry["bound"] else line
