"""The growing series of time steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

_ROUNDING = 1e-12


class TimeStep(NamedTuple):
    """`time` is the clock at the step's end. `unclipped_dt` is its length in the series, before any clipping."""

    number: int
    time: float
    dt: float
    unclipped_dt: float

    def divided(self, parts: int) -> Iterator["TimeStep"]:
        """Equal parts, numbered as if every step before this had as many."""
        length = self.dt / parts
        for left in reversed(range(parts)):
            yield TimeStep(self.number * parts - left, self.time - left * length, length, length)


@dataclass(frozen=True)
class Schedule:
    """Steps from `start` to `end`, in seconds. `last_step` is `overshoot`, `clip` or `before`."""

    start: float
    end: float
    first_dt: float
    growth: float
    most_steps: int
    last_step: str = "overshoot"

    def __iter__(self) -> Iterator[TimeStep]:
        time = self.start
        dt = self.first_dt
        slack = _ROUNDING * self.end
        for number in range(1, self.most_steps + 1):
            if self.last_step != "overshoot" and time + dt > self.end + slack:
                if self.last_step == "clip" and time < self.end - slack:
                    yield TimeStep(number, self.end, self.end - time, dt)
                return
            time += dt
            yield TimeStep(number, time, dt, dt)
            if time >= self.end - slack:
                return
            dt *= self.growth

    def reaches_end(self, time: float) -> bool:
        """Whether a time is at or past the end, but for rounding."""
        return time >= self.end * (1 - _ROUNDING)
