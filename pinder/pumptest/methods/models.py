"""The transient models, and their drawdown under stepped rates, recovery and a boundary, by superposition."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pinder.pumptest.methods import well_functions
from pinder.pumptest.methods.fitting import Predictor
from pinder.pumptest.methods.records import PumpingTest, Well


@dataclass(frozen=True)
class Model:
    """The parameters are T, S, then perhaps a length (L or B) and Sy. `function` takes τ, r/length and S/Sy."""

    function: Callable[..., np.ndarray]
    parameter_count: int
    quantities: Mapping[str, Sequence[float]]

    @property
    def is_closed_form(self) -> bool:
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
    return lambda logs: whole(logs) - np.repeat(at_stop(logs) * is_from_stop, counts)


def _superposed(test: PumpingTest, wells: Sequence[Well], model: Model) -> Predictor:
    time = np.concatenate([well.time for well in wells])
    owner = np.repeat(np.arange(len(wells)), [well.time.size for well in wells])
    distances = np.array([well.distance for well in wells])
    placed = np.array([well.image_distance or np.nan for well in wells])
    # A closed form takes all the wells at once; an inverted transform takes one distance at a time.
    groups = [owner >= 0] if model.is_closed_form else [owner == number for number in range(len(wells))]
    terms = [
        (change, felt, time[felt] - start, owner[felt] if model.is_closed_form else owner[felt[0]])
        for (start, change), group in product(test.rate_steps, groups)
        if (felt := np.flatnonzero(group & (time > start * (1 + 1e-12)))).size
    ]

    def predict(logs: np.ndarray) -> np.ndarray:
        values, total = np.exp(logs), np.zeros(time.shape)
        transmissivity, storativity, *shape = values[: model.parameter_count]
        sources = [(1, distances)]
        if test.image_sign:
            images = placed.copy()
            images[np.isnan(placed)] = distances[np.isnan(placed)] + values[model.parameter_count :]
            sources.append((test.image_sign, images))
        for (sign, to_source), (change, felt, elapsed, whose) in product(sources, terms):
            distance = to_source[whose]
            arguments = [distance / shape[0], *(storativity / each for each in shape[1:])] if shape else []
            total[felt] += (
                sign * change * model.function(elapsed * transmissivity / storativity / distance**2, *arguments)
            )
        return np.fmax(np.fmin(total / (4 * np.pi * transmissivity), 1e100), -1e100)

    return predict
