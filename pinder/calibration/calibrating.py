"""Scoring the deck, fitting its factors, and scoring the deck that is punched with them."""

from dataclasses import dataclass

from pinder.calibration.adjustments import adjusted
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.punching import punch_calibrated
from pinder.calibration.sampling import Sample, sample
from pinder.calibration.search import Optimum, minimise
from pinder.calibration.trials import Trials
from pinder.calibration.uncertainty import Uncertainty, assess
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.options import Progress
from pinder.flow import accuracy, verdicts
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.simulation import Simulation
from pinder.flow.solve import finished_run, start_simulation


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
    """`before` is the deck as given. There is no `fit` without factors, or if no trial could be run.

    `verdicts` are a plain run's warnings about its answer: of the calibrated deck, or else of the deck as given.
    """

    solver: str
    before: Sample
    verdicts: tuple[Diagnostic, ...]
    fit: Fit | None = None

    @property
    def after(self) -> Sample:
        """The punched deck's run; the converged one if that stops early; the deck as given if there is no fit."""
        if self.fit is None:
            return self.before
        return self.fit.rerun if self.fit.rerun.is_whole else self.fit.converged


def calibrate(deck: CalibrationDeck, solver: str, progress: Progress | None = None) -> Calibration:
    """With no ADJUST card, the deck is only scored."""
    given = deck.subject.flow
    simulation = start_simulation(deck.subject.problem_for(given), solver)
    before = sample(simulation, deck.observations)
    trials = Trials(deck, solver, progress)
    optimum = None
    if deck.adjustments:
        optimum = minimise(trials.residuals, deck.adjustments)
        trials.finish()
    if optimum is None:
        return Calibration(solver, before, _verdicts(simulation, solver, before))
    exact = adjusted(given, deck.adjustments, optimum.factors.tolist())
    punched = punch_calibrated(exact, given)
    simulation = start_simulation(deck.subject.problem_for(punched.flow), solver)
    fit = Fit(
        optimum=optimum,
        uncertainty=assess(optimum, trials.noise),
        flow=punched.flow,
        cards=punched.cards,
        punching=punched.findings,
        converged=trials.converged(exact),
        rerun=sample(simulation, deck.observations),
    )
    return Calibration(solver, before, _verdicts(simulation, solver, fit.rerun), fit)


def _verdicts(finished: Simulation, solver: str, sampled: Sample) -> tuple[Diagnostic, ...]:
    run = finished_run(finished, solver, sampled.printed)
    warnings = list(verdicts.impossible_heads(run))
    judged = accuracy.assess(run.problem, solver, run.records, run.printed)
    if poor_answer := verdicts.poor_answer(judged, run):
        warnings.append(poor_answer)
    return tuple(warnings)
