"""The mesh, from a TRIANGLES table or an OUTLINE, checked."""

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.nodes import Nodes, name_rows, one_of
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.outlines import outlined_mesh, read_ring


def read_mesh(script: Script, nodes: Nodes, map_scale: float) -> Mesh:
    card = one_of(script, "TRIANGLES", "OUTLINE")
    if "OUTLINE" in script:
        mesh = outlined_mesh(script, nodes, map_scale)
        hint = "it is outside the outline, in a hole, or almost on another node"
    else:
        mesh = _from_table(script, card, nodes, nodes.xy * map_scale)
        hint = ""
    nodes.name(mesh.unconnected, "is in no triangle", hint)
    nodes.name(mesh.pinched, "joins triangles at a point only, and water will pass through it", severity="warning")
    script.stop_on_errors()
    if "TRIANGLES" in script:
        _check_holes(script, card, nodes, mesh)
    return mesh


def _check_holes(script: Script, card: Statement, nodes: Nodes, mesh: Mesh) -> None:
    """A hole is meant if a HOLE card lists it, or if FIXED and INFLOW hold all its nodes, as at a lake."""
    holes = mesh.holes
    is_held = np.zeros(len(nodes), bool)
    for condition in script.all("FIXED", "INFLOW"):
        is_held |= np.isin(nodes.numbers, condition.table["NODE"])
    unmeant = [hole for hole in holes if not is_held[hole].all()]
    for declared in script.all("HOLE"):
        corners = set(read_ring(script, declared, nodes).tolist())
        if not any(corners.issubset(hole.tolist()) for hole in holes):
            script.error(declared, "the triangles leave no hole with these corners")
        unmeant = [hole for hole in unmeant if not corners.issubset(hole.tolist())]
    if unmeant:
        message = f"the mesh has {counted(len(unmeant), 'hole')}, impermeable where no FIXED or INFLOW holds"
        hint = (
            f"is a triangle missing beside node {nodes.numbers[unmeant[0]].min()}? If not, list the corners under HOLE"
        )
        script.findings.append(script.at("warning", card, message, hint=hint))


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
    script.stop_on_errors()
    if crossing := mesh.crossing():
        earlier, later = sorted(crossing)
        is_later = np.arange(len(mesh.triangles)) == later
        name_rows(script, card, is_later, lambda row: f"{label(row)} crosses {label(earlier)}")
    return mesh


def _stray_nodes(script: Script, card: Statement, mesh: Mesh) -> np.ndarray:
    """For each triangle, a boundary node that it covers but does not own, or -1."""
    rim, strays = np.unique(mesh.boundary), np.full(len(mesh.triangles), -1)
    if (hits := mesh.locate(mesh.xy[rim])) is None:
        script.findings.append(script.at("warning", card, "the triangles are too long and thin to search for overlaps"))
    else:
        foreign = (mesh.triangles[hits.triangle] != rim[hits.point, None]).all(axis=1)
        strays[hits.triangle[foreign]] = rim[hits.point[foreign]]
    return strays
