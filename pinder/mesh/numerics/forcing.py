"""Forcing given sides into a Delaunay triangulation, by meshing anew the triangles that each one crosses."""

from itertools import groupby

import numpy as np

from pinder.mesh.numerics.geometry import Mesh, cross

_MOST_WORK = 100_000_000  # sides to force, times triangles


def with_sides(mesh: Mesh, sides: np.ndarray) -> Mesh:
    """A side may still be missing if another crosses it, or if there are too many. The caller must check."""
    triangles = mesh.triangles
    for start, end in sides[~mesh.has_sides(sides)][: _MOST_WORK // len(triangles)]:
        triangles = _forced(mesh.xy, triangles, start, end)
    return Mesh(mesh.xy, triangles)


def _forced(xy: np.ndarray, triangles: np.ndarray, start: int, end: int) -> np.ndarray:
    line, arms = xy[end] - xy[start], xy - xy[start]
    offset = cross(line, arms)
    hands = np.sign(offset).astype(np.int8)[triangles]
    triangle, corner = np.nonzero(hands * np.roll(hands, -1, axis=1) < 0)
    one, other = triangles[triangle, corner], triangles[triangle, (corner + 1) % 3]
    left, right = np.where(offset[one] > 0, (one, other), (other, one))
    along = cross(arms[left], arms[right]) / (offset[right] - offset[left])
    crossed = np.flatnonzero((along > 0) & (along < 1))
    crossed = crossed[np.argsort(along[crossed])]
    if not crossed.size:
        return triangles
    banks = ([start, *(node for node, _ in groupby(bank[crossed].tolist())), end] for bank in (left, right))
    patch = [each for bank in banks for each in _patch(xy, bank)]
    return np.vstack([np.delete(triangles, triangle[crossed], axis=0), patch])


def _patch(xy: np.ndarray, bank: list[int]) -> list[tuple[int, int, int]]:
    """Triangles between a path and the line that joins its ends. The node that sees the line widest is the apex."""
    made, waiting = [], [bank]
    while waiting:
        if len(path := waiting.pop()) > 2:
            first, last = xy[path[0]] - xy[path[1:-1]], xy[path[-1]] - xy[path[1:-1]]
            apex = 1 + int(np.arctan2(np.abs(cross(first, last)), (first * last).sum(axis=1)).argmax())
            made.append((path[0], path[apex], path[-1]))
            waiting += [path[: apex + 1], path[apex:]]
    return made
