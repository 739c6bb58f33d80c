"""The result of a *CALIBRATE deck."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pinder.calibration import pictures
from pinder.calibration.calibrating import Calibration
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.misfit import Misfit
from pinder.calibration.remarks import remarks_on
from pinder.calibration.sampling import Sample
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import HOUR
from pinder.flow.numerics.outcomes import COMPLETED, NOT_CONVERGED
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult
from pinder.printing.files import Writer, text_writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column

_LISTED_OF_A_FACTOR = ("number", "label", "factor", "standard_error", "interval_low", "interval_high", "verdict")


class CalibrationResult(CompanionResult):
    """`before` and `after` hold the four statistics, and `parameters` an entry for each ADJUST card, as in the JSON."""

    def __init__(self, deck: CalibrationDeck, calibration: Calibration) -> None:
        super().__init__(deck.script)
        self.deck = deck
        self.calibration = calibration
        self.length_unit = deck.problem.length_unit
        self.before = _statistics(calibration.before)
        self.after = _statistics(calibration.after)
        self.parameters = [self._parameter(index) for index in range(len(deck.adjustments))]
        self.remarks += remarks_on(deck, calibration)
        if any(remark.severity == "error" for remark in self.remarks):
            stopped = calibration.before.status
            self.status = NOT_CONVERGED if calibration.fit or stopped == COMPLETED else stopped

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*super().diagnostics, *self._punching)

    @property
    def _punching(self) -> list[Diagnostic]:
        """The punched deck is scored as it is, so its rounding is only worth a note."""
        fit = self.calibration.fit
        return [
            Diagnostic(
                "note" if "rounded" in finding.message or finding.severity == "note" else "warning",
                f"in the calibrated deck, {finding.message}",
                self.cards.file,
            )
            for finding in (fit.punching if fit else ())
        ]

    def _parameter(self, index: int) -> dict[str, Any]:
        adjustment = self.deck.adjustments[index]
        entry = {"name": adjustment.name, "label": adjustment.label, "low": adjustment.low, "high": adjustment.high}
        fit = self.calibration.fit
        if fit is None:
            return entry | dict.fromkeys(("factor", "standard_error", "interval", "bound")) | {"determined": False}
        error = float(fit.uncertainty.standard_error[index])
        bound = {-1: "low", 1: "high"}.get(fit.optimum.bound[index])
        return entry | {
            "factor": float(fit.optimum.factors[index]),
            "standard_error": None if np.isnan(error) else error,
            "interval": None if np.isnan(error) or bound else fit.uncertainty.interval[index].tolist(),
            "bound": bound,
            "determined": bool(fit.uncertainty.is_determined[index]),
        }

    @property
    def table(self) -> Columns:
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

    def summary(self) -> list[str]:
        before, after = ("-" if each["rmse"] is None else f"{each['rmse']:.4g}" for each in (self.before, self.after))
        change = f"{before} before, {after} after" if self.calibration.fit else before
        count = int(self.deck.observations.used.sum())
        lines = [f"*CALIBRATE deck: {self.status}", f"RMSE of {count:,} observations, {self.length_unit}: {change}"]
        for entry in self.parameters:
            error = "" if entry["standard_error"] is None else f" +- {entry['standard_error']:.2g}"
            found = f"factor {entry['factor']:.4g}{error}" if entry["determined"] else "not determined"
            lines.append(f"{entry['label']}: {found}" + (", on its bound" if entry["bound"] else ""))
        return lines

    def _values(self) -> dict[str, Any]:
        fit = self.calibration.fit
        confounded = fit.uncertainty.confounded if fit else []
        return {
            "solver": self.calibration.solver,
            "units": {"length": self.length_unit},
            "observations": int(self.deck.observations.used.sum()),
            "before": self.before,
            "after": self.after,
            "converged": fit and _statistics(fit.converged),
            "parameters": self.parameters,
            "correlation": fit and fit.uncertainty.correlation,
            "confounded": [[self.parameters[index]["label"] for index in group] for group in confounded],
            "trials": fit.optimum.trials if fit else 0,
            "failed_trials": fit.optimum.failed_trials if fit else 0,
        }

    def _data_files(self) -> dict[str, Writer]:
        fit = self.calibration.fit
        return super()._data_files() | ({".pch": text_writer(fit.cards)} if fit and fit.cards else {})

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        fit = self.calibration.fit
        scores = {"before": self.before}
        if fit:
            scores |= {"converged": _statistics(fit.converged), "after": self.after}
        table = dict(self.table)
        table["quantity"] = [words["quantities"][quantity] for quantity in table["quantity"]]
        along = pictures.profiles(self.deck.observations)
        charts = [pictures.profile_chart(profile, self.calibration.after, words) for profile in along]
        correlations = fit.uncertainty.correlation if fit and len(self.parameters) > 1 else ()
        numbered = {str(number): column for number, column in enumerate(correlations, 1)}
        return {
            "scores": by_column([{"run": words["runs"][name], **score} for name, score in scores.items()]),
            "factors": by_column(self._factor_rows(words), _LISTED_OF_A_FACTOR) if fit else {},
            "correlations": numbered and {"number": list(range(1, len(numbered) + 1)), **numbered},
            "profiles": [
                {"title": chart.title, "table": self._along(profile), "plot": printer_plot(chart)}
                for profile, chart in zip(along, charts, strict=True)
            ],
            "hydrographs": [
                {"title": chart.title, "plot": printer_plot(replace(chart, series=chart.series[:2]))}
                for chart in pictures.hydrographs(self.calibration, words)
            ],
            "table": table,
            "warnings": [finding.headline for finding in (*self.script.findings, *self._punching)],
        }

    def _factor_rows(self, words: Mapping[str, Any]) -> list[dict[str, Any]]:
        rows = []
        for number, entry in enumerate(self.parameters, 1):
            low, high = entry["interval"] or (None, None)
            verdict = words["verdicts"][(entry["bound"] or "fitted") if entry["determined"] else "undetermined"]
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
    return Misfit.of(sample.residuals)._asdict() if sample.is_whole else dict.fromkeys(Misfit._fields)
