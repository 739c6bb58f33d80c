"""Tx and Ty against an exact solution."""

import numpy as np
import pytest

from tests.mesh.decks import deck, fixed, grid
from tests.support import run_text


def test_a_saddle_that_solves_only_the_anisotropic_equation():
    """With Tx = 4 Ty, h = x² − 4y² needs no source."""
    cards, numbers, x, y = grid(np.arange(5.0), np.arange(5.0))
    exact = x**2 - 4 * y**2
    rim = (x % 4 == 0) | (y % 4 == 0)
    result = run_text(deck(cards, "TRANSMISSIVITY 400", "ANISOTROPY 0.25", fixed(numbers[rim], exact[rim])))
    assert result.heads[0] == pytest.approx(exact, abs=1e-9)
    assert result.as_json()["transmissivity"]["anisotropy"] == 0.25
    assert "TY SOBRE TX" in result.listing("es")
