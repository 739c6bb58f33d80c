"""An installation's figures, in the source's units and in metric ones. Each key ends in its unit."""

from typing import Any

import numpy as np

from pinder.airlift.design import CUBIC_FEET_PER_GALLON, SUBMERGENCES, AirLift
from pinder.cards.units import FOOT, RATES

_KPA_PER_PSI = 6.894757
_MM_PER_INCH = 25.4
_POINTS_ON_A_CURVE = 31

Figures = dict[str, Any]


def figures_of(name: str, design: AirLift) -> Figures:
    """A well's row of the CSV file and the JSON."""
    line = design.line_bores
    pipe = design.pipe_bores
    return {
        "name": name,
        "submergence_percent": design.submergence,
        "constant": design.constant,
        **_length("static", design.static),
        **_length("lift", design.lift),
        **_length("line", design.line),
        "rate_gpm": design.rate,
        "rate_l_s": design.rate * RATES["GPM"] / RATES["L/S"],
        **_pressure("starting", design.starting_pressure),
        **_pressure("running", design.running_pressure),
        "air_ft3_gal": design.air_per_gallon,
        "air_m3_m3": design.air_per_gallon / CUBIC_FEET_PER_GALLON,
        **_flow("air", design.free_air),
        **_bore("least_line", line.least),
        **_bore("greatest_line", line.greatest),
        **_bore("least_pipe", pipe.least),
        **_bore("greatest_pipe", pipe.greatest),
    }


def curves_of(design: AirLift) -> Figures:
    """Arrays of the air and pressure that a longer or shorter air line would need, over the range of Table I."""
    percents = np.linspace(SUBMERGENCES[0], SUBMERGENCES[-1], _POINTS_ON_A_CURVE)
    alternatives = [design.with_submergence(percent) for percent in percents]
    free_air = np.array([alternative.free_air for alternative in alternatives])
    pressure = np.array([alternative.starting_pressure for alternative in alternatives])
    return {"submergence_percent": percents, **_flow("air", free_air), **_pressure("starting", pressure)}


def _length(name: str, feet: float) -> Figures:
    return {f"{name}_ft": feet, f"{name}_m": feet * FOOT}


def _bore(name: str, inches: float) -> Figures:
    return {f"{name}_in": inches, f"{name}_mm": inches * _MM_PER_INCH}


def _pressure(name: str, psi: float | np.ndarray) -> Figures:
    return {f"{name}_psi": psi, f"{name}_kpa": psi * _KPA_PER_PSI}


def _flow(name: str, cubic_feet_per_minute: float | np.ndarray) -> Figures:
    return {f"{name}_ft3_min": cubic_feet_per_minute, f"{name}_m3_min": cubic_feet_per_minute * FOOT**3}
