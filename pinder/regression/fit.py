"""Transmissivity on one predictor, by least squares."""

from dataclasses import dataclass
from typing import Self

import numpy as np

_LARGEST_EXPONENT = 69  # e to this power is about 1e30, the largest number that a deck may hold


@dataclass(frozen=True, eq=False)
class Regression:
    """T = intercept + slope x, or ln T = intercept + slope ln x.

    coefficients      the slope, then the intercept if there is one
    inverse_moments   (AᵀA)⁻¹ of the design matrix A
    variance          of the residuals, in T or in ln T as the case may be
    r                 the square root of the share of variance explained, with the sign of the slope
    """

    is_logarithmic: bool
    coefficients: np.ndarray
    inverse_moments: np.ndarray
    variance: float
    r: float
    count: int

    @classmethod
    def of(cls, x: np.ndarray, transmissivity: np.ndarray, is_logarithmic: bool, has_intercept: bool) -> Self:
        """The fit to wells that have both the predictor `x` and a tested transmissivity."""
        y = np.log(transmissivity) if is_logarithmic else transmissivity
        terms = 2 if has_intercept else 1
        design = _design(x, is_logarithmic, terms)
        coefficients = np.linalg.lstsq(design, y)[0]
        residual_squares = np.sum((y - design @ coefficients) ** 2)
        total_squares = np.sum((y - y.mean()) ** 2)
        r = np.nan
        if total_squares:
            share_explained = max(1 - residual_squares / total_squares, 0)
            r = np.sign(coefficients[0]) * np.sqrt(share_explained)
        return cls(
            is_logarithmic=is_logarithmic,
            coefficients=coefficients,
            inverse_moments=np.linalg.inv(design.T @ design),
            variance=float(residual_squares / (len(y) - terms)),
            r=float(r),
            count=len(y),
        )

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
        leverage = np.sum(design @ self.inverse_moments * design, axis=1)
        variance = self.variance * (1 + leverage)
        if not self.is_logarithmic:
            return value, variance
        log_value = np.minimum(value, _LARGEST_EXPONENT)
        log_variance = np.minimum(variance, _LARGEST_EXPONENT)
        return np.exp(log_value), np.exp(2 * log_value) * np.expm1(log_variance)

    def formula(self, symbol: str) -> str:
        """Such as `T = 1.2 Cs +30`, for the predictor's `symbol`."""
        if self.is_logarithmic:
            factor = f"{np.exp(min(self.intercept, 700)):.5g} " if self.intercept else ""
            return f"T = {factor}{symbol}^{self.slope:.5g}"
        constant = f" {self.intercept:+.5g}" if self.intercept else ""
        return f"T = {self.slope:.5g} {symbol}{constant}"


def _design(x: np.ndarray, is_logarithmic: bool, terms: int) -> np.ndarray:
    """A column for the slope and, with two terms, one for the intercept."""
    predictor = np.log(x) if is_logarithmic else x
    return np.column_stack([predictor, np.ones(len(x))])[:, :terms]
