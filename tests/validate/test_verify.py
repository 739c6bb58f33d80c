import numpy as np
import pytest

import pinder
from pinder.flow.checks import checked
from pinder.flow.layout import LAYOUTS
from pinder.validate.verify import verify
from tests.support import FLOW, interior, make_deck


def test_time_step_error_against_an_exponential_decay():
    """One cell drains through its confining bed, with a time constant of 100,000 s."""
    shape = (3, 3)
    given = {"T": interior(shape), "RATE": interior(shape, 10), "S": 0.01, "STRT": 5, "HYCOND": 1e-6}
    found = verify(checked(make_deck(shape, LAYOUTS[1], **given)))
    exact = found.rerun.head[:, 1, 1] - 5 * np.exp(-found.rerun.time / 1e5)
    assert np.abs(found.errors["time_step"][:, 1, 1] - exact).max() <= found.reference.uncertainty < 0.1 * exact.max()
    assert np.nanmax(np.abs(found.errors["iteration"])) < 1e-9


def test_iteration_error_is_the_gap_to_modflow():
    found = verify(pinder.read(FLOW / "fan.deck"))
    modflow = np.loadtxt(FLOW / "fan.heads.csv", delimiter=",")
    np.testing.assert_allclose(found.errors["iteration"][-1], found.rerun.head[-1] - modflow, atol=1e-6)
    assert found.as_json()["largest"]["iteration"]["error"] == pytest.approx(0.0024, abs=1e-4)
