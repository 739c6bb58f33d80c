"""Tables as people keep them, places in degrees, and the checks of sense."""

import numpy as np
import pytest
from pyproj import CRS, Geod
from scipy.spatial.distance import cdist

import pinder
from tests.kriging.decks import kriged, rows, warnings_of
from tests.support import DATA, DECKS, PUBLIC, needs_public, run_text

AWKWARD = DATA / "awkward" / "kriging"


def run(name):
    return pinder.run(AWKWARD / f"{name}.deck")


@pytest.mark.parametrize("name", ["geoeas", "geoeas-named", "geoeas-right", "fourth-column"])
def test_a_fourth_column_is_no_error_variance(name):
    nodes = run(name).nodes
    assert (nodes["estimate"][0], nodes["variance"][0]) == (20, 0)


@pytest.mark.parametrize(
    ("name", "expected", "digits", "warning"),
    [
        ("error-dropped", 12.38, 2, ""),
        ("error-kept", 12.38, 2, ""),
        ("lonlat", 15.0, 1, ""),
        ("latlon-order", 14, 9, ""),
        ("dup-error", 100, 9, ""),
        ("dup-error-apart", 100, 9, ""),
        ("nodata", 12.32, 2, "-9999"),
        ("nodata-right", 12.32, 2, ""),
        ("gaussian-wild", -392, 0, "far outside the data"),
        ("swapped", -36469, 0, "X and Y seem to be exchanged"),
    ],
)
def test_the_first_estimate_and_its_warning(name, expected, digits, warning):
    result = run(name)
    assert round(result.nodes["estimate"][0], digits) == expected
    assert warning in warnings_of(result)[0] if warning else not warnings_of(result)


@pytest.mark.parametrize(
    ("name", "points"), [("nodata31", "0 0 10\n10 0 14\n10 10 20"), ("q-and-Q", "0 0 1\n10 0 2\n0 10 3")]
)
def test_a_file_gives_what_its_right_cells_give(name, points):
    plain = run_text(f"*KRIGE\nPOINTS\n{points}\nMODEL LINEAR SLOPE=1\nNODES\n5 5\n")
    assert run(name).nodes["estimate"] == plain.nodes["estimate"]


def test_a_column_of_row_numbers_is_warned_of():
    assert "counts like a row's number" in warnings_of(run("idfirst"))[0]


def test_a_stray_point_is_named():
    with pytest.raises(pinder.DeckError, match=r":10:1-12: warning: point 8 is a stray"):
        run("stray-coordinate")


def test_naming_one_column_keeps_the_others():
    assert run("regress-one-name").table["x"].tolist() == [0, 1, 0, 1, 2]
    for name in ("mesh-from-to-dropped", "mesh-from-to-kept"):
        assert run(name).table["drawdown"] == pytest.approx([0.2] * 5)


@pytest.mark.parametrize(("name", "triangles"), [("zero-based", 1), ("oblique-side", 5), ("lake", 6)])
def test_meshes_that_run_with_no_warning(name, triangles):
    result = run(name)
    assert (result.as_json()["mesh"]["triangles"], warnings_of(result)) == (triangles, [])
    assert result.heads == pytest.approx(10)


@needs_public
@pytest.mark.parametrize(
    ("file", "count", "first"),
    [
        ("cluster.dat", 140, [39.5, 18.5, 0.06]),
        ("sic-obs.dat X=2 Y=3 VALUE=4", 100, [-140463, -30977, 151]),
        ("zone-a.dat VALUE=Por", 85, [12100, 8300, 14.6515]),
        ("zone-a.dat VALUE=Perm", 42, [12100, 8300, 2.8547]),
    ],
)
def test_public_point_files(file, count, first, monkeypatch):
    monkeypatch.chdir(PUBLIC / "field-files")
    result = run_text(f"*KRIGE\nPOINTS FILE={file}\nMODEL SPHERICAL FIT\nNODES\n{first[0]} {first[1]}\n")
    assert (result.as_json()["points"], result.nodes["estimate"][0], result.nodes["variance"][0]) == (
        count,
        first[2],
        0,
    )


def test_duplicates_are_weighted_by_inverse_error_variance():
    nodes = run_text("*KRIGE\nPOINTS\n0 0 10 1\n0 0 20 4\nDUPLICATES AVERAGE\nMODEL LINEAR SLOPE=1\nNODES\n0 0\n").nodes
    assert (nodes["estimate"][0], nodes["variance"][0]) == pytest.approx((12, 0.8))


IN_DEGREES = "*KRIGE\nPOINTS DEGREES\n-100.4 20.6 10\n-100.3 20.6 20\n-100.4 20.7 30\nMODEL LINEAR SLOPE=1\n"


