"""A mesh of triangles: its sizes, its boundary, its parts, and where points fall in it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

_FLAT = 1e-8  # a triangle's height over its longest side
_ON_A_SIDE = 1e-7  # in area coordinates
_MOST_CANDIDATES = 4_000_000
_PAIRS_AT_ONCE = 20_000_000


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def repeated(values: np.ndarray) -> np.ndarray:
    """True where a value has come before."""
    again = np.ones(len(values), bool)
    again[np.unique(values, return_index=True)[1]] = False
    return again


def nodes_at(xy: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The indices of the nodes at these places, which Shapely hands back unchanged."""
    keys = xy[:, 0] + 1j * xy[:, 1]
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], places[:, 0] + 1j * places[:, 1])]


class Hits(NamedTuple):
    """Pairs of a point and a triangle that holds it, with the weights of that triangle's corners."""

    point: np.ndarray
    triangle: np.ndarray
    weights: np.ndarray

    def one_each(self) -> "Hits":
        first = np.unique(self.point, return_index=True)[1]
        return Hits(self.point[first], self.triangle[first], self.weights[first])


@dataclass(frozen=True, eq=False)
class Mesh:
    """`xy` has a row a node, and `triangles` three node indices a row, in either sense."""

    xy: np.ndarray
    triangles: np.ndarray

    @cached_property
    def corners(self) -> np.ndarray:
        return self.xy[self.triangles]

    @cached_property
    def _signed_areas(self) -> np.ndarray:
        return _cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0]) / 2

    @property
    def areas(self) -> np.ndarray:
        return np.abs(self._signed_areas)

    @property
    def degenerate(self) -> np.ndarray:
        squared_sides = ((self.corners - np.roll(self.corners, 1, axis=1)) ** 2).sum(axis=2)
        return 2 * self.areas <= _FLAT * squared_sides.max(axis=1)

    @cached_property
    def sides(self) -> np.ndarray:
        """Three rows a triangle, each a start and an end, going anticlockwise."""
        turned = np.where(self._signed_areas[:, None] > 0, self.triangles, self.triangles[:, ::-1])
        return np.column_stack([turned.ravel(), np.roll(turned, -1, axis=1).ravel()])

    def _keys(self, sides: np.ndarray) -> np.ndarray:
        return sides[:, 0].astype(np.int64) * len(self.xy) + sides[:, 1]

    @cached_property
    def boundary(self) -> np.ndarray:
        return self.sides[~np.isin(self._keys(self.sides), self._keys(self.sides[:, ::-1]))]

    def has_sides(self, sides: np.ndarray) -> np.ndarray:
        return np.isin(self._keys(np.sort(sides)), self._keys(np.sort(self.sides)))

    def on_boundary(self, sides: np.ndarray) -> np.ndarray:
        return np.isin(self._keys(np.sort(sides)), self._keys(np.sort(self.boundary)))

    @property
    def folded(self) -> np.ndarray:
        """Triangles on the same side of an edge as an earlier one; true neighbours run along it in opposite senses."""
        return repeated(self._keys(self.sides)).reshape(-1, 3).sum(axis=1) > 0

    @property
    def unconnected(self) -> np.ndarray:
        return np.bincount(self.triangles.ravel(), minlength=len(self.xy)) == 0

    @property
    def pinched(self) -> np.ndarray:
        """Nodes where the boundary touches itself."""
        return np.bincount(self.boundary.ravel(), minlength=len(self.xy)) > 2

    @property
    def parts(self) -> np.ndarray:
        """For each node, the number of the connected part that it is in."""
        links = coo_array((np.ones(len(self.sides)), tuple(self.sides.T)), shape=(len(self.xy),) * 2)
        return connected_components(links, directed=False)[1]

    @property
    def holes(self) -> list[np.ndarray]:
        """The nodes around each area that the triangles enclose but do not cover."""
        faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(self.xy[self.boundary])))
        rims = shapely.get_exterior_ring(shapely.orient_polygons(faces))
        places, face = shapely.get_coordinates(rims, return_index=True)
        rings = np.split(nodes_at(self.xy, places), np.flatnonzero(np.diff(face)) + 1) if len(faces) else []
        # The boundary keeps the mesh on its left, so it runs clockwise around a hole.
        anticlockwise = set(map(tuple, self.boundary.tolist()))
        return [ring[:-1] for ring in rings if tuple(ring[:2].tolist()) not in anticlockwise]

    def crossing(self) -> tuple[int, int] | None:
        """Two triangles whose sides on the boundary cross each other, if there are any."""
        lines = shapely.linestrings(self.xy[self.boundary])
        if shapely.multilinestrings(lines).is_simple:
            return None
        owners = np.flatnonzero(self.on_boundary(self.sides)) // 3
        tree = shapely.STRtree(lines)
        for start in range(0, len(lines), 100):
            one, other = tree.query(lines[start : start + 100], "crosses")
            if one.size:
                return int(owners[start + one[0]]), int(owners[other[0]])
        return None

    def integral(self, nodal: np.ndarray) -> float:
        return float(self.areas @ nodal[self.triangles].mean(axis=1))

    def locate(self, points: np.ndarray) -> Hits | None:
        """None if the triangles are so long and crowded that the search would be slow."""
        tree = shapely.STRtree(shapely.points(points))
        low, high = self.corners.min(axis=1), self.corners.max(axis=1)
        margin = 2 * _ON_A_SIDE * (high - low).max(axis=1, keepdims=True)
        boxes = shapely.box(*(low - margin).T, *(high + margin).T)
        pairs, count = [np.empty((2, 0), int)], 0
        size = max(_PAIRS_AT_ONCE // max(len(points), 1), 1)
        for start in range(0, len(boxes), size):
            pairs.append(tree.query(boxes[start : start + size]) + np.array([[start], [0]]))
            count += pairs[-1].shape[1]
            if count > _MOST_CANDIDATES:
                return None
        triangle, found = np.hstack(pairs)
        arms = self.corners[triangle] - points[found, None]
        weights = _cross(arms[:, [1, 2, 0]], arms[:, [2, 0, 1]]) / (2 * self._signed_areas[triangle, None])
        inside = (weights >= -_ON_A_SIDE).all(axis=1) & (np.abs(weights.sum(axis=1) - 1) < 1e-3)
        return Hits(found[inside], triangle[inside], weights[inside] / weights[inside].sum(axis=1, keepdims=True))

    def interpolate(self, nodal: np.ndarray, hits: Hits) -> np.ndarray:
        return (nodal[self.triangles[hits.triangle]] * hits.weights).sum(axis=1)
