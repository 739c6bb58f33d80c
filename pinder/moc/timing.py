"""MOC's time steps. The arithmetic keeps that program's order, since its test for a period's end is exact."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pinder.cards.units import DAY
from pinder.flow.numerics.timesteps import TimeStep
from pinder.moc.deck import PumpingPeriod

_DAYS_A_YEAR = 365.25


class PeriodSteps(NamedTuple):
    """`end` is the clock at which the period should end. If NTIM ends it sooner, the next one makes up the time."""

    steps: tuple[TimeStep, ...]
    printed: frozenset[int]
    end: float


def period_length(control: Mapping[str, float]) -> float:
    """In seconds; PINT is in years."""
    return control["PINT"] * DAY * _DAYS_A_YEAR


def nominal_lengths(control: Mapping[str, float]) -> Iterator[float]:
    """All NTIM of a period's steps, before the period's end cuts them short."""
    is_steady = control["S"] == 0
    length = period_length(control) / control["NTIM"] if is_steady else control["TINIT"]
    for _ in range(int(control["NTIM"])):
        yield length
        if not is_steady:
            length *= control["TIMX"]


def steps_of(periods: Sequence[PumpingPeriod]) -> Iterator[PeriodSteps]:
    """Each period's steps, numbered through the whole run. Its last one is always printed."""
    clock = 0.0
    earlier_periods = 0.0
    steps_before = 0
    for period in periods:
        control = period.control
        length = period_length(control)
        end = earlier_periods + length
        steps = []
        for number, nominal in enumerate(nominal_lengths(control), steps_before + 1):
            dt = min(nominal, length - (clock - earlier_periods))
            if dt <= 0:
                break
            clock += dt
            steps.append(TimeStep(number, clock, dt, nominal))
            if clock >= end:
                break
        every = int(control["NPNT"])
        printed = steps[every - 1 :: every] + steps[-1:]
        yield PeriodSteps(tuple(steps), frozenset(step.number for step in printed), end)
        earlier_periods = end
        steps_before += len(steps)
