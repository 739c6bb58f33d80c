"""An outline with holes, as rings of node indices: its faults, the nodes on its sides, and nodes to fill it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

_ON_LINE = 1e-6  # of a side's length
_ROUNDED = 1e-3  # the same, for a node whose coordinates were rounded
_BESIDE_NEIGHBOUR = 0.1  # of the distance to the nearest node, so that a fine mesh keeps its first row
_CLEARANCE = 0.7  # of the spacing, between an interior node that is added and any on the outline or given
_ROW_HEIGHT = 3**0.5 / 2


@dataclass(frozen=True, eq=False)
class Outline:
    """The first of `rings` is the outer boundary, and the others are holes."""

    xy: np.ndarray
    rings: list[np.ndarray]

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """Prepared for many tests of points."""
        polygon = shapely.Polygon(self.xy[self.rings[0]], [self.xy[ring] for ring in self.rings[1:]])
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def sides(self) -> np.ndarray:
        """A start and an end a row, ring after ring."""
        return np.vstack([np.column_stack([ring, np.roll(ring, -1)]) for ring in self.rings])

    @property
    def lengths(self) -> np.ndarray:
        """Of the sides."""
        return np.hypot(*(self.xy[self.sides[:, 1]] - self.xy[self.sides[:, 0]]).T)

    def meeting_sides(self) -> tuple[int, int] | None:
        """Two sides that cross, touch or run along each other, other than neighbours at their corner."""
        if self.polygon.is_valid and self.polygon.boundary.is_simple:
            return None
        lines = shapely.linestrings(self.xy[self.sides])
        tree = shapely.STRtree(lines)
        for start in range(0, len(lines), 100):
            one, other = tree.query(lines[start : start + 100], "intersects")
            one += start
            are_neighbours = (self.sides[one] == self.sides[other, ::-1]).any(axis=1)
            meet = (one < other) & ~(are_neighbours & shapely.touches(lines[one], lines[other]))
            if meet.any():
                return int(one[meet][0]), int(other[meet][0])
        return None

    def misplaced_holes(self) -> list[int]:
        """The rings that are outside the first or inside another, given that no sides meet."""
        if self.polygon.is_valid:
            return []
        areas = np.array([shapely.Polygon(self.xy[ring]) for ring in self.rings])
        nested = shapely.STRtree(areas[1:]).query(areas[1:], "contains_properly")[1] + 1
        return np.union1d(nested, np.flatnonzero(~shapely.contains(areas[0], areas))).tolist()

    def through_side_nodes(self) -> tuple[Self, np.ndarray]:
        """The outline through the nodes on its sides, and those of them that are a little off the straight line."""
        others = np.setdiff1d(np.arange(len(self.xy)), self.sides)
        lines = shapely.linestrings(self.xy[self.sides])
        points = shapely.points(self.xy[others])
        side, near = shapely.STRtree(points).query(lines, "dwithin", _ROUNDED * self.lengths)
        offset = shapely.distance(lines[side], points[near])
        along = shapely.line_locate_point(lines[side], points[near], normalized=True)
        node = others[near]
        is_exact = offset <= _ON_LINE * self.lengths[side]
        is_rounded = offset <= _BESIDE_NEIGHBOUR * KDTree(self.xy).query(self.xy[node], 2)[0][:, 1]
        taken = np.flatnonzero((is_exact | is_rounded) & (along > 0) & (along < 1))
        taken = taken[np.argsort(offset[taken], kind="stable")]
        taken = taken[np.unique(node[taken], return_index=True)[1]]  # each on its nearest side
        taken = taken[np.lexsort([along[taken], side[taken]])]
        return self._with(self.xy, side[taken], node[taken]), node[taken][~is_exact[taken]]

    def nodes_needed(self, spacing: float) -> float:
        """About how many nodes a spacing adds. A slender outline counts for a fortieth of the box around it."""
        area = max(self.polygon.area, self.polygon.envelope.area / 40)
        return area / spacing / spacing / _ROW_HEIGHT + (np.ceil(self.lengths / spacing) - 1).sum()

    def divided(self, spacing: float) -> tuple[Self, np.ndarray, np.ndarray]:
        """With nodes added so that no side is longer; and for each, the ends of its side and how far along it is."""
        pieces = np.maximum(np.ceil(self.lengths / spacing - 1e-9), 1).astype(int)
        side = np.repeat(np.arange(len(pieces)), pieces - 1)
        along = (np.arange(len(side)) - np.searchsorted(side, side) + 1) / pieces[side]
        start, end = self.xy[self.sides[side].T]
        xy = np.vstack([self.xy, start + along[:, np.newaxis] * (end - start)])
        return self._with(xy, side, np.arange(len(self.xy), len(xy))), self.sides[side], along

    def lattice(self, spacing: float) -> np.ndarray:
        """Places inside, at the corners of equilateral triangles, and clear of the nodes that there are."""
        west, south, east, north = self.polygon.bounds
        x, y = np.meshgrid(np.arange(west, east, spacing), np.arange(south, north, spacing * _ROW_HEIGHT))
        x[1::2] += spacing / 2
        inside = shapely.contains_xy(self.polygon, x, y)
        places = np.column_stack([x[inside], y[inside]])
        return places[np.isinf(KDTree(self.xy).query(places, distance_upper_bound=_CLEARANCE * spacing)[0])]

    def _with(self, xy: np.ndarray, sides: np.ndarray, nodes: np.ndarray) -> Self:
        """With each of `nodes` put into its side, in the order given."""
        ends = np.cumsum([len(ring) for ring in self.rings])[:-1]
        joined = np.insert(self.sides[:, 0], sides + 1, nodes)
        return type(self)(xy, np.split(joined, ends + np.searchsorted(sides, ends)))
