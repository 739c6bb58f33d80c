"""The *CALIBRATE deck as a kind of job."""

from pinder.calibration.deck import CalibrationDeck, build
from pinder.calibration.grammar import GRAMMAR
from pinder.cards.options import Options, Progress
from pinder.printing.result import Result

__all__ = ["GRAMMAR", "build", "run"]


def run(deck: CalibrationDeck, options: Options, progress: Progress | None = None) -> Result:
    """Score the deck, and fit its factors if it has any."""
    from pinder.calibration.calibrating import calibrate
    from pinder.calibration.result import CalibrationResult

    return CalibrationResult(deck, calibrate(deck, options.solver, progress))
