"""Transient type curves fitted to all the readings, with stepped rates, recovery and a boundary by superposition."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from pinder.pumptest.methods import well_functions
from pinder.pumptest.methods.fitting import Fit, Predictor, best_starts, least_squares
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well

_SEARCH_READINGS = 40
_STARTS_TRIED = 3
_IMAGE_RATIOS = (1.0, 5.0, 25.0, 125.0)


@dataclass(frozen=True)
class Model:
    """The parameters are T, S, then perhaps a length (L or B) and Sy. `function` takes τ, r/length and S/Sy."""

    function: Callable[..., np.ndarray]
    parameter_count: int
    quantities: Mapping[str, Sequence[float]]

    @property
    def is_closed_form(self) -> bool:
        return self.parameter_count < 4


_CONFINED = {"transmissivity": (1,), "storativity": (0, 1)}
_DELAYED = {**_CONFINED, "specific_yield": (0, 0, 0, 1)}
MODELS = {
    "THEIS": Model(lambda tau: well_functions.theis(0.25 / tau), 2, _CONFINED),
    "WALTON": Model(
        lambda tau, ratio: well_functions.hantush(0.25 / tau, ratio),
        3,
        {**_CONFINED, "resistance": (-1, 0, 2), "leakage_factor": (0, 0, 1)},
    ),
    "BOULTON": Model(
        well_functions.boulton, 4, {**_DELAYED, "drainage_factor": (0, 0, 1), "delay_index": (-1, 0, 2, 1)}
    ),
    # With the length as D √(Kr / 3Kz), Neuman's curve is close to Boulton's, whose fit is then a good start.
    "NEUMAN": Model(lambda tau, ratio, sigma: well_functions.neuman(tau, ratio**2 / 3, sigma), 4, _DELAYED),
}


def fit_curve(test: PumpingTest, request: Request) -> Analysis:
    return _analysis(test, request, request.method, _fit(test, request, request.method))


def rank_curves(test: PumpingTest, request: Request) -> Analysis:
    """Every model that the readings can bear, by Akaike's criterion; the best gives the values."""
    fits = {"THEIS": _fit(test, request, "THEIS")}
    for name in list(MODELS)[1:]:
        try:
            fits[name] = _fit(test, request, name, fits.get("BOULTON"))
        except NotApplicable:
            break
    ranked = [_analysis(test, request, name, fits[name]) for name in sorted(fits, key=lambda name: fits[name].aic)]
    best = replace(ranked[0], method=request.method, parts=ranked, findings=list(ranked[0].findings))
    if len(fits) < len(MODELS):
        best.find("models_left_out", models=", ".join(name for name in MODELS if name not in fits))
    if len(ranked) > 1 and ranked[1].workings["aic"] - best.workings["aic"] < 2 - 1e-3:
        best.find("close_ranking", best=best.model, second=ranked[1].model)
    return best


def _chosen(test: PumpingTest, request: Request) -> list[Well]:
    wells = [well.keeping(well.between(*request.window)) for well in test.wells]
    return [well for well in wells if well.time.size]


def _unplaced(test: PumpingTest, wells: Sequence[Well]) -> list[str]:
    """The wells whose distance to the image well is a parameter."""
    return [well.name for well in wells if test.image_sign and well.image_distance is None]


def _predictor(test: PumpingTest, wells: Sequence[Well], model: Model) -> Predictor:
    time = np.concatenate([well.time for well in wells])
    owner = np.repeat(np.arange(len(wells)), [well.time.size for well in wells])
    distances = np.array([well.distance for well in wells])
    placed = np.array([well.image_distance or np.nan for well in wells])
    # A closed form takes all the wells at once; an inverted transform takes one distance at a time.
    groups = [owner >= 0] if model.is_closed_form else [owner == number for number in range(len(wells))]
    terms = [
        (change, felt, time[felt] - start, owner[felt] if model.is_closed_form else owner[felt[0]])
        for (start, change), group in product(test.rate_steps, groups)
        if (felt := np.flatnonzero(group & (time > start * (1 + 1e-12)))).size
    ]

    def predict(logs: np.ndarray) -> np.ndarray:
        values, total = np.exp(logs), np.zeros(time.shape)
        transmissivity, storativity, *shape = values[: model.parameter_count]
        sources = [(1, distances)]
        if test.image_sign:
            images = placed.copy()
            images[np.isnan(placed)] = distances[np.isnan(placed)] + values[model.parameter_count :]
            sources.append((test.image_sign, images))
        for (sign, to_source), (change, felt, elapsed, whose) in product(sources, terms):
            distance = to_source[whose]
            arguments = [distance / shape[0], *(storativity / each for each in shape[1:])] if shape else []
            total[felt] += (
                sign * change * model.function(elapsed * transmissivity / storativity / distance**2, *arguments)
            )
        return np.fmax(np.fmin(total / (4 * np.pi * transmissivity), 1e100), -1e100)

    return predict


