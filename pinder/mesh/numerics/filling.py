"""Delaunay triangles that fill an outline and use every node inside it."""

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from pinder.mesh.numerics.geometry import Mesh, nodes_at
from pinder.mesh.numerics.outline import Outline

_MOST_EXACT_SIDES = 2000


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
        mesh = _with_lost_nodes(Mesh(outline.xy, np.vstack([mesh.triangles, _gap_triangles(mesh, outline)])), outline)
    return mesh if _follows(mesh, outline) and not mesh.folded.any() and not mesh.degenerate.any() else None


def _follows(mesh: Mesh, outline: Outline) -> bool:
    return len(mesh.boundary) == len(outline.sides) and bool(mesh.on_boundary(outline.sides).all())


def _delaunay(xy: np.ndarray, nodes: np.ndarray) -> Mesh:
    mesh = Mesh(xy, nodes[Delaunay(xy[nodes] - xy.mean(axis=0)).simplices])
    return Mesh(xy, mesh.triangles[~mesh.degenerate])


def _uncut(outline: Outline) -> Mesh:
    """The Delaunay triangles inside that no side cuts through."""
    hull = _delaunay(outline.xy, np.arange(len(outline.xy)))
    kept = shapely.contains_xy(outline.polygon, *hull.corners.mean(axis=1).T)
    missing = outline.sides[~hull.has_sides(outline.sides)]
    if len(missing):
        cutting = shapely.linestrings(outline.xy[missing])
        kept[shapely.STRtree(shapely.polygons(hull.corners)).query(cutting, "crosses")[1]] = False
    return Mesh(outline.xy, hull.triangles[kept])


def _clear_of_the_sides(outline: Outline) -> Mesh:
    """Those that touch no side. Qhull takes quadratic time over many nodes on one curve, so it sees only a sample."""
    rim = outline.sides[:, 0]
    inner = np.setdiff1d(np.arange(len(outline.xy)), rim)
    if len(inner) < 3:
        return Mesh(outline.xy, np.empty((0, 3), int))
    hull = _delaunay(outline.xy, np.union1d(inner, rim[:: 2 * len(rim) // _MOST_EXACT_SIDES]))
    triangles = hull.triangles[np.isin(hull.triangles, inner).all(axis=1)]
    return Mesh(
        outline.xy, triangles[shapely.contains_properly(outline.polygon, shapely.polygons(outline.xy[triangles]))]
    )


def _gap_triangles(mesh: Mesh, outline: Outline) -> np.ndarray:
    """Those that fill the outline where the mesh does not."""
    edges, uses = np.unique(np.sort(np.vstack([mesh.boundary, outline.sides])), axis=0, return_counts=True)
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(outline.xy[edges[uses == 1]])))
    probes = shapely.point_on_surface(faces)
    is_gap = shapely.contains(outline.polygon, probes)
    is_gap[shapely.STRtree(shapely.polygons(mesh.corners)).query(probes, "intersects")[0]] = False
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(faces[is_gap]))
    return nodes_at(outline.xy, shapely.get_coordinates(triangles)).reshape(-1, 4)[:, :3]


def _with_lost_nodes(mesh: Mesh, outline: Outline) -> Mesh:
    """A node in the middle of a gap splits the triangle that holds it, or the two on whose side it lies."""
    lost = np.flatnonzero(mesh.unconnected & shapely.contains_xy(outline.polygon, *mesh.xy.T))
    while lost.size and (hits := mesh.locate(mesh.xy[lost])) is not None and hits.point.size:
        # Nodes that share a triangle take turns.
        first = np.full(len(mesh.triangles), len(lost))
        np.minimum.at(first, hits.triangle, hits.point)
        now = ~np.isin(hits.point, hits.point[first[hits.triangle] != hits.point])
        hit, corner = np.nonzero((hits.weights > 1e-7) & now[:, np.newaxis])
        pieces = mesh.triangles[hits.triangle[hit]]
        pieces[np.arange(len(hit)), corner] = lost[hits.point[hit]]
        mesh = Mesh(mesh.xy, np.vstack([np.delete(mesh.triangles, hits.triangle[now], axis=0), pieces]))
        lost = np.delete(lost, hits.point[now])
    return mesh
