"""Values that no run can use."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from pinder.cards.diagnostics import Diagnostic
from pinder.flow import limits
from pinder.flow.deck import FlowDeck
from pinder.flow.layout.names import array_shape
from pinder.flow.numerics.timesteps import Schedule, TimeStep
from pinder.flow.physical import SECONDS_PER_HOUR, build_schedule
from pinder.messages import Message, msg, plural

_POSITIVE = {"TMAX", "ERR", "DELT", "CDLT", "ANISO", "FACTX", "FACTY", "FACX", "FACY"}
_NOT_NEGATIVE = {"SUM", "FACTOR", "FACSC", "FACS", "FACP", "FACT", "FSL", "SPACNG", "HYCOND", "SS"}
_COUNTS = {"NUMT", "KTH", "ITMAX", "LENGTH"}
_LARGEST_COUNTS = {"ITMAX": limits.MOST_ITERATIONS, "LENGTH": limits.MOST_ITERATION_PARAMETERS}
_NOT_NEGATIVE_ARRAYS = {"PERM", "T", "SC", "SL", "S", "RATE"}
_OUT_OF_RANGE = msg(
    "outside the range {smallest:g} to {largest:g} in size",
    smallest=limits.SMALLEST_VALUE,
    largest=limits.LARGEST_VALUE,
)


def grid_faults(rows: int, columns: int) -> Iterator[tuple[str, Message]]:
    """What is wrong with a grid size, each with the name of the value to point at."""
    for name, size in (("DIML", rows), ("DIMW", columns)):
        if size < 3:
            fault = msg(
                "{name} is {size}, but a grid needs at least 3: the outer ring and a node inside it",
                name=name,
                size=size,
            )
            yield name, fault
    if min(rows, columns) >= 3 and rows * columns > limits.MOST_NODES:
        fault = msg(
            "DIML {rows} and DIMW {columns} make {nodes:,} nodes; the limit is {limit:,}",
            rows=rows,
            columns=columns,
            nodes=rows * columns,
            limit=limits.MOST_NODES,
        )
        larger = "DIML" if rows >= columns else "DIMW"
        yield larger, fault


def control_faults(control: Mapping[str, float]) -> Iterator[tuple[str, Message]]:
    """What is wrong with the control values that are given, apart from the grid size."""
    for name, value in control.items():
        if name in _COUNTS and value < 1:
            yield name, msg("{name} is {value:g}, but must be at least 1", name=name, value=value)
        elif name in _LARGEST_COUNTS and value > _LARGEST_COUNTS[name]:
            limit = _LARGEST_COUNTS[name]
            yield name, msg("{name} is {value:,}; the limit is {limit:,}", name=name, value=value, limit=limit)
        elif name in _POSITIVE and value <= 0:
            yield name, msg("{name} is {value:g}, but must be positive", name=name, value=value)
        elif name in _NOT_NEGATIVE and value < 0:
            yield name, msg("{name} is {value:g}, but cannot be negative", name=name, value=value)
        elif value and name != "DIFFT" and not _is_in_range(abs(value)):
            yield name, msg("{name} is {value:g}, {out_of_range}", name=name, value=value, out_of_range=_OUT_OF_RANGE)


def _is_in_range(size: float) -> bool:
    return limits.SMALLEST_VALUE <= size <= limits.LARGEST_VALUE


def control_errors(deck: FlowDeck) -> Iterator[Diagnostic]:
    """The faults of the grid size and the control values, each pointing at its field."""
    for name, fault in (*grid_faults(*deck.shape), *control_faults(deck.control)):
        yield deck.at_control("error", name, fault)


def array_errors(deck: FlowDeck) -> Iterator[Diagnostic]:
    """Arrays of the wrong shape, and values of an impossible size or sign."""
    grid = deck.shape
    not_negative = _NOT_NEGATIVE_ARRAYS - {deck.layout.program.constant_head}
    for name in (*deck.layout.array_names, *deck.layout.fixed_arrays):
        values = deck.arrays[name]
        shape = array_shape(name, *grid)
        if values.shape != shape:
            message = msg(
                "{name} has shape {shape}, but DIML and DIMW call for {wanted}",
                name=name,
                shape=values.shape,
                wanted=shape,
            )
            yield Diagnostic("error", message, deck.file)
            continue
        sizes = np.abs(values)
        is_usable = (sizes <= limits.LARGEST_VALUE) & ((sizes >= limits.SMALLEST_VALUE) | (sizes == 0))
        if not is_usable.all():  # nor is NaN
            yield deck.at_values("error", name, ~is_usable, _OUT_OF_RANGE)
        if name in ("DELX", "DELY") and (values <= 0).any():
            yield deck.at_values("error", name, values <= 0, msg("a spacing must be positive"))
        if name in not_negative and (values < 0).any():
            yield deck.at_values("error", name, values < 0, msg("it cannot be negative"))


def schedule_findings(deck: FlowDeck) -> Iterator[Diagnostic]:
    """Errors if the time steps cannot be run, and a warning if they do not end where TMAX says."""
    schedule = build_schedule(deck)
    steps = list(islice(schedule, limits.MOST_STEPS + 1))
    if not steps:
        message = msg(
            "no step fits before TMAX under last-step={rule}; {clock}", rule=schedule.last_step, clock=_clock(schedule)
        )
        yield deck.at_control("error", "TMAX", message)
    elif len(steps) > limits.MOST_STEPS:
        message = msg("the run would take more than the limit of {limit:,} steps", limit=limits.MOST_STEPS)
        yield deck.at_control("error", "NUMT", message)
    else:
        yield from _steps_out_of_range(deck, schedule, steps)
        yield from _too_much_to_print(deck, len(steps))
        yield from _ends_away_from_tmax(deck, schedule, steps)


def _clock(schedule: Schedule) -> Message:
    return msg("SUM, the clock at the start, is {hours:.6g} hours", hours=schedule.start / SECONDS_PER_HOUR)


def _steps_out_of_range(deck: FlowDeck, schedule: Schedule, steps: list[TimeStep]) -> Iterator[Diagnostic]:
    if not (_is_in_range(steps[0].unclipped_dt) and _is_in_range(steps[-1].unclipped_dt)):
        message = msg(
            "with step-growth={growth:g}, a step is {out_of_range}", growth=schedule.growth, out_of_range=_OUT_OF_RANGE
        )
        yield deck.at_control("error", "DELT", message)


def _too_much_to_print(deck: FlowDeck, step_count: int) -> Iterator[Diagnostic]:
    printed_steps = math.ceil(step_count / int(deck.control["KTH"]))
    if printed_steps * math.prod(deck.shape) > limits.MOST_PRINTED_HEADS:
        message = msg(
            "{count:,} printed steps of this grid pass the limit of {limit:,} heads",
            count=printed_steps,
            limit=limits.MOST_PRINTED_HEADS,
        )
        yield deck.at_control("error", "KTH", message, msg("raise KTH"))


def _ends_away_from_tmax(deck: FlowDeck, schedule: Schedule, steps: list[TimeStep]) -> Iterator[Diagnostic]:
    if schedule.reaches_end(schedule.start):
        message = msg("TMAX is already reached, so the run takes one step only: {clock}", clock=_clock(schedule))
        hint = msg("TMAX is measured on that clock; raise it, or --card TMAX=")
        yield deck.at_control("warning", "TMAX", message, hint)
        return
    is_cut_by_numt = len(steps) == schedule.most_steps and not schedule.reaches_end(steps[-1].time)
    if is_cut_by_numt and len(steps) > 1 and "TMAX" in deck.layout.fields:
        message = plural(
            "NUMT ends the run after {count:,} step, at {hours:.6g} hours, before TMAX",
            "NUMT ends the run after {count:,} steps, at {hours:.6g} hours, before TMAX",
            len(steps),
            hours=steps[-1].time / SECONDS_PER_HOUR,
        )
        yield deck.at_control("warning", "NUMT", message)
