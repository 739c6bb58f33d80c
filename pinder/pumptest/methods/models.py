"""The transient models, and their drawdown under stepped rates, recovery and a boundary, by superposition."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods import well_functions
from pinder.pumptest.methods.fitting import Predictor
from pinder.pumptest.methods.records import PumpingTest, Well


@dataclass(frozen=True)
class Model:
    """The parameters are T, S, then perhaps a length (L or B) and Sy. `function` takes τ, r/length and S/Sy.

    `quantities` gives each result as the powers of the parameters whose product it is.
    """

    function: Callable[..., np.ndarray]
    parameter_count: int
    quantities: Mapping[str, Sequence[float]]

    @property
    def is_closed_form(self) -> bool:
        """Otherwise its well function is an inverted Laplace transform."""
        return self.parameter_count < 4


_CONFINED = {"transmissivity": (1,), "storativity": (0, 1)}
_DELAYED = {**_CONFINED, "specific_yield": (0, 0, 0, 1)}
MODELS = {
    "THEIS": Model(lambda tau: well_functions.theis(0.25 / tau), 2, _CONFINED),
    "WALTON": Model(
        lambda tau, ratio: well_functions.hantush(0.25 / tau, ratio),
        3,
        {**_CONFINED, "resistance": (-1, 0, 2), "leakage_factor": (0, 0, 1)},
    ),
    "BOULTON": Model(
        well_functions.boulton, 4, {**_DELAYED, "drainage_factor": (0, 0, 1), "delay_index": (-1, 0, 2, 1)}
    ),
    # With the length as D √(Kr / 3Kz), Neuman's curve is close to Boulton's, whose fit is then a good start.
    "NEUMAN": Model(lambda tau, ratio, sigma: well_functions.neuman(tau, ratio**2 / 3, sigma), 4, _DELAYED),
}


def unplaced_wells(test: PumpingTest, wells: Sequence[Well]) -> list[str]:
    """The wells whose distance to the image well is a parameter."""
    return [well.name for well in wells if test.image_sign and well.image_distance is None]


def predictor(test: PumpingTest, wells: Sequence[Well], model: Model) -> Predictor:
    """Drawdown at the wells' times, end to end, from the logarithms of the parameters and any image distances."""
    whole = _superposed(test, wells, model)
    if not any(well.is_from_stop for well in wells):
        return whole
    at_stop = _superposed(test, [replace(well, time=test.rate_starts[-1:]) for well in wells], model)
    is_from_stop = np.array([well.is_from_stop for well in wells])
    counts = [well.time.size for well in wells]

    def predict(logs: np.ndarray) -> np.ndarray:
        datum = np.where(is_from_stop, at_stop(logs), 0)
        return whole(logs) - np.repeat(datum, counts)

    return predict


class _Term(NamedTuple):
    """A change of rate, the readings that feel it, the time since it, and the index of their well or wells."""

    change: float
    readings: np.ndarray
    elapsed: np.ndarray
    wells: np.ndarray


def _terms(test: PumpingTest, wells: Sequence[Well], model: Model) -> list[_Term]:
    """A closed form takes all the wells at once; an inverted transform takes one distance at a time."""
    time = np.concatenate([well.time for well in wells])
    well_of_reading = np.repeat(np.arange(len(wells)), [well.time.size for well in wells])
    groups = [np.ones(time.shape, bool)]
    if not model.is_closed_form:
        groups = [well_of_reading == index for index in range(len(wells))]
    terms = []
    for (start, change), group in product(test.rate_steps, groups):
        readings = np.flatnonzero(group & (time > start * (1 + 1e-12)))
        if readings.size:
            own_wells = well_of_reading[readings] if model.is_closed_form else well_of_reading[readings[0]]
            terms.append(_Term(change, readings, time[readings] - start, own_wells))
    return terms


def _superposed(test: PumpingTest, wells: Sequence[Well], model: Model) -> Predictor:
    terms = _terms(test, wells, model)
    reading_count = sum(well.time.size for well in wells)
    distances = np.array([well.distance for well in wells])
    given_images = np.array([well.image_distance or np.nan for well in wells])
    is_unplaced = np.isnan(given_images)

    def predict(logs: np.ndarray) -> np.ndarray:
        values = np.exp(logs)
        transmissivity, storativity, *shape = values[: model.parameter_count]
        sources = [(1, distances)]
        if test.image_sign:
            images = given_images.copy()
            images[is_unplaced] = distances[is_unplaced] + values[model.parameter_count :]
            sources.append((test.image_sign, images))
        total = np.zeros(reading_count)
        for (sign, to_source), term in product(sources, terms):
            distance = to_source[term.wells]
            tau = term.elapsed * transmissivity / storativity / distance**2
            r_over_length = [distance / length for length in shape[:1]]
            s_over_yield = [storativity / specific_yield for specific_yield in shape[1:]]
            total[term.readings] += sign * term.change * model.function(tau, *r_over_length, *s_over_yield)
        drawdown = total / (4 * np.pi * transmissivity)
        return np.fmax(np.fmin(drawdown, 1e100), -1e100)

    return predict
