"""The steps of a *KRIGE deck in order: variogram, model, validation, estimates, new flow deck."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.cards.options import Progress
from pinder.flow.deck import FlowDeck
from pinder.kriging.deck import KrigeDeck
from pinder.kriging.numerics import estimate, sample
from pinder.kriging.numerics.estimate import Estimates, Search
from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.sample import SampleVariogram
from pinder.kriging.numerics.system import System
from pinder.kriging.targets import Layout
from pinder.printing.companion import Remark

_POSITIVE_ARRAYS = ("PERM", "T", "SC", "SL", "S")


class Workflow:
    """Does the work on construction. What the deck does not ask for stays None or empty."""

    def __init__(self, deck: KrigeDeck, progress: Progress | None = None) -> None:
        self.deck, self.script = deck, deck.script
        self.remarks: list[Remark] = []
        self.samples = self._samples()
        self.model = self._model()
        self.validation: Estimates | None = None
        self.trials: list[dict[str, Any]] = []
        self.nodes: dict[str, np.ndarray] = {}
        self.covariance: tuple[np.ndarray, np.ndarray] | None = None
        self.new_deck: FlowDeck | None = None
        if deck.data and self.model:
            system = System(deck.data, self.model, deck.linear_drift)
            try:
                self._validate(system)
                if deck.layout:
                    self._estimate(system, deck.layout, progress)
            except estimate.TooManyNeighbours:
                raise Remark("too_many", self.script["SEARCH"], {"limit": estimate.MOST_NEIGHBOURS}).refusal(
                    self.script
                ) from None

    def statistics(self, validation: Estimates) -> dict[str, float]:
        assert self.deck.data is not None
        return estimate.validation_statistics(validation.estimate - self.deck.data.values, validation.variance)

    def _samples(self, stretch: Variogram | None = None) -> list[SampleVariogram]:
        card, data = self.script["VARIOGRAM"], self.deck.data
        if len(card.table):
            return [SampleVariogram(card.table["DISTANCE"], card.table["PAIRS"], card.table["GAMMA"])]
        wanted = "VARIOGRAM" in self.script or self.deck.fixed is not None or self.deck.model is None
        if data is None or not wanted:
            return []
        if len(data.values) > sample.MOST_POINTS and stretch is None:
            self.remarks.append(Remark("sampled", card, {"count": sample.MOST_POINTS}, "note"))
        values = sample.without_linear_drift(data.xy, data.values) if self.deck.linear_drift else data.values
        lags = card.get("LAGS", 15)
        lag = card.get("LAG", sample.default_cutoff(data.xy) / lags or 1)
        if stretch:
            return sample.sample_variograms(stretch.stretched(data.xy - data.xy[0]), values, lag, lags)
        return sample.sample_variograms(
            data.xy, values, lag, lags, card.get("AZIMUTH", ()), card.get("TOLERANCE", 22.5)
        )

    def _model(self) -> Variogram | None:
        model, fixed, card = self.deck.model, self.deck.fixed, self.script["MODEL"]
        if model is None or fixed is None:
            return model
        target = (self.samples if model.ratio == 1 else self._samples(model))[0]
        if len(target.gamma) < max(3 - len(fixed), 1) or not target.gamma.any():
            raise Remark("cannot_fit", card, {"count": len(target.gamma)}).refusal(self.script)
        fitted, at_end = sample.fit_variogram(target, model, fixed)
        if at_end or fitted.weight == 0:
            self.remarks.append(Remark("undetermined_reach", card))
        return fitted

    def _validate(self, system: System) -> None:
        if "VALIDATE" in self.script:
            self.validation = estimate.validate(system, self.deck.search)
            self._note_gaps(self.script["VALIDATE"], self.validation)
            self.trials = [self._trial(system, search) for search in self.deck.trials]

    def _trial(self, system: System, search: Search) -> dict[str, Any]:
        radius = search.radius if np.isfinite(search.radius) else None
        return {"radius": radius, "max": search.most, **self.statistics(estimate.validate(system, search))}

    def _note_gaps(self, card: Statement, found: Estimates) -> None:
        total, ill = len(found.points), int(found.ill_conditioned.sum())
        lonely = int((np.isnan(found.estimate) & ~found.ill_conditioned).sum())
        if ill:
            remark = Remark("ill_conditioned", self.script["MODEL"], {"count": ill, "total": total})
            if ill + lonely >= total:
                raise remark.refusal(self.script)
            self.remarks.append(remark)
        if lonely:
            self.remarks.append(Remark("too_few", card, {"count": lonely, "total": total}))

    def _estimate(self, system: System, layout: Layout, progress: Progress | None) -> None:
        deck, targets, card = self.deck, layout.targets, self.script.all("NODES", "GRID", "DECK")[0]
        found = estimate.krige(system, deck.search, targets, progress)
        self._note_gaps(card, found)
        self.nodes = {"x": targets.xy[:, 0], "y": targets.xy[:, 1], "estimate": found.estimate}
        self.nodes |= {"variance": found.variance, "points": found.points}
        self.nodes |= estimate.lognormal(found.estimate, found.variance, deck.log_base) if deck.log_base else {}
        self.nodes |= layout.labels
        if "COVARIANCE" in self.script:
            self.covariance = estimate.error_covariance(system, deck.search, targets)
        if cells := layout.cells:
            low, high = system.data.xy.min(axis=0), system.data.xy.max(axis=0)
            if ((targets.xy >= low) & (targets.xy <= high)).all(axis=1).mean() < 0.25:
                self.remarks.append(Remark("misplaced", card))
            values = self.nodes[card.get("USE", "MEDIAN").lower() if deck.log_base else "estimate"]
            if np.isnan(values).any():
                self.remarks.append(Remark("kept", card, {"count": int(np.isnan(values).sum()), "array": cells.array}))
            if cells.array in _POSITIVE_ARRAYS and (values <= 0).any():
                raise Remark("not_positive", card, {"count": int((values <= 0).sum()), "array": cells.array}).refusal(
                    self.script
                )
            self.new_deck = cells.filled(values)