def _fit(test: PumpingTest, request: Request, name: str, boulton: Fit | None = None) -> Fit:
    model, wells = MODELS[name], _chosen(test, request)
    count, needed = sum(well.time.size for well in wells), model.parameter_count + len(_unplaced(test, wells)) + 1
    if count < needed:
        raise NotApplicable("too_few", count=count, needed=needed)
    sample = [_thinned(well, test) for well in wells]
    predict, observed = _predictor(test, sample, model), np.concatenate([well.drawdown for well in sample])
    with np.errstate(all="ignore"):  # far-fetched trial parameters may overflow; they lose on their misfit
        if name == "NEUMAN":
            starts = [(boulton or _fit(test, request, "BOULTON")).logs]
        else:
            amplitude = np.array([1, 1, 0, 1][: model.parameter_count] + [0] * len(_unplaced(test, wells)))
            starts = best_starts(predict, observed, _shapes(test, sample, model), amplitude)
        tried = starts[: 1 if len(starts[0]) == 2 else _STARTS_TRIED]
        rough = min((least_squares(predict, observed, start, 1e-4) for start in tried), key=lambda fit: fit.squares)
        everything = np.concatenate([well.drawdown for well in wells])
        tolerance = 1e-12 if model.is_closed_form else 1e-8  # inverted transforms are good to about that
        return least_squares(_predictor(test, wells, model), everything, rough.logs, tolerance)


def _thinned(well: Well, test: PumpingTest) -> Well:
    """Enough readings to find the basin of the best fit, spread evenly in log time within each period."""
    if well.time.size <= _SEARCH_READINGS:
        return well
    bounds = np.append(np.searchsorted(well.time, test.rate_starts, "right"), well.time.size)
    periods = [(first, stop) for first, stop in pairwise(bounds) if stop > first]
    share = max(_SEARCH_READINGS // len(periods), 4)
    picks = [first - 1 + np.geomspace(1, stop - first, share).round().astype(int) for first, stop in periods]
    return well.keeping(np.unique(np.concatenate(picks)))


def _shapes(test: PumpingTest, wells: Sequence[Well], model: Model) -> Iterator[np.ndarray]:
    """Trial logarithms with T = 1, spanning what readings at these times and distances could show."""
    scaled = np.concatenate([4 * well.time / well.distance**2 for well in wells])
    low, high = np.log(scaled.min()) - 16, np.log(scaled.max()) + 1.5
    storativities = np.arange(high, low, -1.0 if model.parameter_count == 2 else -2.0)
    farthest = max(well.distance for well in wells)
    unplaced = [well.distance for well in wells if well.name in _unplaced(test, wells)]
    images = [np.log(ratio * np.array(unplaced)) for ratio in _IMAGE_RATIOS] if unplaced else [np.empty(0)]
    for storativity, image in product(storativities[:30], images):
        if model.parameter_count == 2:
            yield np.array([0, storativity, *image])
            continue
        # The length sets when the curve levels off: at about t = S length² / T.
        times = np.log([min(well.time[0] for well in wells), max(well.time[-1] for well in wells)])
        for length in (np.linspace(times[0], times[1] + 1, 4) - storativity) / 2:
            if length > np.log(farthest / 10):
                for ratio in np.log([6, 40, 400]) if model.parameter_count == 4 else [None]:
                    yield np.array([0, storativity, length, *([] if ratio is None else [storativity + ratio]), *image])


def _analysis(test: PumpingTest, request: Request, name: str, fit: Fit) -> Analysis:
    model, wells = MODELS[name], _chosen(test, request)
    analysis = Analysis(name, [well.name for well in wells], workings={"aic": fit.aic}, model=name)
    fit.report(analysis, model.quantities)
    if name == "NEUMAN" and test.thickness:
        fit.report(analysis, {"anisotropy": (0, 0, -2)})
        for table in (analysis.values, analysis.standard_errors):
            table["anisotropy"] *= test.thickness**2 / 3
    misses = np.split(fit.residuals, np.cumsum([well.time.size for well in wells])[:-1])
    for well, miss in zip(wells, misses, strict=True):
        whole = next(each for each in test.wells if each.name == well.name)
        fitted = np.full(whole.time.shape, np.nan)
        fitted[whole.between(*request.window)] = well.drawdown + miss
        analysis.traces.append(Trace(well.name, whole.time, whole.drawdown, fitted))
        if well.name in (unplaced := _unplaced(test, wells)):
            key = f"image_distance {well.name}"
            fit.report(analysis, {key: np.eye(len(fit.logs))[model.parameter_count + unplaced.index(well.name)]})
            analysis.values[key] += well.distance
    return analysis
