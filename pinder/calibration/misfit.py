"""How far simulated values are from observed ones."""

from typing import NamedTuple, Self

import numpy as np


class Misfit(NamedTuple):
    """Of simulated less observed. `largest` is the size of the greatest residual."""

    mean: float
    mae: float
    rmse: float
    largest: float

    @classmethod
    def of(cls, residuals: np.ndarray) -> Self:
        sizes = np.abs(residuals)
        return cls(
            mean=float(residuals.mean()),
            mae=float(sizes.mean()),
            rmse=float(np.sqrt((sizes**2).mean())),
            largest=float(sizes.max()),
        )
