"""Maps and plots of a *MESH deck's heads."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.mesh.deck import MeshDeck
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.problem import Solution
from pinder.messages import translate
from pinder.printing.charmap import rasterised, shaded_map
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.page import LINE_HEIGHT

_COLUMNS = 100
_LINES = 50


def character_map(mesh: Mesh, values: np.ndarray) -> dict[str, object]:
    """The values at the centres of print positions, north on top and about to scale."""
    west, south = mesh.xy.min(axis=0)
    width, height = np.ptp(mesh.xy, axis=0)
    column_width = max(width / _COLUMNS, height / _LINES / LINE_HEIGHT)
    across = _centres(west, width, count=round(width / column_width))
    up = _centres(south, height, count=round(height / column_width / LINE_HEIGHT))
    x, y = np.meshgrid(across, up[::-1])
    hits = mesh.locate(np.column_stack([x.ravel(), y.ravel()]))
    if hits is None or not hits.point.size:
        return shaded_map(rasterised(mesh.xy[:, 0], mesh.xy[:, 1], values))
    lowest = values.min()  # taken out, so that a level surface stays exactly level
    raster = np.full(x.shape, np.nan)
    raster.flat[hits.point] = mesh.interpolate(values - lowest, hits) + lowest
    return shaded_map(raster)


def _centres(start: float, length: float, count: int) -> np.ndarray:
    count = max(count, 1)
    return start + (np.arange(count) + 0.5) * length / count


def pictures(deck: MeshDeck, solution: Solution, words: Mapping[str, Any]) -> list[Picture]:
    """For the report: maps of the last heads, their drawdown and T, and the balance through time."""
    names = words["plots"]
    problem = deck.problem
    units = deck.units
    x, y = deck.nodes.xy.T
    is_fixed = ~np.isnan(problem.fixed)
    marks = [Series(x[is_fixed], y[is_fixed], names["fixed"], "crosses")]
    if len(deck.wells):
        marks.append(Series(deck.wells["X"], deck.wells["Y"], names["wells"]))
    axes = (f"x ({units.map.lower()})", f"y ({units.map.lower()})")

    def field_map(title: str, values: np.ndarray, signed: bool = False, log_colours: bool = False) -> FieldMap:
        return FieldMap(title, *axes, x, y, values, marks, problem.mesh.triangles, signed, log_colours=log_colours)

    unit_and_time = f" ({units.length.lower()})"
    if not problem.is_steady:
        unit_and_time += f", t = {problem.times[-1]:g} {translate(units.time_symbol, words['lang'])}"
    heads = solution.heads[-1]
    plots: list[Picture] = [field_map(names["head"] + unit_and_time, heads)]
    if deck.has_initial_heads:
        plots.append(field_map(names["drawdown"] + unit_and_time, problem.initial - heads, signed=True))
    transmissivity = problem.transmissivity / units.transmissivity_scale
    plots.append(field_map(f"T ({units.transmissivity.lower()})", transmissivity, log_colours=True))
    if not problem.is_steady:
        plots.append(_balance_chart(deck, solution, words))
    return plots


def _balance_chart(deck: MeshDeck, solution: Solution, words: Mapping[str, Any]) -> Chart:
    times = np.append(0, deck.problem.times)
    series = []
    for term in solution.balances[0].net:
        volumes = [budget.net[term] for budget in solution.balances]
        if any(volumes):
            label = words["terms"][term].replace("|", " ").lower()
            series.append(Series(times, np.append(0.0, volumes), label, "line"))
    time_unit = translate(deck.units.time_symbol, words["lang"])
    return Chart(words["plots"]["balance"], f"t ({time_unit})", f"{deck.units.length.lower()}³", series)
