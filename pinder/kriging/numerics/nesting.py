"""The weighted fit of several structures together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pinder.kriging.numerics.models import Variogram, summed
from pinder.kriging.numerics.sample import SampleVariogram, trial_reaches

_STARTS_TRIED = 400


class Structure(NamedTuple):
    """A term of the model. `fixed` is None if it is given outright, and otherwise holds what its fit must keep."""

    model: Variogram
    fixed: Mapping[str, float] | None

    def is_free(self, parameter: str) -> bool:
        """Whether the fit chooses its `nugget`, `weight` or `reach`."""
        if self.fixed is None or parameter in self.fixed:
            return False
        return not (parameter == "weight" and "sill" in self.fixed)


def fit_nested(sample: SampleVariogram, structures: Sequence[Structure]) -> tuple[Variogram, bool]:
    """As `fit_variogram`, for a sum. Only the first structure's nugget is fitted, and not if its sill is given."""
    from scipy.optimize import least_squares

    free = [index for index, structure in enumerate(structures) if structure.is_free("reach")]
    root = np.sqrt(sample.pairs) / sample.distance
    root /= np.linalg.norm(root * sample.gamma)

    def model_at(log_reaches: np.ndarray) -> Variogram:
        models = [structure.model for structure in structures]
        for index, reach in zip(free, np.exp(log_reaches).tolist(), strict=True):
            models[index] = replace(models[index], reach=reach)
        return _with_amplitudes(sample, root, structures, models)

    def misfit(log_reaches: np.ndarray) -> np.ndarray:
        return root * (model_at(log_reaches)(sample.distance) - sample.gamma)

    if not free:
        return model_at(np.empty(0)), False
    count = min(round(_STARTS_TRIED ** (1 / len(free))), 40)
    trials = np.log([trial_reaches(sample, structures[index].model.shape, count) for index in free])
    start = min(map(np.array, product(*trials)), key=lambda reaches: float(np.sum(misfit(reaches) ** 2)))
    ends = trials[:, [0, -1]].T
    best = least_squares(misfit, start, bounds=ends, xtol=1e-12, ftol=1e-12, gtol=1e-14).x
    return model_at(best), bool((np.abs(best - ends) < 1e-3).any())


def _with_amplitudes(
    sample: SampleVariogram, root: np.ndarray, structures: Sequence[Structure], models: list[Variogram]
) -> Variogram:
    """At given reaches the sum is linear in the nugget and the weights, none of which may be negative."""
    from scipy.optimize import nnls

    unknowns = [(index, "weight") for index, structure in enumerate(structures) if structure.is_free("weight")]
    if structures[0].is_free("nugget") and "sill" not in (structures[0].fixed or ()):
        unknowns.append((0, "nugget"))
    if not unknowns:
        return summed(models)

    def changed(model: Variogram, name: str, amplitude: float) -> Variogram:
        return replace(model, nugget=amplitude) if name == "nugget" else replace(model, weight=amplitude)

    bases = []
    for index, name in unknowns:
        models[index] = changed(models[index], name, 0.0)
        bases.append(changed(replace(models[index], nugget=0.0, weight=0.0), name, 1.0)(sample.distance))
    design = root[:, np.newaxis] * np.transpose(bases)
    norms = np.linalg.norm(design, axis=0)
    amplitudes = nnls(design / norms, root * (sample.gamma - summed(models)(sample.distance)))[0] / norms
    for (index, name), amplitude in zip(unknowns, amplitudes.tolist(), strict=True):
        models[index] = changed(models[index], name, amplitude)
    return summed(models)
