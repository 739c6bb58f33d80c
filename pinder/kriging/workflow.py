"""The steps of a *KRIGE deck in order: variogram, model, validation, estimates, new flow deck."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.cards.options import Progress
from pinder.flow.deck import FlowDeck
from pinder.kriging.checks import estimate_remarks
from pinder.kriging.deck import KrigeDeck
from pinder.kriging.numerics import estimate, sample, sense
from pinder.kriging.numerics.estimate import Estimates, Search
from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.nesting import fit_nested
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.sample import SampleVariogram
from pinder.kriging.numerics.system import System
from pinder.kriging.targets import Layout
from pinder.printing.companion import Remark

_POSITIVE_ARRAYS = ("PERM", "T", "SC", "SL", "S")
_COLUMNS_USED = {"MEDIAN": "median", "MEAN": "mean", "UNBIASED": "unbiased_mean"}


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

    def _residuals(self, data: Data) -> np.ndarray:
        terms = [data.xy] if self.deck.linear_drift else []
        if data.external is not None:
            terms.append(data.external)
        return sample.without_drift(np.column_stack(terms), data.values) if terms else data.values

    def _is_all_nugget(self, fitted: Variogram, target: SampleVariogram) -> bool:
        """A few noisy lags can hide a structure, so the data's neighbours are asked too."""
        if not sense.is_all_nugget(fitted, target):
            return False
        data = self.deck.data
        if data is None or len(self.script["VARIOGRAM"].table):
            return True
        return not sense.neighbours_are_alike(data.xy, self._residuals(data))

    def _samples(self, stretch: Variogram | None = None) -> list[SampleVariogram]:
        card, data = self.script["VARIOGRAM"], self.deck.data
        if len(card.table):
            return [SampleVariogram(card.table["DISTANCE"], card.table["PAIRS"], card.table["GAMMA"])]
        wanted = "VARIOGRAM" in self.script or self.deck.fixed is not None or self.deck.model is None
        if data is None or not wanted:
            return []
        if len(data.values) > sample.MOST_POINTS and stretch is None:
            self.remarks.append(Remark("sampled", card, {"count": sample.MOST_POINTS}, "note"))
        values = self._residuals(data)
        lags = card["LAGS"]
        lag = card.get("LAG", sample.default_cutoff(data.xy) / lags or 1)
        if stretch:
            return sample.sample_variograms(stretch.stretched(data.xy - data.xy[0]), values, lag, lags)
        return sample.sample_variograms(data.xy, values, lag, lags, card.get("AZIMUTH", ()), card["TOLERANCE"])

    def _model(self) -> Variogram | None:
        model, fixed, card = self.deck.model, self.deck.fixed, self.script["MODEL"]
        if model is None or fixed is None:
            return model
        target = (self.samples if model.ratio == 1 else self._samples(model))[0]
        structures = self.deck.structures
        unknowns = sum(structure.is_free(name) for structure in structures[1:] for name in ("weight", "reach"))
        unknowns += 0 if structures[0].fixed is None else 3 - len(fixed)
        if len(target.gamma) < max(unknowns, 1) or not target.gamma.any():
            key = "stray_spoils_fit" if self.deck.strays and "LAG" not in self.script["VARIOGRAM"] else "cannot_fit"
            raise Remark(key, card, {"count": len(target.gamma), "name": ", ".join(self.deck.strays)}).refusal(
                self.script
            )
        fitted, at_end = fit_nested(target, structures) if model.nested else sample.fit_variogram(target, model, fixed)
        if self._is_all_nugget(fitted, target):
            self.remarks.append(Remark("all_nugget", card))
        elif at_end or any(structure.weight == 0 for structure in fitted.structures):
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

    def _note_gaps(self, card: Statement, found: Estimates, uncovered: int = 0) -> None:
        total, ill = len(found.points), int(found.ill_conditioned.sum())
        lonely = int((np.isnan(found.estimate) & ~found.ill_conditioned).sum()) - uncovered
        if uncovered:
            self.remarks.append(Remark("uncovered", card, {"count": uncovered, "total": total}))
        if ill:
            key = "ill_conditioned" if self.deck.data and self.deck.data.external is None else "flat_external"
            remark = Remark(key, self.script["MODEL"], {"count": ill, "total": total})
            if ill + lonely + uncovered >= total:
                raise remark.refusal(self.script)
            self.remarks.append(remark)
        if lonely:
            self.remarks.append(Remark("too_few", card, {"count": lonely, "total": total}))

    def _estimate(self, system: System, layout: Layout, progress: Progress | None) -> None:
        deck, targets, card = self.deck, layout.targets, self.script.all("NODES", "GRID", "DECK")[0]
        found = estimate.krige(system, deck.search, targets, progress)
        self._note_gaps(card, found, 0 if targets.external is None else int(np.isnan(targets.external).sum()))
        self.remarks += estimate_remarks(deck, card, targets.xy, found.estimate)
        self.nodes = {"x": targets.xy[:, 0], "y": targets.xy[:, 1], "estimate": found.estimate}
        self.nodes |= {"variance": found.variance, "points": found.points}
        self.nodes |= estimate.lognormal(found.estimate, found.variance, deck.log_base) if deck.log_base else {}
        self.nodes |= layout.labels
        if deck.log_base:
            self.nodes["unbiased_mean"] = estimate.unbiased_mean(found, deck.log_base)
        if deck.projection and deck.has_degrees:
            self.nodes["longitude"], self.nodes["latitude"] = deck.projection.inverse(*targets.xy.T)
        if deck.log_base:  # last, so that the columns before it keep their places
            self.nodes["cv"] = estimate.coefficient_of_variation(found.variance, deck.log_base)
        if "COVARIANCE" in self.script:
            self.covariance = estimate.error_covariance(system, deck.search, targets)
        if cells := layout.cells:
            low, high = system.data.xy.min(axis=0), system.data.xy.max(axis=0)
            if ((targets.xy >= low) & (targets.xy <= high)).all(axis=1).mean() < 0.25:
                self.remarks.append(Remark("misplaced", card))
            values = self.nodes[_COLUMNS_USED[card["USE"]] if deck.log_base else "estimate"]
            if np.isnan(values).any():
                self.remarks.append(Remark("kept", card, {"count": int(np.isnan(values).sum()), "array": cells.array}))
            if cells.array in _POSITIVE_ARRAYS and (values <= 0).any():
                raise Remark("not_positive", card, {"count": int((values <= 0).sum()), "array": cells.array}).refusal(
                    self.script
                )
            self.new_deck = cells.filled(values)
