"""Variogram models. Each shape is a function of distance over the practical range."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np


def spherical(reduced: np.ndarray) -> np.ndarray:
    """1.5 h − 0.5 h³, and 1 past h = 1."""
    reduced = np.minimum(reduced, 1)
    return reduced * (1.5 - 0.5 * reduced * reduced)


def exponential(reduced: np.ndarray) -> np.ndarray:
    """1 − exp(−3h)."""
    return -np.expm1(-3 * reduced)


def gaussian(reduced: np.ndarray) -> np.ndarray:
    """1 − exp(−3h²)."""
    return -np.expm1(-3 * reduced * reduced)


BOUNDED = {"SPHERICAL": spherical, "EXPONENTIAL": exponential, "GAUSSIAN": gaussian}
SHAPES = (*BOUNDED, "LINEAR", "POWER")


@dataclass(frozen=True)
class Variogram:
    """γ(h) = nugget + weight × shape(h / reach), or nugget + weight × h^reach if unbounded; γ(0) = 0.

    The range holds along `azimuth`, degrees clockwise from north, and is `ratio` times that across it.
    The `nested` structures are added to it; they share its nugget and its anisotropy.
    """

    shape: str
    nugget: float
    weight: float
    reach: float
    azimuth: float = 0.0
    ratio: float = 1.0
    nested: tuple["Variogram", ...] = ()

    @property
    def structures(self) -> tuple["Variogram", ...]:
        """Its own structure and the nested ones, each alone and with no nugget."""
        return (replace(self, nugget=0.0, nested=()), *self.nested)

    def structured(self, distance: np.ndarray) -> np.ndarray:
        """γ without the nugget."""
        if self.shape in BOUNDED:
            gamma = self.weight * BOUNDED[self.shape](distance / self.reach)
        elif self.reach == 1:
            gamma = self.weight * distance
        else:
            gamma = self.weight * distance**self.reach
        for structure in self.nested:
            gamma += structure.structured(distance)
        return gamma

    def __call__(self, distance: np.ndarray) -> np.ndarray:
        """γ at these distances."""
        return self.structured(distance) + self.nugget * (distance > 0)

    def stretched(self, xy: np.ndarray) -> np.ndarray:
        """Coordinates or offsets in which the model is the same in all directions."""
        if self.ratio == 1:
            return xy
        sine = np.sin(np.radians(self.azimuth))
        cosine = np.cos(np.radians(self.azimuth))
        x = xy[..., 0]
        y = xy[..., 1]
        along = x * sine + y * cosine
        across = x * cosine - y * sine
        return np.stack([along, across / self.ratio], axis=-1)

    @property
    def own_parameters(self) -> dict[str, float]:
        """Those of its own structure."""
        if self.shape in BOUNDED:
            return {"partial_sill": self.weight, "range": self.reach}
        return {"slope": self.weight, "exponent": self.reach}

    @property
    def parameters(self) -> dict[str, float]:
        """Under the names of the MODEL card. The sill is that of all the structures, if they have one."""
        whole = {"nugget": self.nugget}
        if all(structure.shape in BOUNDED for structure in self.structures):
            whole["sill"] = self.nugget + sum(structure.weight for structure in self.structures)
        return whole | self.own_parameters | {"azimuth": self.azimuth, "ratio": self.ratio}


def summed(models: Sequence[Variogram]) -> Variogram:
    """The nested model that is their sum."""
    nested = tuple(replace(model, nugget=0.0) for model in models[1:])
    return replace(models[0], nugget=sum(model.nugget for model in models), nested=nested)
