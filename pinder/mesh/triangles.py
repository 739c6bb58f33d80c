"""The mesh, from a TRIANGLES table or an OUTLINE, checked."""

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.nodes import Nodes, name_rows, one_of
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.outline import fill


def read_mesh(script: Script, nodes: Nodes, map_scale: float) -> Mesh:
    card = one_of(script, "TRIANGLES", "OUTLINE")
    read = _from_table if card.keyword.name == "TRIANGLES" else _from_outline
    mesh = read(script, card, nodes, nodes.xy * map_scale)
    is_outlined = "OUTLINE" in script
    nodes.name(
        mesh.unconnected, "is in no triangle", "it is outside the outline, or almost on another node" * is_outlined
    )
    nodes.name(mesh.pinched, "joins triangles at a point only, and water will pass through it", severity="warning")
    script.stop_on_errors()
    if holes := mesh.holes:
        message = f"the mesh has {counted(holes, 'hole')}, taken as impermeable"
        script.found.append(script.at("warning", card, message, hint="is a triangle missing?"))
    return mesh


def _from_table(script: Script, card: Statement, nodes: Nodes, xy: np.ndarray) -> Mesh:
    if not len(card.table):
        raise script.refusal(card, "TRIANGLES has no rows")
    mesh = Mesh(xy, np.column_stack([nodes.indices(card, corner) for corner in "ABC"]))
    script.stop_on_errors()

    def label(row: int) -> str:
        return "triangle " + " ".join(map(str, nodes.numbers[mesh.triangles[row]]))

    name_rows(script, card, mesh.degenerate, lambda row: f"{label(row)} is degenerate: its corners are in line")
    script.stop_on_errors()
    name_rows(script, card, mesh.folded, lambda row: f"{label(row)} overlaps an earlier one that shares a side with it")
    script.stop_on_errors()
    strays = _stray_nodes(script, card, mesh)
    name_rows(
        script,
        card,
        strays >= 0,
        lambda row: f"node {nodes.numbers[strays[row]]} lies in or on {label(row)}, but is not one of its corners",
        hint="triangles must meet corner to corner, and not overlap",
    )
    return mesh


def _stray_nodes(script: Script, card: Statement, mesh: Mesh) -> np.ndarray:
    """For each triangle, a boundary node that it covers but does not own, or -1."""
    rim, strays = np.unique(mesh.boundary), np.full(len(mesh.triangles), -1)
    if (hits := mesh.locate(mesh.xy[rim])) is None:
        script.found.append(script.at("warning", card, "the triangles are too long and thin to search for overlaps"))
    else:
        foreign = (mesh.triangles[hits.triangle] != rim[hits.point, None]).all(axis=1)
        strays[hits.triangle[foreign]] = rim[hits.point[foreign]]
    return strays


def _from_outline(script: Script, card: Statement, nodes: Nodes, xy: np.ndarray) -> Mesh:
    numbers = card.table["NODE"]
    if len(numbers) > 1 and numbers[0] == numbers[-1]:
        numbers = numbers[:-1]
    corners = nodes.indices(card)[: len(numbers)]
    nodes.name_repeats(card, numbers)
    script.stop_on_errors()
    if len(corners) < 3 or (filling := fill(xy, corners)) is None:
        raise script.refusal(card, "an outline needs at least three corners that are not in line")
    following = np.roll(numbers, -1)
    name_rows(
        script,
        card,
        filling.unfollowed,
        lambda row: (
            f"the triangles do not follow the outline from node {numbers[row]:.0f} to node {following[row]:.0f}"
        ),
        hint="see that the outline does not cross itself; then add a node midway along this side, or give TRIANGLES",
    )
    script.stop_on_errors()
    if filling.has_gaps:
        raise script.refusal(card, "the triangles do not fill the outline: it touches itself, or nodes almost coincide")
    return filling.mesh
