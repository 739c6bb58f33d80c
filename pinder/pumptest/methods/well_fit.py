"""Fitting a curve when the pumped well is more than a line."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from pinder.pumptest.methods.fitting import Fit, Predictor, least_squares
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
    candidates = (np.append(shape, rest) for shape in shapes for rest in product(*(trials[one] for one in extras)))
    starts = _best_starts(searched, observed, candidates, MODELS[name].parameter_count)
    rough = min((least_squares(searched, observed, start, 1e-4) for start in starts), key=lambda fit: fit.squares)
    everything = np.concatenate([well.drawdown for well in test.wells])
    fit = least_squares(WellModel(test, test.wells, name, extras), everything, rough.logs, 1e-8)
    if extras[-1:] == ("anisotropy",) and not fit.doubt_of(np.eye(fit.logs.size)[-1]) < _LOOSE_ANISOTROPY:
        return fit_with_well(test, sample, name, extras[:-1], shapes)
    return replace(fit, extras=extras)


def _best_starts(
    model: WellModel, observed: np.ndarray, candidates: Iterable[np.ndarray], parameter_count: int
) -> list[np.ndarray]:
    """Each candidate at its best T. The casing keeps drawdown from going as 1/T, so that is searched for."""
    scored = []
    for logs in candidates:
        response = model.response(logs)
        without_casing = model.drawdowns(response._replace(in_pump=0 * response.in_pump), np.ones(1))[:, 0]
        overlap = without_casing @ observed
        if not overlap > 1e-100:
            continue
        transmissivities = _TRIAL_FACTORS * (without_casing @ without_casing) / overlap
        squares = ((model.drawdowns(response, transmissivities) - observed[:, np.newaxis]) ** 2).sum(axis=0)
        start = logs.copy()
        start[[index for index in (0, 1, 3) if index < parameter_count]] += np.log(transmissivities[squares.argmin()])
        scored.append((squares.min(), start))
    if not scored:
        raise NotApplicable("no_drawdown")
    return [start for _, start in sorted(scored, key=lambda entry: entry[0])[:_STARTS_TRIED]]


def report_extras(analysis: Analysis, test: PumpingTest, fit: Fit) -> None:
    """Enter the skin, quadratic loss and anisotropy, as far as they were fitted."""
    unit_vectors = np.eye(fit.logs.size)
    own = dict(zip(fit.extras, unit_vectors[fit.logs.size - len(fit.extras) :], strict=True))
    if "skin" in own:
        skin = float(own["skin"] @ fit.logs)
        is_known = fit.doubt_of(own["skin"]) < max(_LOOSE_SKIN, abs(skin))
        analysis.values["skin"] = skin if is_known else np.nan
        analysis.standard_errors["skin"] = fit.error_of(own["skin"]) if is_known else np.nan
        if not is_known:
            analysis.find("undetermined", quantity="skin")
    if "well_loss" in own:
        _report_loss(analysis, test, fit, own["well_loss"] - unit_vectors[0])
    if "anisotropy" in own:
        fit.report(analysis, {"anisotropy": own["anisotropy"]})
    elif test.is_partly_screened and analysis.model != "NEUMAN":
        analysis.find("isotropy_assumed")


def _report_loss(analysis: Analysis, test: PumpingTest, fit: Fit, exponents: np.ndarray) -> None:
    """A loss near nothing has a large relative error, and yet is known to be small."""
    loss = float(np.exp(exponents @ fit.logs)) / (2 * np.pi)
    doubt = fit.doubt_of(exponents)
    if doubt > _UNSEEN_LOSS and loss * (1 + doubt) * np.abs(test.rates).max() ** 2 < _SMALL_LOSS * fit.scale:
        analysis.values["well_loss"] = loss
        analysis.standard_errors["well_loss"] = np.nan
        analysis.find("no_well_loss")
        return
    fit.report(analysis, {"well_loss": exponents})
    analysis.values["well_loss"] /= 2 * np.pi
    analysis.standard_errors["well_loss"] /= 2 * np.pi
