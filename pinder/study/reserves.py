"""Reserves (Cabrera 1980, eqs. 24 to 26), and the curve of volume against decline."""

from typing import Any

import numpy as np

from pinder.flow.numerics.model import Model

_CURVE_POINTS = 21


def reserves(model: Model, decline: float, greatest: float | None) -> dict[str, Any]:
    """The permanent reserve is what is left after every head falls by `decline`; the regulating one is the rest."""
    assert model.base is not None

    def left_after(fall: float) -> float:
        return float(model.stored_water(model.initial_head - fall).sum())

    total, permanent = left_after(0), left_after(decline)
    by_gravity = float(model.stored_water(np.minimum(model.initial_head, model.top)).sum())
    falls = np.linspace(0, greatest or max((model.initial_head - model.base)[model.aquifer].max(), 0), _CURVE_POINTS)
    return {
        "decline": decline,
        "total": total,
        "by_gravity": by_gravity,
        "by_pressure": total - by_gravity,
        "permanent": permanent,
        "regulating": total - permanent,
        "curve": {"decline": falls, "volume": np.array([total - left_after(fall) for fall in falls])},
    }
