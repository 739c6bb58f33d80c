"""The weighted fit of several structures together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pinder.kriging.numerics.models import Variogram, summed
from pinder.kriging.numerics.sample import Fit, SampleVariogram, non_negative_fit, trial_reaches

PARAMETER_COUNT = 3  # of a structure: nugget, weight and reach
_STARTS_TRIED = 400
_MOST_STARTS_PER_REACH = 40


class Structure(NamedTuple):
    """A term of the model. `fixed` is None if it is given outright, and otherwise holds what its fit must keep."""

    model: Variogram
    fixed: Mapping[str, float] | None

    def is_free(self, parameter: str) -> bool:
        """Whether the fit chooses its `nugget`, `weight` or `reach`."""
        if self.fixed is None or parameter in self.fixed:
            return False
        return not (parameter == "weight" and "sill" in self.fixed)


def count_unknowns(structures: Sequence[Structure]) -> int:
    """How many parameters a fit must find."""
    first, *nested = structures
    count = 0 if first.fixed is None else PARAMETER_COUNT - len(first.fixed)
    for structure in nested:
        count += len([name for name in ("weight", "reach") if structure.is_free(name)])
    return count


def fit_nested(sample: SampleVariogram, structures: Sequence[Structure]) -> Fit:
    """As `fit_variogram`, for a sum. Only the first structure's nugget is fitted, and not if its sill is given."""
    from scipy.optimize import least_squares

    free = [index for index, structure in enumerate(structures) if structure.is_free("reach")]
    root_weights = sample.root_weights / np.linalg.norm(sample.root_weights * sample.gamma)

    def model_at(log_reaches: np.ndarray) -> Variogram:
        models = [structure.model for structure in structures]
        for index, reach in zip(free, np.exp(log_reaches).tolist(), strict=True):
            models[index] = replace(models[index], reach=reach)
        return _with_amplitudes(sample, root_weights, structures, models)

    def misfit(log_reaches: np.ndarray) -> np.ndarray:
        model = model_at(log_reaches)
        return root_weights * (model(sample.distance) - sample.gamma)

    def squared_misfit(log_reaches: np.ndarray) -> float:
        return float(np.sum(misfit(log_reaches) ** 2))

    if not free:
        return Fit(model_at(np.empty(0)), reach_at_limit=False)
    starts_per_reach = min(round(_STARTS_TRIED ** (1 / len(free))), _MOST_STARTS_PER_REACH)
    shapes = [structures[index].model.shape for index in free]
    trials = np.log([trial_reaches(sample, shape, starts_per_reach) for shape in shapes])
    starts = [np.array(log_reaches) for log_reaches in product(*trials)]
    start = min(starts, key=squared_misfit)
    limits = trials[:, [0, -1]].T
    best = least_squares(misfit, start, bounds=limits, xtol=1e-12, ftol=1e-12, gtol=1e-14).x
    is_at_limit = np.abs(best - limits) < 1e-3
    return Fit(model_at(best), reach_at_limit=bool(is_at_limit.any()))


def _with_amplitudes(
    sample: SampleVariogram, root_weights: np.ndarray, structures: Sequence[Structure], models: list[Variogram]
) -> Variogram:
    """At given reaches the sum is linear in the nugget and the weights, none of which may be negative."""
    unknowns = [(index, "weight") for index, structure in enumerate(structures) if structure.is_free("weight")]
    first = structures[0]
    is_sill_given = first.fixed is not None and "sill" in first.fixed
    if first.is_free("nugget") and not is_sill_given:
        unknowns.append((0, "nugget"))
    if not unknowns:
        return summed(models)
    unit_gammas = []
    for index, name in unknowns:
        models[index] = _with_amplitude(models[index], name, 0.0)
        flat_model = replace(models[index], nugget=0.0, weight=0.0)
        unit_model = _with_amplitude(flat_model, name, 1.0)
        unit_gammas.append(unit_model(sample.distance))
    known_part = summed(models)
    unexplained = sample.gamma - known_part(sample.distance)
    design = root_weights[:, np.newaxis] * np.transpose(unit_gammas)
    amplitudes = non_negative_fit(design, root_weights * unexplained)
    for (index, name), amplitude in zip(unknowns, amplitudes, strict=True):
        models[index] = _with_amplitude(models[index], name, amplitude)
    return summed(models)


def _with_amplitude(model: Variogram, name: str, amplitude: float) -> Variogram:
    if name == "nugget":
        return replace(model, nugget=amplitude)
    return replace(model, weight=amplitude)
