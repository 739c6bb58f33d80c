"""Faults by name, kriged transmissivity, and the files written."""

import subprocess
import sys

import numpy as np
import pytest

import pinder
from tests.mesh.decks import deck, grid, table
from tests.support import DECKS, run_text

NODES = "NODES\n1 0 0\n2 10 0\n3 10 10\n4 0 10"
TRIANGLES = "TRIANGLES\n1 2 3\n1 4 3"
SQUARE = deck(NODES, TRIANGLES, "TRANSMISSIVITY 100\nFIXED\n1 5")
TRANSIENT = "STORAGE 0.1\nINITIAL 5\nTIMES"


def changed(nodes="", triangles="", more=""):
    return SQUARE.replace(NODES, NODES + nodes).replace(TRIANGLES, TRIANGLES + triangles) + more


def errors(text):
    with pytest.raises(pinder.DeckError) as refused:
        run_text(text)
    return [found for found in refused.value.diagnostics if found.severity == "error"]


@pytest.mark.parametrize(
    ("text", "row", "message"),
    [
        (changed("\n2 7 7"), "2 7 7", "node 2 is given twice"),
        (changed("\n5 10 0"), "5 10 0", "node 5 is at the same place"),
        (changed("\n5 20 0"), "5 20 0", "node 5 is in no triangle"),
        (changed("", "\n2 3 8"), "8", "there is no node 8"),
        (changed("\n5 20 0", "\n1 2 5"), "1 2 5", "triangle 1 2 5 is degenerate"),
        (changed("", "\n1 2 4"), "1 2 4", "triangle 1 2 4 overlaps"),
        (changed("\n5 8 2\n6 20 0\n7 20 9", "\n5 6 7"), "1 2 3", "node 5 lies in or on triangle 1 2 3"),
        (changed("\n5 10 5\n6 20 5", "\n2 5 6\n5 3 6"), "1 2 3", "node 5 lies in or on"),
        (changed("\n5 20 0\n6 30 0\n7 30 9", "\n5 6 7"), "5 20 0", "node 5 is in a part of the mesh with no FIXED"),
        (changed(more="1 6"), "1", "node 1 is given twice under FIXED"),
        (changed(more="WELLS\n11 5 1 - - P7"), "11 5 1 - - P7", "well P7 is outside the mesh"),
        (changed(more="WELLS\n5 5 1 2"), "5 5 1 2", "without TIMES"),
        (changed(more="INFLOW 3\n1\n3"), "3", "nodes 1 and 3 are not neighbours"),
        (changed(more="INITIAL\n1 4"), "INITIAL", "no value for nodes 2, 3, 4"),
        (changed(more="OUTLINE\n1\n2\n3"), "OUTLINE", "not both"),
        (changed(more="INITIAL 5\nTIMES\n1"), "TIMES", "needs STORAGE"),
        (changed(more=f"{TRANSIENT}\n2\n1.5"), "1.5", "later than"),
        (changed(more=f"{TRANSIENT} STEPS=1e9\n2"), "STEPS=1e9", "the limit is 20,000"),
        (changed(more=table(TRANSIENT, range(1, 202))), "TIMES", "the limit is 200"),
        (
            SQUARE.replace(TRIANGLES, "OUTLINE\n1\n3\n2\n4"),
            "2",
            "node 2 to 4 crosses or touches the side from node 1 to 3",
        ),
        (SQUARE.replace(TRIANGLES, "OUTLINE\n1\n2"), "OUTLINE", "three corners"),
    ],
    ids=lambda value: value if value and "\n" not in value else "",
)
def test_a_fault_is_named_by_card_and_columns(text, row, message):
    found = errors(text)[0]
    assert message in found.message
    assert row in (None, text.split("\n")[found.card - 1][found.columns[0] - 1 : found.columns[1]])


def test_a_concave_outline_is_filled_exactly():
    nodes = "NODES\n1 0 0\n2 10 0\n3 10 10\n4 5 4\n5 0 10\nOUTLINE\n1\n2\n3\n4\n5\n1"
    assert run_text(deck(nodes, "TRANSMISSIVITY 1\nFIXED\n1 0")).as_json()["mesh"]["area"] == pytest.approx(70)


