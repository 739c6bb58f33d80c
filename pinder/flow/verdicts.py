"""What to tell the user about a run's answer, in any dialect."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.units import LENGTHS
from pinder.flow.accuracy import Accuracy
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.run import Run
from pinder.messages import joined, msg

_GREATEST_CHANGE_IN_METRES = 3000


def poor_answer(accuracy: Accuracy, run: Run) -> Diagnostic | None:
    """A warning if the historical method has left the heads far from the converged ones."""
    if not accuracy.is_poor:
        return None
    faults = [msg("the balance error is {percent:.2g}%", percent=accuracy.balance_error)]
    if error := accuracy.head_error:
        head_fault = msg(
            "heads are up to {size:.2g} {unit} from the converged ones (row {row}, column {column}, step {step})",
            size=error.size,
            unit=run.problem.length_unit,
            row=error.row,
            column=error.column,
            step=error.step,
        )
        faults.append(head_fault)
    if accuracy.stops_at:
        faults.append(msg("a converged run stops at step {step}", step=accuracy.stops_at))
    message = msg(
        "this answer is poor: {faults}; pinder verify maps the error, and --solver direct removes it",
        faults=joined(msg(", and "), faults),
    )
    hint = msg("the heads are kept as the historical method gives them; a smaller tolerance would improve them")
    return Diagnostic("warning", message, run.problem.source, hint=hint)


def impossible_heads(run: Run) -> Iterator[Diagnostic]:
    """A warning if a head moves by kilometres, as it does when a unit or a multiplier is wrong."""
    if run.status != outcomes.COMPLETED:
        return
    unit = run.problem.length_unit
    changes = np.fmax(np.abs(run.drawdown[-1]), 0)  # zero outside the aquifer
    greatest = changes.max()
    if greatest * LENGTHS[unit.upper()] > _GREATEST_CHANGE_IN_METRES:
        row, column = divmod(int(changes.argmax()), changes.shape[1])
        message = msg(
            "the head at row {row}, column {column} moves {change:.3g} {unit}, which no aquifer does",
            row=row + 1,
            column=column + 1,
            change=greatest,
            unit=unit,
        )
        hint = msg("look at the units and multipliers of the wells, the recharge and the transmissivity")
        yield Diagnostic("warning", message, run.problem.source, hint=hint)
