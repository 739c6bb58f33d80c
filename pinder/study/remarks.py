"""What a user must know before trusting a study."""

from collections.abc import Iterator, Mapping
from typing import Any

from pinder.cards.keywords.script import Statement
from pinder.cards.units import DAY
from pinder.flow.numerics.outcomes import COMPLETED, LONG_STEP, NODE_DRY, OVERSHOT
from pinder.printing.companion import Remark
from pinder.study.figures import first_dry_well
from pinder.study.policy import Alternative


def on_alternative(alternative: Alternative, card: Statement) -> Iterator[Remark]:
    """Whether it stopped, dried a well, or gave a poor answer."""
    values = {"multiple": alternative.multiple}
    if alternative.status != COMPLETED:
        days = alternative.moments[-1].seconds / DAY if alternative.moments else 0
        yield Remark("stopped", card, values | {"days": days}, "error")
    if dry_well := first_dry_well(alternative):
        yield Remark("well_dry", card, values | dry_well)
    for event in (NODE_DRY, OVERSHOT, LONG_STEP):
        if event in alternative.events:
            yield Remark(event, card, values)
    yield from _on_accuracy(alternative, card)


def on_limit(limit: Mapping[str, Any], at_limit: Alternative | None, card: Statement) -> Iterator[Remark]:
    """Whether the run at the limit is poor, and what set the multiple if the drawdown did not."""
    if at_limit:
        yield from _on_accuracy(at_limit, card)
    if limit["multiple"] is None and limit["bound_by"] != "not_converged":
        yield Remark("no_multiple", card)
    elif limit["bound_by"] != "drawdown":
        yield Remark(limit["bound_by"], card)


def _on_accuracy(alternative: Alternative, card: Statement) -> Iterator[Remark]:
    accuracy = alternative.accuracy
    if accuracy is None or not accuracy.is_poor:
        return
    values = {"multiple": alternative.multiple, "percent": _to_two_figures(accuracy.balance_error)}
    if accuracy.head_error:
        yield Remark("poor_heads", card, values | {"error": _to_two_figures(accuracy.head_error.size)})
    else:
        yield Remark("poor", card, values)


def _to_two_figures(value: float) -> float:
    return float(f"{value:.2g}")
