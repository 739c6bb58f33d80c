"""Scoring the deck, fitting its factors, and scoring the deck that is punched with them."""

from dataclasses import dataclass

from pinder.calibration.adjustments import adjusted
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.sampling import Sample, sample
from pinder.calibration.search import Optimum, minimise
from pinder.calibration.trials import Trials
from pinder.calibration.uncertainty import Uncertainty, assess
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.options import Progress
from pinder.dialects.registry import factors_of
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.solve import start_simulation


@dataclass(frozen=True, eq=False)
class Fit:
    """`converged` has the exact factors and converged heads. `rerun` is the punched deck under its own tolerance.

    `cards` is empty if the deck's layout cannot hold the fit, and then `punching` says why.
    """

    optimum: Optimum
    uncertainty: Uncertainty
    flow: AnyFlowDeck
    cards: str
    punching: tuple[Diagnostic, ...]
    converged: Sample
    rerun: Sample


@dataclass(frozen=True, eq=False)
class Calibration:
    """`before` is the deck as given. There is no `fit` without factors, or if no trial could be run."""

    solver: str
    before: Sample
    fit: Fit | None = None

    @property
    def after(self) -> Sample:
        if self.fit is None:
            return self.before
        return self.fit.rerun if self.fit.rerun.is_whole else self.fit.converged


def calibrate(deck: CalibrationDeck, solver: str, progress: Progress | None = None) -> Calibration:
    def as_it_runs(flow: AnyFlowDeck) -> Sample:
        return sample(start_simulation(deck.subject.problem_for(flow), solver), deck.observations)

    given = deck.subject.flow
    before = as_it_runs(given)
    if not deck.adjustments:
        return Calibration(solver, before)
    trials = Trials(deck, solver, progress)
    optimum = minimise(trials.residuals, deck.adjustments)
    trials.finish()
    if optimum is None:
        return Calibration(solver, before)
    exact = adjusted(given, deck.adjustments, optimum.factors.tolist())
    try:
        flow, cards = factors_of(given.dialect).punched(exact)
        punching = tuple(finding for finding in flow.diagnostics if finding not in given.diagnostics)
    except DeckError as error:
        flow, cards, punching = exact, "", tuple(error.diagnostics)
    uncertainty = assess(optimum, trials.noise)
    fit = Fit(optimum, uncertainty, flow, cards, punching, trials.converged(exact), as_it_runs(flow))
    return Calibration(solver, before, fit)
