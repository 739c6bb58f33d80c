"""From a *CALIBRATE script to a model, its observations and its factors."""

from dataclasses import dataclass

from pinder.calibration.adjustments import Adjustment, read_adjustments
from pinder.calibration.observations import Observations, read_observations
from pinder.calibration.subject import Subject, read_subject
from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.flow.numerics.problem import Problem
from pinder.messages import msg, plural


@dataclass(frozen=True, eq=False)
class CalibrationDeck(CompanionDeck):
    """`problem` is that of the deck as given."""

    subject: Subject
    problem: Problem
    observations: Observations
    adjustments: list[Adjustment]


def build(script: Script) -> CalibrationDeck:
    """Raises DeckError."""
    subject = read_subject(script)
    problem = subject.problem_for(subject.flow)
    if not problem.steps:
        raise script.refusal(script["DECK"], msg("the flow deck takes no time step"), "FILE")
    observations = read_observations(script, problem)
    adjustments = read_adjustments(script, subject.flow, problem.model)
    count = int(observations.used.sum())
    if len(adjustments) > count:
        message = plural(
            "there are more factors than observations: {factors} to fit, from {count:,} value",
            "there are more factors than observations: {factors} to fit, from {count:,} values",
            count,
            factors=len(adjustments),
        )
        raise script.refusal(adjustments[count].card, message)
    if subject.study:
        _warn_of_fixed_stresses(script, subject.study, adjustments)
    return CalibrationDeck(script, subject, problem, observations, adjustments)


def _warn_of_fixed_stresses(script: Script, study: Script, adjustments: list[Adjustment]) -> None:
    periods = study.all("PERIOD")
    has_wells = any(len(period.table) for period in periods)
    has_recharge = any("QRE" in period for period in periods)
    for adjustment in adjustments:
        is_on_wells = "PUMP" in adjustment.targets
        is_on_recharge = "QRE" in adjustment.targets or "RECH" in adjustment.targets
        if (has_wells and is_on_wells) or (has_recharge and is_on_recharge):
            message = msg("the factor is on the flow deck's values, and not on the rates that the study's periods give")
            script.findings.append(script.at("warning", adjustment.card, message, "NAME"))
