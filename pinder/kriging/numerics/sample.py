"""Sample variograms (San Román, eq. 2.41), and the weighted fit of a model to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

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


def default_cutoff(xy: np.ndarray) -> float:
    """A third of the bounding box's diagonal."""
    return float(np.hypot(*np.ptp(xy, axis=0))) / 3


def without_drift(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The residuals from a least-squares fit to a constant and the columns of `terms`."""
    design = np.column_stack([np.ones(len(terms)), terms - terms.mean(axis=0)])
    return values - design @ np.linalg.lstsq(design, values)[0]


def sample_variograms(
    xy: np.ndarray, values: np.ndarray, lag: float, lags: int, azimuths: Sequence[float] = (), tolerance: float = 22.5
) -> list[SampleVariogram]:
    """In all directions, then along each azimuth. A lag holds the distances above its start and up to its end.

    Past MOST_POINTS, a fixed random sample of the points stands for them.
    """
    if len(xy) > MOST_POINTS:
        chosen = np.random.default_rng(0).choice(len(xy), MOST_POINTS, replace=False)
        xy, values = xy[chosen], values[chosen]
    sums = np.zeros((1 + len(azimuths), 3, lags))
    rows = max(_PAIRS_AT_ONCE // len(xy), 1)
    for start in range(0, len(xy), rows):
        east, north = (xy[start:, axis] - xy[start : start + rows, axis, np.newaxis] for axis in (0, 1))
        distance = np.sqrt(east**2 + north**2)
        first, second = pairs = np.nonzero(np.triu(distance <= lag * lags * (1 + 1e-12), 1))
        distance, halves = distance[pairs], (values[start + first] - values[start + second]) ** 2 / 2
        bins = np.clip(np.ceil(distance / lag - 1e-12).astype(int) - 1, 0, lags - 1)
        bearing = np.degrees(np.arctan2(east[pairs], north[pairs])) if azimuths else distance
        directions = [np.abs((bearing - azimuth + 90) % 180 - 90) <= tolerance + 1e-9 for azimuth in azimuths]
        for total, kept in zip(sums, (np.ones(len(bins), bool), *directions), strict=True):
            total += [np.bincount(bins[kept], weights, lags) for weights in (None, distance[kept], halves[kept])]
    return [
        SampleVariogram(
            spans[count > 0] / count[count > 0],
            count[count > 0].astype(int),
            squares[count > 0] / count[count > 0],
            azimuth,
        )
        for (count, spans, squares), azimuth in zip(sums, (None, *azimuths), strict=True)
    ]


def fit_variogram(sample: SampleVariogram, template: Variogram, fixed: Mapping[str, float]) -> tuple[Variogram, bool]:
    """Least squares with each lag weighted by its pairs over its distance squared, as in gstat.

    `fixed` may hold `nugget`, `sill`, `weight` and `reach`. Also says whether the reach ran to the end of its search.
    """
    from scipy.optimize import minimize_scalar

    def at(reach: float) -> tuple[float, Variogram]:
        return _fit_amplitudes(sample, replace(template, nugget=0, weight=1, reach=reach), fixed)

    if "reach" in fixed:
        return at(fixed["reach"])[1], False
    trials = trial_reaches(sample, template.shape, 120 if template.shape in BOUNDED else 39)
    best = int(np.argmin([at(reach)[0] for reach in trials]))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    refined = minimize_scalar(lambda reach: at(reach)[0], bounds=bounds, options={"xatol": 1e-9 * bounds[0]})
    return at(float(refined.x))[1], best in (0, len(trials) - 1)


def trial_reaches(sample: SampleVariogram, shape: str, count: int) -> np.ndarray:
    """The ranges, or exponents, among which a fit searches."""
    if shape in BOUNDED:
        return np.geomspace(sample.distance.min(), 10 * sample.distance.max(), count)
    return np.linspace(0.05, 1.95, count)


def _fit_amplitudes(sample: SampleVariogram, unit: Variogram, fixed: Mapping[str, float]) -> tuple[float, Variogram]:
    """At a given reach the model is linear in its nugget and weight, neither of which may be negative."""
    from scipy.optimize import nnls

    root, shape = np.sqrt(sample.pairs) / sample.distance, unit.structured(sample.distance)

    def best(basis: np.ndarray, rest: np.ndarray) -> float:
        power = float(np.sum((root * basis) ** 2))
        return max(float(np.sum(root**2 * basis * rest)) / power, 0.0) if power else 0.0

    nugget, weight = fixed.get("nugget"), fixed.get("weight")
    if "sill" in fixed:
        sill = fixed["sill"]
        nugget = min(best(1 - shape, sample.gamma - sill * shape), sill) if nugget is None else nugget
        weight = sill - nugget
    elif nugget is not None:
        weight = best(shape, sample.gamma - nugget) if weight is None else weight
    elif weight is not None:
        nugget = best(np.ones(shape.shape), sample.gamma - weight * shape)
    else:
        design = np.column_stack([root, root * shape])
        norms = np.linalg.norm(design, axis=0)
        nugget, weight = (nnls(design / norms, root * sample.gamma)[0] / norms).tolist()
    model = replace(unit, nugget=nugget, weight=weight)
    return float(np.sum((root * (model(sample.distance) - sample.gamma)) ** 2)), model
