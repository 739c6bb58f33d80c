"""Against San Román's printed tables, gstat and Kitanidis."""

import csv
from pathlib import Path

import numpy as np
import pytest

import pinder
from pinder.kriging.numerics.estimate import validation_statistics
from tests.support import DATA, DECKS, PUBLIC, needs_public, run_text

MEUSE = f'*KRIGE\nPOINTS FILE="{PUBLIC / "meuse/meuse.csv"}"\n'


def test_annexes_1_and_2():
    fits = pinder.run(DECKS / "queretaro-regress.deck").as_json()["fits"]
    assert [(fit["count"], round(fit["slope"], 4)) for fit in fits] == [
        (21, 0.3234),
        (21, 0.8608),
        (22, 8.4925),
        (22, 1.0214),
    ]
    assert [round(fit["r"], 4) for fit in fits[:3]] == [0.9647, 0.9604, 0.709]
    assert (round(np.exp(fits[3]["intercept"]), 4), round(fits[3]["r"], 6)) == (6.1502, 0.760269)


def test_annex_3():
    """He multiplied by the rounded coefficients, and seven rows follow neither formula."""
    ours = pinder.run(DECKS / "queretaro-regress.deck").frame.set_index("name")["value"]
    with (DATA / "queretaro-filled.csv").open() as printed:
        rows = list(csv.DictReader(printed))
    differing = [
        row["well"] for row in rows if ours[row["well"]] != pytest.approx(float(row["transmissivity"]), 2e-4, 0.01)
    ]
    assert (len(rows), differing) == (88, ["650", "654", "663", "960", "963-A", "966", "969"])


def test_annex_4():
    differences, errors = np.loadtxt(DATA / "queretaro-validation.csv", delimiter=",", skiprows=1).T
    found = validation_statistics(differences, errors**2)
    assert (found["count"], round(found["mean"], 3), round(found["deviation"], 3)) == (127, -0.086, 131.043)
    assert found["reduced_error"] == pytest.approx(1.052763, abs=5e-6)


def test_the_fit_to_table_4_1_beats_the_one_by_eye():
    result = pinder.run(DECKS / "queretaro-variogram.deck")
    h, pairs, gamma, fitted = (result.table[name] for name in ("distance", "pairs", "gamma", "model"))
    by_eye = 10000 + 11600 * np.where(h < 7, 1.5 * h / 7 - 0.5 * (h / 7) ** 3, 1)
    assert np.sum(pairs / h**2 * (fitted - gamma) ** 2) < np.sum(pairs / h**2 * (by_eye - gamma) ** 2)
    assert result.model.nugget == pytest.approx(10000, rel=0.15)


@needs_public
def test_meuse_variogram_and_fit():
    result = run_text(MEUSE + "TRANSFORM LN\nMODEL SPHERICAL FIT\n")
    pairs, distance, gamma = np.loadtxt(PUBLIC / "meuse/gstat_variogram.csv", delimiter=",", skiprows=1).T
    assert result.table["pairs"].tolist() == pairs.tolist()
    np.testing.assert_allclose([result.table["distance"], result.table["gamma"]], [distance, gamma], rtol=5e-7)
    model = result.model
    assert (model.nugget, model.weight, model.reach) == pytest.approx((0.05066243, 0.5906078, 897.0209), rel=0.01)


@needs_public
def test_meuse_kriging():
    model = f"MODEL SPHERICAL NUGGET=0.05066243 SILL={0.05066243 + 0.5906078} RANGE=897.0209"
    nodes = run_text(f'{MEUSE}TRANSFORM LN\n{model}\nNODES FILE="{PUBLIC / "meuse/grid.csv"}"\n').nodes
    for name, gstat in {
        "estimate": [4.7765547, 5.2376293, 5.5728839, 6.1717619, 7.4399911, 5.7072287],
        "variance": [0.0854949, 0.1372864, 0.1621838, 0.2116152, 0.5002756, 0.1853319],
    }.items():
        assert [*np.quantile(nodes[name], np.linspace(0, 1, 5)), nodes[name].mean()] == pytest.approx(gstat, abs=1e-6)


@needs_public
def test_meuse_blocks():
    path = PUBLIC / "meuse/gstat_block.csv"
    cards = f'MODEL SPHERICAL NUGGET=24200 SILL=158200 RANGE=800\nSEARCH MAX=40\nBLOCK DX=40\nNODES FILE="{path}" X=x_m Y=y_m\n'
    nodes = run_text(MEUSE + cards).nodes
    np.testing.assert_allclose(
        [nodes["estimate"], nodes["variance"]], np.loadtxt(path, delimiter=",", skiprows=1).T[2:], rtol=1e-3
    )


@needs_public
def test_kitanidis():
    cards = "MODEL LINEAR NUGGET=0.1 SLOPE=0.006\nNODES\n18.8 67.9\n43.8 24.6\n"
    nodes = run_text(f'*KRIGE\nPOINTS FILE="{PUBLIC / "kitanidis_3_2/points.csv"}"\n{cards}').nodes
    assert (nodes["estimate"].round(4).tolist(), nodes["variance"].round(4).tolist()) == ([1.6364, 2.822], [0.4201, 0])


def test_from_wells_through_kriging_to_a_flow_deck_that_runs(cli):
    cli("examples", ".")
    assert cli("run", "synthetic-wells.deck", "-o", "out").exit_code == 0
    deck = Path("synthetic-kriging.deck").read_text().replace("synthetic-points.csv", "out/synthetic-wells.csv")
    Path("perm.deck").write_text(deck)
    kriged = cli("run", "perm.deck", "-o", "out", "--report")
    assert (kriged.exit_code, "PERM rounded" in kriged.stderr) == (0, True)
    new, old = pinder.read("out/perm.pch"), pinder.read("fan.deck")
    top = np.where(old.arrays["TOPE"] == 0, np.inf, old.arrays["TOPE"])
    transmissivity = new.scaled("PERM") * (np.minimum(old.arrays["STRT"], top) - old.arrays["BOTTOM"]) * 86400
    table = np.genfromtxt("out/perm.csv", delimiter=",", names=True)
    np.testing.assert_allclose(transmissivity[old.arrays["PERM"] > 0], table["median"], rtol=0.005)
    np.testing.assert_allclose(table["median"], pinder.run("synthetic-kriging.deck").nodes["median"], rtol=1e-5)
    assert cli("run", "out/perm.pch", "-o", "flow").exit_code == 0