def test_a_grid_in_degrees_is_projected_and_exported_in_degrees(tmp_path):
    result = run_text(IN_DEGREES + "GRID X0=-100.4 Y0=20.6 DX=0.1 NX=2 NY=2\n")
    assert result.nodes["estimate"][:3] == pytest.approx([10, 20, 30])
    assert np.ptp(result.nodes["x"][:2]) == pytest.approx(
        Geod(ellps="WGS84").inv(-100.4, 20.6, -100.3, 20.6)[2], rel=1e-3
    )
    assert "PROJECTED TO WGS 84 / UTM ZONE 14N" in result.listing("en")
    result.save(tmp_path)
    assert "xllcorner -100.45" in (tmp_path / "test.asc").read_text()
    assert CRS((tmp_path / "test.prj").read_text()).is_geographic
    with pytest.raises(pinder.DeckError, match="DX and DY must be too"):
        run_text(IN_DEGREES + "GRID X0=-100.4 Y0=20.6 DX=500 NX=2 NY=2\n")


@pytest.mark.parametrize(
    "cards", ["POINTS CRS=EPSG:32614\n0 0 1\n9 0 2\nGRID", "POINTS\n0 0 1\n9 0 2\nGRID CRS=EPSG:32614"]
)
def test_a_crs_gives_each_grid_a_prj(cards, tmp_path):
    run_text(f"*KRIGE\nMODEL LINEAR SLOPE=1\n{cards} X0=0 Y0=0 DX=3 NX=2 NY=2\n").save(tmp_path)
    assert [CRS((tmp_path / name).read_text()).to_epsg() for name in ("test.prj", "test.variance.prj")] == [32614] * 2


def test_numbers_that_look_like_degrees_are_warned_of():
    assert "look like degrees" in warnings_of(run_text(IN_DEGREES.replace(" DEGREES", "")))[0]


def field(seed, count=80):
    """Wells at random, and a Gaussian field of range 500 with a tenth of nugget."""
    random = np.random.default_rng(seed)
    xy = random.uniform(0, 1000, (count, 2))
    covariance = 0.9 * np.exp(-3 * cdist(xy, xy) / 500) + 0.1 * np.eye(count)
    return xy, np.linalg.cholesky(covariance) @ random.normal(size=count)


@pytest.mark.parametrize(
    ("cards", "values"),
    [
        ("", lambda xy, noise: 100 + 5 * noise),
        ("TRANSFORM LOG10\nSEARCH MAX=16", lambda xy, noise: 200 * np.exp(1.5 * noise)),
        ("DRIFT LINEAR", lambda xy, noise: 100 + xy[:, 0] / 50 + noise),
    ],
    ids=["plain", "logarithms", "drift"],
)
def test_clean_data_draw_no_warning_of_sense(cards, values):
    warned = 0
    for seed in range(20):
        xy, noise = field(seed)
        text = f"*KRIGE\nPOINTS\n{rows(xy, values(xy, noise))}{cards}\nMODEL EXPONENTIAL FIT\n"
        result = run_text(text + "GRID X0=-100 Y0=-100 DX=150 NX=9 NY=9\n")
        warned += any("does not determine the range" not in message for message in warnings_of(result))
    assert warned <= 1


def test_what_the_data_cannot_support_is_warned_of():
    xy, noise = field(0)
    model = "MODEL EXPONENTIAL SILL=1 RANGE=500"
    assert "1 of 2 nodes are far" in warnings_of(kriged((xy, noise), [[500, 500], [500, 3000]], model))[0]
    assert "point 1 has a stray value" in warnings_of(kriged((xy, np.append(1205, 120 + noise[1:])), xy, model))[0]
    assert "are negative" in warnings_of(kriged((xy, noise.clip(0)), xy + 9, model))[0]
    flat = "*KRIGE\nVARIOGRAM\n1 50 4.1\n2 90 3.9\n3 99 4.2\n4 99 4.0\nMODEL SPHERICAL FIT\n"
    assert "almost all nugget" in warnings_of(run_text(flat))[0]


def test_plots_count_pairs_and_name_logarithms():
    from pinder.kriging.display import pictures
    from pinder.printing.environment import load_templates

    result = pinder.run(DECKS / "synthetic-kriging.deck")
    variogram, validation, median, error = pictures(result.work, load_templates().words("krige", "en"))
    assert list(map(int, variogram.series[0].tags)) == result.as_json()["variograms"][0]["lags"]["pairs"]
    assert all("log10" in label for label in (variogram.y_label, validation.x_label, error.title))
    assert (median.log_colours, error.log_colours) == (True, False)
