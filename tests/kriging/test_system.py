"""Against PyKrige, against the covariance form worked by hand, and by symmetry."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pykrige import OrdinaryKriging, UniversalKriging
from scipy import stats

import pinder
from pinder.kriging.numerics import estimate
from tests.kriging.decks import SPHERICAL, assert_same, kriged, rows, scattered
from tests.support import interior, run_text

MAP = np.array([712_000.0, 4_350_000.0])


@pytest.mark.parametrize(
    ("card", "name", "parameters"),
    [
        (SPHERICAL, "spherical", {"nugget": 0.2, "sill": 1.5, "range": 600}),
        ("MODEL EXPONENTIAL SILL=2 RANGE=500", "exponential", {"nugget": 0, "sill": 2, "range": 500}),
        ("MODEL GAUSSIAN NUGGET=0.1 SILL=2 RANGE=400", "gaussian", {"nugget": 0.1, "sill": 2, "range": 700 / 3**0.5}),
        ("MODEL LINEAR NUGGET=0.1 SLOPE=0.003", "linear", {"nugget": 0.1, "slope": 0.003}),
        ("MODEL POWER SLOPE=0.001 EXPONENT=1.3", "power", {"nugget": 0, "scale": 0.001, "exponent": 1.3}),
    ],
)
def test_against_pykrige(card, name, parameters):
    xy, values, nodes = scattered(1)
    xy, nodes = xy + MAP, nodes + MAP
    peer = OrdinaryKriging(*xy.T, values, name, parameters)
    assert_same(kriged((xy, values), nodes, card).nodes, *peer.execute("points", *nodes.T))
    near = peer.execute("points", *nodes.T, n_closest_points=9, backend="loop")
    assert_same(kriged((xy, values), nodes, card + "\nSEARCH MAX=9").nodes, *near)
    slanted = OrdinaryKriging(*xy.T, values, name, parameters, anisotropy_scaling=2.5, anisotropy_angle=90 - 30)
    assert_same(kriged((xy, values), nodes, card + " AZIMUTH=30 RATIO=0.4").nodes, *slanted.execute("points", *nodes.T))
    # PyKrige's own drift terms lose digits this far from the origin, so it gets the points brought near.
    drifting = UniversalKriging(*(xy - MAP).T, values, name, parameters, drift_terms=["regional_linear"])
    assert_same(
        kriged((xy, values), nodes, card + "\nDRIFT LINEAR").nodes, *drifting.execute("points", *(nodes - MAP).T)
    )


SEARCHES = st.sampled_from(["", "SEARCH MAX=8", "SEARCH RADIUS=450", "DRIFT LINEAR", "DRIFT LINEAR\nSEARCH MAX=12"])


@given(st.integers(0, 10**6), SEARCHES)
def test_a_node_on_a_datum_returns_it(seed, search):
    xy, values, _ = scattered(seed)
    assert_same(kriged((xy + MAP, values), xy + MAP, f"{SPHERICAL}\n{search}").nodes, values, 0 * values, 0)
    beside = kriged((xy, values), xy + 1e-7, f"MODEL SPHERICAL SILL=1 RANGE=600\n{search}").nodes
    assert_same(beside, values, 0 * values, 1e-6)


@given(st.integers(0, 10**6), SEARCHES, st.floats(0, 360), st.floats(-100, 100))
def test_shifts_and_rotations(seed, search, degrees, level):
    xy, values, nodes = scattered(seed)
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    clockwise = np.array([[cosine, -sine], [sine, cosine]])
    plain = kriged((xy, values), nodes, f"{SPHERICAL} AZIMUTH=20 RATIO=0.5\n{search}").nodes
    cards = f"{SPHERICAL} AZIMUTH={20 + degrees} RATIO=0.5\n{search}"
    moved = kriged((xy @ clockwise + MAP, values + level), nodes @ clockwise + MAP, cards).nodes
    assert_same(moved, plain["estimate"] + level, plain["variance"])


@pytest.mark.parametrize("cards", ["SEARCH MAX=9", "SEARCH RADIUS=200", "SEARCH MAX=10\nDRIFT LINEAR\nBLOCK DX=30"])
@pytest.mark.parametrize("count", [40, 3000])
def test_the_compiled_solver_agrees_with_lapack(cards, count, monkeypatch):
    xy, values, nodes = scattered(7, count)
    given = (xy + MAP, values, np.linspace(0, 0.2, count)), nodes + MAP, f"{SPHERICAL}\n{cards}"
    lapack = kriged(*given).nodes
    monkeypatch.setattr(estimate, "_TARGETS_WORTH_COMPILING", 1)
    assert_same(kriged(*given).nodes, lapack["estimate"], lapack["variance"], 1e-10)
    with pytest.raises(pinder.DeckError, match="ill-conditioned"):
        kriged((xy, values), nodes, "MODEL GAUSSIAN SILL=1 RANGE=50000\nSEARCH MAX=30")


def test_measurement_errors_and_the_covariance_between_nodes():
    """San Román's eqs. 2.30 and 2.36, in covariances."""
    xy, values, nodes = scattered(2)
    errors = np.random.default_rng(3).uniform(0, 0.5, len(values))
    nodes[0] = xy[0]

    def covariance(first, second):
        return 2 * np.exp(-3 * np.linalg.norm(first[:, None] - second, axis=2) / 500)

    among, toward = covariance(xy, xy) + np.diag(errors), covariance(xy, nodes)
    matrix = np.block([[among, np.ones((40, 1))], [np.ones((1, 40)), 0]])
    weights = np.linalg.solve(matrix, np.vstack([toward, np.ones(12)]))[:40]
    expected = weights.T @ among @ weights - weights.T @ toward - toward.T @ weights + covariance(nodes, nodes)
    result = kriged((xy, values, errors), nodes, "MODEL EXPONENTIAL SILL=2 RANGE=500\nCOVARIANCE")
    assert_same(result.nodes, values @ weights, np.diag(expected))
    deviation = np.sqrt(np.diag(expected))
    np.testing.assert_allclose(
        result.work.covariance, [expected, expected / np.outer(deviation, deviation)], atol=1e-10
    )


