"""The steps of a *KRIGE deck in order: variogram, model, validation, estimates, new flow deck."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.cards.options import Progress
from pinder.flow.deck import FlowDeck
from pinder.kriging.checks import estimate_remarks
from pinder.kriging.deck import KrigeDeck
from pinder.kriging.flow_cells import FlowCells
from pinder.kriging.grammar import TARGET_CARDS
from pinder.kriging.numerics import estimate, lognormal
from pinder.kriging.numerics.estimate import ErrorCovariance, Estimates
from pinder.kriging.numerics.places import Data, Targets
from pinder.kriging.numerics.search import MOST_NEIGHBOURS, Search, TooManyNeighbours
from pinder.kriging.numerics.system import System
from pinder.kriging.targets import Layout
from pinder.kriging.variography import find_model, find_samples
from pinder.printing.companion import Remark

_POSITIVE_ARRAYS = ("PERM", "T", "SC", "SL", "S")
_COLUMNS_USED = {"MEDIAN": "median", "MEAN": "mean", "UNBIASED": "unbiased_mean"}
_LEAST_SHARE_AMONG_DATA = 0.25  # of a flow deck's cells


class Workflow:
    """Does the work on construction. What the deck does not ask for stays None or empty."""

    def __init__(self, deck: KrigeDeck, progress: Progress | None = None) -> None:
        self.deck = deck
        self.script = deck.script
        self.remarks: list[Remark] = []
        self.samples = find_samples(deck, self.remarks)
        self.model = find_model(deck, self.samples, self.remarks)
        self.validation: Estimates | None = None
        self.validation_table: dict[str, np.ndarray] = {}
        self.validation_statistics: dict[str, float] | None = None
        self.trials: list[dict[str, Any]] = []
        self.best_trial: dict[str, Any] | None = None
        self.nodes: dict[str, np.ndarray] = {}
        self.node_statistics: dict[str, dict[str, float]] = {}
        self.covariance: ErrorCovariance | None = None
        self.new_deck: FlowDeck | None = None
        if deck.data is None or self.model is None:
            return
        system = System(deck.data, self.model, deck.linear_drift)
        try:
            if "VALIDATE" in self.script:
                self._validate(system)
            if deck.layout:
                self._estimate(system, deck.layout, progress)
        except TooManyNeighbours:
            remark = Remark("too_many", self.script["SEARCH"], {"limit": MOST_NEIGHBOURS})
            raise remark.refusal(self.script) from None

    def statistics(self, validation: Estimates) -> dict[str, float]:
        """Of each estimate less its datum."""
        assert self.deck.data is not None
        differences = validation.estimate - self.deck.data.values
        return estimate.validation_statistics(differences, validation.variance)

    def _validate(self, system: System) -> None:
        validation = estimate.validate(system, self.deck.search)
        self._remark_on_gaps(system.data, self.script["VALIDATE"], validation)
        self.validation = validation
        self.validation_table = {
            "name": self.deck.names,
            "datum": system.data.values,
            "estimate": validation.estimate,
            "difference": validation.estimate - system.data.values,
            "error": np.sqrt(validation.variance),
            "points": validation.points,
        }
        self.validation_statistics = self.statistics(validation)
        self.trials = [self._trial(system, search) for search in self.deck.trials]
        self.best_trial = min(self.trials, key=_most_data_then_least_deviation, default=None)

    def _trial(self, system: System, search: Search) -> dict[str, Any]:
        statistics = self.statistics(estimate.validate(system, search))
        return {"radius": search.finite_radius, "max": search.most, **statistics}

    def _estimate(self, system: System, layout: Layout, progress: Progress | None) -> None:
        targets = layout.targets
        card = self.script.all(*TARGET_CARDS)[0]
        estimates = estimate.krige(system, self.deck.search, targets, progress)
        uncovered = 0 if targets.external is None else int(np.isnan(targets.external).sum())
        self._remark_on_gaps(system.data, card, estimates, uncovered)
        self.remarks += estimate_remarks(self.deck, card, targets.xy, estimates.estimate)
        self.nodes = _node_columns(self.deck, layout, estimates)
        self.node_statistics = _node_statistics(self.nodes)
        if "COVARIANCE" in self.script:
            self.covariance = estimate.error_covariance(system, self.deck.search, targets)
        if layout.cells:
            if _share_among_data(system.data, targets) < _LEAST_SHARE_AMONG_DATA:
                self.remarks.append(Remark("misplaced", card))
            self.new_deck = self._filled_deck(layout.cells)

    def _remark_on_gaps(self, data: Data, card: Statement, estimates: Estimates, uncovered: int = 0) -> None:
        """Say why targets have no estimate. `uncovered` counts those off the drift's grid."""
        total = len(estimates.points)
        ill_conditioned = int(estimates.ill_conditioned.sum())
        unestimated = int((np.isnan(estimates.estimate) | estimates.ill_conditioned).sum())
        short_of_neighbours = unestimated - ill_conditioned - uncovered
        if uncovered:
            self.remarks.append(Remark("uncovered", card, {"count": uncovered, "total": total}))
        if ill_conditioned:
            cause = "ill_conditioned" if data.external is None else "flat_external"
            remark = Remark(cause, self.script["MODEL"], {"count": ill_conditioned, "total": total})
            if unestimated == total:
                raise remark.refusal(self.script)
            self.remarks.append(remark)
        if short_of_neighbours:
            self.remarks.append(Remark("too_few", card, {"count": short_of_neighbours, "total": total}))

    def _filled_deck(self, cells: FlowCells) -> FlowDeck:
        column = _COLUMNS_USED[cells.card["USE"]] if self.deck.log_base else "estimate"
        values = self.nodes[column]
        unestimated = int(np.isnan(values).sum())
        if unestimated:
            self.remarks.append(Remark("kept", cells.card, {"count": unestimated, "array": cells.array}))
        not_positive = int((values <= 0).sum())
        if not_positive and cells.array in _POSITIVE_ARRAYS:
            remark = Remark("not_positive", cells.card, {"count": not_positive, "array": cells.array})
            raise remark.refusal(self.script)
        return cells.filled(values)


