"""Wells and boundary inflows, placed on the mesh."""

from itertools import pairwise

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.findings import report_rows
from pinder.mesh.nodes import Nodes
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.problem import Inflow, Wells
from pinder.mesh.units import Units
from pinder.messages import Message, msg


def read_wells(script: Script, mesh: Mesh, units: Units) -> Wells:
    """Each well shared among the corners of the triangle that holds it."""
    card = script["WELLS"]
    table = card.table
    if not len(table):
        return Wells(np.empty((0, 3), int), np.empty((0, 3)), np.empty(0), np.empty(0), np.empty(0))
    hits = mesh.locate(table.xy * units.map_scale)
    if hits is None:
        raise script.refusal(card, msg("the triangles are too long and thin to search for so many wells"))
    hits = hits.one_each()
    names = table.names
    start = np.nan_to_num(table["FROM"], nan=0.0)
    stop = np.nan_to_num(table["TO"], nan=np.inf)

    def reject(marked: np.ndarray, template: Message) -> None:
        report_rows(script, card, marked, lambda row: template.filled(name=names[row][:40]))

    is_located = np.isin(np.arange(len(table)), hits.point)
    reject(~is_located, msg("well {name} is outside the mesh"))
    reject(stop <= start, msg("well {name} must start before it stops"))
    if "TIMES" not in script:
        is_timed = (start > 0) | np.isfinite(stop)
        reject(is_timed, msg("well {name} has FROM or TO, but without TIMES the flow is steady"))
    return Wells(mesh.triangles[hits.triangle], hits.weights, table["RATE"] * units.rate_scale, start, stop)


def read_inflow(script: Script, card: Statement, nodes: Nodes, mesh: Mesh, units: Units) -> Inflow:
    """Its path takes in the nodes that SPACING= added between those on the card."""
    path = nodes.indices(card)
    are_all_known = (nodes.numbers[path] == card.table["NODE"]).all()
    if len(path) < 2:
        message = msg("INFLOW needs rows for at least two boundary nodes")
        script.error(card, message, hint=msg("at a point, use a negative well"))
    elif are_all_known:
        path = _boundary_path(script, card, nodes, mesh, path.tolist())
    return Inflow(path, card["RATE"] * units.rate_scale)


def _boundary_path(script: Script, card: Statement, nodes: Nodes, mesh: Mesh, given: list[int]) -> np.ndarray:
    numbers = card.table["NODE"]
    is_ring = len(given) > 3 and given[0] == given[-1]
    nodes.report_repeats(card, numbers[:-1] if is_ring else numbers)
    path = [given[0]]
    first_sides = []  # from each given node towards the next
    for start, end in pairwise(given):
        onward = [*nodes.between(start, end), end]
        first_sides.append((start, onward[0]))
        path += onward

    def describe(row: int) -> Message:
        template = msg("nodes {first:.0f} and {second:.0f} are not neighbours on the boundary")
        return template.filled(first=numbers[row - 1], second=numbers[row])

    follows_previous_row = np.append(True, mesh.on_boundary(np.array(first_sides)))
    report_rows(script, card, ~follows_previous_row, describe, hint=msg("list every node of the stretch, in order"))
    return np.array(path)
