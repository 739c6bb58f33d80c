from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pinder
from tests.support import interior, make_deck


@st.composite
def aquifers(draw):
    """Mixed confined and unconfined aquifers on uneven grids, with holes, rivers, leakage and wells."""
    shape = draw(st.integers(4, 11)), draw(st.integers(4, 11))
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    inside = interior(shape) * (random.random(shape) < 0.9)
    rate = random.choice([-1, 0, 0, 0, 5, 12], shape) * inside
    inside[1, 1], rate[1, 1] = 1, 0
    return make_deck(
        shape,
        DELX=random.uniform(100, 400, shape[1]),
        DELY=random.uniform(100, 400, shape[0]),
        STRT=random.uniform(48, 52, shape),
        RATE=rate,
        PERM=10 ** random.uniform(-4.5, -3.5, shape) * inside,
        BOTTOM=random.uniform(0, 10, shape),
        TOPE=random.choice([0, 40, 50], shape),
        WTABLE=random.uniform(45, 55, shape),
        SC=random.uniform(1e-4, 1e-3, shape),
        SL=random.uniform(0.05, 0.2, shape),
        PUMP=random.uniform(-0.003, 0.01, shape) * (random.random(shape) < 0.2) * inside,
        QRE=draw(st.sampled_from([0, 5e-9, -2e-9])),
        HYCOND=2e-8,
        SS=draw(st.sampled_from([0, 1e-4])),
        ERR=1e-11,
    )


@given(aquifers())
def test_water_is_conserved(deck):
    result = pinder.run(deck)
    assert result.status == "completed"
    assert result.balance["percent_error"] == pytest.approx(0, abs=1e-5)

    def stored(head):
        top = np.where(deck.arrays["TOPE"] == 0, 1e3, deck.arrays["TOPE"])
        depth = deck.arrays["SL"] * np.minimum(head, top) + deck.arrays["SC"] * np.maximum(head - top, 0)
        return depth * np.outer(deck.arrays["DELY"], deck.arrays["DELX"])

    supplied = sum(result.balance[term] for term in ("recharge", "leakage", "constant_head", "pumping"))
    assert np.nansum(stored(result.head[-1]) - stored(deck.arrays["STRT"])) == pytest.approx(supplied, abs=1e-3)


@given(aquifers())
def test_a_transposed_deck_gives_transposed_heads(deck):
    arrays = {name: values.T for name, values in deck.arrays.items()}
    arrays["DELX"], arrays["DELY"] = arrays["DELY"], arrays["DELX"]
    turned = replace(deck, arrays=arrays, control=deck.control | {"DIML": deck.shape[1], "DIMW": deck.shape[0]})
    np.testing.assert_allclose(pinder.run(turned).head.transpose(0, 2, 1), pinder.run(deck).head, rtol=0, atol=1e-8)


@given(aquifers())
def test_both_solvers_converge_to_the_same_heads(deck):
    np.testing.assert_allclose(pinder.run(deck).head, pinder.run(deck, solver="direct").head, rtol=0, atol=1e-7)
