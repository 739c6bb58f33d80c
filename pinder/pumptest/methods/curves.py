"""Transient type curves fitted to all the readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from pinder.pumptest.methods.efficiency import enter_steps
from pinder.pumptest.methods.fitting import Fit, best_starts, least_squares
from pinder.pumptest.methods.models import MODELS, Model, predictor, unplaced_wells
from pinder.pumptest.methods.prediction import FittedCurve, enter_predictions
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well
from pinder.pumptest.methods.well_fit import extras_of, fit_with_well, needs_well_model, report_extras

_SEARCH_READINGS = 40
_STARTS_TRIED = 3
_IMAGE_RATIOS = (1.0, 5.0, 25.0, 125.0)


def fit_curve(test: PumpingTest, request: Request) -> Analysis:
    """The least-squares fit of the model that the request names."""
    return curve_analysis(test, request, request.method, fit_model(test, request, request.method))


def fit_steps(test: PumpingTest, request: Request) -> Analysis:
    """A step test: a confined aquifer, and a loss in the pumped well as the square of the rate."""
    analysis = curve_analysis(test, request, "THEIS", fit_model(test, request, "THEIS"))
    return replace(analysis, method=request.method, model=request.method)


def wells_in_window(test: PumpingTest, request: Request) -> list[Well]:
    """The readings between FROM and TO, in the wells that have any."""
    wells = [well.keeping(well.between(*request.window)) for well in test.wells]
    return [well for well in wells if well.time.size]


def fit_model(
    test: PumpingTest, request: Request, name: str, boulton: Fit | None = None, is_rough: bool = False
) -> Fit:
    """Search on a sample of the readings, then refine on all of them unless a rough fit will do."""
    model, wells = MODELS[name], wells_in_window(test, request)
    extras = extras_of(test, request, wells, name)
    count = sum(well.time.size for well in wells)
    needed = model.parameter_count + len(unplaced_wells(test, wells)) + len(extras) + 1
    if count < needed:
        raise NotApplicable("too_few", count=count, needed=needed)
    sample = [thinned(well, test) for well in wells]
    if needs_well_model(test, request, name):
        with np.errstate(all="ignore"):
            shapes = list(_shapes(test, sample, model))
            return fit_with_well(replace(test, wells=tuple(wells)), sample, name, extras, shapes)
    predict, observed = predictor(test, sample, model), np.concatenate([well.drawdown for well in sample])
    with np.errstate(all="ignore"):  # far-fetched trial parameters may overflow; they lose on their misfit
        if name == "NEUMAN":
            starts = [(boulton or fit_model(test, request, "BOULTON")).logs]
        else:
            amplitude = np.array([1, 1, 0, 1][: model.parameter_count] + [0] * len(unplaced_wells(test, wells)))
            starts = best_starts(predict, observed, _shapes(test, sample, model), amplitude)
        tried = starts[: 1 if is_rough or len(starts[0]) == 2 else _STARTS_TRIED]
        rough = min((least_squares(predict, observed, start, 1e-4) for start in tried), key=lambda fit: fit.squares)
        if is_rough:
            return rough
        everything = np.concatenate([well.drawdown for well in wells])
        tolerance = 1e-12 if model.is_closed_form else 1e-8  # inverted transforms are good to about that
        return least_squares(predictor(test, wells, model), everything, rough.logs, tolerance)


def thinned(well: Well, test: PumpingTest) -> Well:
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
    unplaced = [well.distance for well in wells if well.name in unplaced_wells(test, wells)]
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


def curve_analysis(test: PumpingTest, request: Request, name: str, fit: Fit) -> Analysis:
    """A fit's values, errors and traces."""
    model, wells = MODELS[name], wells_in_window(test, request)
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
        if well.name in (unplaced := unplaced_wells(test, wells)):
            key = f"image_distance {well.name}"
            fit.report(analysis, {key: np.eye(len(fit.logs))[model.parameter_count + unplaced.index(well.name)]})
            analysis.values[key] += well.distance
    if name == "BOULTON":
        analysis.workings["gamma"] = 1 + analysis.values["specific_yield"] / analysis.values["storativity"]
    report_extras(analysis, test, fit)
    curve = FittedCurve(replace(test, wells=tuple(wells)), request, name, fit)
    if request.fits_loss:
        enter_steps(analysis, curve)
    enter_predictions(analysis, curve)
    return analysis
