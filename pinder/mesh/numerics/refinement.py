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
        divided, self._ends, self._along = given.divided(spacing)
        self._inside = divided.lattice(spacing)
        self.outline = Outline(np.vstack([divided.xy, self._inside]), divided.rings)

    def along_sides(self, values: np.ndarray) -> np.ndarray:
        """Values at all the nodes: linear along a side whose two ends have one, and NaN at other added nodes."""
        start, end = values[self._ends.T]
        return np.concatenate([values, start + self._along * (end - start), np.full(len(self._inside), np.nan)])

    def everywhere(self, values: np.ndarray) -> np.ndarray:
        """Values at all the nodes, linear on the triangles of the given ones; NaN where those cannot be searched."""
        spread = self.along_sides(values)
        inside = spread[len(spread) - len(self._inside) :]
        if np.ptp(values) == 0:
            inside[:] = values[0]
        elif self._located:
            mesh, hits = self._located
            inside[hits.point] = mesh.interpolate(values, hits)
        return spread

    def between(self, start: int, end: int) -> list[int]:
        """The nodes added from one given node to the next on the boundary, in order."""
        return self._added_on.get((start, end)) or self._added_on.get((end, start), [])[::-1]

    @cached_property
    def _added_on(self) -> dict[tuple[int, int], list[int]]:
        added: dict[tuple[int, int], list[int]] = {}
        for node, (start, end) in enumerate(self._ends.tolist(), len(self._given.xy)):
            added.setdefault((start, end), []).append(node)
        return added

    @cached_property
    def _located(self) -> tuple[Mesh, Hits] | None:
        mesh = fill(self._given)
        hits = mesh.locate(self._inside) if mesh else None
        return (mesh, hits) if mesh and hits else None
