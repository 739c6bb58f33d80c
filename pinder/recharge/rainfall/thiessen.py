"""Thiessen polygons inside an outline, which is its corners, one a row, without the first repeated."""

from bisect import bisect_left

import numpy as np
import shapely


def thiessen_cells(stations: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """For each station, the geometry of the part of the outline nearest to it. It may be empty, or in pieces."""
    basin = shapely.Polygon(outline)
    if len(stations) == 1:
        return np.array([basin])
    diagram = shapely.voronoi_polygons(shapely.multipoints(stations), extend_to=basin, ordered=True)
    # Stations nearly on one circle, as on a grid, can leave a twist of no size in a cell, which is convex by nature.
    cells = shapely.convex_hull(shapely.get_parts(diagram))
    shapely.prepare(basin)
    is_cut = ~shapely.contains(basin, cells)
    cells[is_cut] = shapely.intersection(cells[is_cut], basin)
    return cells


def rings_of(cell: shapely.Geometry) -> list[np.ndarray]:
    """The closed boundary of each piece of a cell."""
    return [shapely.get_coordinates(piece.exterior) for piece in shapely.get_parts(cell) if piece.area]


def is_flat(corners: np.ndarray) -> bool:
    """Whether the corners all lie on one line."""
    width = np.ptp(corners, axis=0).max()
    return shapely.multipoints(corners).convex_hull.area <= 1e-9 * width**2


def first_crossing(outline: np.ndarray) -> tuple[int, int] | None:
    """The corners that begin the first two edges to cross, touch or overlap."""
    if shapely.LinearRing(outline).is_simple:
        return None
    path = np.vstack([outline, outline[:1]])

    def is_tangled_by(edge: int) -> bool:
        return not shapely.LineString(path[: edge + 2]).is_simple

    later = bisect_left(range(len(outline)), True, key=is_tangled_by)
    edges = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
    first = 1 if later == len(outline) - 1 else 0  # the last edge rightly meets the first
    meets_later = shapely.intersects(edges[first:later], edges[later])
    return first + int(meets_later.argmax()), later
