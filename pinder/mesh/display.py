"""Maps and plots of a *MESH deck's heads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.mesh.deck import MeshDeck
from pinder.mesh.numerics.geometry import Mesh
from pinder.mesh.numerics.problem import Solution
from pinder.printing.charmap import LINE_HEIGHT, rasterised, shaded_map
from pinder.printing.charts import Chart, FieldMap, Picture, Series

_COLUMNS, _LINES = 100, 50


def character_map(mesh: Mesh, values: np.ndarray) -> dict[str, object]:
    """The values at the centres of print positions, north on top and about to scale."""
    low, size = mesh.xy.min(axis=0), np.ptp(mesh.xy, axis=0)
    pitch = max(size[0] / _COLUMNS, size[1] / _LINES / LINE_HEIGHT)
    counts = np.maximum(np.rint(size / pitch / (1, LINE_HEIGHT)), 1).astype(int)
    across, up = (low[axis] + (np.arange(counts[axis]) + 0.5) * size[axis] / counts[axis] for axis in (0, 1))
    x, y = np.meshgrid(across, up[::-1])
    hits = mesh.locate(np.column_stack([x.ravel(), y.ravel()]))
    if hits is None or not hits.point.size:
        return shaded_map(rasterised(mesh.xy[:, 0], mesh.xy[:, 1], values))
    raster = np.full(x.shape, np.nan)
    raster.flat[hits.point] = mesh.interpolate(values - values.min(), hits) + values.min()
    return shaded_map(raster)


def pictures(deck: MeshDeck, solution: Solution, words: Mapping[str, Any]) -> list[Picture]:
    names, problem, units = words["plots"], deck.problem, deck.units
    x, y = deck.nodes.xy.T
    held = ~np.isnan(problem.fixed)
    marks = [Series(x[held], y[held], names["fixed"], "crosses")]
    if len(wells := deck.script["WELLS"].table):
        marks.append(Series(wells["X"], wells["Y"], names["wells"]))

    def field(title: str, values: np.ndarray, signed: bool = False) -> FieldMap:
        axes = f"x ({units.map.lower()})", f"y ({units.map.lower()})"
        return FieldMap(title, *axes, x, y, values, marks, problem.mesh.triangles, signed)

    when = "" if problem.is_steady else f", t = {problem.times[-1]:g} {units.time.lower()}"
    suffix = f" ({units.length.lower()}){when}"
    made: list[Picture] = [field(names["head"] + suffix, solution.heads[-1])]
    if "INITIAL" in deck.script:
        made.append(field(names["drawdown"] + suffix, problem.initial - solution.heads[-1], signed=True))
    transmissivity = field(f"T ({units.transmissivity.lower()})", problem.transmissivity / units.transmissivity_scale)
    made.append(replace(transmissivity, log_colours=True))
    return made if problem.is_steady else [*made, _balance_chart(deck, solution, words)]


def _balance_chart(deck: MeshDeck, solution: Solution, words: Mapping[str, Any]) -> Chart:
    times = np.append(0, deck.problem.times)
    volumes = {name: [0.0, *(budget.net[name] for budget in solution.balances)] for name in solution.balances[0].net}
    series = [
        Series(times, np.array(history), words["terms"][name].replace("|", " ").lower(), "line")
        for name, history in volumes.items()
        if any(history)
    ]
    return Chart(words["plots"]["balance"], f"t ({deck.units.time.lower()})", f"{deck.units.length.lower()}³", series)
