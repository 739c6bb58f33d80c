"""The data, and the points or blocks to be estimated from them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_BLOCK_POINTS = np.stack(np.meshgrid(_GAUSS_POINTS, _GAUSS_POINTS), axis=-1).reshape(-1, 2) / 2
BLOCK_WEIGHTS = np.outer(_GAUSS_WEIGHTS, _GAUSS_WEIGHTS).ravel() / 4


@dataclass(frozen=True, eq=False)
class Data:
    """`external` is the variable of an external drift, such as the land surface."""

    xy: np.ndarray
    values: np.ndarray
    error_variances: np.ndarray
    external: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Targets:
    """Points, or blocks of `sizes` (width, height) turned anticlockwise by `rotation` degrees."""

    xy: np.ndarray
    sizes: np.ndarray | None = None
    rotation: float = 0.0
    external: np.ndarray | None = None

    def __getitem__(self, chosen: np.ndarray) -> Self:
        sizes = None if self.sizes is None else self.sizes[chosen]
        external = None if self.external is None else self.external[chosen]
        return type(self)(self.xy[chosen], sizes, self.rotation, external)

    def offsets(self) -> np.ndarray:
        """From each block's centre to its 16 Gauss points."""
        assert self.sizes is not None
        return rotated(self.sizes[..., np.newaxis, :] * _BLOCK_POINTS, self.rotation)


def rotated(xy: np.ndarray, degrees: float) -> np.ndarray:
    """Turned anticlockwise about the origin."""
    sine = np.sin(np.radians(degrees))
    cosine = np.cos(np.radians(degrees))
    return xy @ np.array([[cosine, sine], [-sine, cosine]])
