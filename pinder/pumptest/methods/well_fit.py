"""Fitting a curve when the pumped well is more than a line."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from operator import itemgetter

import numpy as np

from pinder.pumptest.methods.fitting import Fit, Predictor, closest_rough_fit, least_squares
from pinder.pumptest.methods.models import MODELS, predictor
from pinder.pumptest.methods.records import Analysis, NotApplicable, PumpingTest, Request, Well
from pinder.pumptest.methods.well_model import WellModel

_TRIAL_SKINS = (0.5, 5.0, 20.0)
_TRIAL_ANISOTROPIES = (1.0, 0.05)
_TRIAL_LOSSES = (0.5, 10.0)  # at the highest rate, as skins
_TRIAL_FACTORS = np.exp(np.arange(-4, 0.5, 0.1))  # on the T that would fit if the casing stored nothing
_STARTS_TRIED = 4
_LOOSE_ANISOTROPY = 0.7  # error of its logarithm
_LOOSE_SKIN = 3.0
_UNSEEN_LOSS = 0.5  # relative error
_SMALL_LOSS = 0.05  # of the largest drawdown


def needs_well_model(test: PumpingTest, request: Request, name: str) -> bool:
    """Whether the deck says more of the wells than a line source can use."""
    has_vertical_flow = name == "NEUMAN" and any(well.screen for well in test.wells)
    return test.pump.is_described or request.fits_skin or request.fits_loss or has_vertical_flow


def predictor_of(test: PumpingTest, request: Request, wells: Sequence[Well], name: str, fit: Fit) -> Predictor:
    """The kind of predictor that gave the fit, for other wells or rates."""
    if needs_well_model(test, request, name):
        return WellModel(test, wells, name, fit.extras)
    return predictor(test, wells, MODELS[name])


def extras_of(test: PumpingTest, request: Request, wells: Sequence[Well], name: str) -> tuple[str, ...]:
    """The parameters to fit besides the aquifer model's own."""
    is_observed = not all(well.is_pumped for well in wells)
    is_pump_read = any(well.is_pumped for well in wells)
    if request.fits_skin and not (is_observed and (is_pump_read or test.pump.casing)):
        raise NotApplicable("skin_unseen")
    if request.fits_loss and np.count_nonzero(_rates_read(test, wells)) < 2:
        raise NotApplicable("one_step")
    wanted = {
        "skin": request.fits_skin or (request.fits_loss and is_observed),
        "well_loss": request.fits_loss,
        "anisotropy": test.is_partly_screened and is_observed and name != "NEUMAN",
    }
    return tuple(extra for extra, is_wanted in wanted.items() if is_wanted)


def _rates_read(test: PumpingTest, wells: Sequence[Well]) -> np.ndarray:
    starts = [start for well in wells if well.is_pumped for start, _ in test.periods(well)]
    return np.unique(test.rates[np.isin(test.rate_starts, starts)])


def fit_with_well(
    test: PumpingTest, sample: Sequence[Well], name: str, extras: tuple[str, ...], shapes: Sequence[np.ndarray]
) -> Fit:
    """Search on the `sample` from trial `shapes` of T = 1, then refine on all the test's readings."""
    searched = WellModel(test, sample, name, extras)
    observed = np.concatenate([well.drawdown for well in sample])
    trials = {
        "skin": _TRIAL_SKINS,
        "anisotropy": np.log(_TRIAL_ANISOTROPIES),
        "well_loss": np.log(np.array(_TRIAL_LOSSES) / np.abs(test.rates).max()),
    }
    combinations = list(product(*(trials[extra] for extra in extras)))
    candidates = (np.append(shape, combination) for shape, combination in product(shapes, combinations))
    starts = _best_starts(searched, observed, candidates, MODELS[name].parameter_count)
    rough = closest_rough_fit(searched, observed, starts)
    everything = np.concatenate([well.drawdown for well in test.wells])
    fit = least_squares(WellModel(test, test.wells, name, extras), everything, rough.logs, 1e-8)
    if "anisotropy" in extras:  # it is the last parameter
        is_known = fit.cautious_error_of(np.eye(fit.logs.size)[-1]) < _LOOSE_ANISOTROPY
        if not is_known:
            return fit_with_well(test, sample, name, extras[:-1], shapes)
    return replace(fit, extras=extras)


def _best_starts(
    model: WellModel, observed: np.ndarray, candidates: Iterable[np.ndarray], parameter_count: int
) -> list[np.ndarray]:
    """Each candidate at its best T. The casing keeps drawdown from going as 1/T, so that is searched for."""
    go_with_transmissivity = [index for index in (0, 1, 3) if index < parameter_count]  # T, S and Sy
    scored = []
    for logs in candidates:
        response = model.response(logs)
        unstored = response._replace(in_pump=0 * response.in_pump)
        without_casing = model.drawdowns(unstored, np.ones(1))[:, 0]
        overlap = without_casing @ observed
        if not overlap > 1e-100:
            continue
        transmissivities = _TRIAL_FACTORS * (without_casing @ without_casing) / overlap
        misses = model.drawdowns(response, transmissivities) - observed[:, np.newaxis]
        squares = (misses**2).sum(axis=0)
        start = logs.copy()
        start[go_with_transmissivity] += np.log(transmissivities[squares.argmin()])
        scored.append((squares.min(), start))
    if not scored:
        raise NotApplicable("no_drawdown")
    scored.sort(key=itemgetter(0))
    return [start for _, start in scored[:_STARTS_TRIED]]


def report_extras(analysis: Analysis, test: PumpingTest, fit: Fit) -> None:
    """Enter the skin, quadratic loss and anisotropy, as far as they were fitted."""
    unit_vectors = np.eye(fit.logs.size)
    first_extra = fit.logs.size - len(fit.extras)
    gradients = dict(zip(fit.extras, unit_vectors[first_extra:], strict=True))
    if "skin" in gradients:
        skin = float(gradients["skin"] @ fit.logs)
        is_known = fit.cautious_error_of(gradients["skin"]) < max(_LOOSE_SKIN, abs(skin))
        analysis.values["skin"] = skin if is_known else np.nan
        analysis.standard_errors["skin"] = fit.error_of(gradients["skin"]) if is_known else np.nan
        if not is_known:
            analysis.find("undetermined", quantity="skin")
    if "well_loss" in gradients:
        _report_loss(analysis, test, fit, gradients["well_loss"] - unit_vectors[0])
    if "anisotropy" in gradients:
        fit.report(analysis, {"anisotropy": gradients["anisotropy"]})
    elif test.is_partly_screened and analysis.model != "NEUMAN":
        analysis.find("isotropy_assumed")


def _report_loss(analysis: Analysis, test: PumpingTest, fit: Fit, exponents: np.ndarray) -> None:
    """A loss near nothing has a large relative error, and yet is known to be small."""
    loss = float(np.exp(exponents @ fit.logs)) / (2 * np.pi)
    relative_error = fit.cautious_error_of(exponents)
    most_drawdown_lost = loss * (1 + relative_error) * np.abs(test.rates).max() ** 2
    if relative_error > _UNSEEN_LOSS and most_drawdown_lost < _SMALL_LOSS * fit.scale:
        analysis.values["well_loss"] = loss
        analysis.standard_errors["well_loss"] = np.nan
        analysis.find("no_well_loss")
        return
    fit.report(analysis, {"well_loss": exponents})
    analysis.values["well_loss"] /= 2 * np.pi
    analysis.standard_errors["well_loss"] /= 2 * np.pi