@pytest.mark.parametrize("seed", range(4))
def test_a_jagged_outline_gets_the_area_of_the_shoelace_formula(seed):
    angle, radius = np.arange(40) * np.pi / 20, np.random.default_rng(seed).uniform(5, 100, 40)
    x, y, numbers = radius * np.cos(angle), radius * np.sin(angle), range(1, 41)
    text = deck(table("NODES", numbers, x + 4e5, y + 2e6), table("OUTLINE", numbers), "TRANSMISSIVITY 1\nFIXED\n1 0")
    mesh = run_text(text).as_json()["mesh"]
    assert (mesh["triangles"], mesh["area"]) == pytest.approx((38, (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2))


def test_a_node_outside_the_outline_is_named():
    nodes = "NODES\n1 0 0\n2 100 0\n3 50 2\n4 50 -2\n5 -20 -9\nOUTLINE\n1\n2\n4\n5"
    assert errors(deck(nodes, "TRANSMISSIVITY 1\nFIXED\n1 0"))[0].message == "node 3 is in no triangle"


def test_a_missing_triangle_is_warned_of_as_a_hole():
    nodes = "NODES\n1 0 0\n2 12 0\n3 6 12\n4 4 2\n5 8 2\n6 6 6"
    ring = "TRIANGLES\n1 2 5\n1 5 4\n2 3 6\n2 6 5\n3 1 4\n3 4 6"
    assert "has 1 hole" in run_text(deck(nodes, ring, "TRANSMISSIVITY 1\nFIXED\n1 0")).warnings[0]


def test_a_mesh_of_fixed_heads_alone_runs():
    assert run_text(changed(more="2 6\n3 6\n4 5")).balance[0]["fixed_in"] == pytest.approx(100)


def with_kriged(folder, use):
    (folder / "mesh.deck").write_text(SQUARE.replace("TRANSMISSIVITY 100", f"KRIGED FILE=t.csv USE={use}"))
    return pinder.run(folder / "mesh.deck")


@pytest.mark.parametrize(
    ("transform", "use", "wrong", "message"),
    [("LOG10", "MEDIAN", "ESTIMATE", "are logarithms"), ("NONE", "ESTIMATE", "MEAN", 'headed "mean"')],
)
def test_kriged_values_reach_their_nodes_by_place(tmp_path, transform, use, wrong, message):
    points = "POINTS\n0 0 100\n10 0 200\n10 10 300\n0 10 400"
    targets = "NODES\n10 10\n5 5\n0 10\n0 0\n10 0"
    run_text(f"*KRIGE\n{points}\nTRANSFORM {transform}\nMODEL LINEAR SLOPE=0.01\n{targets}\n").save(tmp_path, name="t")
    assert with_kriged(tmp_path, use).transmissivity == pytest.approx([100, 200, 300, 400])
    with pytest.raises(pinder.DeckError, match=message):
        with_kriged(tmp_path, wrong)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("0,11,2", "no row within 1e-05 of node 4"),
        ("0,10,", "no estimate for node 4"),
        ("0,10,-2", "not positive at node 4"),
        ("0,10,2\n0,10,3", "rows that differ"),
        ("0,10,x", "not a number"),
    ],
)
def test_faults_in_a_kriged_file(tmp_path, last, message):
    (tmp_path / "t.csv").write_text(f"x,y,estimate\n0,0,2\n10,0,2\n10,10,2\n{last}\n")
    with pytest.raises(pinder.DeckError, match=message):
        with_kriged(tmp_path, "ESTIMATE")


def test_estimates_that_look_like_logarithms_are_warned_of(tmp_path):
    (tmp_path / "t.csv").write_text("x,y,estimate\n0,0,2.1\n10,0,2.6\n10,10,2\n0,10,3\n")
    assert "could be logarithms" in with_kriged(tmp_path, "ESTIMATE").warnings[0]


@pytest.mark.parametrize(("lang", "heading"), [("es", "MAPA DE CARGAS"), ("en", "MAP OF HEADS")])
def test_the_listing_fits_the_page(lang, heading):
    listing = pinder.run(DECKS / "synthetic-mesh.deck").listing(lang)
    assert heading in listing
    assert max(map(len, listing.split("\n"))) <= 132


def test_the_map_has_north_on_top():
    mesh, numbers, _, y = grid([0, 10], [0, 10])
    listing = run_text(deck(mesh, "TRANSMISSIVITY 1", table("FIXED", numbers, y))).listing("en")
    assert listing.index("9" * 40) < listing.index("0" * 40)


def test_the_table_has_a_row_for_each_time_and_node():
    columns = run_text(changed(more=f"{TRANSIENT}\n1\n2")).table
    assert list(columns) == ["time", "node", "x", "y", "transmissivity", "head", "drawdown"]
    np.testing.assert_array_equal([columns["time"], columns["node"]], [[1] * 4 + [2] * 4, [1, 2, 3, 4] * 2])


def test_checking_imports_nothing_heavy():
    heavy = "{'numba', 'pandas', 'matplotlib', 'skfem'}"
    code = f"import sys, pinder; pinder.read(sys.argv[1]); print({heavy} & set(sys.modules))"
    ran = subprocess.run([sys.executable, "-c", code, DECKS / "synthetic-mesh.deck"], capture_output=True, text=True)
    assert ran.stdout == "set()\n"


def test_nodes_from_a_file_keep_their_numbers_and_convert_their_units(tmp_path):
    (tmp_path / "nodes.csv").write_text("no,x (ft),y (ft)\n0,0,0\n1,100,0\n2,100,100\n3,0,100\n")
    (tmp_path / "more.csv").write_text("1,0,0\n2,30.48,0\n3,30.48,30.48\n0,0,30.48\n9999,9,9\n")
    for file in ("nodes.csv", "more.csv"):
        result = run_text(deck(f'NODES FILE="{tmp_path / file}"', "OUTLINE\n0\n1\n2\n3\nTRANSMISSIVITY 1\nFIXED\n0 5"))
        assert result.as_json()["mesh"]["area"] == pytest.approx(30.48**2)
    assert result.table["node"][-1] == 9999
