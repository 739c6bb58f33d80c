"""Against quadrature of the published integrals, which shares no step with the series and transforms under test."""

import numpy as np
import pytest
from scipy import special
from scipy.integrate import quad

from pinder.pumptest.methods import well_functions


def leaky_integral(u, ratio):
    def integrand(log):
        return np.exp(-np.exp(log) - ratio**2 / 4 * np.exp(-log))

    return quad(integrand, np.log(u), np.log(u + 200), epsabs=0, epsrel=1e-11, limit=500)[0]


@pytest.mark.parametrize("ratio", [0, 1e-5, 1e-3, 0.05, 0.5, 2, 3.9, 4.1, 8, 20])
def test_hantush_and_theis(ratio):
    u = np.logspace(-12, 2, 43)
    expected = [leaky_integral(each, ratio) for each in u]
    np.testing.assert_allclose(well_functions.hantush(u, ratio), expected, rtol=1e-8)
    if ratio == 0:
        np.testing.assert_allclose(well_functions.theis(u), expected, rtol=1e-8)


def hankel(kernel):
    """∫ J₀(a) kernel(a) da, between the zeros of J₀, with the alternating tail summed by repeated averaging."""
    zeros = special.jn_zeros(0, 40)
    edges = np.concatenate([[0], np.geomspace(1e-7, zeros[0], 30), zeros[1:]])
    nodes, weights = np.polynomial.legendre.leggauss(14)
    half = np.diff(edges)[:, None] / 2
    a = edges[:-1, None] + half * (nodes + 1)
    sums = np.cumsum((special.j0(a) * kernel(a) * half) @ weights, axis=-1)[..., -25:]
    while sums.shape[-1] > 1:
        sums = (sums[..., 1:] + sums[..., :-1]) / 2
    return sums[..., 0]


TAU = np.logspace(-1, 6, 8)


@pytest.mark.parametrize("sigma", [1e-4, 1e-2, 0.3])
@pytest.mark.parametrize("ratio", [0.01, 0.3, 3])
def test_boulton(ratio, sigma):
    def kernel(a):
        delay = sigma * ratio**2
        total = a**2 + ratio**2 + delay
        fast = (total + np.sqrt(total**2 - 4 * a**2 * delay)) / 2
        slow, tau = a**2 * delay / fast, TAU[:, None, None]
        return (
            2
            * a
            * ((delay - slow) / slow * -np.expm1(-slow * tau) - (delay - fast) / fast * -np.expm1(-fast * tau))
            / (fast - slow)
        )

    np.testing.assert_allclose(well_functions.boulton(TAU, ratio, sigma), hankel(kernel), rtol=1e-6, atol=1e-9)


def bisect(function, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        below = function(middle) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


@pytest.mark.parametrize(("beta", "sigma"), [(1e-3, 1e-2), (0.03, 1e-4), (0.3, 0.1), (6, 1e-3)])
def test_neuman(beta, sigma):
    """Neuman's (1972) integral, with each tangent replaced through the equation of its root."""

    def kernel(a):
        y2, tau = a**2 / beta, TAU[:, None, None]
        first = bisect(lambda g: g**2 + sigma * g * np.tanh(g) - y2, np.zeros(a.shape), np.sqrt(y2))
        gap = sigma * first * np.tanh(first)
        total = -np.expm1(-tau * beta * gap) * np.tanh(first) / (first * (y2 + (1 + sigma) * first**2 - gap**2 / sigma))
        start = (np.arange(1, 700)[:, None, None] - 0.5) * np.pi
        roots = start + np.zeros(a.shape)
        for _ in range(25):
            roots = start + np.arctan(sigma * roots / (y2 + roots**2))
        both = y2 + roots**2
        weights = both / (sigma * roots**2 * (both**2 / sigma + (1 + sigma) * roots**2 - y2))
        total += [(-np.expm1(-each * beta * both) * weights).sum(axis=0) for each in TAU]
        beyond = start[-1] + np.pi / 2
        total += (1 / beyond - np.arctan(np.sqrt(y2) / beyond) / np.sqrt(y2)) / (np.pi * y2) * (y2 > 1)
        return 4 * a / beta * total

    np.testing.assert_allclose(well_functions.neuman(TAU, beta, sigma), hankel(kernel), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("function", [well_functions.boulton, well_functions.neuman])
def test_many_times_at_once_give_the_same_values(function):
    tau = np.logspace(-1, 5, 601)
    np.testing.assert_allclose(function(tau, 0.3, 0.01)[::50], function(tau[::50], 0.3, 0.01), rtol=1e-7)


def test_extreme_arguments_raise_no_warning():
    wide = np.logspace(-25, 25, 26)
    for shape in (1e-12, 1.0, 1e6):
        for values in (
            well_functions.hantush(wide, shape),
            well_functions.boulton(wide, shape, 1e-3),
            well_functions.neuman(wide, shape, 1e-3),
        ):
            assert np.isfinite(values).all()
