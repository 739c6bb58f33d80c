"""The logarithmic derivative of drawdown, which shows the flow regime."""

import numpy as np

_SPACING = 0.25  # in ln t, to calm the noise


def log_derivative(time: np.ndarray, drawdown: np.ndarray) -> np.ndarray:
    """ds / d ln t by Bourdet's weighted differences; NaN at the ends."""
    logs = np.log(time)
    before = np.searchsorted(logs, logs - _SPACING, "right") - 1
    after = np.searchsorted(logs, logs + _SPACING)
    inside = np.flatnonzero((before >= 0) & (after < len(logs)))
    span_behind = logs[inside] - logs[before[inside]]
    span_ahead = logs[after[inside]] - logs[inside]
    slope_behind = (drawdown[inside] - drawdown[before[inside]]) / span_behind
    slope_ahead = (drawdown[after[inside]] - drawdown[inside]) / span_ahead
    slopes = np.full(time.shape, np.nan)
    slopes[inside] = (slope_behind * span_ahead + slope_ahead * span_behind) / (span_behind + span_ahead)
    return slopes