def _most_data_then_least_deviation(trial: dict[str, Any]) -> tuple[int, float]:
    return -trial["count"], trial["deviation"]


def _node_columns(deck: KrigeDeck, layout: Layout, estimates: Estimates) -> dict[str, np.ndarray]:
    """The columns of the CSV file. Users' programs may count them, so a new one goes last."""
    x, y = layout.targets.xy.T
    base = deck.log_base
    columns = {
        "x": x,
        "y": y,
        "estimate": estimates.estimate,
        "variance": estimates.variance,
        "points": estimates.points,
    }
    if base:
        columns |= lognormal.back_transformed(estimates, base)
    columns |= layout.labels
    if base:
        columns["unbiased_mean"] = lognormal.unbiased_mean(estimates, base)
    if deck.projection and deck.has_degrees:
        columns["longitude"], columns["latitude"] = deck.projection.inverse(x, y)
    if base:
        columns["cv"] = lognormal.coefficient_of_variation(estimates, base)
    return columns


def _node_statistics(nodes: dict[str, np.ndarray]) -> dict[str, dict[str, float]]:
    statistics = {}
    for name in ("estimate", "variance", "cv"):
        column = nodes.get(name, np.empty(0))
        known = column[~np.isnan(column)]
        if known.size:
            statistics[name] = {"count": known.size, "min": known.min(), "mean": known.mean(), "max": known.max()}
    return statistics


def _share_among_data(data: Data, targets: Targets) -> float:
    """Of the targets, those inside the box around the data."""
    is_within = (targets.xy >= data.xy.min(axis=0)) & (targets.xy <= data.xy.max(axis=0))
    return float(is_within.all(axis=1).mean())
