"""Trial runs of the model under different factors."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from pinder.calibration.adjustments import adjusted
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.sampling import Sample, sample
from pinder.calibration.search import NUDGE
from pinder.cards.options import Progress
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics import tight
from pinder.flow.numerics.simulation import Simulation
from pinder.flow.solve import start_simulation

_USUAL_STEPS = 10


class Trials:
    """Each starts its iterations from the heads of an earlier one."""

    def __init__(self, deck: CalibrationDeck, solver: str, progress: Progress | None = None) -> None:
        self._deck = deck
        self._solver = solver
        self._progress = progress
        self._root_weights = np.sqrt(deck.observations.weight[deck.observations.used])
        self._root_weights /= np.sqrt((self._root_weights**2).mean())
        self._guide: Sequence[np.ndarray] = ()
        self._guide_factors = np.full(len(deck.adjustments), np.inf)
        self._count = 0

    @property
    def noise(self) -> float:
        """The length of a slope of the residuals that is only the trials' error."""
        return tight.TOLERANCE / NUDGE * float(np.sqrt(len(self._root_weights))) / 4

    def converged(self, flow: AnyFlowDeck, is_trial: bool = False) -> Sample:
        """With each step solved tightly, whatever the deck's own tolerance."""
        problem = self._deck.subject.problem_for(flow)
        if self._solver == "iadi":
            simulation = Simulation(problem, partial(tight.Tight, guide=self._guide))
        else:
            simulation = start_simulation(problem, self._solver)
        return sample(simulation, self._deck.observations, is_trial)

    def residuals(self, factors: np.ndarray) -> np.ndarray | None:
        """Weighted; None if the run stops before the last observation."""
        deck = self._deck
        flow = adjusted(deck.subject.flow, deck.adjustments, factors.tolist())
        trial = self.converged(flow, is_trial=True)
        self._report()
        if not trial.is_whole:
            return None
        only_nudges_guide = len(factors) > 1 and np.count_nonzero(factors != self._guide_factors) <= 1
        if not only_nudges_guide:
            self._guide = trial.grids
            self._guide_factors = factors
        return trial.residuals * self._root_weights

    def _report(self) -> None:
        """How many trials it will take is not known, so the total is a guess that grows."""
        self._count += 1
        trials_a_step = len(self._deck.adjustments) + 1
        if self._progress:
            self._progress(self._count, max(_USUAL_STEPS * trials_a_step, self._count + 3 * trials_a_step))

    def finish(self) -> None:
        """Bring the progress shown to its end."""
        if self._progress:
            self._progress(self._count, self._count)
