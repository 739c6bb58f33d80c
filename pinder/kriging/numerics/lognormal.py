"""From kriged logarithms back to the data's units. The equation numbers are San Román's."""

import numpy as np

from pinder.kriging.numerics.estimate import Estimates


def back_transformed(estimates: Estimates, base: float) -> dict[str, np.ndarray]:
    """Median, mean and standard deviation (eqs. 2.51 to 2.54)."""
    natural_variance = estimates.variance * np.log(base) ** 2
    with np.errstate(over="ignore", invalid="ignore"):
        median = base**estimates.estimate
        mean = median * np.exp(natural_variance / 2)
        deviation = mean * coefficient_of_variation(estimates, base)
    return {"median": median, "mean": mean, "std": deviation}


def coefficient_of_variation(estimates: Estimates, base: float) -> np.ndarray:
    """The standard deviation over the mean (eq. 2.53)."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.sqrt(np.expm1(estimates.variance * np.log(base) ** 2))


def unbiased_mean(estimates: Estimates, base: float) -> np.ndarray:
    """exp(Y* + σ²/2 − μ·f₀), whose expectation is the field's although the mean of the logarithms is estimated.

    Journel (1980), The lognormal approach to predicting local distributions of selective mining unit grades.
    """
    with np.errstate(over="ignore"):
        return base ** (estimates.estimate + np.log(base) * estimates.smoothing / 2)
