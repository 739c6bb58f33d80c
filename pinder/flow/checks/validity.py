"""Values that no run can use."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow import limits
from pinder.flow.deck import FlowDeck
from pinder.flow.layout.names import array_shape
from pinder.flow.physical import SECONDS_PER_HOUR, build_schedule

_POSITIVE = ("TMAX", "ERR", "DELT", "CDLT", "ANISO", "FACTX", "FACTY", "FACX", "FACY")
_NOT_NEGATIVE = ("SUM", "FACTOR", "FACSC", "FACS", "FACP", "FACT", "FSL", "SPACNG", "HYCOND", "SS")
_COUNTS = {"NUMT": None, "KTH": None, "ITMAX": limits.MOST_ITERATIONS, "LENGTH": limits.MOST_ITERATION_PARAMETERS}
_OUT_OF_RANGE = f"outside the range {limits.SMALLEST_VALUE:g} to {limits.LARGEST_VALUE:g} in size"


def grid_faults(rows: int, columns: int) -> Iterator[tuple[str, str]]:
    """What is wrong with a grid size, each with the name of the value to point at."""
    for name, size in (("DIML", rows), ("DIMW", columns)):
        if size < 3:
            yield name, f"{name} is {size}, but a grid needs at least 3: the outer ring and a node inside it"
    if min(rows, columns) >= 3 and rows * columns > limits.MOST_NODES:
        message = f"DIML {rows} and DIMW {columns} make {rows * columns:,} nodes; the limit is {limits.MOST_NODES:,}"
        yield "DIML" if rows >= columns else "DIMW", message


def control_faults(control: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """What is wrong with the control values that are given, apart from the grid size."""
    for name, value in control.items():
        if name in _COUNTS and value < 1:
            yield name, f"{name} is {value:g}, but must be at least 1"
        elif (most := _COUNTS.get(name)) and value > most:
            yield name, f"{name} is {value:,}; the limit is {most:,}"
        elif name in _POSITIVE and value <= 0:
            yield name, f"{name} is {value:g}, but must be positive"
        elif name in _NOT_NEGATIVE and value < 0:
            yield name, f"{name} is {value:g}, but cannot be negative"
        elif value and name != "DIFFT" and not limits.SMALLEST_VALUE <= abs(value) <= limits.LARGEST_VALUE:
            yield name, f"{name} is {value:g}, {_OUT_OF_RANGE}"


def control_errors(deck: FlowDeck) -> Iterator[Diagnostic]:
    for name, message in (*grid_faults(*deck.shape), *control_faults(deck.control)):
        yield deck.at_control("error", name, message)


def array_errors(deck: FlowDeck) -> Iterator[Diagnostic]:
    never_negative = {"PERM", "T", "SC", "SL", "S", "RATE"} - {deck.layout.program.constant_head}
    for name in (*deck.layout.array_names, *deck.layout.fixed_arrays):
        values, shape = deck.arrays[name], array_shape(name, *deck.shape)
        if values.shape != shape:
            message = f"{name} has shape {values.shape}, but DIML and DIMW call for {shape}"
            yield Diagnostic("error", message, deck.file)
            continue
        size = np.abs(values)
        if (where := ~(size <= limits.LARGEST_VALUE) | ((size > 0) & (size < limits.SMALLEST_VALUE))).any():
            yield deck.at_values("error", name, where, _OUT_OF_RANGE)
        if name in ("DELX", "DELY") and (where := values <= 0).any():
            yield deck.at_values("error", name, where, "a spacing must be positive")
        if name in never_negative and (where := values < 0).any():
            yield deck.at_values("error", name, where, "it cannot be negative")


def schedule_findings(deck: FlowDeck) -> Iterator[Diagnostic]:
    schedule, control = build_schedule(deck), deck.control
    steps = list(islice(schedule, limits.MOST_STEPS + 1))
    clock = f"SUM, the clock at the start, is {schedule.start / SECONDS_PER_HOUR:.6g} hours"
    if not steps:
        yield deck.at_control(
            "error", "TMAX", f"no step fits before TMAX under last-step={schedule.last_step}; {clock}"
        )
        return
    if len(steps) > limits.MOST_STEPS:
        yield deck.at_control("error", "NUMT", f"the run would take more than the limit of {limits.MOST_STEPS:,} steps")
        return
    if not all(limits.SMALLEST_VALUE <= step.unclipped_dt <= limits.LARGEST_VALUE for step in (steps[0], steps[-1])):
        yield deck.at_control("error", "DELT", f"with step-growth={schedule.growth:g}, a step is {_OUT_OF_RANGE}")
    printed = -(-len(steps) // int(control["KTH"]))
    if printed * deck.shape[0] * deck.shape[1] > limits.MOST_PRINTED_HEADS:
        message = f"{printed:,} printed steps of this grid pass the limit of {limits.MOST_PRINTED_HEADS:,} heads"
        yield deck.at_control("error", "KTH", message, "raise KTH")
    if schedule.reaches_end(schedule.start):
        message = f"TMAX is already reached, so the run takes one step only: {clock}"
        yield deck.at_control("warning", "TMAX", message, "TMAX is measured on that clock; raise it, or --card TMAX=")
    elif (
        len(steps) == schedule.most_steps > 1
        and not schedule.reaches_end(steps[-1].time)
        and "TMAX" in deck.layout.fields
    ):
        hours = steps[-1].time / SECONDS_PER_HOUR
        message = f"NUMT ends the run after {counted(len(steps), 'step')}, at {hours:.6g} hours, before TMAX"
        yield deck.at_control("warning", "NUMT", message)
