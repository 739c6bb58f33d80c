"""Measures of whether data, a model and estimates make sense."""

import numpy as np

from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.sample import SampleVariogram
from pinder.kriging.numerics.search import search_tree

_OVERSHOOT = 0.5  # of the data's span
_LEAST_RISE = 0.25  # of the model's value at the last lag
_LEAST_RISE_WITH_FEW_PAIRS = 0.1
_FEW_PAIRS = 500
_NEIGHBOURS = 3
_ALIKE = 0.9  # the semivariance of neighbours over the variance, which is 1 for pure noise
_SURVEY = 9  # places along each side of the nodes' bounding box


def stray_places(xy: np.ndarray) -> np.ndarray:
    """Marks the few points that are several times farther from the middle than all the rest."""
    east, north = (xy - np.median(xy, axis=0)).T
    return _beyond_a_gap(np.hypot(east, north), factor=4 + 24 / len(xy))


def stray_values(values: np.ndarray) -> np.ndarray:
    """The same for values. Positive ones must stand apart as logarithms too, since they are often skewed."""
    stray = _beyond_a_gap(np.abs(values - np.median(values)), factor=6 + 48 / len(values))
    if stray.any() and values.min() > 0:
        logs = np.log(values)
        stray &= _beyond_a_gap(np.abs(logs - np.median(logs)), factor=3)
    return stray


def _beyond_a_gap(distances: np.ndarray, factor: float) -> np.ndarray:
    """Marks the largest distances, up to a sixth of them, if they are over `factor` times the next."""
    if len(distances) < 4:
        return np.zeros(len(distances), bool)
    most_strays = max(len(distances) // 6, 1)
    descending = np.sort(distances)[::-1]
    farthest = descending[:most_strays]
    next_nearer = descending[1 : most_strays + 1]
    is_past_gap = (farthest > factor * next_nearer) & (next_nearer > 0)
    return distances >= farthest[is_past_gap].min(initial=np.inf)


def far_outside(estimates: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Marks estimates beyond the data by more than half their span."""
    margin = _OVERSHOOT * np.ptp(values) + 1e-6 * np.abs(values).max()
    return (estimates < values.min() - margin) | (estimates > values.max() + margin)


def remote_distances(data_xy: np.ndarray, node_xy: np.ndarray) -> np.ndarray:
    """Distances to the nearest datum, of those nodes where it is over half the diagonal of the data's extent.

    Few data cover their area poorly, so for them the limit grows to the whole diagonal.
    """
    diagonal = float(np.hypot(*np.ptp(data_xy, axis=0)))
    limit = diagonal * min(0.5 + 4 / len(data_xy), 1)
    if not limit:
        return np.empty(0)
    tree = search_tree(data_xy)
    # A coarse survey of the nodes' box usually spares asking about every node.
    across, up = (np.linspace(axis.min(), axis.max(), _SURVEY) for axis in node_xy.T)
    surveyed, _ = tree.query(np.stack(np.meshgrid(across, up), axis=-1))
    half_cell = np.hypot(across[1] - across[0], up[1] - up[0]) / 2
    if surveyed.max() + half_cell <= limit:
        return np.empty(0)
    distances, _ = tree.query(node_xy)
    return distances[distances > limit]


def neighbours_are_alike(xy: np.ndarray, values: np.ndarray) -> bool:
    """Whether data resemble their nearest few more than they do the rest."""
    from scipy.spatial import KDTree

    _, nearest = KDTree(xy).query(xy, min(_NEIGHBOURS + 1, len(xy)))
    neighbours = nearest[:, 1:]  # the nearest is the datum itself
    differences = values[neighbours] - values[:, np.newaxis]
    semivariance = np.mean(differences**2) / 2
    return bool(semivariance < _ALIKE * values.var(ddof=1))


def is_all_nugget(model: Variogram, sample: SampleVariogram) -> bool:
    """Whether the model hardly rises over the lags, leaving aside first lags that have too few pairs to tell."""
    distances = np.sort(sample.distance)
    pairs_so_far = np.cumsum(sample.pairs[np.argsort(sample.distance)])
    all_pairs = pairs_so_far[-1]
    enough_pairs = min(10, all_pairs / 20)
    first = int(np.searchsorted(pairs_so_far, enough_pairs))
    near, far = model(distances[[first, -1]])
    least_rise = _LEAST_RISE if all_pairs > _FEW_PAIRS else _LEAST_RISE_WITH_FEW_PAIRS
    return len(distances) > 1 and bool(far - near < least_rise * far)
