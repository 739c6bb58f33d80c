"""Transient leakage from a confining bed (Cabrera 1980, eq. 6)."""

import numpy as np

_SQUARES = np.arange(1, 5)[:, np.newaxis] ** 2


def leakage_factor(tau: np.ndarray) -> np.ndarray:
    """f(τ) = (1 + 2 Σ exp(−n²/τ)) / √(πτ) = 1 + 2 Σ exp(−n²π²τ).

    The two series converge equally fast at τ = 1/π, where the fifth term is below 1e-34.
    """
    tau = np.clip(tau, 1e-100, 1e100)
    early = (1 + 2 * np.exp(-_SQUARES / tau).sum(axis=0)) / np.sqrt(np.pi * tau)
    late = 1 + 2 * np.exp(-_SQUARES * np.pi**2 * tau).sum(axis=0)
    return np.where(tau < 1 / np.pi, early, late)
