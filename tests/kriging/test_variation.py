"""The coefficient of variation of log kriging, against San Román's annex 7."""

import math

import pytest
from scipy.optimize import brentq
from scipy.stats import lognorm

from tests.support import run_text


def test_node_1_of_annex_7():
    """His wells' places are not printed, so two wells are set to give the log-normal law of his mean and error."""
    sigma = brentq(lambda shape: lognorm(shape).std() / lognorm(shape).mean() - 1435.89 / 509.13, 0.1, 3)
    median = 509.13 / lognorm(sigma).mean()
    sill = (sigma / math.log(10)) ** 2 / 1.5  # beyond the range of two data, the variance is 1.5 sills
    points = f"POINTS\n0 0 {median / 2}\n100 0 {median * 2}\n"
    result = run_text(f"*KRIGE\n{points}TRANSFORM LOG10\nMODEL SPHERICAL NUGGET=0 SILL={sill} RANGE=1\nNODES\n50 0\n")
    assert [result.nodes[name][0] for name in ("mean", "std")] == pytest.approx([509.13, 1435.89])
    assert result.nodes["cv"] == pytest.approx([2.82], abs=0.005)
    assert result.as_json()["summary"]["cv"]["max"] == pytest.approx(2.82, abs=0.005)
    assert "OF VARIATION" in result.listing("en")
