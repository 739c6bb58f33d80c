"""How far a run's heads are from the converged ones, and why."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.options import Progress
from pinder.flow.numerics.run import Run
from pinder.flow.solve import start_simulation

SOURCES = ("iteration", "time_step", "total")
_DIVISIONS = (2, 4, 8, 16, 32)
_SHARE_UNCERTAIN = 0.1
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True, eq=False)
class Reference:
    """Heads at the printed steps with no error from the step's length, to within about `uncertainty`."""

    head: np.ndarray
    divisions: int
    uncertainty: float


def measure_errors(run: Run, progress: Progress | None = None) -> tuple[dict[str, np.ndarray], Reference]:
    """For each of SOURCES, the run's head less the better one at every printed step; and the best heads found."""
    converged = _converged_heads(run, 1)
    coarse = converged
    reference = Reference(converged, 1, np.nan)
    for done, divisions in enumerate(_DIVISIONS, 1):
        fine = _converged_heads(run, divisions)
        if np.isnan(fine).all():
            break
        head = 2 * fine - coarse  # backward steps err in proportion to their length (Richardson)
        reference = Reference(head, divisions, largest_size(head - reference.head))
        coarse = fine
        if progress:
            progress(done, len(_DIVISIONS))
        good_enough = max(_SHARE_UNCERTAIN * largest_size(converged - head), _NEGLIGIBLE)
        if divisions > 2 and not reference.uncertainty > good_enough:
            break
    if reference.divisions == 1:  # nothing is known of the steps' error, which must not read as zero
        reference = Reference(np.full(converged.shape, np.nan), 1, np.nan)
    errors = {
        "iteration": run.head - converged,
        "time_step": converged - reference.head,
        "total": run.head - reference.head,
    }
    return errors, reference


def largest_size(values: np.ndarray) -> float:
    """NaN only if every value is."""
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=np.nan))


def _converged_heads(run: Run, divisions: int) -> np.ndarray:
    """At the run's printed steps, with every step cut into equal parts; NaN once that simulation stops."""
    heads = np.full(run.head.shape, np.nan)
    places = {step * divisions: index for index, step in enumerate(run.step.tolist())}
    simulation = start_simulation(run.problem.with_steps_divided(divisions), "direct")
    for number, state in zip(range(1, max(places, default=0) + 1), simulation.states(), strict=False):
        if number in places:
            heads[places[number]] = state.wet_head
    return heads
