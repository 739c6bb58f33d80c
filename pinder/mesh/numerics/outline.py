"""Delaunay triangles inside an outline, which may be concave."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, QhullError

from pinder.mesh.numerics.forcing import with_sides
from pinder.mesh.numerics.geometry import Mesh, cross

_OFF_LINE = 1e-6  # of a side's length


class Filling(NamedTuple):
    """`unfollowed` marks each corner whose side to the next is not a boundary of the mesh."""

    mesh: Mesh
    unfollowed: np.ndarray
    has_gaps: bool


def fill(xy: np.ndarray, corners: np.ndarray) -> Filling | None:
    """None if the nodes span no area. Triangles whose boundary is exactly the outline fill it."""
    try:
        hull = Mesh(xy, Delaunay(xy - xy.mean(axis=0)).simplices.astype(int))
    except QhullError:
        return None
    chains = [_chain(xy, start, end) for start, end in zip(corners, np.roll(corners, -1), strict=True)]
    ring = np.concatenate([chain[:-1] for chain in chains])
    sides = np.column_stack([ring, np.roll(ring, -1)])
    hull = with_sides(hull, sides)
    mesh = Mesh(xy, hull.triangles[_inside(hull.corners.mean(axis=1), xy[ring]) & ~hull.degenerate])
    owners = np.repeat(np.arange(len(corners)), [len(chain) - 1 for chain in chains])
    unfollowed = np.isin(np.arange(len(corners)), owners[~mesh.on_boundary(sides)])
    is_whole = len(mesh.boundary) == len(ring) == len(np.unique(ring)) and not mesh.folded.any()
    return Filling(mesh, unfollowed, not is_whole)


def _chain(xy: np.ndarray, start: int, end: int) -> np.ndarray:
    """The nodes on a straight side, in order."""
    side, arms = xy[end] - xy[start], xy - xy[start]
    along = arms @ side / (side @ side)
    between = (np.abs(cross(side, arms)) <= _OFF_LINE * (side @ side)) & (along > 0) & (along < 1)
    between[[start, end]] = False
    nodes = np.flatnonzero(between)
    return np.array([start, *nodes[np.argsort(along[nodes])], end])


def _inside(points: np.ndarray, polygon: np.ndarray) -> np.ndarray:
    """A point is inside if a ray to the east crosses an odd number of sides."""
    order = np.argsort(points[:, 1])
    x, y = points[order].T
    odd = np.zeros(len(points), bool)
    for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        if y0 != y1:
            level = slice(*np.searchsorted(y, sorted((y0, y1))))
            odd[level] ^= x[level] < x0 + (y[level] - y0) / (y1 - y0) * (x1 - x0)
    return odd[np.argsort(order)]
