"""The result of a *REGRESS deck: the fits, and each well's T from the best source it has."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg, verbatim
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult
from pinder.printing.tabular import Columns
from pinder.regression.estimates import PREDICTORS, Estimates, Fit

_SOURCES = ("test", "capacity", "discharge", "none")
_POINTS_ON_A_CURVE = 50


class RegressResult(CompanionResult):
    """`wells` has the deck's columns, and `degrees` their longitude and latitude if those were given.

    `transmissivity`, `variance`, `source` and `used` are as in `Estimates`.
    """

    def __init__(
        self,
        script: Script,
        wells: dict[str, np.ndarray],
        degrees: np.ndarray | None,
        fits: list[Fit],
        estimates: Estimates,
    ) -> None:
        super().__init__(script)
        self.wells = wells
        self.degrees = degrees
        self.fits = fits
        self.transmissivity = estimates.transmissivity
        self.variance = estimates.variance
        self.source = estimates.source
        self.used = estimates.used
        self.remarks += estimates.remarks

    @property
    def table(self) -> Columns:
        """In the order that `POINTS FILE=` reads."""
        columns = {
            "x": self.wells["X"],
            "y": self.wells["Y"],
            "value": self.transmissivity,
            "error": self.variance,
            "name": self.wells["NAME"],
            "source": self.source,
        }
        if self.degrees is not None:
            columns["longitude"] = self.degrees[:, 0]
            columns["latitude"] = self.degrees[:, 1]
        return columns

    def summary(self) -> list[Message]:
        fits = [self._summary_of(fit) for fit in self.fits]
        sources = msg("T from test {test}, capacity {capacity}, discharge {discharge}, none {none}")
        return [msg("*{kind} deck", kind="REGRESS"), *fits, sources.filled(**self._source_counts())]

    def _summary_of(self, fit: Fit) -> Message:
        figures = f"{fit.formula}, r {fit.regression.r:.4f}"
        return msg("{fit} (used)", fit=figures) if self._is_used(fit) else verbatim(figures)

    def _is_used(self, fit: Fit) -> bool:
        return fit.card.card in [statement.card for statement in self.used]

    def _source_counts(self) -> dict[str, int]:
        return {name: int((self.source == name).sum()) for name in _SOURCES}

    def _values(self) -> dict[str, Any]:
        return {"fits": [self._statistics(fit) for fit in self.fits], "sources": self._source_counts()}

    def _statistics(self, fit: Fit) -> dict[str, Any]:
        return {
            "on": fit.predictor.lower(),
            "form": fit.card["FORM"].lower(),
            "formula": fit.formula,
            "count": fit.regression.count,
            "slope": fit.regression.slope,
            "intercept": fit.regression.intercept,
            "r": fit.regression.r,
            "standard_error": fit.regression.variance**0.5,
            "omitted": fit.card.get("OMIT", []),
            "used": self._is_used(fit),
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        filled = {
            "name": self.wells["NAME"],
            **{name: self.wells[name] for name in PREDICTORS},
            "T": self.transmissivity,
            "deviation": np.sqrt(self.variance),
            "source": np.array([words["sources"][name] for name in self.source]),
        }
        return {"fit_rows": [self._sample_table(fit) for fit in self.fits], "filled": filled}

    def _sample_table(self, fit: Fit) -> dict[str, np.ndarray]:
        """The wells that a fit rests on, by rising predictor."""
        predictor = self.wells[fit.predictor]
        rows = np.flatnonzero(fit.sample)
        rows = rows[np.argsort(predictor[rows], kind="stable")]
        fitted, _ = fit.regression.predict(predictor[rows])
        return {
            "name": self.wells["NAME"][rows],
            "T": self.wells["T"][rows],
            fit.predictor: predictor[rows],
            "fitted": fitted,
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return [self._chart(fit, words) for fit in self.fits]

    def _chart(self, fit: Fit, words: Mapping[str, Any]) -> Chart:
        predictor = self.wells[fit.predictor]
        tested = self.wells["T"]
        along = np.linspace(predictor[fit.sample].min(), predictor[fit.sample].max(), _POINTS_ON_A_CURVE)
        fitted, _ = fit.regression.predict(along)
        series = [
            Series(predictor[fit.sample], tested[fit.sample], words["sources"]["test"].lower()),
            Series(predictor[~fit.sample], tested[~fit.sample], words["left_out"], "faint"),
            Series(along, fitted, fit.formula, "line", -1),
        ]
        x_label = words["plots"][fit.predictor.lower()]
        is_logarithmic = fit.regression.is_logarithmic
        return Chart(f"r = {fit.regression.r:.4f}", x_label, "T", series, is_logarithmic, is_logarithmic)
