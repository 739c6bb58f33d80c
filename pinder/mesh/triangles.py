"""The mesh, from a TRIANGLES table or an OUTLINE, checked."""

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.findings import either_card, report_rows
from pinder.mesh.nodes import Nodes
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.outlines import outlined_mesh, read_ring
from pinder.messages import EMPTY, Message, msg, plural

_NO_NODE = -1


def read_mesh(script: Script, nodes: Nodes, map_scale: float) -> Mesh:
    """With its coordinates in the deck's LENGTH, which is `map_scale` times those on the cards."""
    card = either_card(script, "TRIANGLES", "OUTLINE")
    if "OUTLINE" in script:
        mesh = outlined_mesh(script, nodes, map_scale)
        hint = msg("it is outside the outline, in a hole, or almost on another node")
    else:
        mesh = _from_table(script, card, nodes, nodes.xy * map_scale)
        hint = EMPTY
    nodes.report(mesh.unconnected, msg("node {node} is in no triangle"), hint)
    template = msg("node {node} joins triangles at a point only, and water will pass through it")
    nodes.report(mesh.pinched, template, severity="warning")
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
    unexplained = [hole for hole in holes if not is_held[hole].all()]
    for hole_card in script.all("HOLE"):
        corners = set(read_ring(script, hole_card, nodes).tolist())
        if not any(corners.issubset(hole.tolist()) for hole in holes):
            script.error(hole_card, msg("the triangles leave no hole with these corners"))
        unexplained = [hole for hole in unexplained if not corners.issubset(hole.tolist())]
    if unexplained:
        message = plural(
            "the mesh has {count:,} hole, impermeable where no FIXED or INFLOW holds",
            "the mesh has {count:,} holes, impermeable where no FIXED or INFLOW holds",
            len(unexplained),
        )
        node = nodes.numbers[unexplained[0]].min()
        hint = msg("is a triangle missing beside node {node}? If not, list the corners under HOLE", node=node)
        script.findings.append(script.at("warning", card, message, hint=hint))


def _from_table(script: Script, card: Statement, nodes: Nodes, xy: np.ndarray) -> Mesh:
    """Each check takes for granted that those before it passed."""
    if not len(card.table):
        raise script.refusal(card, msg("TRIANGLES has no rows"))
    corner_columns = [nodes.indices(card, column) for column in "ABC"]
    mesh = Mesh(xy, np.column_stack(corner_columns))
    script.stop_on_errors()

    def corners(row: int) -> str:
        return " ".join(map(str, nodes.numbers[mesh.triangles[row]]))

    def reject(marked: np.ndarray, template: Message) -> None:
        report_rows(script, card, marked, lambda row: template.filled(corners=corners(row)))
        script.stop_on_errors()

    reject(mesh.degenerate, msg("triangle {corners} is degenerate: its corners are in line"))
    reject(mesh.folded, msg("triangle {corners} overlaps an earlier one that shares a side with it"))
    covered_nodes = _covered_nodes(script, card, mesh)

    def describe_covered_node(row: int) -> Message:
        template = msg("node {node} lies in or on triangle {corners}, but is not one of its corners")
        return template.filled(node=nodes.numbers[covered_nodes[row]], corners=corners(row))

    hint = msg("triangles must meet corner to corner, and not overlap")
    report_rows(script, card, covered_nodes != _NO_NODE, describe_covered_node, hint=hint)
    script.stop_on_errors()
    crossing = mesh.crossing()
    if crossing:
        earlier, later = sorted(crossing)
        message = msg("triangle {corners} crosses triangle {other}", corners=corners(later), other=corners(earlier))
        is_later = np.arange(len(mesh.triangles)) == later
        report_rows(script, card, is_later, message)
    return mesh


def _covered_nodes(script: Script, card: Statement, mesh: Mesh) -> np.ndarray:
    """For each triangle, a boundary node that it covers but does not own, or _NO_NODE."""
    covered = np.full(len(mesh.triangles), _NO_NODE)
    boundary_nodes = np.unique(mesh.boundary)
    hits = mesh.locate(mesh.xy[boundary_nodes])
    if hits is None:
        message = msg("the triangles are too long and thin to search for overlaps")
        script.findings.append(script.at("warning", card, message))
        return covered
    hit_nodes = boundary_nodes[hits.point]
    is_corner = (mesh.triangles[hits.triangle] == hit_nodes[:, np.newaxis]).any(axis=1)
    covered[hits.triangle[~is_corner]] = hit_nodes[~is_corner]
    return covered
