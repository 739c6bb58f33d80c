"""Values of a MOC deck that no run can use."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.flow import limits
from pinder.moc.cautions import cautions
from pinder.moc.deck import MocDeck, in_period
from pinder.moc.records import ARRAYS, REALS
from pinder.moc.timing import steps_of

MOST_PERIODS = 10_000
_COUNT_RANGES = {
    "NTIM": (1, limits.MOST_STEPS),
    "NPMP": (1, MOST_PERIODS),
    "NX": (3, limits.MOST_NODES),
    "NY": (3, limits.MOST_NODES),
    "NPNT": (1, None),
    "NITP": (1, limits.MOST_ITERATION_PARAMETERS),
    "ITMAX": (1, limits.MOST_ITERATIONS),
    "NUMOBS": (0, 1000),
    "NREC": (0, None),
    "NCODES": (0, 1000),
    "NREACT": (0, 1),
}
_POSITIVE = ("PINT", "TOL", "POROS", "XDEL", "YDEL")
_POSITIVE_IF_TRANSIENT = ("TIMX", "TINIT")
_NOT_NEGATIVE = ("S", "ANFCTR")
_OUT_OF_RANGE = f"outside the range {limits.SMALLEST_VALUE:g} to {limits.LARGEST_VALUE:g} in size"


def checked(deck: MocDeck) -> MocDeck:
    """The deck with its warnings attached. Raises DeckError with all the findings if any is an error."""
    findings = [*_control_errors(deck), *_array_errors(deck), *_list_errors(deck)]
    findings = findings or list(_size_errors(deck)) or list(cautions(deck))
    if has_errors(findings):
        raise DeckError([*deck.reading_notes, *findings])
    return replace(deck, check_findings=tuple(findings))


def count_faults(control: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """Each faulty count among those given, and the rest of a sentence that begins with its name."""
    for name, (least, most) in _COUNT_RANGES.items():
        value = control.get(name, least)
        if value < least:
            yield name, f"is {value}, but must be at least {least}"
        elif name == "NREACT" and value > 1:
            yield name, f"is {value}, but this revision of MOC has only 0 and 1; later ones add other cards"
        elif most is not None and value > most:
            yield name, f"is {value:,}; the limit is {most:,}"
    nodes = control.get("NX", 1) * control.get("NY", 1)
    if nodes > limits.MOST_NODES:
        yield "NX", f"and NY make {nodes:,} nodes; the limit is {limits.MOST_NODES:,}"


def _real_faults(control: Mapping[str, float], is_transient: bool) -> Iterator[tuple[str, str]]:
    positive = _POSITIVE + _POSITIVE_IF_TRANSIENT * is_transient
    for name in (name for name in REALS if name in control):
        value = control[name]
        if name in positive and not value > 0:
            yield name, f"is {value:g}, but must be positive"
        elif name in _NOT_NEGATIVE and not value >= 0:
            yield name, f"is {value:g}, but cannot be negative"
        elif name in positive + _NOT_NEGATIVE and _out_of_range(np.array(value)):
            yield name, f"is {value:g}, {_OUT_OF_RANGE}"


def _control_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    given = [deck.control, *(period.control for period in deck.later_periods)]
    for number, control in enumerate(given, 1):
        for name, fault in (*count_faults(control), *_real_faults(control, deck.control["S"] > 0)):
            yield deck.at("error", in_period(name, number), f"{in_period(name, number)} {fault}")


def _array_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    for name in (name for name in ARRAYS if name != "CONC"):
        values = deck.arrays[name]
        if values.shape != deck.shape:
            yield Diagnostic(
                "error", f"{name} has shape {values.shape}, but NY and NX call for {deck.shape}", deck.file
            )
            continue
        if (where := _out_of_range(values)).any():
            yield deck.at_cells("error", name, where, _OUT_OF_RANGE)
        if name in ("T", "THCK") and (where := values < 0).any():
            yield deck.at_cells("error", name, where, "it cannot be negative")
        if name == "THCK" and (where := values != np.pad(values[1:-1, 1:-1], 1)).any():
            remark = "the outer ring must have no thickness; the program would read outside its arrays"
            yield deck.at_cells("error", name, where, remark, "is a card lost or doubled above?")


def _list_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    rows, columns = deck.shape
    cells = {f"observation point {number}": point for number, point in enumerate(deck.observations, 1)}
    for period, wells in enumerate([deck.wells, *(later.wells for later in deck.later_periods)], 1):
        for number, well in enumerate(wells, 1):
            name = in_period(f"well {number}", period)
            cells[name] = well.x, well.y
            if _out_of_range(np.array(well.rate)):
                yield deck.at("error", name, f"the rate of {name} is {well.rate:g}, {_OUT_OF_RANGE}")
    for name, (x, y) in cells.items():
        if not (1 <= x <= columns and 1 <= y <= rows):
            yield deck.at("error", name, f"{name} is at x {x}, y {y}, outside the {columns} columns and {rows} rows")
    for number, card in enumerate(deck.codes, 1):
        name = f"code card {number}"
        if card.leakance < 0:
            yield deck.at("error", name, f"the leakance on {name} is {card.leakance:g}, but cannot be negative")
        elif _out_of_range(np.array([card.leakance, card.flux])).any():
            yield deck.at("error", name, f"a value on {name} is {_OUT_OF_RANGE}")


def _size_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    steps = 0
    grids_kept = 0
    for number, timing in enumerate(steps_of(deck.periods), 1):
        steps += len(timing.steps)
        grids_kept += len(timing.printed)
        if steps > limits.MOST_STEPS:
            message = f"the run would take more than the limit of {limits.MOST_STEPS:,} steps"
            yield deck.at("error", in_period("NTIM", number), message)
            return
        if grids_kept * deck.shape[0] * deck.shape[1] > limits.MOST_PRINTED_HEADS:
            message = f"the printed steps of this grid pass the limit of {limits.MOST_PRINTED_HEADS:,} heads"
            yield deck.at("error", in_period("NPNT", number), message, "raise NPNT")
            return
        if not timing.steps or _out_of_range(np.array([step.dt for step in timing.steps])).any():
            yield deck.at("error", in_period("PINT", number), f"period {number} has a step {_OUT_OF_RANGE}")


def _out_of_range(values: np.ndarray) -> np.ndarray:
    size = np.abs(values)
    return ~(size <= limits.LARGEST_VALUE) | ((size > 0) & (size < limits.SMALLEST_VALUE))
