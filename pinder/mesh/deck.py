"""From a *MESH deck's statements to a checked problem."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Table
from pinder.mesh.findings import either_card, report_rows
from pinder.mesh.grammar import MOST_NODE_PERIODS, MOST_NODE_STEPS, MOST_ROWS, MOST_STEPS, map_unit
from pinder.mesh.kriged import kriged_transmissivity
from pinder.mesh.nodes import Nodes
from pinder.mesh.numerics.geometry import repeated
from pinder.mesh.numerics.problem import Problem
from pinder.mesh.sources import read_inflow, read_wells
from pinder.mesh.triangles import read_mesh
from pinder.mesh.units import Units
from pinder.messages import msg


@dataclass(frozen=True, eq=False)
class MeshDeck(CompanionDeck):
    """`wells` is the table as punched. `transmissivity_source` is "given", or the KRIGED card's USE in lower case."""

    units: Units
    nodes: Nodes
    problem: Problem
    wells: Table
    transmissivity_source: str
    has_initial_heads: bool
    has_anisotropy: bool


def build(script: Script) -> MeshDeck:
    """Raises DeckError at the first stage of reading that finds faults."""
    _check_table_sizes(script)
    card = script["UNITS"]
    units = Units(card["LENGTH"], card["TIME"], card["RATE"], card["T"], map_unit(script))
    nodes = Nodes(script)
    mesh = read_mesh(script, nodes, units.map_scale)
    problem = Problem(
        mesh,
        transmissivity=_transmissivity(script, nodes) * units.transmissivity_scale,
        storage=nodes.field("STORAGE", absent=0.0),
        recharge=_recharge(script, nodes, units),
        initial=nodes.field("INITIAL"),
        fixed=nodes.fixed_heads(),
        wells=read_wells(script, mesh, units),
        inflows=[read_inflow(script, inflow, nodes, mesh, units) for inflow in script.all("INFLOW")],
        times=_times(script),
        steps=script["TIMES"]["STEPS"],
        anisotropy=script["ANISOTROPY"].get("RATIO", 1.0),
    )
    script.stop_on_errors()
    _check_amount_of_work(script, problem)
    _check_heads_are_held(nodes, problem)
    script.stop_on_errors()
    _warn_of_idle_data(script, nodes, problem)
    return MeshDeck(
        script,
        units,
        nodes,
        problem,
        wells=script["WELLS"].table,
        transmissivity_source=script["KRIGED"].get("USE", "given").lower(),
        has_initial_heads="INITIAL" in script,
        has_anisotropy="ANISOTROPY" in script,
    )


def _check_table_sizes(script: Script) -> None:
    for keyword, limit in MOST_ROWS.items():
        count = sum(len(card.table) for card in script.all(keyword))
        if count > limit:
            message = msg(
                "{keyword} has {count:,} rows, and the limit is {limit:,}", keyword=keyword, count=count, limit=limit
            )
            script.error(script[keyword], message)
    script.stop_on_errors()


def _transmissivity(script: Script, nodes: Nodes) -> np.ndarray:
    card = either_card(script, "TRANSMISSIVITY", "KRIGED")
    if "KRIGED" in script:
        return kriged_transmissivity(script, card, nodes)
    return nodes.field("TRANSMISSIVITY")


def _recharge(script: Script, nodes: Nodes, units: Units) -> np.ndarray:
    if "RECHARGE" not in script:
        return np.zeros(len(nodes))
    return nodes.field("RECHARGE") * units.recharge_scale(script["RECHARGE"]["UNITS"])


def _times(script: Script) -> np.ndarray:
    if "TIMES" not in script:
        return np.empty(0)
    card = script["TIMES"]
    times = card.table["TIME"]
    if not times.size:
        script.error(card, msg("TIMES has no rows"), hint=msg("put each time on a card below it"))
    for keyword in ("STORAGE", "INITIAL"):
        if keyword not in script:
            script.error(card, msg("transient flow needs {keyword}", keyword=keyword))
    is_out_of_order = np.diff(times, prepend=0) <= 0
    report_rows(script, card, is_out_of_order, msg("each time must be later than the one before"))
    return times


def _check_amount_of_work(script: Script, problem: Problem) -> None:
    periods = len(problem.period_ends)
    steps = periods * problem.steps
    nodes = len(problem.mesh.xy)
    limits = (
        (steps, MOST_STEPS, msg("time steps come to {count:,}, and the limit is {limit:,}")),
        (nodes * periods, MOST_NODE_PERIODS, msg("nodes times periods come to {count:,}, and the limit is {limit:,}")),
        (nodes * steps, MOST_NODE_STEPS, msg("nodes times steps come to {count:,}, and the limit is {limit:,}")),
    )
    for count, limit, template in limits:
        if count > limit:
            raise script.refusal(script["TIMES"], template.filled(count=count, limit=limit), "STEPS")


def _check_heads_are_held(nodes: Nodes, problem: Problem) -> None:
    """The equations are singular if any connected part of the mesh has nothing to hold its heads."""
    holds_heads = ~np.isnan(problem.fixed)
    if problem.is_steady:
        template = msg("node {node} is in a part of the mesh with no FIXED head, which steady flow needs")
    else:
        holds_heads |= problem.storage > 0
        template = msg("node {node} is in a part of the mesh with neither a FIXED head nor storage")
    parts = problem.mesh.parts
    is_held = np.isin(parts, parts[holds_heads])
    is_first_of_part = ~repeated(parts)
    nodes.report(is_first_of_part & ~is_held, template)


def _warn_of_idle_data(script: Script, nodes: Nodes, problem: Problem) -> None:
    if problem.is_steady:
        if "STORAGE" in script:
            message = msg("without TIMES the flow is steady, and STORAGE idle")
            script.findings.append(script.at("warning", script["STORAGE"], message))
        return
    is_overruled = np.abs(problem.fixed - problem.initial) > 0
    nodes.report(is_overruled, msg("node {node} starts at its FIXED head, not its INITIAL one"), severity="warning")
    starts_late = problem.wells.start >= problem.times[-1]
    message = msg("this well does not start before the last time")
    report_rows(script, script["WELLS"], starts_late, message, severity="warning")
