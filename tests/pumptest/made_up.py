"""Made-up tests in an aquifer of T 250 m²/d and S 2e-4, pumped at 800 m³/d. Metres and days."""

import numpy as np
from scipy.signal import lfilter
from scipy.special import exp1

from pinder.pumptest.methods import well_functions
from pinder.pumptest.methods.records import PumpingTest, Well

AMPLITUDE = 800 / (4 * np.pi * 250)
STOP = 0.25
SAMPLINGS = {
    "short": np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240]) / 1440,
    "crew": np.geomspace(0.5, 2880, 45) / 1440,
    "logger": np.arange(1, 2881) / 2880,
}


def theis(time, distance=40):
    return AMPLITUDE * exp1(distance**2 * 2e-4 / (4 * 250 * np.maximum(time, 1e-20)))


CURVES = {
    "confined": theis,
    "recovery": lambda time, distance: theis(time, distance) - theis(time - STOP, distance),
    "barrier": lambda time, distance: theis(time, distance) + theis(time, 400),
    "river": lambda time, distance: theis(time, distance) - theis(time, 400),
    "leaky": lambda time, distance: AMPLITUDE * well_functions.hantush(distance**2 * 2e-7 / time, distance / 400),
    "delayed": lambda time, distance: (
        AMPLITUDE * well_functions.boulton(time / distance**2 / 8e-7, distance / 100, 0.01)
    ),
}


def noise(kind, time, drawdown, random):
    """A tape read to the centimetre; errors of 2%; or a sensor's 2 mm with 1 cm of weather and 5 mm of tide."""
    if kind == "tape":
        return np.round(drawdown + random.normal(0, 0.005, time.size), 2) - drawdown
    if kind == "relative":
        return drawdown * random.normal(0, 0.02, time.size)
    hours = np.arange(0, 49, 0.1)
    memory = np.exp(-0.1 / 6)
    weather = lfilter([0.01 * np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=hours.size))
    drift = weather + 0.005 * np.sin(2 * np.pi * (hours / 12.42 + random.random()))
    return np.interp(24 * time, hours, drift - drift[0]) + random.normal(0, 0.002, time.size)


def made_up(curve, sampling, noise_kind, random, distances=(40,), **options):
    time = SAMPLINGS[sampling]
    clean = {distance: CURVES.get(curve, curve)(time, distance) for distance in distances}
    wells = tuple(
        Well(f"P{distance}", distance, time, drawdown + noise(noise_kind, time, drawdown, random))
        for distance, drawdown in clean.items()
    )
    steps = [[0, STOP], [800, 0]] if curve == "recovery" else [[0], [800]]
    return PumpingTest(wells, *np.array(steps, float), **options)
