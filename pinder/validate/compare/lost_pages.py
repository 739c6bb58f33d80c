"""After a missing page, a table may have lost its step, or run on into another whose heading is lost."""

from collections.abc import Callable, Iterable

from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, WITHIN, Judged
from pinder.validate.printout.tables import Table
from pinder.validate.printout.typed import LAST_STEP

_LEAST_TO_RECOGNISE = 3


def steps_for(case: Case, labelled: int | None) -> list[int]:
    """A table's own step first, and then those that it may really belong to."""
    held = case.rerun.step.tolist()
    if labelled == LAST_STEP:
        return held[-1:] or [1]
    if labelled is None:
        return held or [1]
    announced = {value.step for value in case.values if value.name == "step"}
    has_lost_steps = bool(announced) and not announced >= set(held)
    return [labelled] + [step for step in held if step > labelled and has_lost_steps]


def best_step(case: Case, choices: Iterable[Judged], labelled: int | None, line: int) -> Judged:
    """Of one table judged at each of `steps_for`: a labelled one moves only to a step that it equals."""
    remaining = iter(choices)
    own = next(remaining)
    if labelled is not None and not own.differs:
        return own
    best = min([own, *remaining], key=lambda judged: (judged.count(DIFFERENT), judged.count(WITHIN)))
    if labelled is not None and best.unequal_count:
        return own
    case.remark("step_inferred", line=line, step=best.step)
    return best


def as_two(
    case: Case,
    table: Table,
    readings: list[Judged],
    judge_front: Callable[[Table], Judged],
    judge_back: Callable[[Table], Iterable[Judged]],
) -> list[Judged] | None:
    """The table cut where its `readings` first fail, if the rest equals a table that the printout lacks."""
    cut = max(table.line[reading.is_unequal].min() for reading in readings)
    for later in judge_back(table.keeping(table.line >= cut)):
        if later.count(EQUAL) >= _LEAST_TO_RECOGNISE and not later.unequal_count:
            case.remark("spliced", line=int(cut), name=f"{later.name} {later.step or ''}".strip())
            return [judge_front(table.keeping(table.line < cut)), later]
    return None
