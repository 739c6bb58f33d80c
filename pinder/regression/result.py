"""The result of a *REGRESS deck: the fits, and each well's T from the best source it has."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns
from pinder.regression.fit import Regression

PREDICTORS = ("CAPACITY", "DISCHARGE")  # in order of trust


class Fit(NamedTuple):
    card: Statement
    sample: np.ndarray
    regression: Regression

    @property
    def formula(self) -> str:
        regression, symbol = self.regression, {"CAPACITY": "Cs", "DISCHARGE": "Q"}[self.card["ON"]]
        if regression.is_logarithmic:
            factor = f"{np.exp(min(regression.intercept, 700)):.5g} " if regression.intercept else ""
            return f"T = {factor}{symbol}^{regression.slope:.5g}"
        return f"T = {regression.slope:.5g} {symbol}" + (
            f" {regression.intercept:+.5g}" if regression.intercept else ""
        )


class RegressResult(CompanionResult):
    def __init__(self, script: Script, wells: dict[str, np.ndarray], fits: list[Fit]) -> None:
        super().__init__(script)
        self.wells, self.fits = wells, fits
        self.transmissivity = wells["T"].copy()
        self.variance = np.where(np.isnan(wells["T"]), np.nan, 0.0)
        self.source = np.where(np.isnan(wells["T"]), "none", "test").astype(object)
        self.used: list[Statement] = []
        for predictor in PREDICTORS:
            if own := [fit for fit in fits if fit.card["ON"] == predictor]:
                self._fill(max(own, key=lambda fit: ("USE" in fit.card, fit.regression.r)))
        if missing := int(np.isnan(self.transmissivity).sum()):
            self.remarks.append(Remark("unfilled", script["WELLS"], {"count": missing}))

    def _fill(self, fit: Fit) -> None:
        x = self.wells[fit.card["ON"]]
        value, variance = fit.regression.predict(x)
        wanted = np.isnan(self.transmissivity) & ~np.isnan(x)
        filled = wanted & (value > 0)
        self.transmissivity[filled], self.variance[filled] = value[filled], variance[filled]
        self.source[filled] = fit.card["ON"].lower()
        self.used.append(fit.card)
        beyond = filled & ((x < x[fit.sample].min()) | (x > x[fit.sample].max()))
        for key, where in (("not_positive", wanted & ~filled), ("extrapolated", beyond)):
            if where.any():
                self.remarks.append(Remark(key, fit.card, {"count": int(where.sum()), "formula": fit.formula}))

    @property
    def table(self) -> Columns:
        """In the order that `POINTS FILE=` reads."""
        place = {"x": self.wells["X"], "y": self.wells["Y"]}
        filled = {
            "value": self.transmissivity,
            "error": self.variance,
            "name": self.wells["NAME"],
            "source": self.source,
        }
        degrees = self.script["WELLS"].table.degrees
        return place | filled | ({} if degrees is None else {"longitude": degrees[:, 0], "latitude": degrees[:, 1]})

    def summary(self) -> list[str]:
        fits = [
            f"{fit.formula}, r {fit.regression.r:.4f}{' (used)' * any(fit.card is card for card in self.used)}"
            for fit in self.fits
        ]
        return [
            "*REGRESS deck",
            *fits,
            "T from " + ", ".join(f"{name} {count}" for name, count in self._sources().items()),
        ]

    def _sources(self) -> dict[str, int]:
        return {name: int((self.source == name).sum()) for name in ("test", "capacity", "discharge", "none")}

    def _values(self) -> dict[str, Any]:
        fits = [
            {
                "on": fit.card["ON"].lower(),
                "form": fit.card["FORM"].lower(),
                "formula": fit.formula,
                "count": fit.regression.count,
                "slope": fit.regression.slope,
                "intercept": fit.regression.intercept,
                "r": fit.regression.r,
                "standard_error": fit.regression.variance**0.5,
                "omitted": fit.card.get("OMIT", []),
                "used": any(fit.card is card for card in self.used),
            }
            for fit in self.fits
        ]
        return {"fits": fits, "sources": self._sources()}

    def _rows(self, fit: Fit) -> dict[str, np.ndarray]:
        chosen = np.flatnonzero(fit.sample)
        chosen = chosen[np.argsort(self.wells[fit.card["ON"]][chosen], kind="stable")]
        x = self.wells[fit.card["ON"]][chosen]
        known = {"name": self.wells["NAME"][chosen], "T": self.wells["T"][chosen], fit.card["ON"]: x}
        return known | {"fitted": fit.regression.predict(x)[0]}

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        filled = {
            "name": self.wells["NAME"],
            **{name: self.wells[name] for name in PREDICTORS},
            "T": self.transmissivity,
        }
        filled |= {
            "deviation": np.sqrt(self.variance),
            "source": np.array([words["sources"][name] for name in self.source]),
        }
        return {"fit_rows": [self._rows(fit) for fit in self.fits], "filled": filled}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        charts: list[Picture] = []
        for fit in self.fits:
            x, tested, logs = self.wells[fit.card["ON"]], self.wells["T"], fit.regression.is_logarithmic
            along = np.linspace(x[fit.sample].min(), x[fit.sample].max(), 50)
            series = [
                Series(x[fit.sample], tested[fit.sample], words["sources"]["test"].lower()),
                Series(x[~fit.sample], tested[~fit.sample], words["left_out"], "faint"),
                Series(along, fit.regression.predict(along)[0], fit.formula, "line", -1),
            ]
            charts.append(
                Chart(
                    f"r = {fit.regression.r:.4f}",
                    words["sources"][fit.card["ON"].lower()].lower(),
                    "T",
                    series,
                    logs,
                    logs,
                )
            )
        return charts
