"""Values of a MOC deck that no run can use."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.flow import limits
from pinder.messages import Message, joined, msg
from pinder.moc.cautions import cautions
from pinder.moc.deck import CODE_CARD, OBSERVATION_POINT, Label, MocDeck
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
_OUT_OF_RANGE = msg(
    "outside the range {least:g} to {most:g} in size", least=limits.SMALLEST_VALUE, most=limits.LARGEST_VALUE
)


def checked(deck: MocDeck) -> MocDeck:
    """The deck with its warnings attached. Raises DeckError with all the findings if any is an error."""
    findings = [*_control_errors(deck), *_array_errors(deck), *_list_errors(deck)]
    if not findings:  # each stage needs the values that the one before has passed
        findings = list(_size_errors(deck))
    if not findings:
        findings = list(cautions(deck))
    if has_errors(findings):
        raise DeckError([*deck.reading_notes, *findings])
    return replace(deck, check_findings=tuple(findings))


def count_faults(control: Mapping[str, float]) -> Iterator[tuple[str, Message]]:
    """Each faulty count among those given, and the rest of a sentence that begins with its name."""
    for name, (least, most) in _COUNT_RANGES.items():
        value = control.get(name, least)
        if value < least:
            yield name, msg("is {value}, but must be at least {least}", value=value, least=least)
        elif name == "NREACT" and value > 1:
            fault = msg(
                "is {value}, but this revision of MOC has only 0 and 1; later ones add other cards", value=value
            )
            yield name, fault
        elif most is not None and value > most:
            yield name, msg("is {value:,}; the limit is {most:,}", value=value, most=most)
    nodes = control.get("NX", 1) * control.get("NY", 1)
    if nodes > limits.MOST_NODES:
        yield "NX", msg("and NY make {nodes:,} nodes; the limit is {most:,}", nodes=nodes, most=limits.MOST_NODES)


def _real_faults(control: Mapping[str, float], is_transient: bool) -> Iterator[tuple[str, Message]]:
    positive = _POSITIVE + _POSITIVE_IF_TRANSIENT if is_transient else _POSITIVE
    for name in REALS:
        if name not in control:
            continue
        value = control[name]
        if name in positive and not value > 0:
            yield name, msg("is {value:g}, but must be positive", value=value)
        elif name in _NOT_NEGATIVE and not value >= 0:
            yield name, msg("is {value:g}, but cannot be negative", value=value)
        elif name in positive + _NOT_NEGATIVE and _out_of_range(np.array(value)):
            yield name, msg("is {value:g}, {out_of_range}", value=value, out_of_range=_OUT_OF_RANGE)


def _control_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    is_transient = deck.control["S"] > 0
    by_period = [deck.control, *(later.control for later in deck.later_periods)]
    for period, control in enumerate(by_period, 1):
        for name, fault in (*count_faults(control), *_real_faults(control, is_transient)):
            label = Label(name, period=period)
            yield deck.at("error", label, joined(" ", [label.text, fault]))


def _array_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    for name in ARRAYS:
        if name == "CONC":  # only transport uses it
            continue
        shape = deck.arrays[name].shape
        if shape == deck.shape:
            yield from _value_errors(deck, name)
        else:
            message = msg(
                "{name} has shape {shape}, but NY and NX call for {grid}", name=name, shape=shape, grid=deck.shape
            )
            yield Diagnostic("error", message, deck.file)


def _value_errors(deck: MocDeck, name: str) -> Iterator[Diagnostic]:
    values = deck.arrays[name]
    is_out_of_range = _out_of_range(values)
    if is_out_of_range.any():
        yield deck.at_cells("error", name, is_out_of_range, _OUT_OF_RANGE)
    if name in ("T", "THCK") and (values < 0).any():
        yield deck.at_cells("error", name, values < 0, msg("it cannot be negative"))
    if name == "THCK":
        without_ring = np.pad(values[1:-1, 1:-1], 1)
        is_thick_on_ring = values != without_ring
        if is_thick_on_ring.any():
            remark = msg("the outer ring must have no thickness; the program would read outside its arrays")
            yield deck.at_cells("error", name, is_thick_on_ring, remark, msg("is a card lost or doubled above?"))


def _list_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    cells = {Label(OBSERVATION_POINT, number): point for number, point in enumerate(deck.observations, 1)}
    for label, well in deck.numbered_wells():
        cells[label] = (well.x, well.y)
        if _out_of_range(np.array(well.rate)):
            message = msg(
                "the rate of {well} is {rate:g}, {out_of_range}",
                well=label.text,
                rate=well.rate,
                out_of_range=_OUT_OF_RANGE,
            )
            yield deck.at("error", label, message)
    rows, columns = deck.shape
    for label, (x, y) in cells.items():
        if not (1 <= x <= columns and 1 <= y <= rows):
            message = msg(
                "{name} is at x {x}, y {y}, outside the {columns} columns and {rows} rows",
                name=label.text,
                x=x,
                y=y,
                columns=columns,
                rows=rows,
            )
            yield deck.at("error", label, message)
    yield from _code_errors(deck)


def _code_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    for number, card in enumerate(deck.codes, 1):
        label = Label(CODE_CARD, number)
        if card.leakance < 0:
            message = msg(
                "the leakance on {card} is {value:g}, but cannot be negative", card=label.text, value=card.leakance
            )
            yield deck.at("error", label, message)
        elif _out_of_range(np.array([card.leakance, card.flux])).any():
            message = msg("a value on {card} is {out_of_range}", card=label.text, out_of_range=_OUT_OF_RANGE)
            yield deck.at("error", label, message)


def _size_errors(deck: MocDeck) -> Iterator[Diagnostic]:
    rows, columns = deck.shape
    steps = 0
    printed_heads = 0
    for period, timing in enumerate(steps_of(deck.periods), 1):
        steps += len(timing.steps)
        printed_heads += len(timing.printed) * rows * columns
        if steps > limits.MOST_STEPS:
            message = msg("the run would take more than the limit of {most:,} steps", most=limits.MOST_STEPS)
            yield deck.at("error", Label("NTIM", period=period), message)
            return
        if printed_heads > limits.MOST_PRINTED_HEADS:
            message = msg(
                "the printed steps of this grid pass the limit of {most:,} heads", most=limits.MOST_PRINTED_HEADS
            )
            yield deck.at("error", Label("NPNT", period=period), message, msg("raise NPNT"))
            return
        lengths = np.array([step.dt for step in timing.steps])
        if not lengths.size or _out_of_range(lengths).any():
            message = msg("period {number} has a step {out_of_range}", number=period, out_of_range=_OUT_OF_RANGE)
            yield deck.at("error", Label("PINT", period=period), message)


def _out_of_range(values: np.ndarray) -> np.ndarray:
    size = np.abs(values)
    is_too_large = ~(size <= limits.LARGEST_VALUE)  # or not a number
    is_too_small = (size > 0) & (size < limits.SMALLEST_VALUE)
    return is_too_large | is_too_small
