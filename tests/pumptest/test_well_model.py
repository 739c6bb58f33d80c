"""Drawdown round a real well, against ttim 0.8.0 and the line-source functions. Metres and days."""

import numpy as np
import pytest

from pinder.pumptest.methods import well_functions
from pinder.pumptest.methods.records import Pump, PumpingTest, Screen, Well
from pinder.pumptest.methods.well_model import WellModel

TIMES = np.array([1e-3, 1e-2, 0.1, 1])
PUMPED = Well("PW", 0.2, TIMES, TIMES, is_pumped=True)
LARGE = Pump(0.2, 0.3, is_described=True)


def drawdowns(name, logs, wells, pump, extras=(), starts=(0,), rates=(500,)):
    test = PumpingTest(tuple(wells), np.array(starts, float), np.array(rates, float), 20.0, pump=pump)
    return WellModel(test, wells, name, extras)(np.array(logs)).reshape(len(wells), -1)


def observer(distance, screen=None, time=TIMES):
    return Well("OW", distance, time, time, screen=screen)


def test_casing_skin_and_recovery_as_ttim():
    """ModelMaq(kaq=10, z=[0, -10], Saq=1e-4) with Well(rw=0.2, rc=0.3, res=0.06), stopped at 0.5 d."""
    logs = [*np.log([100, 1e-3]), 3]
    computed = drawdowns("THEIS", logs, [PUMPED, observer(15)], LARGE, ["skin"], (0, 0.5), (500, 0))
    expected = [[1.5024, 5.989, 7.618, 0.27947], [0.02448, 0.71873, 1.8116, 0.2779]]
    np.testing.assert_allclose(computed, expected, rtol=2e-4)


def test_casing_in_a_leaky_aquifer_as_ttim():
    """The same aquifer under c = 200 d, with no skin."""
    computed = drawdowns("WALTON", np.log([100, 1e-3, np.sqrt(100 * 200)]), [PUMPED, observer(15)], LARGE)
    expected = [[1.3266, 4.0418, 5.0755, 5.313], [0.041713, 0.79118, 1.6532, 1.8848]]
    np.testing.assert_allclose(computed, expected, rtol=2e-4)


@pytest.mark.parametrize(
    ("name", "values", "extras", "expected"),
    [
        (
            "THEIS",
            [200, 1e-3, 0.2],
            ["anisotropy"],
            [[5.937, 6.4365, 6.8946, 7.3527], [1.0318, 1.5295, 1.9868, 2.4448], [0.057259, 0.43607, 0.89094, 1.3487]],
        ),
        (
            "NEUMAN",
            [200, 1e-3, 20 / np.sqrt(3 * 0.2), 0.1],
            [],
            [
                [5.6543, 5.7405, 5.8866, 6.3706],
                [0.75209, 0.82482, 0.96941, 1.4703],
                [0.05218, 0.18492, 0.22718, 0.45519],
            ],
        ),
    ],
)
def test_partial_penetration_as_ttim(name, values, extras, expected):
    """Model3D(kaq=10, Saq=5e-5, kzoverkh=0.2) in 40 layers, or 60 under a water table, which are good to about 1%.

    A DischargeWell draws evenly from 2 to 8 m deep.
    """
    wells = [PUMPED, observer(6, Screen(3, 5)), observer(12, Screen(15, 20))]
    computed = drawdowns(name, np.log(values), wells, Pump(0.1, None, Screen(2, 8), True), extras)
    np.testing.assert_allclose(computed, expected, rtol=0.01)


def test_a_thin_well_is_a_line_source():
    time = np.geomspace(1e-4, 10, 30)
    tau = time / (20**2 * 1e-5)
    expected = {
        "THEIS": ([1, 1e-5], well_functions.theis(0.25 / tau)),
        "BOULTON": ([1, 1e-5, 30, 1e-3], well_functions.boulton(tau, 2 / 3, 0.01)),
        "NEUMAN": ([1, 1e-5, 30, 1e-3], well_functions.neuman(tau, 4 / 27, 0.01)),
    }
    for name, (values, well_function) in expected.items():
        [computed] = drawdowns(name, np.log(values), [observer(20, time=time)], Pump(), rates=[4 * np.pi])
        np.testing.assert_allclose(computed, well_function, atol=1e-6)


def test_a_quadratic_loss_through_the_casing():
    """The casing alone gives the first water, and the loss is CQ² once it has drained."""
    time = np.array([1e-6, 0.99, 1 + 1e-6, 2])
    wells = [Well("PW", 0.2, time, time, is_pumped=True)]
    steps = {"starts": (0, 1), "rates": (500, 800)}
    [lossless] = drawdowns("THEIS", np.log([100, 1e-3]), wells, LARGE, **steps)
    [lossy] = drawdowns("THEIS", np.log([100, 1e-3, 2 * np.pi * 100 * 1e-5]), wells, LARGE, ["well_loss"], **steps)
    assert lossy[0] == pytest.approx(500e-6 / (np.pi * 0.3**2), rel=1e-3)
    np.testing.assert_allclose((lossy - lossless)[1:], 1e-5 * np.array([500, 500, 800]) ** 2, rtol=5e-3)
