"""Level-pool routing, in metres and seconds."""

import math
from dataclasses import dataclass

import numpy as np

from pinder.budget import Budget

GRAVITY = 9.81


class RoutingStopped(Exception):
    """The step that ends at `time` has no solution."""

    def __init__(self, time: float) -> None:
        super().__init__(time)
        self.time = time


class Overtopped(RoutingStopped):
    """The pool rose above its storage curve."""


class StepTooLong(RoutingStopped):
    """One step would drain the pool below its lowest outlet."""


@dataclass(frozen=True)
class Weir:
    """Q = C L H^1.5, where H is the level above the crest."""

    crest: float
    length: float
    coefficient: float

    def discharge(self, level: float) -> float:
        return self.coefficient * self.length * max(level - self.crest, 0.0) ** 1.5


@dataclass(frozen=True)
class Gate:
    """An orifice while it runs full, and a weir over its sill below that."""

    sill: Weir
    height: float
    contraction: float

    def discharge(self, level: float) -> float:
        head_on_centre = max(level - self.sill.crest, self.height) - self.height / 2
        orifice = self.contraction * self.sill.length * self.height * math.sqrt(2 * GRAVITY * head_on_centre)
        # The lesser of the two has no jump and never falls as the pool rises, so each step has one solution.
        return min(orifice, self.sill.discharge(level))


@dataclass(frozen=True, eq=False)
class Reservoir:
    """A capacity curve, straight between its points, and at least one outlet."""

    levels: np.ndarray
    volumes: np.ndarray
    spillway: Weir | None
    gate: Gate | None

    def storage(self, level: float) -> float:
        return float(np.interp(level, self.levels, self.volumes))

    def outflows(self, level: float) -> tuple[float, float]:
        """Over the spillway, and through the gate."""
        spilled = self.spillway.discharge(level) if self.spillway else 0.0
        released = self.gate.discharge(level) if self.gate else 0.0
        return spilled, released

    @property
    def lowest_outlet(self) -> float:
        """The level below which nothing leaves."""
        crest = self.spillway.crest if self.spillway else math.inf
        sill = self.gate.sill.crest if self.gate else math.inf
        return min(crest, sill)


@dataclass(frozen=True, eq=False)
class Hydrograph:
    """Straight between its points, and dry outside them."""

    times: np.ndarray
    flows: np.ndarray

    def at(self, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self.times, self.flows, left=0, right=0)

    def volumes_between(self, times: np.ndarray) -> np.ndarray:
        """Exact, so that a peak inside a step is not lost."""
        knots = np.union1d(times, self.times)
        pieces = self.at((knots[1:] + knots[:-1]) / 2) * np.diff(knots)
        cumulative = np.append(0, np.cumsum(pieces))
        return np.diff(np.interp(times, knots, cumulative))

    def volume_until(self, end: float) -> float:
        """By a rule of its own, so that the budget tests `volumes_between`."""
        times = np.minimum(self.times, end)
        return float(np.trapezoid(self.at(times), times))


@dataclass(frozen=True, eq=False)
class Passage:
    """The pool and its flows at each time."""

    times: np.ndarray
    level: np.ndarray
    storage: np.ndarray
    spillway: np.ndarray
    gate: np.ndarray

    @property
    def outflow(self) -> np.ndarray:
        return self.spillway + self.gate

    def budget(self, inflow: Hydrograph) -> Budget:
        """The flood's volume against the outlets' flows and the pool's gain."""
        outflows = {
            "spilled": float(np.trapezoid(self.spillway, self.times)),
            "released": float(np.trapezoid(self.gate, self.times)),
            "storage_change": float(self.storage[-1] - self.storage[0]),
        }
        return Budget({"inflow": inflow.volume_until(self.times[-1])}, outflows)

    def balance(self, inflow: Hydrograph) -> dict[str, float]:
        """The budget's terms and residual."""
        return self.budget(inflow).as_json()


def route(reservoir: Reservoir, inflow: Hydrograph, start_level: float, times: np.ndarray) -> Passage:
    """The pool at each of `times`. Raises Overtopped or StepTooLong."""
    levels = [start_level]
    ends = times[1:].tolist()
    spans = np.diff(times).tolist()
    volumes = inflow.volumes_between(times).tolist()
    for end, span, entering in zip(ends, spans, volumes, strict=True):
        levels.append(_next_level(reservoir, levels[-1], entering, span, end))
    spillway, gate = np.array([reservoir.outflows(level) for level in levels]).T
    storage = np.interp(levels, reservoir.levels, reservoir.volumes)
    return Passage(times, np.array(levels), storage, spillway, gate)


def _next_level(reservoir: Reservoir, level: float, entering: float, span: float, end: float) -> float:
    """Solves S₂ + Q₂ Δt/2 = S₁ − Q₁ Δt/2 + the volume that enters."""
    from scipy.optimize import brentq  # slow to import, and checking a deck does not need it

    available = reservoir.storage(level) - sum(reservoir.outflows(level)) * span / 2 + entering

    def excess(trial: float) -> float:
        return reservoir.storage(trial) + sum(reservoir.outflows(trial)) * span / 2 - available

    low = min(level, reservoir.lowest_outlet)
    high = float(reservoir.levels[-1])
    if excess(high) < 0:
        raise Overtopped(end)
    if excess(low) > 0:
        raise StepTooLong(end)
    return brentq(excess, low, high, xtol=1e-13, maxiter=500, disp=False)


def step_error(reservoir: Reservoir, inflow: Hydrograph, passage: Passage) -> float:
    """The most that halving the steps changes the outflow, as a fraction of its peak. Peaks between steps count."""
    halved = np.union1d(passage.times, (passage.times[1:] + passage.times[:-1]) / 2)
    finer = route(reservoir, inflow, float(passage.level[0]), halved).outflow
    peak = max(finer.max(), passage.outflow.max())
    if not peak:
        return 0.0
    coarser = np.interp(halved, passage.times, passage.outflow)
    return float(np.abs(finer - coarser).max() / peak)
