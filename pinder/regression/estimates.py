"""Each well's transmissivity from the best source it has: its own test, or else a fit."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.printing.companion import Remark
from pinder.regression.fit import Regression

PREDICTORS = ("CAPACITY", "DISCHARGE")  # in order of trust
_SYMBOLS = {"CAPACITY": "Cs", "DISCHARGE": "Q"}


class Fit(NamedTuple):
    """A FIT card, a mask of the wells that it rests on, and what they gave."""

    card: Statement
    sample: np.ndarray
    regression: Regression

    @property
    def predictor(self) -> str:
        return self.card["ON"]

    @property
    def formula(self) -> str:
        return self.regression.formula(_SYMBOLS[self.predictor])


@dataclass
class Estimates:
    """Arrays by well, NaN where T is still unknown. `source` is test, capacity, discharge or none.

    `used` has the card of the fit that was chosen for each predictor.
    """

    transmissivity: np.ndarray
    variance: np.ndarray
    source: np.ndarray
    used: list[Statement] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def estimate(wells: dict[str, np.ndarray], fits: list[Fit]) -> Estimates:
    """A test is taken as exact. Of a predictor's fits, the one marked USE serves, or else that of highest r."""
    is_tested = ~np.isnan(wells["T"])
    estimates = Estimates(
        transmissivity=wells["T"].copy(),
        variance=np.where(is_tested, 0.0, np.nan),
        source=np.where(is_tested, "test", "none").astype(object),
    )
    for predictor in PREDICTORS:
        candidates = [fit for fit in fits if fit.predictor == predictor]
        marked = [fit for fit in candidates if "USE" in fit.card]
        if candidates:
            best = max(marked or candidates, key=lambda fit: fit.regression.r)
            _fill(estimates, best, wells[predictor])
    return estimates


def _fill(estimates: Estimates, fit: Fit, predictor: np.ndarray) -> None:
    predicted, variance = fit.regression.predict(predictor)
    is_wanted = np.isnan(estimates.transmissivity) & ~np.isnan(predictor)
    is_filled = is_wanted & (predicted > 0)
    estimates.transmissivity[is_filled] = predicted[is_filled]
    estimates.variance[is_filled] = variance[is_filled]
    estimates.source[is_filled] = fit.predictor.lower()
    estimates.used.append(fit.card)

    fitted_on = predictor[fit.sample]
    is_beyond = (predictor < fitted_on.min()) | (predictor > fitted_on.max())
    wells_by_remark = {"not_positive": is_wanted & ~is_filled, "extrapolated": is_filled & is_beyond}
    for key, wells in wells_by_remark.items():
        if wells.any():
            estimates.remarks.append(Remark(key, fit.card, {"count": int(wells.sum()), "formula": fit.formula}))
