"""The mesh that fills an OUTLINE, less its HOLEs."""

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.findings import report_rows
from pinder.mesh.grammar import MOST_ROWS
from pinder.mesh.nodes import Nodes
from pinder.mesh.numerics.filling import fill
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.outline import Outline
from pinder.mesh.numerics.refinement import Refinement
from pinder.messages import joined, msg, plural


def outlined_mesh(script: Script, nodes: Nodes, map_scale: float) -> Mesh:
    """Nodes that SPACING= asks for are added to `nodes`."""
    card = script["OUTLINE"]
    ring_cards = [card, *script.all("HOLE")]
    rings = [read_ring(script, ring_card, nodes) for ring_card in ring_cards]
    outline = Outline(nodes.xy * map_scale, rings)
    _check_rings(script, ring_cards, nodes, outline)
    outline, off_line = outline.through_side_nodes()
    is_off_line = np.isin(np.arange(len(nodes)), off_line)
    nodes.report(
        is_off_line, msg("node {node} is a little off a side, which is bent to pass through it"), severity="note"
    )
    if "SPACING" in card:
        outline = _refined(script, nodes, outline, map_scale)
    mesh = fill(outline) if outline.polygon.is_valid else None
    if mesh is None:
        message = msg("the triangles do not fill the outline: it touches itself, or nodes almost coincide")
        raise script.refusal(card, message)
    return mesh


def read_ring(script: Script, card: Statement, nodes: Nodes) -> np.ndarray:
    """The indices of an OUTLINE's or a HOLE's corners. The first may be repeated at the end."""
    numbers = card.table["NODE"]
    if len(numbers) > 1 and numbers[0] == numbers[-1]:
        numbers = numbers[:-1]
    corners = nodes.indices(card)[: len(numbers)]
    nodes.report_repeats(card, numbers)
    if len(corners) < 3 or _are_in_line(nodes.xy[corners]):
        message = msg("{keyword} needs at least three corners that are not in line", keyword=card.keyword.name)
        script.error(card, message)
    script.stop_on_errors()
    return corners


def _are_in_line(xy: np.ndarray) -> bool:
    return bool(np.linalg.matrix_rank(xy - xy[0]) < 2)


def _check_rings(script: Script, ring_cards: list[Statement], nodes: Nodes, outline: Outline) -> None:
    meeting_sides = outline.meeting_sides()
    if meeting_sides:
        _report_meeting(script, ring_cards, nodes, outline, *meeting_sides)
    else:
        for ring in outline.misplaced_holes():
            script.error(ring_cards[ring], msg("this hole is outside the outline, or inside another hole"))
    script.stop_on_errors()


def _report_meeting(
    script: Script, ring_cards: list[Statement], nodes: Nodes, outline: Outline, earlier: int, later: int
) -> None:
    """An error at the row where the later of two sides starts."""
    start, end = nodes.numbers[outline.sides[later]]
    other_start, other_end = nodes.numbers[outline.sides[earlier]]
    template = msg(
        "the side from node {start} to {end} crosses or touches the side from node {other_start} to {other_end}"
    )
    message = template.filled(start=start, end=end, other_start=other_start, other_end=other_end)
    hint = msg("list the corners in order around the boundary")
    is_later = np.arange(len(outline.sides)) == later
    for card, marked in zip(ring_cards, np.split(is_later, outline.hole_starts), strict=True):
        report_rows(script, card, marked, message, "NODE", hint)


def _refined(script: Script, nodes: Nodes, outline: Outline, map_scale: float) -> Outline:
    card = script["OUTLINE"]
    spacing = card["SPACING"] * map_scale
    needed = len(nodes) + outline.nodes_needed(spacing)
    limit = MOST_ROWS["NODES"]
    if needed > limit:
        message = msg(
            "this spacing needs about {count:,.0f} nodes, and the limit is {limit:,}", count=needed, limit=limit
        )
        raise script.refusal(card, message, "SPACING")
    refinement = Refinement(outline, spacing)
    added = refinement.outline.xy[len(nodes) :] / map_scale
    message = plural(
        "{count:,} node added, numbered after node {last}",
        "{count:,} nodes added, numbered after node {last}",
        len(added),
        last=nodes.numbers.max(),
    )
    if "FIXED" in script:
        message = joined("; ", [message, msg("a side between two FIXED nodes is fixed all along")])
    script.findings.append(script.at("note", card, message, "SPACING"))
    nodes.add(added, refinement)
    return refinement.outline
