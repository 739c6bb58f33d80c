"""Drawdown round a real pumped well: its radius, casing, skin, screen and quadratic loss.

If G is the aquifer's response at the screen, skin included, the aquifer gives the share 1 / (1 + π rc² p G) of the rate, and the
casing gives the rest (Papadopulos and Cooper 1967; Agarwal and others 1970).
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from pinder.pumptest.methods.inversion import Inversion, period_of
from pinder.pumptest.methods.models import MODELS, unplaced_wells
from pinder.pumptest.methods.penetration import RadialFlow, ScreenFlow, Span
from pinder.pumptest.methods.records import PumpingTest, Screen, Well

_LINE_SOURCE = 1e-4  # metres, for a pump of unknown radius
_LEAST_SKIN = -10.0
_FLOWS_KEPT = 8


class Response(NamedTuple):
    """Transforms for T = 1 and a unit rate out of the aquifer. `loss` is the quadratic loss's C."""

    in_pump: np.ndarray
    in_wells: list[np.ndarray]
    loss: float


class WellModel:
    """A predictor whose logarithms are those of the model named, then of any image distances, then the `extras`.

    The extras are `skin`, which stands as itself; `anisotropy`; and `well_loss`, as 2πTC.
    """

    def __init__(self, test: PumpingTest, wells: Sequence[Well], name: str, extras: Sequence[str] = ()) -> None:
        self._test = test
        self._wells = wells
        self._name = name
        self._extras = extras
        self._storage = np.pi * (test.pump.casing or 0) ** 2
        time = np.concatenate([well.time for well in wells])
        elapsed = time - test.rate_starts[period_of(time, test.rate_starts)]
        self._inversion = Inversion(elapsed.min(), time.max())
        # Through the casing, a quadratic loss slows each change of rate differently, so each needs its own transform.
        self._is_stepwise = bool(self._storage) and "well_loss" in extras
        if self._is_stepwise:
            histories = [(np.array([start]), np.array([change])) for start, change in test.rate_steps]
        else:
            histories = [(test.rate_starts, test.rates)]
        self._matrices = [[self._matrix(well, *history) for history in histories] for well in wells]
        # Trials that differ only in skin, loss or an image's distance share the aquifer's Bessel functions.
        self._recent_flows = lru_cache(_FLOWS_KEPT)(lambda *aquifer: cache(self._flow(*aquifer).at))

    def __call__(self, logs: np.ndarray) -> np.ndarray:
        return self.drawdowns(self.response(logs), np.exp(logs[:1]))[:, 0]

    def response(self, logs: np.ndarray) -> Response:
        """All that stays the same when T, S and Sy are multiplied by one factor."""
        count = MODELS[self._name].parameter_count
        first_extra = len(logs) - len(self._extras)
        extras = dict(zip(self._extras, logs[first_extra:], strict=True))
        skin = max(extras.get("skin", 0.0), _LEAST_SKIN)
        # A negative resistance would make the casing unstable, so a negative skin is a wider well.
        radius = (self._test.pump.radius or _LINE_SOURCE) * np.exp(max(-skin, 0))
        screen = self._span(self._test.pump.screen)
        anisotropy = np.exp(extras.get("anisotropy", 0.0))
        flow_at = self._recent_flows(tuple(np.exp(logs[:count])), radius, screen, anisotropy)
        in_pump = flow_at(radius, screen) + max(skin, 0) / screen.length
        beyond = dict(zip(unplaced_wells(self._test, self._wells), np.exp(logs[count:]), strict=False))
        in_wells = []
        for well in self._wells:
            span = screen if well.is_pumped else self._span(well.screen)
            direct = in_pump if well.is_pumped else flow_at(well.distance, span)
            if self._test.image_sign:
                image = well.image_distance or well.distance + beyond[well.name]
                direct = direct + self._test.image_sign * flow_at(image, span)
            in_wells.append(direct / (2 * np.pi))
        loss = np.exp(extras["well_loss"]) if "well_loss" in extras else 0.0
        return Response(in_pump / (2 * np.pi), in_wells, loss / (2 * np.pi))

    def drawdowns(self, response: Response, transmissivities: np.ndarray) -> np.ndarray:
        """A column for each T, with the wells' readings end to end."""
        rates = self._test.rates
        losses = response.loss * rates * np.abs(rates)
        resistances = np.zeros(1)
        if self._is_stepwise:
            resistances = np.diff(losses, prepend=0) / np.diff(rates, prepend=0)
        columns = []
        for well, in_well, matrices in zip(self._wells, response.in_wells, self._matrices, strict=True):
            total = np.zeros((well.time.size, transmissivities.size))
            for matrix, resistance in zip(matrices, resistances, strict=True):
                from_casing = self._storage * self._inversion.p * (response.in_pump + resistance)
                felt = in_well + resistance if well.is_pumped else in_well
                total += matrix @ (felt[:, np.newaxis] / (transmissivities + from_casing[:, np.newaxis]))
            if well.is_pumped and not self._is_stepwise:
                at_stop = losses[-2] if well.is_from_stop else 0.0
                loss_by_reading = losses[period_of(well.time, self._test.rate_starts)]
                total += np.outer(loss_by_reading - at_stop, 1 / transmissivities)
            columns.append(total)
        return np.fmax(np.fmin(np.concatenate(columns), 1e100), -1e100)

    def _matrix(self, well: Well, starts: np.ndarray, rates: np.ndarray) -> np.ndarray:
        matrix = self._inversion.matrix(well.time, starts, rates)
        if well.is_from_stop:
            matrix -= self._inversion.matrix(self._test.rate_starts[-1:], starts, rates)
        return matrix

    def _span(self, screen: Screen | None) -> Span:
        thickness = self._test.thickness
        if screen is None or thickness is None:
            return Span()
        return Span(1 - screen.bottom / thickness, 1 - screen.top / thickness)

    def _flow(self, values: Sequence[float], radius: float, screen: Span, anisotropy: float) -> RadialFlow | ScreenFlow:
        p = self._inversion.p
        transmissivity, storativity, *shape = values
        square = storativity * p / transmissivity
        if self._name == "NEUMAN":
            length, specific_yield = shape
            vertical = 1 / (3 * length**2)
            drainage = specific_yield * p / (transmissivity * vertical)
            return ScreenFlow(square, radius, screen, vertical, drainage)
        if self._name == "WALTON":
            [leakage_factor] = shape
            square = square + 1 / leakage_factor**2
        if self._name == "BOULTON":
            drainage_factor, specific_yield = shape
            square = square + p / (p * drainage_factor**2 + transmissivity / specific_yield)
        if self._test.thickness and self._test.is_partly_screened:
            return ScreenFlow(square, radius, screen, anisotropy / self._test.thickness**2, None)
        return RadialFlow(square, radius)
