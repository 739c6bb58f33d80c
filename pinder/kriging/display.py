"""Plots and maps of a *KRIGE deck's work."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.kriging.workflow import Workflow
from pinder.printing.charmap import rasterised, shaded_map
from pinder.printing.charts import Chart, FieldMap, Picture, Series


def variogram_chart(work: Workflow, words: Mapping[str, Any]) -> Chart:
    names, series = words["plots"], []
    reach = max((each.distance.max(initial=0) for each in work.samples), default=0)
    distance = np.linspace(0, reach, 200)[1:]
    for group, each in enumerate(work.samples):
        label = names["sample"] if each.azimuth is None else f"{names['azimuth']} {each.azimuth:g}"
        series.append(Series(each.distance, each.gamma, label, "points", group))
        if work.model and (each.azimuth is None or work.model.ratio != 1):
            heading = np.radians(work.model.azimuth if each.azimuth is None else each.azimuth)
            stretch = np.hypot(*work.model.stretched(np.array([np.sin(heading), np.cos(heading)])))
            series.append(Series(distance, work.model(distance * stretch), names["model"], "line", group))
    series.append(Series(np.array([0, reach]), np.zeros(2), "", "dashed", -1))
    return Chart(names["variogram"], names["distance"], "gamma", series)


def _fields(work: Workflow) -> dict[str, np.ndarray]:
    if not work.nodes:
        return {}
    shown = "median" if "median" in work.nodes else "estimate"
    return {shown: work.nodes[shown], "error": np.sqrt(work.nodes["variance"])}


def character_maps(work: Workflow) -> dict[str, Any]:
    layout, nodes = work.deck.layout, work.nodes
    if layout is None or np.isnan(nodes["estimate"]).all():
        return {}
    is_gridded = layout.raster is not None and layout.raster.size <= 250_000
    return {
        name: shaded_map(layout.gridded(values) if is_gridded else rasterised(nodes["x"], nodes["y"], values))
        for name, values in _fields(work).items()
    }


def pictures(work: Workflow, words: Mapping[str, Any]) -> list[Picture]:
    names, data, layout = words["plots"], work.deck.data, work.deck.layout
    made: list[Picture] = [variogram_chart(work, words)] if work.samples else []
    if data and work.validation:
        ends = np.array([data.values.min(), data.values.max()])
        scatter = [Series(data.values, work.validation.estimate), Series(ends, ends, "1:1", "dashed", -1)]
        made.append(Chart(names["validation"], names["datum"], names["estimate"], scatter))
    if data and layout:
        marks = [Series(data.xy[:2000, 0], data.xy[:2000, 1], names["data"], "crosses")]
        x, y = layout.corners or (work.nodes["x"], work.nodes["y"])
        for name, values in _fields(work).items():
            made.append(
                FieldMap(names[name], "x", "y", x, y, layout.gridded(values) if layout.corners else values, marks)
            )
    return made
