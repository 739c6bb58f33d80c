"""A basin shared among its rain gauges. Rain is in mm and areas in km²."""

from typing import NamedTuple

import numpy as np

from pinder.cards.tables.projection import Projection
from pinder.recharge.rainfall.thiessen import rings_of


class Basin(NamedTuple):
    """`area` is the outline's own, where there is one, so that the balance tests the polygons."""

    names: list[str]
    rain: np.ndarray
    areas: np.ndarray
    area: float


class Plan(NamedTuple):
    """The map, in `unit`. `cells` are Shapely geometries, and `projection` is set if the deck gave degrees."""

    stations: np.ndarray
    outline: np.ndarray
    cells: np.ndarray
    unit: str
    projection: Projection | None

    @property
    def polygons(self) -> list[np.ndarray]:
        """The corners of each station's cell. Separate pieces are joined by edges of no area."""
        polygons = []
        for cell in self.cells:
            rings = rings_of(cell)
            path = [np.empty((0, 2))]
            for ring in rings:
                path += [ring, rings[0][:1]]  # round the piece, and back to the cell's first corner
            polygons.append(np.vstack(path))
        return polygons
