"""Sample variograms (San Román, eq. 2.41), and the weighted fit of a model to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pinder.kriging.numerics.models import BOUNDED, Variogram

MOST_POINTS = 10_000
_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class SampleVariogram:
    """The lags that have pairs. `azimuth` is None for all directions together."""

    distance: np.ndarray
    pairs: np.ndarray
    gamma: np.ndarray
    azimuth: float | None = None

    @property
    def root_weights(self) -> np.ndarray:
        """The square root of each lag's weight in a fit, which is its pairs over its distance squared, as in gstat."""
        return np.sqrt(self.pairs) / self.distance


class Fit(NamedTuple):
    """`reach_at_limit` says that a range or exponent ran to the end of its search."""

    model: Variogram
    reach_at_limit: bool


def default_cutoff(xy: np.ndarray) -> float:
    """A third of the bounding box's diagonal."""
    return float(np.hypot(*np.ptp(xy, axis=0))) / 3


def without_drift(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The residuals from a least-squares fit to a constant and the columns of `terms`."""
    design = np.column_stack([np.ones(len(terms)), terms - terms.mean(axis=0)])
    coefficients = np.linalg.lstsq(design, values)[0]
    return values - design @ coefficients


def sample_variograms(
    xy: np.ndarray, values: np.ndarray, lag: float, lags: int, azimuths: Sequence[float] = (), tolerance: float = 0.0
) -> list[SampleVariogram]:
    """In all directions, then along each azimuth. A lag holds the distances above its start and up to its end.

    Past MOST_POINTS, a fixed random sample of the points stands for them.
    """
    if len(xy) > MOST_POINTS:
        chosen = np.random.default_rng(0).choice(len(xy), MOST_POINTS, replace=False)
        xy = xy[chosen]
        values = values[chosen]
    totals = np.zeros((1 + len(azimuths), 3, lags))  # for each direction, as `_lag_totals` gives them
    rows_at_once = max(_PAIRS_AT_ONCE // len(xy), 1)
    for start in range(0, len(xy), rows_at_once):
        east = xy[start:, 0] - xy[start : start + rows_at_once, 0, np.newaxis]
        north = xy[start:, 1] - xy[start : start + rows_at_once, 1, np.newaxis]
        distance = np.sqrt(east**2 + north**2)
        is_within_cutoff = distance <= lag * lags * (1 + 1e-12)
        first, second = np.nonzero(np.triu(is_within_cutoff, 1))  # each pair once
        distance = distance[first, second]
        gamma = (values[start + first] - values[start + second]) ** 2 / 2
        lag_number = np.ceil(distance / lag - 1e-12).astype(int)
        lag_index = np.clip(lag_number - 1, 0, lags - 1)
        totals[0] += _lag_totals(lag_index, distance, gamma, lags)
        if not azimuths:
            continue
        bearing = np.degrees(np.arctan2(east[first, second], north[first, second]))
        for direction, azimuth in enumerate(azimuths, 1):
            degrees_off = np.abs((bearing - azimuth + 90) % 180 - 90)
            along = degrees_off <= tolerance + 1e-9
            totals[direction] += _lag_totals(lag_index[along], distance[along], gamma[along], lags)
    directions = (None, *azimuths)
    return [_from_totals(total, azimuth) for total, azimuth in zip(totals, directions, strict=True)]


def _lag_totals(lag_index: np.ndarray, distance: np.ndarray, gamma: np.ndarray, lags: int) -> list[np.ndarray]:
    """Each lag's number of pairs, and the sums of their distances and of their semivariances."""
    return [
        np.bincount(lag_index, minlength=lags),
        np.bincount(lag_index, distance, minlength=lags),
        np.bincount(lag_index, gamma, minlength=lags),
    ]


def _from_totals(totals: np.ndarray, azimuth: float | None) -> SampleVariogram:
    has_pairs = totals[0] > 0
    pairs, distance, gamma = totals[:, has_pairs]
    return SampleVariogram(distance / pairs, pairs.astype(int), gamma / pairs, azimuth)


def fit_variogram(sample: SampleVariogram, template: Variogram, fixed: Mapping[str, float]) -> Fit:
    """By weighted least squares. `fixed` may hold `nugget`, `sill`, `weight` and `reach`."""
    from scipy.optimize import minimize_scalar

    def model_at(reach: float) -> Variogram:
        unit_model = replace(template, nugget=0, weight=1, reach=reach)
        return _with_amplitudes(sample, unit_model, fixed)

    def squared_misfit(reach: float) -> float:
        model = model_at(reach)
        misfit = sample.root_weights * (model(sample.distance) - sample.gamma)
        return float(np.sum(misfit**2))

    if "reach" in fixed:
        return Fit(model_at(fixed["reach"]), reach_at_limit=False)
    trial_count = 120 if template.shape in BOUNDED else 39
    trials = trial_reaches(sample, template.shape, trial_count)
    best = int(np.argmin([squared_misfit(reach) for reach in trials]))
    last = trial_count - 1
    low = trials[max(best - 1, 0)]
    high = trials[min(best + 1, last)]
    refined = minimize_scalar(squared_misfit, bounds=(low, high), options={"xatol": 1e-9 * low})
    return Fit(model_at(float(refined.x)), reach_at_limit=best in (0, last))


def trial_reaches(sample: SampleVariogram, shape: str, count: int) -> np.ndarray:
    """The ranges, or exponents, among which a fit searches."""
    if shape in BOUNDED:
        return np.geomspace(sample.distance.min(), 10 * sample.distance.max(), count)
    return np.linspace(0.05, 1.95, count)


def non_negative_fit(design: np.ndarray, observed: np.ndarray) -> list[float]:
    """The least-squares coefficients of the columns of `design`, with none below zero."""
    from scipy.optimize import nnls

    norms = np.linalg.norm(design, axis=0)
    scaled_coefficients, _ = nnls(design / norms, observed)
    return (scaled_coefficients / norms).tolist()


def _with_amplitudes(sample: SampleVariogram, unit_model: Variogram, fixed: Mapping[str, float]) -> Variogram:
    """At a given reach the model is linear in its nugget and weight, neither of which may be negative."""
    root_weights = sample.root_weights
    shape = unit_model.structured(sample.distance)

    def best_multiple(curve: np.ndarray, unexplained: np.ndarray) -> float:
        squared_size = float(np.sum((root_weights * curve) ** 2))
        if not squared_size:
            return 0.0
        overlap = float(np.sum(root_weights**2 * curve * unexplained))
        return max(overlap / squared_size, 0.0)

    nugget = fixed.get("nugget")
    weight = fixed.get("weight")
    if "sill" in fixed:
        sill = fixed["sill"]
        if nugget is None:
            nugget = min(best_multiple(1 - shape, sample.gamma - sill * shape), sill)
        weight = sill - nugget
    elif nugget is not None:
        if weight is None:
            weight = best_multiple(shape, sample.gamma - nugget)
    elif weight is not None:
        nugget = best_multiple(np.ones(shape.shape), sample.gamma - weight * shape)
    else:
        design = np.column_stack([root_weights, root_weights * shape])
        nugget, weight = non_negative_fit(design, root_weights * sample.gamma)
    return replace(unit_model, nugget=nugget, weight=weight)
