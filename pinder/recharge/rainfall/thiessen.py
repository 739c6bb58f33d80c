"""Thiessen polygons inside an outline. A polygon is its corners, one a row, without the first repeated."""

import numpy as np


def area_of(polygon: np.ndarray) -> float:
    if len(polygon) < 3:
        return 0.0
    x, y = (polygon - polygon[0]).T  # map coordinates are large, and would cost digits
    return float(abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2)


def thiessen_polygon(station: np.ndarray, stations: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """The part of the outline nearest to one of the stations. Separate pieces stay joined by edges of no area."""
    polygon, others = outline - station, stations - station
    distances = np.hypot(*others.T)
    for other in np.argsort(distances)[1:]:
        if not len(polygon) or distances[other] > 2 * np.hypot(*polygon.T).max():
            break  # no farther station can claim any of it
        polygon = _clipped(polygon, polygon @ others[other] - distances[other] ** 2 / 2)
    return polygon + station


def _clipped(polygon: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """The part where `excess`, which is linear in position, is not positive (Sutherland and Hodgman)."""
    is_kept = excess <= 0
    is_cut = is_kept != np.roll(is_kept, -1)
    fraction = np.divide(excess, excess - np.roll(excess, -1), out=np.zeros(len(excess)), where=is_cut)
    cuts = polygon + fraction[:, None] * (np.roll(polygon, -1, axis=0) - polygon)
    return np.stack([polygon, cuts], axis=1)[np.column_stack([is_kept, is_cut])]


def first_crossing(polygon: np.ndarray) -> tuple[int, int] | None:
    """The corners that begin two edges which cross or touch, and are not neighbours."""
    starts, ends = polygon, np.roll(polygon, -1, axis=0)
    (west, south), (east, north) = np.minimum(starts, ends).T, np.maximum(starts, ends).T
    for edge in range(len(polygon) - 2):
        later = slice(edge + 2, len(polygon) - (edge == 0))
        is_near = (west[later] <= east[edge]) & (east[later] >= west[edge])
        is_near &= (south[later] <= north[edge]) & (north[later] >= south[edge])
        if (near := edge + 2 + np.flatnonzero(is_near)).size:
            one, others = (starts[edge], ends[edge]), (starts[near], ends[near])
            if (met := near[_straddles(*one, *others) & _straddles(*others, *one)]).size:
                return edge, int(met[0])
    return None


def _straddles(start: np.ndarray, end: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Whether the line through `start` and `end` parts two points, or holds one."""
    along = end - start
    sides = [np.sign(along[..., 0] * to[..., 1] - along[..., 1] * to[..., 0]) for to in (first - start, second - start)]
    return sides[0] * sides[1] <= 0
