"""Wells and boundary inflows, placed on the mesh."""

from itertools import pairwise

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.mesh.nodes import Nodes, name_rows
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.problem import Inflow, Wells
from pinder.mesh.units import Units


def read_wells(script: Script, mesh: Mesh, units: Units) -> Wells:
    card = script["WELLS"]
    if not len(table := card.table):
        return Wells(np.empty((0, 3), int), np.empty((0, 3)), np.empty(0), np.empty(0), np.empty(0))
    if (hits := mesh.locate(table.xy * units.map_scale)) is None:
        raise script.refusal(card, "the triangles are too long and thin to search for so many wells")
    hits, names = hits.one_each(), table.names
    start, stop = np.nan_to_num(table["FROM"]), np.nan_to_num(table["TO"], nan=np.inf)

    def name(where: np.ndarray, fault: str) -> None:
        name_rows(script, card, where, lambda row: f"well {names[row][:40]} {fault}")

    name(~np.isin(np.arange(len(table)), hits.point), "is outside the mesh")
    name(stop <= start, "must start before it stops")
    if "TIMES" not in script:
        name((start > 0) | np.isfinite(stop), "has FROM or TO, but without TIMES the flow is steady")
    return Wells(mesh.triangles[hits.triangle], hits.weights, table["RATE"] * units.rate_scale, start, stop)


def read_inflow(script: Script, card: Statement, nodes: Nodes, mesh: Mesh, units: Units) -> Inflow:
    path, numbers = nodes.indices(card), card.table["NODE"]
    if len(path) < 2:
        script.error(card, "INFLOW needs rows for at least two boundary nodes", hint="at a point, use a negative well")
    elif (nodes.numbers[path] == numbers).all():
        is_ring = len(path) > 3 and path[0] == path[-1]
        nodes.name_repeats(card, numbers[:-1] if is_ring else numbers)
        legs = [[start, *nodes.between(start, end), end] for start, end in pairwise(path.tolist())]
        path = np.array([path[0], *(node for leg in legs for node in leg[1:])])
        name_rows(
            script,
            card,
            np.append(False, ~mesh.on_boundary(np.array([leg[:2] for leg in legs]))),
            lambda row: f"nodes {numbers[row - 1]:.0f} and {numbers[row]:.0f} are not neighbours on the boundary",
            hint="list every node of the stretch, in order",
        )
    return Inflow(path, card["RATE"] * units.rate_scale)
