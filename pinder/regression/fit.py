"""Transmissivity on one predictor, by least squares."""

from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass(frozen=True, eq=False)
class Regression:
    """T = intercept + slope x, or ln T = intercept + slope ln x. `variance` is the residuals', in that same form."""

    is_logarithmic: bool
    coefficients: np.ndarray
    inverse_moments: np.ndarray
    variance: float
    r: float
    count: int

    @classmethod
    def of(cls, x: np.ndarray, transmissivity: np.ndarray, is_logarithmic: bool, has_intercept: bool) -> Self:
        y = np.log(transmissivity) if is_logarithmic else transmissivity
        design = _design(x, is_logarithmic, 1 + has_intercept)
        inverse = np.linalg.inv(design.T @ design)
        coefficients = np.linalg.lstsq(design, y)[0]
        squares, spread = np.sum((y - design @ coefficients) ** 2), np.sum((y - y.mean()) ** 2)
        r = np.sign(coefficients[0]) * np.sqrt(max(1 - squares / spread, 0)) if spread else np.nan
        return cls(is_logarithmic, coefficients, inverse, float(squares / (len(y) - design.shape[1])), float(r), len(y))

    @property
    def slope(self) -> float:
        return float(self.coefficients[0])

    @property
    def intercept(self) -> float:
        return float(self.coefficients[1]) if len(self.coefficients) > 1 else 0.0

    def predict(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """T, and the variance of a new well's difference from it, in T's units squared.

        For logarithms that is T² (exp(v) − 1), which kriging in logarithms turns back into v.
        """
        design = _design(x, self.is_logarithmic, len(self.coefficients))
        value = design @ self.coefficients
        variance = self.variance * (1 + np.sum(design @ self.inverse_moments * design, axis=1))
        if not self.is_logarithmic:
            return value, variance
        return np.exp(np.minimum(value, 69)), np.exp(2 * np.minimum(value, 69)) * np.expm1(np.minimum(variance, 69))


def _design(x: np.ndarray, is_logarithmic: bool, terms: int) -> np.ndarray:
    return np.column_stack([np.log(x) if is_logarithmic else x, np.ones(len(x))])[:, :terms]
