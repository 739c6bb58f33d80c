"""Transient type curves fitted to all the readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from pinder.pumptest.methods.efficiency import enter_steps
from pinder.pumptest.methods.fitting import Fit, best_starts, closest_rough_fit, least_squares
from pinder.pumptest.methods.models import MODELS, Model, predictor, unplaced_wells
from pinder.pumptest.methods.prediction import FittedCurve, enter_predictions
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Trace, Well, split_by_well
from pinder.pumptest.methods.well_fit import extras_of, fit_with_well, needs_well_model, report_extras

_SEARCH_READINGS = 40
_STARTS_TRIED = 3
_IMAGE_RATIOS = (1.0, 5.0, 25.0, 125.0)
_YIELD_RATIOS = (6, 40, 400)  # Sy / S
_MOST_STORATIVITIES = 30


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
    model = MODELS[name]
    wells = wells_in_window(test, request)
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
    predict = predictor(test, sample, model)
    observed = np.concatenate([well.drawdown for well in sample])
    with np.errstate(all="ignore"):  # far-fetched trial parameters may overflow; they lose on their misfit
        if name == "NEUMAN":
            boulton = boulton or fit_model(test, request, "BOULTON")
            starts = [boulton.logs]
        else:
            of_aquifer = [1, 1, 0, 1][: model.parameter_count]  # T, S and Sy together only divide the drawdown
            of_images = [0] * len(unplaced_wells(test, wells))
            amplitude = np.array(of_aquifer + of_images)
            starts = best_starts(predict, observed, _shapes(test, sample, model), amplitude)
        is_plain_theis = len(starts[0]) == 2
        start_count = 1 if is_rough or is_plain_theis else _STARTS_TRIED
        rough = closest_rough_fit(predict, observed, starts[:start_count])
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
    picks = []
    for first, stop in periods:
        ordinals = np.geomspace(1, stop - first, share).round().astype(int)
        picks.append(first - 1 + ordinals)
    return well.keeping(np.unique(np.concatenate(picks)))


def _shapes(test: PumpingTest, wells: Sequence[Well], model: Model) -> Iterator[np.ndarray]:
    """Trial logarithms with T = 1, spanning what readings at these times and distances could show."""
    scaled_times = np.concatenate([4 * well.time / well.distance**2 for well in wells])
    lowest = np.log(scaled_times.min()) - 16
    highest = np.log(scaled_times.max()) + 1.5
    stride = 1.0 if model.parameter_count == 2 else 2.0
    storativities = np.arange(highest, lowest, -stride)[:_MOST_STORATIVITIES]
    unplaced = [well.distance for well in wells if well.name in unplaced_wells(test, wells)]
    images = [np.empty(0)]
    if unplaced:
        images = [np.log(ratio * np.array(unplaced)) for ratio in _IMAGE_RATIOS]
    for storativity, image in product(storativities, images):
        for further in _further_logs(wells, model, storativity):
            yield np.array([0, storativity, *further, *image])


def _further_logs(wells: Sequence[Well], model: Model, log_storativity: float) -> Iterator[tuple[float, ...]]:
    """Trial logarithms of the length and of Sy, as far as the model has them."""
    if model.parameter_count == 2:
        yield ()
        return
    farthest = max(well.distance for well in wells)
    first = np.log(min(well.time[0] for well in wells))
    last = np.log(max(well.time[-1] for well in wells))
    # The length sets when the curve levels off: at about t = S length² / T.
    lengths = (np.linspace(first, last + 1, 4) - log_storativity) / 2
    for length in lengths[lengths > np.log(farthest / 10)]:
        if model.parameter_count == 3:
            yield (length,)
        else:
            for log_ratio in np.log(_YIELD_RATIOS):
                yield length, log_storativity + log_ratio


def curve_analysis(test: PumpingTest, request: Request, name: str, fit: Fit) -> Analysis:
    """A fit's values, errors and traces."""
    model = MODELS[name]
    wells = wells_in_window(test, request)
    analysis = Analysis(name, [well.name for well in wells], workings={"aic": fit.aic}, model=name)
    fit.report(analysis, model.quantities)
    if name == "NEUMAN" and test.thickness:
        fit.report(analysis, {"anisotropy": (0, 0, -2)})
        for table in (analysis.values, analysis.standard_errors):
            table["anisotropy"] *= test.thickness**2 / 3
    for well, misses in zip(wells, split_by_well(fit.residuals, wells), strict=True):
        whole = test.well_named(well.name)
        fitted = np.full(whole.time.shape, np.nan)
        fitted[whole.between(*request.window)] = well.drawdown + misses
        analysis.traces.append(Trace(well.name, whole.time, whole.drawdown, fitted))
    for index, well_name in enumerate(unplaced_wells(test, wells), model.parameter_count):
        key = f"image_distance {well_name}"
        fit.report(analysis, {key: np.eye(len(fit.logs))[index]})
        analysis.values[key] += test.well_named(well_name).distance  # the parameter is the excess over that
    if name == "BOULTON":
        analysis.workings["gamma"] = 1 + analysis.values["specific_yield"] / analysis.values["storativity"]
    report_extras(analysis, test, fit)
    curve = FittedCurve(replace(test, wells=tuple(wells)), request, name, fit)
    if request.fits_loss:
        enter_steps(analysis, curve)
    enter_predictions(analysis, curve)
    return analysis
