"""Delaunay triangles that fill an outline and use every node inside it."""

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from pinder.mesh.numerics.geometry import Hits, Mesh, enclosed_faces, nodes_at
from pinder.mesh.numerics.outline import Outline

_MOST_EXACT_SIDES = 2000
_LEAST_WEIGHT = 1e-7  # with less, a node lies on the side opposite the corner


def fill(outline: Outline) -> Mesh | None:
    """None if the outline cannot be followed, as when nodes almost coincide.

    Delaunay triangles that a side cuts through are dropped, and Shapely fills the gaps that they leave.
    """
    try:
        is_long = len(outline.sides) > _MOST_EXACT_SIDES
        mesh = _clear_of_the_sides(outline) if is_long else _uncut(outline)
    except QhullError:
        return None
    if not _follows(mesh, outline):
        triangles = np.vstack([mesh.triangles, _gap_triangles(mesh, outline)])
        mesh = _with_lost_nodes(Mesh(outline.xy, triangles), outline)
    if not _follows(mesh, outline) or mesh.folded.any() or mesh.degenerate.any():
        return None
    return mesh


def _follows(mesh: Mesh, outline: Outline) -> bool:
    return len(mesh.boundary) == len(outline.sides) and bool(mesh.on_boundary(outline.sides).all())


def _delaunay(xy: np.ndarray, nodes: np.ndarray) -> Mesh:
    centred = xy[nodes] - xy.mean(axis=0)
    mesh = Mesh(xy, nodes[Delaunay(centred).simplices])
    return Mesh(xy, mesh.triangles[~mesh.degenerate])


def _uncut(outline: Outline) -> Mesh:
    """The Delaunay triangles inside that no side cuts through."""
    hull = _delaunay(outline.xy, np.arange(len(outline.xy)))
    centre_x, centre_y = hull.corners.mean(axis=1).T
    is_kept = shapely.contains_xy(outline.polygon, centre_x, centre_y)
    missing_sides = outline.sides[~hull.has_sides(outline.sides)]
    if len(missing_sides):
        tree = shapely.STRtree(shapely.polygons(hull.corners))
        _, cut = tree.query(shapely.linestrings(outline.xy[missing_sides]), "crosses")
        is_kept[cut] = False
    return Mesh(outline.xy, hull.triangles[is_kept])


def _clear_of_the_sides(outline: Outline) -> Mesh:
    """Those that touch no side. Qhull takes quadratic time over many nodes on one curve, so it sees only a sample."""
    rim = outline.sides[:, 0]
    inner = np.setdiff1d(np.arange(len(outline.xy)), rim)
    if len(inner) < 3:
        return Mesh(outline.xy, np.empty((0, 3), int))
    stride = 2 * len(rim) // _MOST_EXACT_SIDES
    hull = _delaunay(outline.xy, np.union1d(inner, rim[::stride]))
    has_inner_corners = np.isin(hull.triangles, inner).all(axis=1)
    triangles = hull.triangles[has_inner_corners]
    is_clear = shapely.contains_properly(outline.polygon, shapely.polygons(outline.xy[triangles]))
    return Mesh(outline.xy, triangles[is_clear])


def _gap_triangles(mesh: Mesh, outline: Outline) -> np.ndarray:
    """Those that fill the outline where the mesh does not."""
    both_boundaries = np.sort(np.vstack([mesh.boundary, outline.sides]))
    sides, uses = np.unique(both_boundaries, axis=0, return_counts=True)
    unshared_sides = sides[uses == 1]
    faces = enclosed_faces(outline.xy[unshared_sides])
    probes = shapely.point_on_surface(faces)
    is_gap = shapely.contains(outline.polygon, probes)
    covered, _ = shapely.STRtree(shapely.polygons(mesh.corners)).query(probes, "intersects")
    is_gap[covered] = False
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(faces[is_gap]))
    corners = nodes_at(outline.xy, shapely.get_coordinates(triangles))
    return corners.reshape(-1, 4)[:, :3]  # Shapely repeats the first corner at the end


def _with_lost_nodes(mesh: Mesh, outline: Outline) -> Mesh:
    """A node in the middle of a gap splits the triangle that holds it, or the two on whose side it lies."""
    is_inside = shapely.contains_xy(outline.polygon, *mesh.xy.T)
    lost = np.flatnonzero(mesh.unconnected & is_inside)
    while lost.size:
        hits = mesh.locate(mesh.xy[lost])
        if hits is None or not hits.point.size:
            break
        hits = _whose_turn_it_is(hits, len(mesh.triangles))
        hit, corner = np.nonzero(hits.weights > _LEAST_WEIGHT)
        pieces = mesh.triangles[hits.triangle[hit]]
        pieces[np.arange(len(hit)), corner] = lost[hits.point[hit]]  # the node takes each corner's place in turn
        unsplit = np.delete(mesh.triangles, hits.triangle, axis=0)
        mesh = Mesh(mesh.xy, np.vstack([unsplit, pieces]))
        lost = np.delete(lost, hits.point)
    return mesh


def _whose_turn_it_is(hits: Hits, triangle_count: int) -> Hits:
    """Of the points that share a triangle, all but the first wait until it has been split."""
    first_point = np.full(triangle_count, hits.point.max())
    np.minimum.at(first_point, hits.triangle, hits.point)
    waiting_points = hits.point[first_point[hits.triangle] != hits.point]
    is_due = ~np.isin(hits.point, waiting_points)
    return Hits(hits.point[is_due], hits.triangle[is_due], hits.weights[is_due])
