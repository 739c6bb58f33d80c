"""External drift, nested models and the unbiased lognormal mean, against PyKrige and closed forms."""

import numpy as np
import pytest
from pykrige import OrdinaryKriging, UniversalKriging
from scipy.spatial.distance import cdist

import pinder
from pinder.kriging.numerics import estimate
from tests.kriging.decks import SPHERICAL, assert_same, kriged, rows, scattered, warnings_of
from tests.support import run_text

PARAMETERS = {"nugget": 0.2, "sill": 1.5, "range": 600}


def land(xy):
    return 1800 + 30 * np.sin(xy[:, 0] / 200) + xy[:, 1] ** 2 / 3e4


def on_land(xy, values, nodes, cards):
    points = xy, values, np.full((len(xy), 2), np.nan), land(xy)
    return kriged(points, np.column_stack([nodes, np.full(len(nodes), np.nan), land(nodes)]), f"{SPHERICAL}\n{cards}")


@pytest.mark.parametrize(("drift", "terms"), [("EXTERNAL", []), ("BOTH", ["regional_linear"])])
def test_external_drift_against_pykrige(drift, terms):
    xy, noise, nodes = scattered(1)
    heads = 0.8 * land(xy) + noise
    peer = UniversalKriging(
        *xy.T, heads, "spherical", PARAMETERS, drift_terms=["specified", *terms], specified_drift=[land(xy) - 1800]
    )
    expected = peer.execute("points", *nodes.T, specified_drift_arrays=[land(nodes) - 1800])
    assert_same(on_land(xy, heads, nodes, f"DRIFT {drift}").nodes, *expected)


def test_values_linear_in_the_external_variable_are_returned_exactly(monkeypatch):
    xy, _, nodes = scattered(2)
    cards = "DRIFT EXTERNAL\nSEARCH MAX=9\nVALIDATE"
    lapack = on_land(xy, 0.5 * land(xy) - 7, nodes, cards)
    np.testing.assert_allclose(lapack.nodes["estimate"], 0.5 * land(nodes) - 7)
    assert lapack.as_json()["validation"]["deviation"] < 1e-9
    monkeypatch.setattr(estimate, "_TARGETS_WORTH_COMPILING", 1)
    assert_same(on_land(xy, 0.5 * land(xy) - 7, nodes, cards).nodes, lapack.nodes["estimate"], lapack.nodes["variance"])


def test_the_external_variable_from_a_grid(tmp_path):
    path = tmp_path / "land.asc"
    path.write_text("NCOLS 3\nNROWS 2\nXLLCENTER 0\nYLLCENTER 0\nCELLSIZE 10\nNODATA_VALUE -1\n10 40 -1\n0 10 30\n")
    points = "POINTS\n0 0 0\n10 0 20\n0 10 20\nMODEL LINEAR SLOPE=1"
    text = f'*KRIGE\n{points}\nDRIFT EXTERNAL FILE="{path}"\nGRID X0=5 Y0=5 DX=10 NX=2 NY=1\nCOVARIANCE\n'
    result = run_text(text)
    np.testing.assert_allclose(result.nodes["estimate"], [2 * (10 + 40 + 0 + 10) / 4, np.nan])
    assert "1 of 2 nodes have no value in the drift's grid" in warnings_of(result)[0]
    path.write_text("ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n1 2 3\n")
    with pytest.raises(pinder.DeckError, match="3 values, not 2 rows of 3"):
        run_text(text)


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("DRIFT EXTERNAL\nNODES\n1 1", "needs its variable at every place of NODES"),
        ("DRIFT EXTERNAL\nNODES\n1 1 - 8", "external variable must vary"),
        ("MODEL LINEAR SLOPE=1 AZIMUTH=10 RATIO=0.5", "same AZIMUTH= and RATIO="),
    ],
)
def test_refusals(cards, words):
    with pytest.raises(pinder.DeckError, match=words):
        run_text(f"*KRIGE\nPOINTS\n0 0 1 - - 0.1\n9 0 2 - - 0.1\n0 9 3 - - 0.1\n{SPHERICAL}\n{cards}\n")


def nested(_, distance):
    reduced = np.minimum(distance / 200, 1)
    return 0.1 + 0.4 * (1.5 * reduced - 0.5 * reduced**3) + 0.9 * (1 - np.exp(-3 * distance / 900))


def test_a_nested_model_against_pykrige():
    xy, values, nodes = scattered(3)
    result = kriged(
        (xy, values), nodes, "MODEL SPHERICAL NUGGET=0.1 SILL=0.5 RANGE=200\nMODEL EXPONENTIAL SILL=0.9 RANGE=900"
    )
    assert_same(result.nodes, *OrdinaryKriging(*xy.T, values, "custom", [], nested).execute("points", *nodes.T))
    stated = [line.split()[-1] for line in result.listing("en").splitlines() if "SILL, C" in line]
    assert stated == ["1.4", "0.4", "0.9"]
    assert "CLOCKWISE FROM NORTH" in result.listing("en")
    assert "UMBRAL PARCIAL" in result.listing("es")


@pytest.mark.parametrize("first", ["FIT", "FIT NUGGET=0.1 SILL=0.5", "NUGGET=0.1 SILL=0.5 RANGE=200"])
def test_a_nested_fit_recovers_an_exact_table(first):
    distance = np.arange(30.0, 1200, 40)
    table = rows(distance, 0 * distance + 50, nested(None, distance))
    model = run_text(f"*KRIGE\nVARIOGRAM\n{table}MODEL SPHERICAL {first}\nMODEL EXPONENTIAL FIT\n").model
    fitted = [model.nugget, model.weight, model.reach, model.nested[0].weight, model.nested[0].reach]
    assert fitted == pytest.approx([0.1, 0.4, 200, 0.9, 900], rel=1e-5)


@pytest.mark.parametrize(("transform", "base"), [("LN", np.e), ("LOG10", 10)])
def test_the_unbiased_mean_in_its_covariance_form(transform, base, monkeypatch):
    """exp(Y* + (Var Y − Var Y*) / 2) has the expectation of exp(Y)."""
    xy, logs, nodes = scattered(4)
    among, toward = (2 * np.exp(-3 * cdist(xy, places) / 500) for places in (xy, nodes))
    matrix = np.block([[among, np.ones((40, 1))], [np.ones((1, 40)), 0]])
    weights = np.linalg.solve(matrix, np.vstack([toward, np.ones(12)]))[:40]
    expected = np.exp(logs @ weights + (2 - np.diag(weights.T @ among @ weights)) / 2)
    cards = f"TRANSFORM {transform}\nMODEL EXPONENTIAL SILL={2 / np.log(base) ** 2} RANGE=500"
    np.testing.assert_allclose(kriged((xy, np.exp(logs)), nodes, cards).nodes["unbiased_mean"], expected)
    monkeypatch.setattr(estimate, "_TARGETS_WORTH_COMPILING", 1)
    searched = kriged((xy, np.exp(logs)), nodes, cards + "\nSEARCH RADIUS=9000")
    np.testing.assert_allclose(searched.nodes["unbiased_mean"], expected)