def test_the_covariance_of_blocks_with_a_search_has_their_variances():
    xy, values, nodes = scattered(4)
    result = kriged((xy, values), nodes, f"{SPHERICAL}\nSEARCH RADIUS=300\nBLOCK DX=80 DY=50\nCOVARIANCE")
    np.testing.assert_allclose(np.diag(result.work.covariance[0]), result.nodes["variance"], atol=1e-10)
    assert np.linalg.eigvalsh(result.work.covariance[0]).min() > 0


@pytest.mark.parametrize("search", ["", "SEARCH MAX=6", "DRIFT LINEAR"])
def test_validation_is_kriging_each_datum_from_the_others(search):
    xy, values, _ = scattered(5, 12)
    errors = np.linspace(0, 0.3, 12)
    table = run_text(f"*KRIGE\nPOINTS\n{rows(xy, values, errors)}{SPHERICAL}\n{search}\nVALIDATE\n").table
    for index in range(12):
        others = [np.delete(column, index, axis=0) for column in (xy, values, errors)]
        alone = kriged(others, xy[[index]], f"{SPHERICAL}\n{search}").nodes
        assert_same(alone, [table["estimate"][index]], [table["error"][index] ** 2 - errors[index]])


def test_log_kriging_gives_lognormal_moments():
    xy, values, nodes = scattered(6)
    found = kriged((xy, values), nodes, "TRANSFORM LOG10\nMODEL SPHERICAL SILL=0.1 RANGE=600").nodes
    spread = stats.lognorm(np.log(10) * np.sqrt(found["variance"]), scale=10 ** found["estimate"])
    np.testing.assert_allclose(
        [found["median"], found["mean"], found["std"]], [spread.median(), spread.mean(), spread.std()]
    )


def test_directional_variograms_by_hand():
    text = "*KRIGE\nPOINTS\n0 0 0\n1 0 2\n0 1 6\n1 1 10\nVARIOGRAM LAG=1 LAGS=2 AZIMUTH=0,90,45\n"
    gammas = [each["lags"]["gamma"] for each in run_text(text).as_json()["variograms"]]
    assert gammas == [[15, 29], [25], [5], [50]]


