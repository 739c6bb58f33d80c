"""Well functions W, for which the drawdown is Q W / (4πT). Time is dimensionless as τ = Tt / (r²S) = 1 / (4u)."""

from collections.abc import Callable
from math import comb

import numpy as np
from scipy import special

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_NODES = (_NODES + 1) / 2  # moved to the interval from 0 to 1
_WEIGHTS = _WEIGHTS / 2
_SERIES_LIMIT = 2.0
_NEGLIGIBLE_U = 40.0
_EULER_ORDER = 12
_EXACT_MODES = 16
_GRID_STEP = 0.15  # in ln τ


def theis(u: np.ndarray) -> np.ndarray:
    """W(u) = ∫ exp(−y) / y dy from u to ∞ (Theis 1935)."""
    return special.exp1(u)


def hantush(u: np.ndarray, r_over_l: np.ndarray | float) -> np.ndarray:
    """W(u, r/L) = ∫ exp(−y − r² / (4L²y)) / y dy from u to ∞ (Hantush and Jacob 1955)."""
    u, ratio = np.broadcast_arrays(np.asarray(u, float), r_over_l)
    mirror = ratio**2 / (4 * u)
    # W(u) + W(mirror) = 2 K₀(r/L), so only the larger of the two is ever integrated from.
    large = np.maximum(u, mirror)
    small = np.minimum(u, mirror)
    by_series = large < _SERIES_LIMIT
    tail = np.empty(u.shape)
    tail[by_series] = _hantush_series(large[by_series], small[by_series])
    if not by_series.all():
        tail[~by_series] = _hantush_quadrature(large[~by_series, np.newaxis], small[~by_series, np.newaxis])
    return np.where(u >= mirror, tail, 2 * special.k0(np.maximum(ratio, 1e-300)) - tail)


def _hantush_quadrature(u: np.ndarray, mirror: np.ndarray) -> np.ndarray:
    span = np.log1p((_NEGLIGIBLE_U + np.sqrt(_NEGLIGIBLE_U * 4 * mirror)) / u)
    stretch = np.exp(span * _NODES)
    return span[:, 0] * (np.exp(-u * stretch - mirror / stretch) @ _WEIGHTS)


def _hantush_series(u: np.ndarray, mirror: np.ndarray) -> np.ndarray:
    """Σ (−mirror)ⁿ Eₙ₊₁(u) / n!"""
    integral = special.exp1(u)
    decay = np.exp(-u)
    factor = np.ones(u.shape)
    total = integral.copy()
    largest_mirror = mirror.max(initial=0)
    largest_factor = 1.0
    for n in range(1, 30):
        integral = (decay - u * integral) / n
        factor *= mirror / -n
        total += factor * integral
        largest_factor = largest_factor * largest_mirror / n
        if largest_factor < 1e-15:
            break
    return total


def boulton(tau: np.ndarray, r_over_b: float, sigma: float) -> np.ndarray:
    """Delayed yield (Boulton 1963), for any σ = S / Sy, with B² = T / (α Sy).

    Its Laplace transform is 2 K₀(√(p + p (r/B)² / (p + σ (r/B)²))) / p.
    """
    square = r_over_b**2
    return _inverted(lambda p: 2 * _k0(np.sqrt(p + p * square / (p + sigma * square))) / p, tau)


def neuman(tau: np.ndarray, beta: float, sigma: float) -> np.ndarray:
    """An unconfined aquifer, drawdown averaged over its depth D (Neuman 1972). β = Kz r² / (Kr D²), σ = S / Sy.

    The transform is Σ 4c² K₀(√(βε² + p)) / (p ε² (ε² + c² + c)) over the roots of ε tan ε = c = p / (σβ).
    """

    def transform(p: np.ndarray) -> np.ndarray:
        p = p[..., np.newaxis]
        c = p / (sigma * beta)
        roots = water_table_roots(c, np.append(np.arange(_EXACT_MODES + 2), _EXACT_MODES - 0.5))
        terms = _k0(np.sqrt(beta * roots**2 + p)) * c**2 / (roots**2 * (roots**2 + c**2 + c))
        # The rest of the sum is an integral (Euler and Maclaurin), on a ray that keeps clear of the pole at −ic.
        start = roots[..., -1:]
        heading = np.exp(0.5j * np.angle(c))
        span = np.clip(np.log1p(30 / np.sqrt(beta) / np.abs(start)), 0.5, 12)
        grown = np.exp(span * _NODES)
        root = start + np.abs(start) * heading * (grown - 1)
        density = _k0(np.sqrt(beta * root**2 + p)) * c**2 / (np.pi * root**2 * (root**2 + c**2))
        rest = (density * np.abs(start) * heading * grown * span) @ _WEIGHTS
        correction = terms[..., _EXACT_MODES - 2 : _EXACT_MODES + 2] @ np.array([17, -291, 291, -17]) / 5760
        return 4 * (terms[..., :_EXACT_MODES].sum(axis=-1) + rest + correction) / p[..., 0]

    return _inverted(transform, tau)


def water_table_roots(c: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Newton's method on ε = nπ + arctan(c / ε)."""
    first_guess = np.sqrt(c / (1 + 4 * c / np.pi**2))
    higher_guesses = np.pi * order + np.arctan(c / (np.pi * order + 1))
    root = np.where(order == 0, first_guess, higher_guesses)
    for _ in range(20):
        step = (root - np.pi * order - np.arctan(c / root)) / (1 + c / (root**2 + c**2))
        root = root - step
        if (np.abs(step) < 1e-9 * np.abs(root)).all():
            break
    return root


def _k0(z: np.ndarray) -> np.ndarray:
    values = np.zeros(z.shape, complex)
    matters = z.real < 200
    values[matters] = special.kv(0, z[matters])
    return values


def _euler_rule(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights of the Euler algorithm for inverting a Laplace transform (Abate and Whitt 2006)."""
    taper = np.cumsum([comb(order, k) for k in range(order)])[::-1] / 2**order
    terms = np.arange(2 * order + 1)
    weights = np.concatenate([[0.5], np.ones(order), taper]) * (-1.0) ** terms
    nodes = order * np.log(10) / 3 + 1j * np.pi * terms
    return nodes, 10 ** (order / 3) * weights


_EULER_NODES, _EULER_WEIGHTS = _euler_rule(_EULER_ORDER)


def _inverted(transform: Callable[[np.ndarray], np.ndarray], tau: np.ndarray) -> np.ndarray:
    """With more times than a fine grid has, interpolate: a logger's readings then cost no more than a crew's."""

    def at(times: np.ndarray) -> np.ndarray:
        return transform(_EULER_NODES / times[:, np.newaxis]).real @ _EULER_WEIGHTS / times

    values = np.zeros(tau.shape)
    felt = tau > 1 / (4 * _NEGLIGIBLE_U)
    logs = np.log(tau[felt])
    if logs.size:
        first = np.floor(logs.min() / _GRID_STEP) - 3
        last = np.ceil(logs.max() / _GRID_STEP) + 3
        grid = _GRID_STEP * np.arange(first, last + 1)
        if logs.size <= grid.size:
            values[felt] = at(tau[felt])
        else:
            from scipy.interpolate import make_interp_spline

            spline = make_interp_spline(grid, at(np.exp(grid)), k=7, check_finite=False)
            values[felt] = spline(logs)
    return np.maximum(values, 0)
