"""The logarithmic derivative of drawdown, which shows the flow regime."""

import numpy as np

_SPACING = 0.25  # in ln t, to calm the noise


def log_derivative(time: np.ndarray, drawdown: np.ndarray) -> np.ndarray:
    """ds / d ln t by Bourdet's weighted differences; NaN at the ends."""
    logs = np.log(time)
    before, after = np.searchsorted(logs, logs - _SPACING, "right") - 1, np.searchsorted(logs, logs + _SPACING)
    inside = np.flatnonzero((before >= 0) & (after < len(logs)))
    back, forth = logs[inside] - logs[before[inside]], logs[after[inside]] - logs[inside]
    behind, ahead = drawdown[inside] - drawdown[before[inside]], drawdown[after[inside]] - drawdown[inside]
    slopes = np.full(time.shape, np.nan)
    slopes[inside] = (behind / back * forth + ahead / forth * back) / (back + forth)
    return slopes
