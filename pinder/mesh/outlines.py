"""The mesh that fills an OUTLINE, less its HOLEs."""

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.grammar import MOST_ROWS
from pinder.mesh.nodes import Nodes, name_rows
from pinder.mesh.numerics.filling import fill
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.outline import Outline
from pinder.mesh.numerics.refinement import Refinement


def outlined_mesh(script: Script, nodes: Nodes, map_scale: float) -> Mesh:
    """Nodes that SPACING= asks for are added to `nodes`."""
    card = script["OUTLINE"]
    cards = [card, *script.all("HOLE")]
    outline = Outline(nodes.xy * map_scale, [read_ring(script, ring, nodes) for ring in cards])
    _check_rings(script, cards, nodes, outline)
    outline, rounded = outline.through_side_nodes()
    fault = "is a little off a side, which is bent to pass through it"
    nodes.name(np.isin(np.arange(len(nodes)), rounded), fault, severity="note")
    if "SPACING" in card:
        outline = _refined(script, nodes, outline, map_scale)
    mesh = fill(outline) if outline.polygon.is_valid else None
    if mesh is None:
        raise script.refusal(card, "the triangles do not fill the outline: it touches itself, or nodes almost coincide")
    return mesh


def read_ring(script: Script, card: Statement, nodes: Nodes) -> np.ndarray:
    """The indices of an OUTLINE's or a HOLE's corners. The first may be repeated at the end."""
    numbers = card.table["NODE"]
    if len(numbers) > 1 and numbers[0] == numbers[-1]:
        numbers = numbers[:-1]
    corners = nodes.indices(card)[: len(numbers)]
    nodes.name_repeats(card, numbers)
    if len(corners) < 3 or np.linalg.matrix_rank(nodes.xy[corners] - nodes.xy[corners[0]]) < 2:
        script.error(card, f"{card.keyword.name} needs at least three corners that are not in line")
    script.stop_on_errors()
    return corners


def _check_rings(script: Script, cards: list[Statement], nodes: Nodes, outline: Outline) -> None:
    if meeting := outline.meeting_sides():
        first, second = (" to ".join(map(str, nodes.numbers[outline.sides[side]])) for side in meeting)
        message = f"the side from node {second} crosses or touches the side from node {first}"
        is_second = np.arange(len(outline.sides)) == meeting[1]
        by_ring = np.split(is_second, np.cumsum([len(ring) for ring in outline.rings])[:-1])
        for card, marked in zip(cards, by_ring, strict=True):
            name_rows(script, card, marked, lambda _: message, "NODE", "list the corners in order around the boundary")
    else:
        for ring in outline.misplaced_holes():
            script.error(cards[ring], "this hole is outside the outline, or inside another hole")
    script.stop_on_errors()


def _refined(script: Script, nodes: Nodes, outline: Outline, map_scale: float) -> Outline:
    card, most = script["OUTLINE"], MOST_ROWS["NODES"]
    spacing = card["SPACING"] * map_scale
    if (needed := len(nodes) + outline.nodes_needed(spacing)) > most:
        raise script.refusal(
            card, f"this spacing needs about {needed:,.0f} nodes, and the limit is {most:,}", "SPACING"
        )
    refinement = Refinement(outline, spacing)
    added = refinement.outline.xy[len(nodes) :] / map_scale
    message = f"{counted(len(added), 'node')} added, numbered after node {nodes.numbers.max()}"
    if "FIXED" in script:
        message += "; a side between two FIXED nodes is fixed all along"
    script.findings.append(script.at("note", card, message, "SPACING"))
    nodes.add(added, refinement)
    return refinement.outline
