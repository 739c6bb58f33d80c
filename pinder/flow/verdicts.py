"""What to tell the user about a run's answer, in any dialect."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import LENGTHS
from pinder.flow.accuracy import Accuracy
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.run import Run

_GREATEST_CHANGE_IN_METRES = 3000


def poor_answer(accuracy: Accuracy, run: Run) -> Diagnostic | None:
    if not accuracy.is_poor:
        return None
    faults = [f"the balance error is {accuracy.balance_error:.2g}%"]
    if error := accuracy.head_error:
        place = f"row {error.row}, column {error.column}, step {error.step}"
        faults.append(f"heads are up to {error.size:.2g} {run.problem.length_unit} from the converged ones ({place})")
    if accuracy.stops_at:
        faults.append(f"a converged run stops at step {accuracy.stops_at}")
    message = (
        f"this answer is poor: {', and '.join(faults)}; pinder verify maps the error, and --solver direct removes it"
    )
    hint = "the heads are kept as the historical method gives them; a smaller tolerance would improve them"
    return Diagnostic("warning", message, run.problem.source, hint=hint)


def impossible_heads(run: Run) -> Iterator[Diagnostic]:
    if run.status != outcomes.COMPLETED:
        return
    unit = run.problem.length_unit
    changes = np.nan_to_num(np.abs(run.drawdown[-1]))
    if changes.max() * LENGTHS[unit.upper()] > _GREATEST_CHANGE_IN_METRES:
        row, column = divmod(int(changes.argmax()), changes.shape[1])
        message = (
            f"the head at row {row + 1}, column {column + 1} moves {changes.max():.3g} {unit}, which no aquifer does"
        )
        hint = "look at the units and multipliers of the wells, the recharge and the transmissivity"
        yield Diagnostic("warning", message, run.problem.source, hint=hint)
