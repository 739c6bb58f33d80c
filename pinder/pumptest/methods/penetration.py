"""The transform of drawdown round a screen of finite radius, as a sum over vertical modes cos(εz).

Confined, ε = nπ (Hantush 1961; Dougherty and Babu 1984). Under a water table, ε tan ε = Sy p D / Kz (Neuman 1974; Moench
1997). Inflow is even along the screen. Heights z are shares of the thickness D, from the aquifer's base.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from pinder.pumptest.methods.well_functions import water_table_roots

_FEWEST_MODES = 48
_MOST_MODES = 800
_MODES_A_SCREEN = 12
_TAIL_SPAN = 10.0  # in ln ε
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class Span(NamedTuple):
    """The heights between which a well is open."""

    low: float = 0.0
    high: float = 1.0

    @property
    def length(self) -> float:
        return self.high - self.low

    def mean_of_modes(self, roots: np.ndarray) -> np.ndarray:
        """The mean of cos(εz) over the span."""
        return np.cos(roots * (self.low + self.high) / 2) * np.sinc(roots * self.length / (2 * np.pi))


class RadialFlow:
    """Flow with no vertical part, whose transform falls off as K₀(qr), with q² = `square`."""

    def __init__(self, square: np.ndarray, radius: float) -> None:
        self._q = np.sqrt(square)
        self._radius = radius
        self._at_face = self._q * radius * special.k1e(self._q * radius)

    def at(self, distance: float, span: Span) -> np.ndarray:
        """2πT p times the transform of drawdown, for a unit rate out of the aquifer."""
        distance = max(distance, self._radius)
        return special.k0e(self._q * distance) * np.exp(self._q * (self._radius - distance)) / self._at_face


class ScreenFlow:
    """Flow to a `screen`. `vertical` is Kz / (Kr D²), and `drainage` is Sy p D / Kz, or None if confined."""

    def __init__(
        self, square: np.ndarray, radius: float, screen: Span, vertical: float, drainage: np.ndarray | None
    ) -> None:
        count = int(np.clip(_MODES_A_SCREEN / screen.length, _FEWEST_MODES, _MOST_MODES))
        orders = np.append(np.arange(count), count - 0.5)
        roots = np.pi * orders[np.newaxis]
        if drainage is not None:
            roots = water_table_roots(drainage[:, np.newaxis], orders)
        self._screen = screen
        self._roots = roots[:, :-1]
        norms = (1 + np.sinc(2 * self._roots / np.pi)) / 2
        # Terms give way smoothly to their mean, which sums their swings; past the last, the mean is integrated.
        exact_share = np.cos(np.pi / 2 * np.clip(2 * orders[:-1] / count - 1, 0, 1)) ** 2
        tail = roots[:, -1:] * np.exp(_TAIL_SPAN * (_NODES + 1) / 2)
        all_roots = np.hstack([self._roots, tail])
        self._exact = exact_share * screen.mean_of_modes(self._roots) / norms
        self._mean = np.hstack([(1 - exact_share) / norms, tail * _TAIL_SPAN * _WEIGHTS / np.pi])
        self._mean /= np.maximum(all_roots, 1) ** 2 * screen.length
        self._at_top = 0.0 if drainage is None else 1 / (1 + (all_roots / drainage[:, np.newaxis]) ** 2)
        self._modes = RadialFlow(square[:, np.newaxis] + vertical * all_roots**2, radius)

    def at(self, distance: float, span: Span) -> np.ndarray:
        """As `RadialFlow.at`, averaged over a span."""
        weights = self._mean * self._shared_ends(span)
        weights[:, : self._roots.shape[1]] += self._exact * span.mean_of_modes(self._roots)
        return (weights * self._modes.at(distance, span)).sum(axis=1)

    def _shared_ends(self, span: Span) -> np.ndarray | float:
        """Only an end that both screens share keeps the product of their terms from averaging to nothing."""
        total: np.ndarray | float = 0.0
        if span.length * self._roots.shape[1] < 1:  # as good as a point
            return total
        for own, other in zip(self._screen, span, strict=True):
            if own == other and own > 0:
                total = total + (self._at_top if own == 1 else 0.5)
        return total / span.length
