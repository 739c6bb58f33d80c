"""From a *MESH deck's statements to a checked problem."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.mesh.grammar import MOST_NODE_PERIODS, MOST_NODE_STEPS, MOST_ROWS, MOST_STEPS, map_unit
from pinder.mesh.kriged import kriged_transmissivity
from pinder.mesh.nodes import Nodes, name_rows, one_of
from pinder.mesh.numerics.geometry import repeated
from pinder.mesh.numerics.problem import Problem
from pinder.mesh.sources import read_inflow, read_wells
from pinder.mesh.triangles import read_mesh
from pinder.mesh.units import Units


@dataclass(frozen=True, eq=False)
class MeshDeck(CompanionDeck):
    units: Units
    nodes: Nodes
    problem: Problem


def build(script: Script) -> MeshDeck:
    _check_tables(script)
    card = script["UNITS"]
    units = Units(card["LENGTH"], card["TIME"], card["RATE"], card["T"], map_unit(script))
    nodes = Nodes(script)
    mesh = read_mesh(script, nodes, units.map_scale)
    problem = Problem(
        mesh,
        transmissivity=_transmissivity(script, nodes) * units.transmissivity_scale,
        storage=nodes.field("STORAGE", 0.0),
        recharge=nodes.field("RECHARGE", 0.0) * units.recharge_scale(script["RECHARGE"].get("UNITS", "M/S")),
        initial=nodes.field("INITIAL"),
        fixed=nodes.fixed_heads(),
        wells=read_wells(script, mesh, units),
        inflows=[read_inflow(script, card, nodes, mesh, units) for card in script.all("INFLOW")],
        times=_times(script),
        steps=script["TIMES"]["STEPS"],
        anisotropy=script["ANISOTROPY"].get("RATIO", 1.0),
    )
    script.stop_on_errors()
    _check_work(script, problem)
    _check_heads_are_held(nodes, problem)
    script.stop_on_errors()
    _warn_of_idle_data(script, nodes, problem)
    return MeshDeck(script, units, nodes, problem)


def _check_tables(script: Script) -> None:
    for keyword, most in MOST_ROWS.items():
        if (count := sum(len(card.table) for card in script.all(keyword))) > most:
            script.error(script[keyword], f"{keyword} has {count:,} rows, and the limit is {most:,}")
    script.stop_on_errors()


def _transmissivity(script: Script, nodes: Nodes) -> np.ndarray:
    card = one_of(script, "TRANSMISSIVITY", "KRIGED")
    return kriged_transmissivity(script, card, nodes) if "KRIGED" in script else nodes.field("TRANSMISSIVITY")


def _times(script: Script) -> np.ndarray:
    if "TIMES" not in script:
        return np.empty(0)
    card = script["TIMES"]
    times = card.table["TIME"]
    if not times.size:
        script.error(card, "TIMES has no rows", hint="put each time on a card below it")
    for keyword in ("STORAGE", "INITIAL"):
        if keyword not in script:
            script.error(card, f"transient flow needs {keyword}")
    name_rows(script, card, np.diff(times, prepend=0) <= 0, lambda _: "each time must be later than the one before")
    return times


def _check_work(script: Script, problem: Problem) -> None:
    periods, nodes = len(problem.period_ends), len(problem.mesh.xy)
    for what, count, most in (
        ("time steps", periods * problem.steps, MOST_STEPS),
        ("nodes times periods", nodes * periods, MOST_NODE_PERIODS),
        ("nodes times steps", nodes * periods * problem.steps, MOST_NODE_STEPS),
    ):
        if count > most:
            raise script.refusal(script["TIMES"], f"{what} come to {count:,}, and the limit is {most:,}", "STEPS")


def _check_heads_are_held(nodes: Nodes, problem: Problem) -> None:
    parts = problem.mesh.parts
    holding = ~np.isnan(problem.fixed) | ((problem.storage > 0) & (not problem.is_steady))
    lack = "no FIXED head, which steady flow needs" if problem.is_steady else "neither a FIXED head nor storage"
    nodes.name(~np.isin(parts, parts[holding]) & ~repeated(parts), f"is in a part of the mesh with {lack}")


def _warn_of_idle_data(script: Script, nodes: Nodes, problem: Problem) -> None:
    if problem.is_steady and "STORAGE" in script:
        script.findings.append(
            script.at("warning", script["STORAGE"], "without TIMES the flow is steady, and STORAGE idle")
        )
    if not problem.is_steady:
        overruled = np.abs(problem.fixed - problem.initial) > 0
        nodes.name(overruled, "starts at its FIXED head, not its INITIAL one", severity="warning")
        late = problem.wells.start >= problem.times[-1]
        name_rows(
            script, script["WELLS"], late, lambda _: "this well does not start before the last time", severity="warning"
        )
