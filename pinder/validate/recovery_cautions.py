"""What a deck recovered from a printout may still have wrong."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pinder.flow.conventions import RESULT_CONVENTIONS
from pinder.flow.layout import ARRAYS, Layout
from pinder.flow.layout.names import SWITCHES
from pinder.flow.listing import echo_order
from pinder.messages import Message, msg
from pinder.validate.printout.labels import SAME_LABEL
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.tables import LEGIBLE

if TYPE_CHECKING:
    from pinder.validate.recover import Recovery

_CONVENTIONS_READ_BACK = (*RESULT_CONVENTIONS, "convergence", "iteration-parameters")


def cautions(recovery: "Recovery", printout: Printout) -> Iterator[Message]:
    """Each says what was assumed, or what the echo cannot show."""
    is_own_listing = bool(printout.scan.dialect)
    if multiplied := _perhaps_multiplied(recovery, printout):
        yield msg(
            "{names}: taken as punched; if the program printed after multiplying, set the multiplier to 1",
            names=", ".join(multiplied),
        )
    yield from _perhaps_spliced(recovery, printout)
    if printout.paper:
        yield msg("a scan can misread a digit with no doubt; pinder compare checks the deck against the results")
    if not is_own_listing:
        yield msg("values are only as exact as they were printed, and the cards may have held more digits")
    unannounced = [word for word in SWITCHES if word not in recovery.options]
    if unannounced and (printout.paper or not is_own_listing):
        yield msg("no line announces {names}, so off is assumed", names=", ".join(unannounced))
    if settings := _changed_conventions(recovery, printout):
        yield msg("the listing was made with {settings}, which cards cannot hold", settings=" ".join(settings))
    if printout.unplaced and recovery.gaps:
        yield msg(
            "tables with no legible heading stand on lines {lines}; --table FIRST-LAST=NAME says what one is",
            lines=", ".join(f"{first}-{last}" for first, last in printout.unplaced[:12]),
        )


def _perhaps_multiplied(recovery: "Recovery", printout: Printout) -> list[str]:
    """The arrays that have a multiplier other than 1, and are not said to be printed as punched."""
    layout = recovery.layout
    names = []
    for table in printout.tables:
        if table.kind not in ARRAYS or table.as_punched or not (table.state == LEGIBLE).any():
            continue
        multiplier = layout.multiplier_of(SAME_LABEL.get(table.kind, "")) or layout.multiplier_of(table.kind)
        if multiplier and recovery.control.get(multiplier, 1) != 1:
            names.append(table.kind)
    return names


def _perhaps_spliced(recovery: "Recovery", printout: Printout) -> Iterator[Message]:
    headed = {SAME_LABEL.get(table.kind, table.kind) for table in printout.tables}
    for name, following in _neighbours(recovery.layout, printout):
        has_values = not np.isnan(recovery.arrays.get(name, np.nan)).all()
        if has_values and SAME_LABEL.get(following, following) not in headed:
            yield msg(
                "check {name}: if a page is lost inside it, its last rows may be those of {following}, "
                "which has no heading",
                name=name,
                following=following,
            )


def _neighbours(layout: Layout, printout: Printout) -> list[tuple[str, str]]:
    """Each array and the next: in the cards' order or Table C7's, or in both if the headings do not tell which."""
    orders = [layout.array_names, echo_order(layout)]
    headed = list(dict.fromkeys(table.kind for table in printout.tables if table.kind in layout.array_names))
    fitting = [order for order in orders if sorted(headed, key=order.index) == headed]
    pairs: list[tuple[str, str]] = []
    for order in fitting or orders:
        pairs += pairwise(name for name in order if name not in ("DELX", "DELY"))
    return list(dict.fromkeys(pairs))


def _changed_conventions(recovery: "Recovery", printout: Printout) -> list[str]:
    """As options of the command line, those that a listing of ours shows at other than their usual values."""
    layout = recovery.layout
    usual = layout.usual_conventions.as_json() | {"convergence": layout.usual_convergence}
    control = {**layout.fixed_values, **recovery.control}
    if "CDLT" in control:
        usual["step-growth"] = control["CDLT"]
    return [
        f"--set {name}={value}"
        for name, value in printout.scan.conventions.items()
        if name in _CONVENTIONS_READ_BACK and value != str(usual[name])
    ]