@pytest.mark.parametrize(
    ("shape", "gamma"),
    [("GAUSSIAN", lambda h: 1 + 2 * (1 - np.exp(-3 * h**2 / 49))), ("POWER", lambda h: 1 + 2 * h**0.7)],
)
@pytest.mark.parametrize("held", ["", "NUGGET=1"])
def test_a_fit_recovers_an_exact_table(shape, gamma, held):
    h = np.arange(1.0, 12)
    model = run_text(f"*KRIGE\nVARIOGRAM\n{rows(h, 20 + h, gamma(h))}MODEL {shape} FIT {held}\n").model
    np.testing.assert_allclose(model(h), gamma(h), rtol=1e-6)


POINTS = "*KRIGE\nPOINTS\n0 0 1\n10 0 2\n0 10 3\n"


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("10 0 5 - PB-7\n", ":6:1-4: error: point PB-7 is at the same place as point 2, on card 4"),
        ("5 5 0\nTRANSFORM LOG10\n", ":6:5-5: error: VALUE is not positive"),
        ("0 1e-7 4\nMODEL GAUSSIAN SILL=1 RANGE=50\nNODES\n1 1\n", "ill-conditioned.*add a NUGGET"),
        ("MODEL SPHERICAL NUGGET=2 SILL=1 RANGE=5\n", "total sill"),
        (f"{SPHERICAL}\nGRID X0=0 Y0=0 DX=1 NX=90000 NY=90000\n", "limit"),
        ("MODEL SPHERICAL FIT\n", "cannot be fitted"),
    ],
)
def test_refusals(cards, words):
    with pytest.raises(pinder.DeckError, match=words):
        run_text(POINTS + cards)


def test_duplicates_are_averaged_on_request_and_lonely_nodes_marked():
    result = run_text(
        f"{POINTS}10 0 5\nDUPLICATES AVERAGE\n{SPHERICAL}\nSEARCH RADIUS=11 MIN=2\nNODES\n10 0\n99 99\n19 0\n"
    )
    np.testing.assert_array_equal(
        [result.nodes["estimate"], result.nodes["points"]], [[3.5, np.nan, np.nan], [2, 0, 1]]
    )
    assert "2 of 3 have too few neighbours" in result.warnings[-1]


def test_a_grid_for_gis_has_north_on_top(tmp_path):
    run_text(f"{POINTS}MODEL LINEAR SLOPE=1\nDRIFT LINEAR\nGRID X0=0 Y0=0 DX=10 NX=3 NY=2\n").save(tmp_path)
    assert Path(tmp_path, "test.asc").read_text().splitlines() == [
        *("ncols 3", "nrows 2", "xllcorner -5", "yllcorner -5", "cellsize 10", "NODATA_value -9999"),
        *("3 4 5", "1 2 3"),
    ]


def test_a_flow_decks_cells_are_placed_by_origin_and_rotation(cli):
    grid = {"DELX": [1, 2, 4, 1], "DELY": [1, 6, 2, 1], "PERM": interior((4, 4)), "STRT": 9, "SL": 0.1}
    pinder.punch(pinder.build(TMAX=1, DELT=60, **grid), "flow.deck")
    cards = "MODEL LINEAR SLOPE=1\nDRIFT LINEAR\nDECK FILE=flow.deck ARRAY=STRT X0=10 Y0=1 ROTATION=90\n"
    result = run_text(POINTS + cards)
    np.testing.assert_allclose([result.nodes["x"], result.nodes["y"]], [[4, 4, 8, 8], [3, 6, 3, 6]])
    np.testing.assert_allclose(result.work.new_deck.arrays["STRT"][1:3, 1:3], [[2, 2.6], [2.4, 3]])


def test_regression_variance_is_that_of_a_prediction():
    x, tested = np.array([10.0, 25, 40, 70, 90]), np.array([14.0, 31, 44, 90, 101])
    wells = "".join(f"- - {t} {c}\n" for t, c in zip(tested, x, strict=True))
    table = run_text(f"*REGRESS\nWELLS\n{wells}- - - 60\nFIT CAPACITY LINEAR\n").table
    line = stats.linregress(x, tested)
    variance = line.stderr**2 * (np.sum((x - x.mean()) ** 2) * (1 + 1 / 5) + (60 - x.mean()) ** 2)
    assert (table["value"][-1], table["error"][-1]) == pytest.approx((line.intercept + 60 * line.slope, variance))
