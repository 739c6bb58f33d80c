"""An outline with holes, as rings of node indices: its faults, the nodes on its sides, and nodes to fill it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from pinder.mesh.numerics.geometry import LINES_AT_ONCE, repeated

_ON_LINE = 1e-6  # of a side's length
_ROUNDED = 1e-3  # the same, for a node whose coordinates were rounded
_BESIDE_NEIGHBOUR = 0.1  # of the distance to the nearest node, so that a fine mesh keeps its first row
_CLEARANCE = 0.7  # of the spacing, between an interior node that is added and any on the outline or given
_ROW_HEIGHT = 3**0.5 / 2  # of an equilateral triangle, over its side


@dataclass(frozen=True, eq=False)
class Outline:
    """The first of `rings` is the outer boundary, and the others are holes."""

    xy: np.ndarray
    rings: list[np.ndarray]

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """Prepared for many tests of points."""
        outer, *holes = [self.xy[ring] for ring in self.rings]
        polygon = shapely.Polygon(outer, holes)
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def sides(self) -> np.ndarray:
        """A start and an end a row, ring after ring."""
        ends = [np.roll(ring, -1) for ring in self.rings]
        return np.column_stack([np.concatenate(self.rings), np.concatenate(ends)])

    @property
    def hole_starts(self) -> np.ndarray:
        """The index of each hole's first side."""
        return np.cumsum([len(ring) for ring in self.rings])[:-1]

    @property
    def lengths(self) -> np.ndarray:
        """Of the sides."""
        starts, ends = self.xy[self.sides.T]
        east, north = (ends - starts).T
        return np.hypot(east, north)

    def meeting_sides(self) -> tuple[int, int] | None:
        """Two sides that cross, touch or run along each other, other than neighbours at their corner."""
        if self.polygon.is_valid and self.polygon.boundary.is_simple:
            return None
        lines = shapely.linestrings(self.xy[self.sides])
        tree = shapely.STRtree(lines)
        for start in range(0, len(lines), LINES_AT_ONCE):
            one, other = tree.query(lines[start : start + LINES_AT_ONCE], "intersects")
            one += start
            are_neighbours = (self.sides[one] == self.sides[other, ::-1]).any(axis=1)
            share_only_a_corner = are_neighbours & shapely.touches(lines[one], lines[other])
            meet = (one < other) & ~share_only_a_corner
            if meet.any():
                return int(one[meet][0]), int(other[meet][0])
        return None

    def misplaced_holes(self) -> list[int]:
        """The rings that are outside the first or inside another, given that no sides meet."""
        if self.polygon.is_valid:
            return []
        areas = np.array([shapely.Polygon(self.xy[ring]) for ring in self.rings])
        is_misplaced = ~shapely.contains(areas[0], areas)
        holes = areas[1:]
        _, nested_holes = shapely.STRtree(holes).query(holes, "contains_properly")
        is_misplaced[nested_holes + 1] = True
        return np.flatnonzero(is_misplaced).tolist()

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
        distances, _ = KDTree(self.xy).query(self.xy[node], 2)  # to itself, and to its nearest neighbour
        is_rounded = offset <= _BESIDE_NEIGHBOUR * distances[:, 1]
        taken = np.flatnonzero((is_exact | is_rounded) & (along > 0) & (along < 1))
        taken = taken[np.argsort(offset[taken], kind="stable")]
        taken = taken[~repeated(node[taken])]  # each on its nearest side
        taken = taken[np.lexsort([node[taken], along[taken], side[taken]])]  # side after side, in order along each
        off_line = taken[~is_exact[taken]]
        return self._with_side_nodes(self.xy, side[taken], node[taken]), node[off_line]

    def nodes_needed(self, spacing: float) -> float:
        """About how many nodes a spacing adds. A slender outline counts for a fortieth of the box around it."""
        area = max(self.polygon.area, self.polygon.envelope.area / 40)
        inside = area / spacing / spacing / _ROW_HEIGHT
        on_sides = (np.ceil(self.lengths / spacing) - 1).sum()
        return inside + on_sides

    def divided(self, spacing: float) -> tuple[Self, np.ndarray, np.ndarray]:
        """With nodes added so that no side is longer; and for each, the ends of its side and how far along it is."""
        pieces = np.maximum(np.ceil(self.lengths / spacing - 1e-9), 1).astype(int)
        side = np.repeat(np.arange(len(pieces)), pieces - 1)
        first_on_its_side = np.searchsorted(side, side)
        number_on_its_side = np.arange(len(side)) - first_on_its_side + 1
        along = number_on_its_side / pieces[side]
        start, end = self.xy[self.sides[side].T]
        xy = np.vstack([self.xy, start + along[:, np.newaxis] * (end - start)])
        added = np.arange(len(self.xy), len(xy))
        return self._with_side_nodes(xy, side, added), self.sides[side], along

    def lattice(self, spacing: float) -> np.ndarray:
        """Places inside, at the corners of equilateral triangles, and clear of the nodes that there are."""
        west, south, east, north = self.polygon.bounds
        x, y = np.meshgrid(np.arange(west, east, spacing), np.arange(south, north, spacing * _ROW_HEIGHT))
        x[1::2] += spacing / 2
        inside = shapely.contains_xy(self.polygon, x, y)
        places = np.column_stack([x[inside], y[inside]])
        distance, _ = KDTree(self.xy).query(places, distance_upper_bound=_CLEARANCE * spacing)
        return places[np.isinf(distance)]

    def _with_side_nodes(self, xy: np.ndarray, sides: np.ndarray, nodes: np.ndarray) -> Self:
        """With each of `nodes` put into its side, in the order given."""
        all_rings = np.insert(self.sides[:, 0], sides + 1, nodes)
        added_before_hole = np.searchsorted(sides, self.hole_starts)
        rings = np.split(all_rings, self.hole_starts + added_before_hole)
        return type(self)(xy, rings)
