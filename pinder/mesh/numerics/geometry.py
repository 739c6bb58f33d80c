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
LINES_AT_ONCE = 100  # in a search for a crossing, which can stop at the first


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def repeated(values: np.ndarray) -> np.ndarray:
    """True where a value has come before."""
    _, first = np.unique(values, return_index=True)
    is_repeat = np.ones(len(values), bool)
    is_repeat[first] = False
    return is_repeat


def place_keys(xy: np.ndarray) -> np.ndarray:
    """Each place as one complex number, which can be sorted and searched."""
    return xy[:, 0] + 1j * xy[:, 1]


def nodes_at(xy: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The indices of the nodes at these places, which Shapely hands back unchanged."""
    keys = place_keys(xy)
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], place_keys(places))]


def enclosed_faces(segments: np.ndarray) -> np.ndarray:
    """The Shapely polygons that these segments, shaped (segments, 2, 2), enclose."""
    lines = shapely.linestrings(segments)
    return shapely.get_parts(shapely.polygonize(lines))


class Hits(NamedTuple):
    """Pairs of a point and a triangle that holds it, with the weights of that triangle's corners."""

    point: np.ndarray
    triangle: np.ndarray
    weights: np.ndarray

    def one_each(self) -> "Hits":
        """Only the first triangle of each point, since one on a side lies in two."""
        _, first = np.unique(self.point, return_index=True)
        return Hits(self.point[first], self.triangle[first], self.weights[first])


@dataclass(frozen=True, eq=False)
class Mesh:
    """`xy` has a row a node, and `triangles` three node indices a row, in either sense."""

    xy: np.ndarray
    triangles: np.ndarray

    @cached_property
    def corners(self) -> np.ndarray:
        """Shaped (triangles, 3, 2)."""
        return self.xy[self.triangles]

    @cached_property
    def _signed_areas(self) -> np.ndarray:
        first_side = self.corners[:, 1] - self.corners[:, 0]
        last_side = self.corners[:, 2] - self.corners[:, 0]
        return _cross(first_side, last_side) / 2

    @property
    def areas(self) -> np.ndarray:
        """Of the triangles."""
        return np.abs(self._signed_areas)

    @property
    def degenerate(self) -> np.ndarray:
        """Triangles whose corners are in line, or nearly."""
        squared_sides = ((self.corners - np.roll(self.corners, 1, axis=1)) ** 2).sum(axis=2)
        return 2 * self.areas <= _FLAT * squared_sides.max(axis=1)

    @cached_property
    def sides(self) -> np.ndarray:
        """Three rows a triangle, each a start and an end, going anticlockwise."""
        is_anticlockwise = self._signed_areas[:, np.newaxis] > 0
        starts = np.where(is_anticlockwise, self.triangles, self.triangles[:, ::-1])
        ends = np.roll(starts, -1, axis=1)
        return np.column_stack([starts.ravel(), ends.ravel()])

    def _side_keys(self, sides: np.ndarray) -> np.ndarray:
        """One number for each start and end."""
        return sides[:, 0].astype(np.int64) * len(self.xy) + sides[:, 1]

    @cached_property
    def boundary(self) -> np.ndarray:
        """The sides that belong to one triangle only, with the mesh on their left."""
        reversed_sides = self.sides[:, ::-1]
        is_shared = np.isin(self._side_keys(self.sides), self._side_keys(reversed_sides))
        return self.sides[~is_shared]

    def has_sides(self, sides: np.ndarray) -> np.ndarray:
        """Which pairs of nodes, in either order, are a side of some triangle."""
        return np.isin(self._side_keys(np.sort(sides)), self._side_keys(np.sort(self.sides)))

    def on_boundary(self, sides: np.ndarray) -> np.ndarray:
        """Which pairs of nodes, in either order, are a side of the boundary."""
        return np.isin(self._side_keys(np.sort(sides)), self._side_keys(np.sort(self.boundary)))

    @property
    def folded(self) -> np.ndarray:
        """Triangles on the same side of an edge as an earlier one; true neighbours run along it in opposite senses."""
        is_repeated_side = repeated(self._side_keys(self.sides))
        return np.asarray(is_repeated_side.reshape(-1, 3).any(axis=1))

    @property
    def unconnected(self) -> np.ndarray:
        """Nodes that are in no triangle."""
        return np.bincount(self.triangles.ravel(), minlength=len(self.xy)) == 0

    @property
    def pinched(self) -> np.ndarray:
        """Nodes where the boundary touches itself."""
        return np.bincount(self.boundary.ravel(), minlength=len(self.xy)) > 2

    @property
    def parts(self) -> np.ndarray:
        """For each node, the number of the connected part that it is in."""
        starts, ends = self.sides.T
        node_count = len(self.xy)
        links = coo_array((np.ones(len(starts)), (starts, ends)), shape=(node_count, node_count))
        _, part_of_node = connected_components(links, directed=False)
        return part_of_node

    @property
    def holes(self) -> list[np.ndarray]:
        """The nodes around each area that the triangles enclose but do not cover."""
        faces = enclosed_faces(self.xy[self.boundary])
        if not len(faces):
            return []
        rims = shapely.get_exterior_ring(shapely.orient_polygons(faces))
        places, face = shapely.get_coordinates(rims, return_index=True)
        ring_starts = np.flatnonzero(np.diff(face)) + 1
        rings = np.split(nodes_at(self.xy, places), ring_starts)
        # The boundary keeps the mesh on its left, so it runs clockwise around a hole.
        boundary = {(start, end) for start, end in self.boundary.tolist()}
        return [ring[:-1] for ring in rings if (ring[0], ring[1]) not in boundary]

    def crossing(self) -> tuple[int, int] | None:
        """Two triangles whose sides on the boundary cross each other, if there are any."""
        lines = shapely.linestrings(self.xy[self.boundary])
        if shapely.multilinestrings(lines).is_simple:
            return None
        owners = np.flatnonzero(self.on_boundary(self.sides)) // 3
        tree = shapely.STRtree(lines)
        for start in range(0, len(lines), LINES_AT_ONCE):
            one, other = tree.query(lines[start : start + LINES_AT_ONCE], "crosses")
            if one.size:
                return int(owners[start + one[0]]), int(owners[other[0]])
        return None

    def integral(self, nodal: np.ndarray) -> float:
        """Over the mesh, of values that vary linearly between the nodes."""
        return float(self.areas @ nodal[self.triangles].mean(axis=1))

    def locate(self, points: np.ndarray) -> Hits | None:
        """None if the triangles are so long and crowded that the search would be slow."""
        candidates = self._candidates(points)
        if candidates is None:
            return None
        triangle, point = candidates
        # A corner's weight is the share of the area that lies between the point and the other two corners.
        arms = self.corners[triangle] - points[point, np.newaxis]
        doubled_areas = 2 * self._signed_areas[triangle, np.newaxis]
        weights = _cross(arms[:, [1, 2, 0]], arms[:, [2, 0, 1]]) / doubled_areas
        add_up = np.abs(weights.sum(axis=1) - 1) < 1e-3
        inside = (weights >= -_ON_A_SIDE).all(axis=1) & add_up
        weights = weights[inside]
        return Hits(point[inside], triangle[inside], weights / weights.sum(axis=1, keepdims=True))

    def _candidates(self, points: np.ndarray) -> np.ndarray | None:
        """A row of triangles and a row of the points in their bounding boxes; None if there are too many."""
        tree = shapely.STRtree(shapely.points(points))
        low = self.corners.min(axis=1)
        high = self.corners.max(axis=1)
        margin = 2 * _ON_A_SIDE * (high - low).max(axis=1, keepdims=True)
        west, south = (low - margin).T
        east, north = (high + margin).T
        boxes = shapely.box(west, south, east, north)
        boxes_at_once = max(_PAIRS_AT_ONCE // max(len(points), 1), 1)
        pairs = [np.empty((2, 0), int)]
        count = 0
        for start in range(0, len(boxes), boxes_at_once):
            box, point = tree.query(boxes[start : start + boxes_at_once])
            count += len(point)
            if count > _MOST_CANDIDATES:
                return None
            pairs.append(np.array([start + box, point]))
        return np.hstack(pairs)

    def interpolate(self, nodal: np.ndarray, hits: Hits) -> np.ndarray:
        """The values at the points located."""
        return (nodal[self.triangles[hits.triangle]] * hits.weights).sum(axis=1)
