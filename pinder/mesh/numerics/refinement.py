"""Nodes added to an outline at a spacing, and the values that they take from the nodes given."""

from functools import cached_property

import numpy as np

from pinder.mesh.numerics.filling import fill
from pinder.mesh.numerics.geometry import Hits, Mesh
from pinder.mesh.numerics.outline import Outline


class Refinement:
    """`outline` has the given nodes first, then those added on its sides, then those added inside."""

    def __init__(self, given: Outline, spacing: float) -> None:
        self._given = given
        divided, self._side_ends, self._share_along = given.divided(spacing)
        self._inside = divided.lattice(spacing)
        self.outline = Outline(np.vstack([divided.xy, self._inside]), divided.rings)

    def along_sides(self, values: np.ndarray) -> np.ndarray:
        """Values at all the nodes: linear along a side whose two ends have one, and NaN at other added nodes."""
        inside = np.full(len(self._inside), np.nan)
        return np.concatenate([values, self._on_sides(values), inside])

    def everywhere(self, values: np.ndarray) -> np.ndarray:
        """Values at all the nodes, linear on the triangles of the given ones; NaN where those cannot be searched."""
        inside = np.full(len(self._inside), np.nan)
        if np.ptp(values) == 0:
            inside[:] = values[0]
        elif self._located:
            mesh, hits = self._located
            inside[hits.point] = mesh.interpolate(values, hits)
        return np.concatenate([values, self._on_sides(values), inside])

    def between(self, start: int, end: int) -> list[int]:
        """The nodes added from one given node to the next on the boundary, in order."""
        if (end, start) in self._added_on:
            return self._added_on[end, start][::-1]
        return self._added_on.get((start, end), [])

    def _on_sides(self, values: np.ndarray) -> np.ndarray:
        start, end = values[self._side_ends.T]
        return start + self._share_along * (end - start)

    @cached_property
    def _added_on(self) -> dict[tuple[int, int], list[int]]:
        added: dict[tuple[int, int], list[int]] = {}
        for node, (start, end) in enumerate(self._side_ends.tolist(), len(self._given.xy)):
            added.setdefault((start, end), []).append(node)
        return added

    @cached_property
    def _located(self) -> tuple[Mesh, Hits] | None:
        """The triangles of the given nodes alone, and where the nodes added inside fall among them."""
        mesh = fill(self._given)
        if mesh is None:
            return None
        hits = mesh.locate(self._inside)
        return None if hits is None else (mesh, hits)
