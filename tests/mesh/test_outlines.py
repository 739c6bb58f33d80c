"""Outlines with holes, nodes added at a spacing, and triangles that cross."""

import numpy as np
import pytest
import shapely

import pinder
from pinder.mesh.numerics.filling import fill
from pinder.mesh.numerics.outline import Outline
from tests.mesh.decks import deck, fixed, table
from tests.support import run_text

FIELD = "NODES\n1 0 0\n2 100 0\n3 100 60\n4 0 60"
CORNERS = "\n1\n2\n3\n4"
PLAIN = "TRANSMISSIVITY 10\nFIXED\n1 0"


def ring(radius, count):
    angle = np.arange(count) * 2 * np.pi / count
    return np.transpose(radius * np.array([np.cos(angle), np.sin(angle)]))


def test_flow_to_a_lake_follows_thiem():
    x, y = np.vstack([ring(1000, 72), ring(200, 36)]).T
    numbers = np.arange(1, 109)
    cards = table("OUTLINE SPACING=30", numbers[:72]), table("HOLE", numbers[72:]), "TRANSMISSIVITY 100"
    result = run_text(deck(table("NODES", numbers, x, y), *cards, fixed(numbers, np.where(numbers > 72, 0, 10))))
    radius = np.hypot(result.table["x"], result.table["y"])
    np.testing.assert_allclose(result.heads[0], 10 * np.log(radius / 200) / np.log(5), atol=0.04)
    assert result.balance[0]["fixed_in"] == pytest.approx(2 * np.pi * 100 * 10 / np.log(5), rel=0.005)
    assert [finding.severity for finding in result.diagnostics] == ["note"]


def test_added_nodes_take_inflow_fixed_heads_and_fields_from_the_given_ones():
    cards = (
        "OUTLINE SPACING=4" + CORNERS,
        "TRANSMISSIVITY\n1 10\n2 30\n3 30\n4 10",
        "FIXED\n2 5\n3 5",
        "INFLOW 60\n1\n4",
    )
    result = run_text(deck(FIELD, *cards))
    transmissivity = 10 + 0.2 * result.table["x"]
    np.testing.assert_allclose(result.transmissivity, transmissivity)
    np.testing.assert_allclose(result.heads[0], 5 + 5 * np.log(30 / transmissivity), atol=0.01)
    mesh = result.problem.mesh
    assert np.median(np.linalg.norm(np.subtract(*mesh.xy[mesh.sides.T]), axis=1)) == pytest.approx(4)


@pytest.mark.parametrize("seed", range(12))
def test_jagged_rings_among_scattered_nodes_are_filled_exactly(seed):
    random = np.random.default_rng(seed)
    outer, hole = ring(random.uniform(30, 100, 14), 14), ring(random.uniform(3, 20, 7), 7)
    area = shapely.Polygon(outer, [hole])
    inside = random.uniform(-100, 100, (150, 2))
    xy = np.vstack([outer, hole, inside[shapely.contains_xy(area, *inside.T)]])
    mesh = fill(Outline(xy + 2e6, [np.arange(14), np.arange(14, 21)]))
    assert mesh.areas.sum() == pytest.approx(area.area)
    assert len(mesh.triangles) == 2 * len(xy) - 21  # by Euler's formula, with every node used


def test_a_node_whose_triangles_are_all_cut_by_sides_is_kept():
    xy = np.array([[0, 0], [100, 0], [100, 2], [0, 2], [50, 1], [45, -1], [55, -1], [45, 3], [55, 3]], float)
    mesh = fill(Outline(xy, [np.arange(4)]))
    assert (mesh.areas.sum(), mesh.unconnected.tolist()) == (pytest.approx(200), [False] * 5 + [True] * 4)


def test_an_outline_of_many_corners():
    count = 20_000
    mesh = fill(Outline(ring(5000, count), [np.arange(count)]))
    assert (len(mesh.triangles), mesh.areas.sum()) == (count - 2, pytest.approx(np.pi * 5000**2))


@pytest.mark.parametrize(
    ("nodes", "cards", "words"),
    [
        ("\n5 90 10\n6 120 10\n7 90 30", "\nHOLE\n5\n6\n7", "node 5 to 6 crosses or touches the side from node 2 to 3"),
        ("\n5 190 10\n6 220 10\n7 190 30", "\nHOLE\n5\n6\n7", "hole is outside the outline"),
        ("\n5 10 10\n6 40 10\n7 10 40\n8 15 15", "\nHOLE\n5\n6\n7", "node 8 is in no triangle"),
        ("", "\nHOLE\n1\n2", "HOLE needs at least three corners"),
    ],
)
def test_faulty_holes(nodes, cards, words):
    with pytest.raises(pinder.DeckError, match=words):
        run_text(deck(FIELD + nodes, "OUTLINE" + CORNERS + cards, PLAIN))


def test_too_fine_a_spacing_is_refused():
    with pytest.raises(pinder.DeckError, match="limit is 250,000"):
        run_text(deck(FIELD, "OUTLINE SPACING=1e-9" + CORNERS, PLAIN))


def test_triangles_that_cross_with_no_corner_inside_are_found():
    star = "NODES\n1 0 0\n2 12 0\n3 6 12\n4 0 8\n5 12 8\n6 6 -4\nTRIANGLES\n1 2 3\n4 5 6"
    with pytest.raises(pinder.DeckError, match="triangle 4 5 6 crosses triangle 1 2 3"):
        run_text(deck(star, PLAIN, "4 0"))


def test_a_hole_among_triangles_may_be_declared():
    nodes = "NODES\n1 0 0\n2 12 0\n3 6 12\n4 4 2\n5 8 2\n6 6 6\nTRIANGLES\n1 2 5\n1 5 4\n2 3 6\n2 6 5\n3 1 4\n3 4 6"
    assert not run_text(deck(nodes, "HOLE\n4\n5\n6", PLAIN)).warnings
    with pytest.raises(pinder.DeckError, match="no hole with these corners"):
        run_text(deck(nodes, "HOLE\n1\n2\n5", PLAIN))
