"""Reserves (Cabrera 1980, eqs. 24 to 26), and the curve of volume against decline, and pumping against recharge."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pinder.flow.numerics.model import Model
from pinder.study.policy import Alternative, Policy

_CURVE_POINTS = 21


def reserves(model: Model, decline: float, greatest: float | None, volumes: Sequence[float] = ()) -> dict[str, Any]:
    """The permanent reserve is what is left after every head falls by `decline`; the regulating one is the rest."""
    assert model.base is not None

    def left_after(fall: float) -> float:
        return float(model.stored_water(model.initial_head - fall).sum())

    total = left_after(0)
    permanent = left_after(decline)
    by_gravity = float(model.stored_water(np.minimum(model.initial_head, model.top)).sum())
    draining = max((model.initial_head - model.base)[model.aquifer].max(), 0)
    falls = np.linspace(0, greatest or draining, _CURVE_POINTS)
    return {
        "decline": decline,
        "total": total,
        "by_gravity": by_gravity,
        "by_pressure": total - by_gravity,
        "permanent": permanent,
        "regulating": total - permanent,
        "curve": {"decline": falls, "volume": np.array([total - left_after(fall) for fall in falls])},
        "declines": [{"volume": volume, "decline": decline_for(model, volume)} for volume in volumes],
    }


def decline_for(model: Model, volume: float) -> float | None:
    """The even fall of every head that gives this volume, which is the curve read backward. None if no fall does."""
    from scipy.optimize import brentq

    assert model.base is not None
    total = float(model.stored_water(model.initial_head).sum())
    if volume <= 0:
        return 0.0
    if volume > total:
        return None

    def shortfall(fall: float) -> float:
        return volume - total + float(model.stored_water(model.initial_head - fall).sum())

    draining = float((model.initial_head - model.base)[model.aquifer].max())
    return float(brentq(shortfall, 0, 1.01 * draining))


def against_supply(model: Model, policy: Policy, alternative: Alternative) -> dict[str, float | None]:
    """What was pumped, as a share of the recharge over the same time and as a decline on the reserve curve."""
    last = alternative.moments[-1]
    stages = policy.stages
    seconds = [stage.seconds for stage in stages] * policy.years
    volumes = [stage.seconds * (stage.recharge * model.area)[model.free].sum() for stage in stages] * policy.years
    times = np.cumsum([0, *seconds])
    recharged_by_then = np.cumsum([0, *volumes])
    recharged = float(np.interp(last.seconds, times, recharged_by_then))
    return {
        "recharged": recharged,
        "percent_of_recharge": 100 * last.pumped / recharged if recharged > 0 else None,
        "static_decline": None if model.base is None else decline_for(model, last.pumped),
    }
